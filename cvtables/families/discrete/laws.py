"""Exact laws and permutation tallies, computed on demand and cached."""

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

if TYPE_CHECKING:
    from cvtables_generators.ranks.permutation import Tally


def exact_law(problem: Problem, chosen: MethodChoice) -> Law:
    def count() -> Arrays:
        with watching(f"Counting {problem}", chosen.cost.seconds) as progress:
            try:
                law = problem.exact.law(problem.design, progress)
            except MemoryError:
                raise TooCostlyError(
                    f"the exact law of {problem} needs about {chosen.cost.bytes / 1e9:.2g} GB, "
                    "which is not free; use method 'permutation'",
                    "method",
                ) from None
        return {"values": law.values, "tails": law.tails}

    return Law(**cached(f"exact {problem!r}", count))


def tallies(problem: Problem, stages: tuple[int, ...], seed: int) -> Iterator["Tally"]:
    """The tally of the first draws of the stream, for each number in `stages`."""
    tally = None
    for draws in stages:
        tally = _extended(problem, seed, tally, draws)
        yield tally


def _extended(problem: Problem, seed: int, earlier: "Tally | None", draws: int) -> "Tally":
    from cvtables_generators.ranks import permutation

    def draw() -> Arrays:
        start = earlier.draws if earlier else 0
        seconds = problem.cost("permutation", draws - start).seconds
        with watching(f"Permuting {problem}", seconds) as progress:
            drawn = problem.sampling.draw(problem.design, seed, start, draws, cores(), progress)
        return dataclasses.asdict(earlier + drawn if earlier else drawn)

    return permutation.Tally(**cached(f"permutation {problem!r} {seed} {draws}", draw))
