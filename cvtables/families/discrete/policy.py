"""The policy that chooses how a rank statistic's null distribution is found.

Every limit that decides between a count, permutations and an approximation is here, with every
default number of draws. The engines only forecast their own costs. Those forecasts depend on the
design alone, so the choice is the same on every machine. A change here can change results.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from cvtables.errors import InputError, TooCostlyError
from cvtables.machine import physical_bytes
from cvtables.results.single import PValue
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.statistics import Limit, RankStatistic
from cvtables_generators.work import Cost

RankMethod = Literal["exact", "permutation", "asymptotic"]

AUTO_LIMIT = Cost(seconds=4.0, bytes=1e9)
"""What is spent without being asked."""

NAMED_LIMIT = Cost(seconds=900.0, bytes=8e9)
"""What is spent on a method that was asked for by name."""

DEFAULT_SEED = 0

DRAWS = (10**6, 3 * 10**6, 10**7, 3 * 10**7, 10**8)
"""The stages of drawing. It stops where the value is settled, or at the last within AUTO_LIMIT."""

FEWER_DRAWS = (10**5, 10**4)  # for long designs whose limit is poor, or missing

_LIMIT_TRUSTED_FROM = 30
"""From so many observations a group, a limit is nearer the truth than `FEWER_DRAWS` would come."""

_LIMIT_TRUSTED_LATER = {statistics.B: 200}  # in smaller groups, the limit of B rejects too often

# P-values

_PROMPT_SECONDS = 0.3
"""A count that takes no longer than this is made without trying permutations first."""

_EARLY_DRAWS = (10**5, 3 * 10**5)
"""Stages that come before `DRAWS` where a million draws would not be prompt."""

_ORDINARY_DRAWS = 3 * 10**6
"""Few p-values need more draws, so a count that costs no more than these is the better buy."""

# A simulated p-value has enough digits once its 99.9% interval is within either of these.
_ABSOLUTE_ERROR = 0.001
_RELATIVE_ERROR = 0.05

# Far tails

FAR_HITS = 70
"""A tail is far if fewer of the first draws reach it. They might then be off by half."""

FAR_TAIL = 1e-3
"""The tail of a limit is far below this."""

TRUSTED_BIAS = 0.3
"""A limit serves in the far tail while the logarithm of its bias is estimated to be less."""

CLOSE_OVERLAP = 0.45
"""The sum of the pairs' tails is taken if it is estimated to pass the truth by less than this."""

FAR_LIMIT = Cost(seconds=60.0, bytes=1e9)
"""What the whole of a far tail may cost. Most statistics need a small part of it."""

LONG_FAR_LIMIT = Cost(seconds=600.0, bytes=1e8)
"""What it may cost where the only other answer is 1/draws.

This is for short designs with costly swaps. A long one with heavy ties can far outrun its forecast.
"""

PAIR_DOUBT = 10
"""A pair's usual approximation is checked against its far tail from so many times the edge."""

_PAIR_EDGES = 1e-6, 1e-2  # the least and the greatest tail at which a pair's far tail begins

# The pairs of a procedure, each with its own ties

LARGEST_PAIR_SECONDS = 0.6
"""What the tied pairs share where the largest statistic is tested, and the untied ones again."""

PAIR_CHECK_SECONDS = 0.02
"""Spent on an untied pair, to see that a simulated p-value is not below the pair's exact one."""

SMALL_PAIR, SMALL_PAIR_SECONDS = 2500, 3e-3
"""Rank sums are always counted up to this product of the sizes, and take at most so long."""

LARGE_PAIR, LARGE_PAIR_VALUES = 10**6, 2000
"""They never are beyond this product, if the tied pair has more distinct values than this."""

FEW_DIFFERENCES = 100
"""So many signed ranks are always counted."""

MOST_LISTED = 200_000
"""B is found from a list of up to so many ways to share the runs: two untied groups of 10."""

MOST_STEPS = 10**5
"""With more steps than this in its paths, B is neither listed nor put on a grid."""

GRID_SECONDS = 0.01
"""B may always take so long on a grid."""

SLIGHT_INFLATION = 0.02
"""Ties that raise the null mean of B by less than this move a p-value by under 2% of itself."""

_DRAWS_PER_PAIR = 500  # the level of a pair falls with their number
_LONGEST_UNASKED = 120.0  # seconds, for the permutations of all the pairs

# The store

STORED_COUNT_BYTES = 3e9
"""A design that needs more is simulated."""

STORED_DRAW_SECONDS = 6.0
"""A stored design gets the most draws, among its family's choices, that take no longer."""

QUICK_STORE_DRAWS = 10**5


@dataclass(frozen=True)
class Problem:
    """A statistic on a design.

    `drawn_together` are the statistics, this one among them, that one set of draws is to serve.
    That saves time, and changes no result.
    """

    statistic: RankStatistic
    design: Design
    drawn_together: tuple[RankStatistic, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return str(self.design)

    @property
    def limit(self) -> Limit:
        return self.statistic.engines.limit(self.design)

    def cost(self, method: RankMethod, draws: int = DRAWS[0]) -> Cost:
        """The cost of a method, which is infinite where it cannot do this design."""
        if method == "permutation":
            return draw_cost((self.statistic,), self.design, draws)
        if method == "asymptotic":
            return self.limit.cost()
        return self.statistic.engines.count_cost(self.design)


def draw_cost(drawn: Sequence[RankStatistic], design: Design, draws: int) -> Cost:
    """The cost of computing these statistics from one set of draws."""
    from cvtables_generators.ranks.engines import drawing

    return drawing.cost([each.engines.sampling for each in drawn], design, draws)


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
    if not is_within(named.cost, NAMED_LIMIT) or named.cost.bytes > 0.8 * physical_bytes():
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
    stages = DRAWS if prompt else (*_EARLY_DRAWS, *DRAWS)
    drawn = [
        MethodChoice("permutation", problem.cost("permutation", draws), stages[: place + 1])
        for place, draws in enumerate(stages)
    ]
    if fullest.method == "exact":
        return [*(one for one in drawn if 3 * one.cost.seconds <= fullest.cost.seconds), fullest]
    return [one for one in drawn if one.stages[-1] <= fullest.stages[-1]] or [fullest]


def is_settled(pvalue: PValue, levels: tuple[float, ...]) -> bool:
    """Whether a p-value has enough digits, and lies clearly on one side of each of the `levels`."""
    precise = pvalue.error <= max(_ABSOLUTE_ERROR, _RELATIVE_ERROR * pvalue.value)
    return precise and all(abs(pvalue.value - level) > pvalue.error for level in levels)


@dataclass(frozen=True)
class PairBudget:
    """What the null distribution of one pair may cost: an equal share of some `seconds`.

    The share is the same for each of the `pairs`, so a pair's method never depends on the values of
    other groups. `method`, `draws` and `seed` are the user's. A pair is `alone` if the data have no
    other.
    """

    seconds: float
    pairs: int
    method: str = "auto"
    draws: int | None = None
    seed: int | None = None
    alone: bool = False

    @property
    def share(self) -> float:
        """The seconds of one pair."""
        return (NAMED_LIMIT.seconds if self.method == "exact" else self.seconds) / self.pairs

    @property
    def is_automatic(self) -> bool:
        """Whether neither a method nor a number of draws was named."""
        return self.method == "auto" and not self.draws

    @property
    def prefers_count(self) -> bool:
        """Whether a count is tried even where a close approximation is far quicker."""
        return self.method == "exact" or self.alone

    def require_countable(self, seconds: float) -> None:
        """Refuse method "exact" for a pair whose count takes more than its share."""
        if self.method == "exact" and seconds > self.share:
            raise TooCostlyError(
                "the exact null distributions of these pairs would take more than "
                f"{NAMED_LIMIT.seconds / 60:.0f} minutes; use method 'auto'",
                "method",
            )

    def draws_for(self, problem: Problem) -> int:
        """The permutations of one pair: those asked for, or as many as its share allows."""
        if self.draws:
            return self.draws
        fewest = max(FEWER_DRAWS[-1], _DRAWS_PER_PAIR * self.pairs)
        for draws in (DRAWS[0], *FEWER_DRAWS):
            if problem.cost("permutation", draws).seconds <= self.share:
                return max(draws, fewest)
        return fewest

    def allows_draws(self, seconds: float) -> bool:
        """Whether every pair may be permuted for so many seconds, beyond its share if it must."""
        return self.pairs * seconds <= (NAMED_LIMIT.seconds if self.draws else _LONGEST_UNASKED)

    def allows_far_tail(self, cost: Cost) -> bool:
        """Whether every pair may spend so much on its far tail."""
        return is_within(Cost(self.pairs * cost.seconds, cost.bytes), FAR_LIMIT)


def pair_edge(tail: float) -> float:
    """Where a pair's far tail begins, if its usual approximation is good as far as this `tail`."""
    return min(max(tail, _PAIR_EDGES[0]), _PAIR_EDGES[1])


def counting_seconds(problem: Problem) -> float:
    """The seconds of a count, or inf if it needs more memory than is taken without asking."""
    cost = problem.cost("exact")
    return cost.seconds if cost.bytes <= AUTO_LIMIT.bytes else math.inf


def _automatic(problem: Problem, draws: int | None) -> MethodChoice | None:
    exact = MethodChoice("exact", problem.cost("exact"))
    if is_within(exact.cost, AUTO_LIMIT):
        return exact
    permutations = _permutations(problem, draws)
    if is_within(permutations.cost, NAMED_LIMIT if draws else AUTO_LIMIT):
        return permutations
    if draws:
        return None
    asymptotic = MethodChoice("asymptotic", problem.cost("asymptotic"))
    fewer = [_permutations(problem, draws) for draws in FEWER_DRAWS]
    # In order of preference, each with what it may cost.
    candidates = [(asymptotic, NAMED_LIMIT)] if _is_large(problem) else []
    candidates += [(permutations, AUTO_LIMIT) for permutations in fewer]
    candidates += [(asymptotic, NAMED_LIMIT), (fewer[-1], NAMED_LIMIT)]
    return next((found for found, limit in candidates if is_within(found.cost, limit)), None)


def _is_large(problem: Problem) -> bool:
    """Whether the limit is nearer the truth than a short run of permutations."""
    least = _LIMIT_TRUSTED_LATER.get(problem.statistic, _LIMIT_TRUSTED_FROM)
    return problem.design.replication >= least


def _permutations(problem: Problem, draws: int | None) -> MethodChoice:
    affordable = (n for n in DRAWS[1:] if is_within(problem.cost("permutation", n), AUTO_LIMIT))
    stages = (draws,) if draws else (DRAWS[0], *affordable)
    return MethodChoice("permutation", problem.cost("permutation", stages[-1]), stages)


def is_within(cost: Cost, limit: Cost) -> bool:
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
