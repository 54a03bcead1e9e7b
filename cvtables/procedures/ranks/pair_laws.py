"""The exact laws of the tests of one pair, on the z scale and conditional on its ties.

Each pair has its own ties, and so its own law. There may be thousands, each of them small, so
they are counted here under one budget and are kept out of the cache on disk.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cvtables.errors import TooCostlyError
from cvtables.families.discrete.methods import AUTO_LIMIT, NAMED_LIMIT
from cvtables.procedures.adjusting import adjusted
from cvtables.procedures.batch import Bools
from cvtables.procedures.decisions import Decisions, PValues, t_tests
from cvtables.procedures.plan import Plan
from cvtables.procedures.ranking import Runs, runs
from cvtables.results import STATISTIC_ROUNDING
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import TAIL_ROUNDING, Law
from cvtables_generators.work import unobserved

# Past these no law is counted, so no pair's ties need be kept.
_MOST_PAIRINGS = 10**6
_MOST_SIGNED_RANKS = 5000

_STEP_SECONDS = 4e-6
_SUM_SECONDS = 0.6e-9
_TERM_SECONDS = 3e-8
_LAW_SECONDS = 1e-4


@dataclass(frozen=True)
class RankSum:
    """Wilcoxon's rank sum for two independent groups."""

    sizes: tuple[int, int]
    ties: Runs | None

    def seconds(self) -> float:
        from cvtables_generators.ranks.pairwise import costs

        cost = (costs.tied_pair if self.ties else costs.untied_pair)(Groups(self.sizes, self.ties))
        return cost.seconds if cost.bytes <= AUTO_LIMIT.bytes else math.inf

    def count(self) -> Law:
        from cvtables_generators.ranks.pairwise.two_sample import tied_law, untied_law

        law = (tied_law if self.ties else untied_law)(Groups(self.sizes, self.ties), unobserved)
        return Law(law.values / math.sqrt(2), law.tails)


@dataclass(frozen=True)
class Signs:
    """The number of positive differences among `n` that are not 0."""

    n: int

    def seconds(self) -> float:
        return _TERM_SECONDS * self.n

    def count(self) -> Law:
        larger = np.arange((self.n + 1) // 2, self.n + 1)
        weights = np.cumprod(np.append(1.0, (self.n - larger[:-1]) / (larger[:-1] + 1)))
        return _folded(2.0 * larger - self.n, weights, self.n)


@dataclass(frozen=True)
class SignedRanks:
    """Wilcoxon's sum of the signed midranks of `n` differences that are not 0."""

    n: int
    ties: Runs | None

    def seconds(self) -> float:
        return self.n * _STEP_SECONDS + _SUM_SECONDS * self.n**3 / (3 if self.ties else 6)

    def count(self) -> Law:
        lengths = np.array(self.ties or (1,) * self.n, dtype=np.int64)
        doubled = np.repeat(2 * np.cumsum(lengths) - lengths + 1, lengths)
        scores = doubled // (np.gcd.reduce(doubled) if self.n else 1)
        total, reach = int(scores.sum()), 1
        chances = np.zeros(total + 1)
        chances[0] = 1.0
        for score in scores.tolist():
            chances[:reach] /= 2
            chances[score : score + reach] += chances[:reach]
            reach += score
        larger = np.arange((total + 1) // 2, total + 1)
        return _folded(2.0 * larger - total, chances[larger], float((scores**2.0).sum()))


PairDesign = RankSum | Signs | SignedRanks


class PairDesigns:
    """The distinct designs of a batch's pairs, and the `places` among them by [trial, pair].

    A place of -1 is a pair that is too large to count.
    """

    def __init__(self, trials: int, pairs: int) -> None:
        self._known: dict[PairDesign, int] = {}
        self.places: Integers = np.full((trials, pairs), -1)

    @property
    def designs(self) -> Sequence[PairDesign]:
        return list(self._known)

    def place(self, design: PairDesign) -> int:
        return self._known.setdefault(design, len(self._known))

    def record_rank_sums(self, pairs: Integers, sizes: tuple[int, int], rises: Bools) -> None:
        if sizes[0] * sizes[1] > _MOST_PAIRINGS:
            return
        tied = ~rises.all(axis=-1)
        if not tied.all():
            self.places[:, pairs] = self.place(RankSum(sizes, None))
        for trial, pair in np.argwhere(tied).tolist():
            self.places[trial, pairs[pair]] = self.place(RankSum(sizes, runs(rises[trial, pair])))

    def record_signed_ranks(self, pairs: Integers, zeros: Integers, rises: Bools) -> None:
        """`rises` are those of the sizes of all differences, of which the first are `zeros`."""
        length = rises.shape[-1] + 1
        small = length - zeros <= _MOST_SIGNED_RANKS
        plain = small & (zeros == 0) & rises.all(axis=-1)
        if plain.any():
            self.places[:, pairs] = self.place(SignedRanks(length, None))
        for trial, pair in np.argwhere(small & ~plain).tolist():
            skipped = int(zeros[trial, pair])
            design = SignedRanks(length - skipped, runs(rises[trial, pair, skipped:]))
            self.places[trial, pairs[pair]] = self.place(design)


def decide_pairs(plan: Plan, z: Floats, pairs: PairDesigns) -> Decisions:
    """Two-sided tests with the plan's adjustment: exact ones where the budget allows."""
    return adjusted(plan, lambda level: _separate_tests(plan, z, pairs, level))


def _separate_tests(plan: Plan, z: Floats, pairs: PairDesigns, level: float) -> Decisions:
    normal = t_tests(plan, z, np.inf, level)
    evidence, designs = np.abs(z).ravel() * (1 + STATISTIC_ROUNDING), pairs.designs
    counted = np.append(_affordable(plan, pairs), False)[pairs.places] & ~np.isnan(z)
    critical = np.full(z.size, normal.critical)
    significant, tails = normal.significant.flatten(), np.empty(z.size)
    order = np.flatnonzero(counted)
    order = order[np.argsort(pairs.places.flat[order], kind="stable")]
    for shared in np.split(order, np.flatnonzero(np.diff(pairs.places.flat[order])) + 1):
        if len(shared):
            law = _law(designs[pairs.places.flat[shared[0]]])
            critical[shared] = law.brackets([level])[0, 0, 0]
            significant[shared] = evidence[shared] >= critical[shared]
            tails[shared] = law.tails[np.searchsorted(law.values, evidence[shared], "right") - 1]

    def pvalues() -> PValues:
        assert normal.pvalues is not None
        value = np.where(counted, tails.reshape(z.shape), normal.pvalues().value)
        return PValues(value, np.where(counted, "exact", "asymptotic"), TAIL_ROUNDING * value)

    mixed = "exact and asymptotic" if (~counted & ~np.isnan(z)).any() else "exact"
    method = mixed if counted.any() else "asymptotic"
    return Decisions(z, critical.reshape(z.shape), significant.reshape(z.shape), method, pvalues)


def _affordable(plan: Plan, pairs: PairDesigns) -> Bools:
    """Which designs are counted: for "auto", the cheapest, as far as a few seconds reach."""
    seconds = np.array([_LAW_SECONDS + design.seconds() for design in pairs.designs])
    if plan.method == "exact":
        if pairs.places.min() < 0 or seconds.sum() > NAMED_LIMIT.seconds:
            raise TooCostlyError(
                "the exact laws of these pairs would take more than "
                f"{NAMED_LIMIT.seconds / 60:.0f} minutes; use method 'auto' or 'asymptotic'",
                "method",
            )
        return np.ones(len(seconds), np.bool_)
    # Designs of one cost are taken together or not at all, so that their order has no say.
    ascending = np.sort(seconds)
    beyond = ascending[np.cumsum(ascending) > AUTO_LIMIT.seconds]
    return np.asarray((seconds < beyond.min(initial=np.inf)) & (plan.method == "auto"))


@functools.lru_cache(maxsize=16)
def _law(design: PairDesign) -> Law:
    return design.count()


def _folded(leads: Floats, weights: Floats, variance: float) -> Law:
    """The law of abs(z), from the upper half of a symmetric law of leads over its centre."""
    weights = np.where(leads == 0, weights / 2, weights)
    # Between the centre and the far tail, which may underflow, a weight of 0 is unattainable.
    attainable = weights > 0
    tails = np.cumsum(weights[attainable][::-1])[::-1]
    values = leads[attainable] / math.sqrt(variance or 1.0)
    if not attainable[-1]:
        values = np.append(values, leads[np.flatnonzero(attainable)[-1] + 1] / math.sqrt(variance))
        tails = np.append(tails, 0.0)
    return Law(values, tails / tails[0])


def pair_laws_seconds(plan: Plan, laws: int, dearest: float) -> float:
    """The time to count so many laws, of which none takes longer than the `dearest`."""
    limits = {"asymptotic": 0.0, "exact": NAMED_LIMIT.seconds}
    return min(laws * (2 * _LAW_SECONDS + dearest), limits.get(plan.method, AUTO_LIMIT.seconds))
