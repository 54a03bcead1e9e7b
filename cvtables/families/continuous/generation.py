"""The work behind a continuous family's file, and what must hold in it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families.continuous.quantiles import Quantiles
from cvtables.families.continuous.rows import INTERPOLATION_TOLERANCE, axis_values
from cvtables.families.stored import STORED_ALPHAS, Coverage, FileRecipe, Task
from cvtables.store.format import Arrays, Attributes, Contents
from cvtables.store.harmonic import ORDER, HarmonicRows, Stencil
from cvtables_generators.arrays import Floats
from cvtables_generators.work import Cost, Progress

MOST_CELLS = 20_000_000

_SAFETY = 4  # the error between two rows is taken to be this many times that at a midpoint


_ROUNDING = 1e-11  # neighbours that are equal in truth may be out of order by this much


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
        work = partial(_terms, quantiles.terms, quantiles.names, *arguments)
        tasks.append(Task(f"{name}{arguments!r}", work, Cost(seconds)))
    arrays = {
        axis: np.array(values, "S" if isinstance(values[0], str) else None)
        for axis, values in axes.items()
    }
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
    return axes | {"df": sorted(map(float, wanted.axes.get("df", quantiles.df)))}


def _terms(
    generator: Callable[..., tuple[Floats, Floats]],
    names: Sequence[str],
    alphas: Sequence[float],
    head: int,
    inner: Sequence[Sequence[int]],
    df: Sequence[float],
    progress: Progress,
) -> Arrays:
    """The terms at each row, their largest relative error, and that of interpolating them."""
    rows = np.array(df)
    midpoints = 2 / (1 / rows[1:] + 1 / rows[:-1])
    mesh = np.ix_(*map(np.array, inner), np.concatenate([rows, midpoints]))
    terms, errors, largest = [], [], 0.0
    for done, alpha in enumerate(alphas):
        progress(done / len(alphas))
        both, own_errors = generator(**dict(zip(names, (alpha, head, *mesh), strict=True)))
        exists = ~np.isnan(both)
        if not np.all(own_errors[exists] < INTERPOLATION_TOLERANCE * both[exists]):
            raise InputError(
                f"alpha = {alpha:g} cannot be stored, since its critical values are not all "
                "clearly above 0; such values are computed when they are asked for",
                "alpha",
            )
        largest = max(largest, float(np.max(own_errors / both, where=exists, initial=0.0)))
        terms.append(both[..., : len(rows)])
        errors.append(_interpolation_errors(rows, terms[-1], midpoints, both[..., len(rows) :]))
    return {"terms": np.array(terms), "errors": np.array(errors), "largest": np.array([largest])}


def _interpolation_errors(df: Floats, terms: Floats, midpoints: Floats, truth: Floats) -> Floats:
    """The relative error of interpolation in each interval of df, measured at its midpoint.

    The error may happen to be near zero at a midpoint, so the largest of that interval and its two
    neighbours is taken, times a safety factor.
    """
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
    largest = 0.0
    for place, result in enumerate(results):
        largest = max(largest, float(result["largest"][0]))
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
    # Round up to a power of ten, ignoring an excess over one that is itself only rounding error.
    error = float(f"1e{math.ceil(math.log10(largest) - 1e-9)}")
    attributes: Attributes = {
        "method": quantiles.method,
        "accuracy": f"relative error at most {error:g}",
        "relative_error": error,
        "interpolation": f"log value, by a polynomial in 1/df through the nearest {ORDER} rows",
    }
    return Contents(attributes, {**axes, **arrays}, names)


def disorder(quantiles: Quantiles, contents: Contents) -> Iterator[str]:
    arrays = contents.arrays
    names = quantiles.names
    values = arrays["value"]
    mesh = dict(zip(names, np.ix_(*(axis_values(arrays[name]) for name in names)), strict=True))
    exists = np.broadcast_to(quantiles.exists(**mesh), values.shape).copy()
    if bound := quantiles.bounding_axis:
        exists &= (arrays[quantiles.last_axis] <= arrays[bound][:, None])[..., None]
    if not np.array_equal(np.isfinite(values) & (values > 0), exists):
        yield "a value is missing, or not positive"
    if quantiles.running_maximum:
        maxima = np.maximum.accumulate(arrays["unordered"], axis=-2)
        if not np.array_equal(values, maxima, equal_nan=True):
            yield "the values are not the running maximum of their terms"
    trends = {"df": -1, **quantiles.trends}
    for axis, name in enumerate(names):
        steps = np.diff(np.log(np.abs(values) + 1e-300), axis=axis) * trends.get(name, 1)
        for place in np.argwhere(steps < -_ROUNDING)[:1]:
            yield f"the values are not monotone in {name} at {_cell(contents, names, place)}"


def disagreements(
    quantiles: Quantiles, contents: Contents, samples: int, generator: "np.random.Generator"
) -> Iterator[str]:
    """Every term against its own tail probability, and some against the family's reference."""
    arrays, reference = contents.arrays, quantiles.reference
    names = quantiles.names
    terms, df = arrays.get("unordered", arrays["value"]), arrays["df"]
    tolerance = float(contents.attributes["relative_error"])
    runs = np.argwhere(np.isfinite(terms[..., 0]))

    def arguments(place: Any) -> list[Any]:
        return [axis_values(arrays[n])[p].item() for n, p in zip(names, place, strict=False)]

    if reference.cuts_off is not None:
        # The levels of one design come together, since they share what is prepared for it.
        for run in runs[np.lexsort(runs.T)]:
            right = reference.cuts_off(terms[tuple(run)], tolerance, *arguments(run), df)
            if not right.all():
                wrong = [*run, np.argmin(right)]
                yield f"the value at {_cell(contents, names, wrong)} has another level"
                break
    rows = np.flatnonzero((df <= reference.most_df) | np.isinf(df))
    for run in generator.choice(runs, samples if len(rows) else 0):
        place = (*run, generator.choice(rows))
        off = reference.error(float(terms[place]), *arguments(place))
        if not off <= tolerance:
            where = _cell(contents, names, place)
            yield f"the value at {where} is {off:.1e} from that by {reference.name}"


def _cell(contents: Contents, names: tuple[str, ...], place: Any) -> str:
    values = (axis_values(contents.arrays[n])[p].item() for n, p in zip(names, place, strict=True))
    return ", ".join(f"{n} = {x}".removesuffix(".0") for n, x in zip(names, values, strict=True))
