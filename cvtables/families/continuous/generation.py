"""The work behind a continuous family's file: one task for each value of its first axis."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.stored import STORED_ALPHAS, Coverage, FileRecipe, Task
from cvtables.store.format import Arrays, Attributes, Contents
from cvtables.store.harmonic import ORDER, HarmonicRows, Stencil
from cvtables_generators.arrays import Floats
from cvtables_generators.work import Cost, Progress

# fmt: off
STORED_DF = (
    1, 1.015625, 1.03125, *np.arange(1.0625, 2, 1 / 16), *np.arange(2, 4, 1 / 8),
    *np.arange(4, 8, 1 / 4), *np.arange(8, 12, 1 / 2), *range(12, 31), 32.5, 35, 37.5, 40, 44, 48,
    52, 56, 60, 66, 72, 80, 90, 100, 110, 120, 140, 160, 180, 210, 240, 300, 360, 450, 600, 800,
    1200, 2000, 5000, math.inf,
)
"""The classical rows, and enough between them to meet the tolerance at every stored k."""
# fmt: on

MOST_CELLS = 20_000_000

_SAFETY = 4  # the error between two rows is taken to be this many times that at a midpoint


def recipe(name: str, quantiles: Quantiles, wanted: Coverage) -> FileRecipe:
    axes = _axes(quantiles, wanted)
    cells = math.prod(map(len, axes.values()))
    if cells > MOST_CELLS:
        raise InputError(f"this grid of {name} has {cells:,} cells; the limit is 20 million")
    alphas, heads, *inner, df = axes.values()
    tasks = []
    for head in heads:
        own = [list(range(2, head + 1))] if quantiles.bounding_axis else inner
        arguments = alphas, head, own, df
        seconds = quantiles.term_seconds * math.prod(map(len, (alphas, *own, df)))
        work = partial(_terms, quantiles.terms, *arguments)
        tasks.append(Task(f"{name}{arguments!r}", work, Cost(seconds)))
    arrays = {axis: np.array(values) for axis, values in axes.items()}
    return FileRecipe(tasks, partial(_assemble, quantiles, arrays))


def _axes(quantiles: Quantiles, wanted: Coverage) -> dict[str, list[Any]]:
    """The values of alpha, which descend, and then those of the other axes, which ascend."""
    axes = {"alpha": sorted(wanted.axes.get("alpha", STORED_ALPHAS), reverse=True)}
    for place, (name, shipped) in enumerate(quantiles.axes.items()):
        usual = quantiles.quick if wanted.quick and place == 0 else shipped
        values = axes[usual] if isinstance(usual, str) else wanted.axes.get(name, usual)
        axes[name] = sorted(values)
    if quantiles.running_maximum:  # it needs every term before it
        axes[quantiles.last_axis] = list(range(2, axes[quantiles.last_axis][-1] + 1))
    return axes | {"df": sorted(map(float, wanted.axes.get("df", STORED_DF)))}


def _terms(
    generator: Callable[..., Floats],
    alphas: Sequence[float],
    head: int,
    inner: Sequence[Sequence[int]],
    df: Sequence[float],
    progress: Progress,
) -> Arrays:
    """The terms at each row, and the error of interpolating them between the rows."""
    rows = np.array(df)
    midpoints = 2 / (1 / rows[1:] + 1 / rows[:-1])
    mesh = np.ix_(*map(np.array, inner), np.concatenate([rows, midpoints]))
    terms, errors = [], []
    for done, alpha in enumerate(alphas):
        progress(done / len(alphas))
        both = generator(alpha, head, *mesh)
        terms.append(both[..., : len(rows)])
        errors.append(_interpolation_errors(rows, terms[-1], midpoints, both[..., len(rows) :]))
    return {"terms": np.array(terms), "errors": np.array(errors)}


def _interpolation_errors(df: Floats, terms: Floats, midpoints: Floats, truth: Floats) -> Floats:
    """Measured at each midpoint. One may fall near a zero of the error, so its neighbours count."""
    rows = HarmonicRows(df.tolist())
    errors = np.full(truth.shape, np.inf)
    for place, midpoint in enumerate(midpoints.tolist()):
        stencil = rows.locate(midpoint)
        if isinstance(stencil, Stencil):
            weights = stencil.weights(midpoint)
            logs = np.log(terms[..., stencil.rows] / truth[..., place, None])
            errors[..., place] = np.abs((logs * weights).sum(axis=-1) / sum(weights))
    widest = errors.copy()
    widest[..., 1:] = np.maximum(widest[..., 1:], errors[..., :-1])
    widest[..., :-1] = np.maximum(widest[..., :-1], errors[..., 1:])
    return np.asarray(np.maximum(_SAFETY * widest, 1e-12))


def _assemble(quantiles: Quantiles, axes: Arrays, results: Iterable[Arrays]) -> Contents:
    shape = [len(values) for values in axes.values()]
    terms = np.full(shape, np.nan)
    errors = np.full([*shape[:-1], shape[-1] - 1], np.nan)
    for place, result in enumerate(results):
        for whole, part in ((terms, result["terms"]), (errors, result["errors"])):
            whole[:, place][:, : part.shape[1]] = part
    arrays = {"value": terms}
    if quantiles.running_maximum:
        arrays = {"value": np.maximum.accumulate(terms, axis=-2), "unordered": terms}
        errors = np.maximum.accumulate(errors, axis=-2)
    names = {name: name for name in axes} | dict.fromkeys(arrays, ",".join(axes))
    # Powers of two compress to almost nothing.
    arrays["interpolation_error"] = np.exp2(np.ceil(np.log2(errors))).astype(np.float32)
    names["interpolation_error"] = names["value"] + "_interval"
    error = quantiles.relative_error(int(axes[quantiles.last_axis][-1]))
    attributes: Attributes = {
        "method": quantiles.method,
        "accuracy": f"relative error at most {error:g}",
        "relative_error": error,
        "interpolation": f"log value, by a polynomial in 1/df through the nearest {ORDER} rows",
    }
    return Contents(attributes, {**axes, **arrays}, names)
