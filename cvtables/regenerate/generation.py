"""From a request to the files of a store."""

import contextlib
import dataclasses
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from cvtables.errors import InputError, StoreError
from cvtables.families import FAMILIES, family_named
from cvtables.families.family import Family
from cvtables.families.grid import axis_parameters, grid
from cvtables.families.parameters import Arguments, Parameter
from cvtables.families.stored import Coverage, FileRecipe
from cvtables.messages import shown
from cvtables.progress import watching
from cvtables.regenerate import cluster
from cvtables.regenerate.checkpoints import Checkpoints, checkpoints_in
from cvtables.regenerate.workers import Workers, local_workers, run
from cvtables.store import format
from cvtables.store.location import file_of
from cvtables.version import __version__

STORED_FAMILIES = [family for family in FAMILIES.values() if family.stored]
OPTIONS = ("method", "draws", "seed")


def grid_parameters(family: Family) -> dict[str, Parameter]:
    """The axes and options that a user may name, when a family's file is generated."""
    table = family.stored
    axes = {
        name: p for name, p in axis_parameters(family).items() if table and table.has_axis(name)
    }
    return axes | {option.name: option for option in family.options if option.name in OPTIONS}


def generate(
    out: str | os.PathLike[str],
    families: Sequence[str] = (),
    *,
    quick: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: Callable[[str], None] = lambda line: None,
    **axes: Any,
) -> list[Path]:
    """Generate a store.

    Each file is replaced atomically, and the same call resumes after an interruption.

    Parameters
    ----------
    out : path
        The store's folder.
    families : sequence of str
        The families to write. By default, all that are stored.
    quick : bool
        Write a small store, in seconds.
    jobs : int, optional
        How many tasks run at once. By default, one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, on whose workers the tasks run.
    report : callable
        Is given each line of news, such as that a run resumes.
    **axes
        Values that replace those of the shipped store, in the notation of `table`. Rank families
        also take `method`, `draws` and `seed`.

    Returns
    -------
    list of Path
        The files that were written.

    Examples
    --------
    >>> from cvtables.regenerate import generate
    >>> [path.name for path in generate("my-store", ["tukey"], k="2..4", alpha=0.02)]
    ['studentized-range.h5']
    """
    folder = Path(out)
    recipes = _recipes([family_named(name) for name in families] or STORED_FAMILIES, axes, quick)
    tasks = dict.fromkeys(task for recipe in recipes.values() for task in recipe.tasks)
    workplace: contextlib.AbstractContextManager[Workers] = (
        cluster.connected(scheduler, jobs) if scheduler else local_workers(jobs)
    )
    with workplace as workers, checkpoints_in(folder) as checkpoints:
        pending = dict.fromkeys(task for task in tasks if not checkpoints.has(task))
        if len(pending) < len(tasks):
            report(f"Resuming: {len(tasks) - len(pending)} of {len(tasks)} tasks are done.")
        with (
            watching("Generating", math.inf) as progress,
            contextlib.closing(run(pending, workers, progress)) as results,
        ):
            for task, arrays in results:
                checkpoints.save(task, arrays)
        paths = [_write(family, recipe, checkpoints, folder) for family, recipe in recipes.items()]
        checkpoints.discard(tasks)
    return paths


def _recipes(
    families: Sequence[Family], axes: Mapping[str, Any], quick: bool
) -> dict[Family, FileRecipe]:
    given = {name: value for name, value in axes.items() if value is not None}
    recipes = {}
    for name in given:
        if not any(name in grid_parameters(family) for family in families):
            names = ", ".join(family.name for family in families)
            raise InputError(f"{shown(name)} is no axis or option of {names}", name)
    for family in families:
        if family.stored is None:
            stored = ", ".join(other.name for other in STORED_FAMILIES)
            raise InputError(f"{family.name} is always computed; the stored families are {stored}")
        own = {name: p for name, p in grid_parameters(family).items() if name in given}
        options = {name: own[name].read(given[name]) for name in own if name in OPTIONS}
        if options.get("method") == "asymptotic":
            raise InputError("asymptotic values are always computed, never stored", "method")
        named = {name: own[name].read_axis(given[name]) for name in own if name not in OPTIONS}
        wanted = Coverage(named, partial(_cells, family, named), quick, **options)
        recipes[family] = family.stored.recipe(wanted)
    return recipes


def _cells(family: Family, axes: Mapping[str, Any]) -> Iterable[Arguments]:
    return grid(family, {n: x for n, x in axes.items() if n != family.level.name}).cells.values()


def _write(family: Family, recipe: FileRecipe, checkpoints: Checkpoints, folder: Path) -> Path:
    assert family.stored is not None
    assembled = recipe.assemble(map(checkpoints.load, recipe.tasks))
    attributes = {
        "family": family.name,
        "title": family.title,
        "scale": family.scale,
        "reference": family.reference,
        "generator": f"cvtables {__version__}",
    }
    contents = dataclasses.replace(assembled, attributes={**attributes, **assembled.attributes})
    if fault := next(family.stored.disorder(contents), None):
        raise StoreError(f"{family.name} is not written, because {fault}")
    path = file_of(folder, family.name)
    format.write(path, contents)
    return path
