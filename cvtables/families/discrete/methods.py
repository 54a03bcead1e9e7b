"""Which engine answers for a rank design, and the limits on what it may cost.

Costs are estimates from the design alone, so the choice is the same on every machine.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from cvtables.errors import InputError, TooCostlyError
from cvtables.families.discrete.designs import RankDesign
from cvtables.machine import physical_bytes
from cvtables_generators.ranks.statistic import (
    ExactEngine,
    LimitEngine,
    RankStatistic,
    SamplingEngine,
)
from cvtables_generators.work import Cost

RankMethod = Literal["exact", "permutation", "asymptotic"]

AUTO_LIMIT = Cost(seconds=4.0, bytes=1e9)
"""What is spent without being asked."""

NAMED_LIMIT = Cost(seconds=900.0, bytes=8e9)
"""What is spent on a method that was asked for by name."""

DRAWS = (10**6, 3 * 10**6, 10**7, 3 * 10**7, 10**8)
"""The stages of drawing. It stops where the value is settled, or at the last within AUTO_LIMIT."""

FEWER_DRAWS = (10**5, 10**4)  # for long designs whose limit is poor, or missing

_PROMPT_SECONDS = 0.3
"""A count that takes no longer than this is made without trying permutations first."""

_EARLY_DRAWS = (10**5, 3 * 10**5)
"""Stages that come before `DRAWS` where a million draws would not be prompt."""

_ORDINARY_DRAWS = 3 * 10**6
"""Few p-values need more draws, so a count that costs no more than these is the better buy."""

DEFAULT_SEED = 0


@dataclass(frozen=True)
class Problem:
    """A statistic on a design. An engine may be asked for once its `cost` is known to be finite.

    `drawn_together` names the statistics, this one among them, that one set of draws is to serve.
    That saves time, and changes no result.
    """

    statistic: RankStatistic
    design: RankDesign
    drawn_together: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return str(self.design)

    @property
    def exact(self) -> ExactEngine:
        assert self.statistic.exact is not None
        return self.statistic.exact()

    @property
    def sampling(self) -> SamplingEngine:
        assert self.statistic.sampling is not None
        return self.statistic.sampling()

    @property
    def limit(self) -> LimitEngine:
        assert self.statistic.limit is not None
        return self.statistic.limit()

    def cost(self, method: RankMethod, draws: int = DRAWS[0]) -> Cost:
        """The cost of a method, which is infinite where the statistic has no engine for it."""
        if method == "permutation" and self.statistic.sampling:
            return self.sampling.cost(self.design, draws)
        if method == "asymptotic" and self.statistic.limit:
            return self.limit.cost(self.design)
        if method == "exact" and self.statistic.exact:
            return self.exact.cost(self.design)
        return Cost(math.inf)


@dataclass(frozen=True)
class MethodChoice:
    """A method. For permutations, `stages` are the numbers of draws at which to take stock."""

    method: RankMethod
    cost: Cost
    stages: tuple[int, ...] = ()


def seed_or_default(seed: int | None) -> int:
    """None stays None in a request, where it also accepts the seed of whatever is stored."""
    return DEFAULT_SEED if seed is None else seed


def choose_method(problem: Problem, method: str, draws: int | None) -> MethodChoice:
    """The named method or its refusal; for "auto", the best that costs a few seconds."""
    if method == "auto":
        chosen = _automatic(problem, draws)
        if chosen is None:
            raise _refusal(problem, _permutations(problem, draws or FEWER_DRAWS[-1]))
        return chosen
    if method == "permutation":
        named = _permutations(problem, draws)
    else:
        other: RankMethod = "exact" if method == "exact" else "asymptotic"
        named = MethodChoice(other, problem.cost(other))
    if not _within(named.cost, NAMED_LIMIT) or named.cost.bytes > 0.8 * physical_bytes():
        raise _refusal(problem, named)
    return named


def attempts(problem: Problem, fullest: MethodChoice) -> list[MethodChoice]:
    """Ways to a p-value, from the quickest to the `fullest`, which is what "auto" would choose.

    Each stage of drawing goes on from the one before. Drawing gives way to an exact count once it
    would cost a third as much.
    """
    ordinary = max(_PROMPT_SECONDS, problem.cost("permutation", _ORDINARY_DRAWS).seconds)
    if fullest.method == "asymptotic" or (
        fullest.method == "exact" and fullest.cost.seconds <= ordinary
    ):
        return [fullest]
    prompt = problem.cost("permutation").seconds <= 2 / 3 * _PROMPT_SECONDS
    stages = (*(() if prompt else _EARLY_DRAWS), *DRAWS)
    drawn = [
        MethodChoice("permutation", problem.cost("permutation", draws), stages[: place + 1])
        for place, draws in enumerate(stages)
    ]
    if fullest.method == "exact":
        return [*(one for one in drawn if 3 * one.cost.seconds <= fullest.cost.seconds), fullest]
    return [one for one in drawn if one.stages[-1] <= fullest.stages[-1]] or [fullest]


def _automatic(problem: Problem, draws: int | None) -> MethodChoice | None:
    exact = MethodChoice("exact", problem.cost("exact"))
    if _within(exact.cost, AUTO_LIMIT):
        return exact
    permutations = _permutations(problem, draws)
    if _within(permutations.cost, NAMED_LIMIT if draws else AUTO_LIMIT):
        return permutations
    if draws:
        return None
    asymptotic = MethodChoice("asymptotic", problem.cost("asymptotic"))
    fewer = [_permutations(problem, draws) for draws in FEWER_DRAWS]
    # In order of preference, each with what it may cost.
    candidates = [
        *([(asymptotic, NAMED_LIMIT)] if _is_large(problem) else []),
        *((permutations, AUTO_LIMIT) for permutations in fewer),
        (asymptotic, NAMED_LIMIT),
        (fewer[-1], NAMED_LIMIT),
    ]
    return next((found for found, limit in candidates if _within(found.cost, limit)), None)


def _is_large(problem: Problem) -> bool:
    """Whether the limit is nearer the truth than a short run of permutations."""
    return (
        bool(problem.statistic.limit) and problem.design.replication >= problem.limit.trusted_from
    )


def _permutations(problem: Problem, draws: int | None) -> MethodChoice:
    affordable = (n for n in DRAWS[1:] if _within(problem.cost("permutation", n), AUTO_LIMIT))
    stages = (draws,) if draws else (DRAWS[0], *affordable)
    return MethodChoice("permutation", problem.cost("permutation", stages[-1]), stages)


def _within(cost: Cost, limit: Cost) -> bool:
    return cost.seconds <= limit.seconds and cost.bytes <= limit.bytes


def _refusal(problem: Problem, refused: MethodChoice) -> InputError:
    instead = _automatic(problem, None)
    advice = f"use method '{instead.method}'" if instead else "no method can do this design"
    if instead and instead.method == refused.method == "permutation":
        advice = f"use fewer draws, such as {instead.stages[-1]:,}"
    tied = " with ties" if problem.design.ties else ""
    if refused.method == "asymptotic" and math.isinf(refused.cost.seconds):
        return InputError(
            f"there is no asymptotic distribution for {problem}{tied}; {advice}", "method"
        )
    work = (
        f"{refused.stages[-1]:,} permutations"
        if refused.stages
        else f"the {refused.method} distribution"
    )
    limit = Cost(NAMED_LIMIT.seconds, min(NAMED_LIMIT.bytes, 0.8 * physical_bytes()))
    return TooCostlyError(
        f"{work} of {problem}{tied} would cost {_described(refused.cost)}, "
        f"past the limit of {_described(limit)}; {advice}",
        "method",
    )


def _described(cost: Cost) -> str:
    if not math.isfinite(cost.seconds + cost.bytes):
        return "more time or memory than any machine has"
    units = ((31_557_600, "years"), (86_400, "days"), (3600, "hours"), (60, "minutes"))
    length, unit = next((pair for pair in units if cost.seconds >= 2 * pair[0]), (1, "seconds"))
    return f"about {cost.seconds / length:.3g} {unit} and {cost.bytes / 1e9:.2g} GB"
