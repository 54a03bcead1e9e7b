"""From a request to the files of a store."""

import contextlib
import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from cvtables.errors import InputError, StoreError
from cvtables.families import FAMILIES, family_named
from cvtables.families.family import Family
from cvtables.families.grid import axis_parameters
from cvtables.families.parameters import Parameter
from cvtables.families.range_table import RangeTable
from cvtables.messages import shown
from cvtables.progress import watching
from cvtables.regenerate import range_plan, rank_plan
from cvtables.regenerate.checkpoints import Checkpoints, checkpoints_in
from cvtables.regenerate.plan import Plan, Request
from cvtables.regenerate.verification import disorder
from cvtables.regenerate.workers import cluster_workers, local_workers, run
from cvtables.store import format
from cvtables.store.location import file_of

STORED_FAMILIES = [family for family in FAMILIES.values() if family.stored]
OPTIONS = ("method", "draws", "seed")


def grid_parameters(family: Family) -> dict[str, Parameter]:
    """What a user may name. Welsch's i is always whole, since each B_i needs those before it."""
    axes = {name: p for name, p in axis_parameters(family).items() if name != "i"}
    return axes | {option.name: option for option in family.options if option.name in OPTIONS}


def generate(
    out: str | os.PathLike[str],
    families: Sequence[str] = (),
    *,
    quick: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: Callable[[str], None] = lambda line: None,
    **grid: Any,
) -> list[Path]:
    """Write a file for each family (by default, all that are stored), and give their paths.

    `grid` replaces axes of the shipped grid, in the notation of `table`, and may give `method`,
    `draws` and `seed`. Each file is replaced atomically, and the same call resumes after a kill.
    """
    folder = Path(out)
    plans = _plans([family_named(name) for name in families] or STORED_FAMILIES, grid, quick)
    tasks = dict.fromkeys(task for plan in plans.values() for task in plan.tasks)
    workplace = cluster_workers(scheduler, jobs) if scheduler else local_workers(jobs)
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
        paths = [_write(family, plan, checkpoints, folder) for family, plan in plans.items()]
        checkpoints.discard(tasks)
    return paths


def _plans(families: Sequence[Family], grid: Mapping[str, Any], quick: bool) -> dict[Family, Plan]:
    given = {name: value for name, value in grid.items() if value is not None}
    plans = {}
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
        request = Request({n: given[n] for n in own if n not in OPTIONS}, quick, **options)
        if isinstance(family.stored, RangeTable):
            plans[family] = range_plan.plan(family, family.stored, request)
        else:
            plans[family] = rank_plan.plan(family, family.stored, request)
    return plans


def _write(family: Family, plan: Plan, checkpoints: Checkpoints, folder: Path) -> Path:
    contents = plan.assemble(map(checkpoints.load, plan.tasks))
    if fault := next(disorder(family, contents), None):
        raise StoreError(f"{family.name} is not written, because {fault}")
    path = file_of(folder, family.name)
    format.write(path, contents)
    return path
