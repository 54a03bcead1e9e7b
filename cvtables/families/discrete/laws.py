"""Exact null distributions and tallies of permutations, computed on demand and cached."""

import dataclasses
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cvtables.errors import TooCostlyError
from cvtables.families.discrete.methods import MethodChoice, Problem
from cvtables.machine import cores
from cvtables.progress import watching
from cvtables.store.cache import cached
from cvtables.store.format import Arrays
from cvtables_generators.ranks.law import Law
from cvtables_generators.work import Progress

if TYPE_CHECKING:
    from cvtables_generators.ranks.permutation import Tally


def exact_law(problem: Problem, chosen: MethodChoice) -> Law:
    def count() -> Arrays:
        with watching(f"Counting {problem}", chosen.cost.seconds) as progress:
            try:
                law = problem.exact.law(problem.design, progress)
            except MemoryError:
                raise TooCostlyError(
                    f"the exact distribution of {problem} needs about "
                    f"{chosen.cost.bytes / 1e9:.2g} GB, which is not free; "
                    "use method 'permutation'",
                    "method",
                ) from None
        return {"values": law.values, "tails": law.tails}

    return Law(**cached(f"exact {problem!r}", count))


def tallies(problem: Problem, stages: tuple[int, ...], seed: int) -> Iterator["Tally"]:
    """The tally of the first draws of the stream, for each number in `stages`."""
    drawn: dict[str, Tally] = {}
    for draws in stages:
        drawn = _extended(problem, seed, drawn, draws)
        yield drawn[problem.statistic.name]


def _extended(
    problem: Problem, seed: int, earlier: dict[str, "Tally"], draws: int
) -> dict[str, "Tally"]:
    """Carry on the `earlier` tallies of the statistics that are drawn together, up to `draws`."""
    from cvtables_generators.ranks.permutation import Tally

    names = problem.drawn_together or (problem.statistic.name,)

    def draw() -> Arrays:
        start = earlier[names[0]].draws if earlier else 0
        seconds = problem.cost("permutation", draws - start).seconds
        with watching(f"Permuting {problem}", seconds) as progress:
            drawn = _draw(problem, seed, start, draws, progress)
        return {
            f"{name} {part}": array
            for name, tally in drawn.items()
            for part, array in vars(earlier[name] + tally if earlier else tally).items()
        }

    arrays = cached(f"permutation {names} {problem.design!r} {seed} {draws}", draw)
    parts = [part.name for part in dataclasses.fields(Tally)]
    return {name: Tally(*(arrays[f"{name} {part}"] for part in parts)) for name in names}


def _draw(
    problem: Problem, seed: int, start: int, stop: int, progress: Progress
) -> dict[str, "Tally"]:
    arguments = problem.design, seed, start, stop, cores(), progress
    if not problem.drawn_together:
        return {problem.statistic.name: problem.sampling.draw(*arguments)}
    assert problem.statistic.shared is not None
    draw = problem.statistic.shared().draw
    assert draw is not None
    return draw(problem.drawn_together, *arguments)
