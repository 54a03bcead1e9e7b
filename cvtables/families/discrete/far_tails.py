"""The far tail of a rank family: the p-values that are too small for draws, or for the limit.

The first of these that a design has gives its far tail:

1. A saddlepoint formula.
2. The sum of the tails of its pairs, if that is close. It is a bound.
3. The limit, as far out as its bias is small, if the ordinary p-values come from it too.
4. Splitting, if that is affordable.
5. That sum or the limit, however far off, with an error that says so.
"""

import functools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from cvtables.families.discrete import policy, readings
from cvtables.families.discrete.pairs import Bws, RankSum, pair_distribution
from cvtables.families.discrete.policy import PairBudget, Problem
from cvtables.families.discrete.readings import Reading
from cvtables.families.discrete.tails import SMALLEST_TAIL, Approximated, Tabulated
from cvtables.families.family import computed_pvalues
from cvtables.machine import cores
from cvtables.progress import watching
from cvtables.results import CriticalValue, PValue
from cvtables.results.single import Method
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.designs import Groups, Sizes
from cvtables_generators.ranks.engines import limits, splitting
from cvtables_generators.ranks.engines.arrangements import stream_key
from cvtables_generators.ranks.engines.splitting import DEEPEST_TAIL, Curve, Walk
from cvtables_generators.ranks.law import Law, Tail, merge_equal_values
from cvtables_generators.ranks.pairwise.bws_statistic import pair_moments
from cvtables_generators.ranks.pairwise.union import CorrectedLimit, Pairs
from cvtables_generators.ranks.statistics import Limit

_PER_Z = {statistics.W: math.sqrt(2), statistics.STEEL: 1.0}
"""These statistics are so many times the largest z of their pairs."""

_LEAST_OVERLAP = 0.05  # small groups may overlap this much more than normal statistics do
_GRID_MARGIN = 0.25  # the grid of B errs on the large side, by up to this share

_TOO_FAR = PValue(DEEPEST_TAIL, "bound", "computed", DEEPEST_TAIL)
_NONE = PValue(0.0, "exact", "computed", 0.0)


def best_limit(problem: Problem) -> Limit:
    """The limit, corrected for the true tail of a pair where it is that of many untied pairs."""
    design = problem.design
    if problem.statistic not in _PER_Z or design.ties or design.k == 2:
        return problem.limit
    assert isinstance(design, Groups)
    return CorrectedLimit(problem.limit, Pairs.of(design), _PER_Z[problem.statistic])


@functools.lru_cache(maxsize=8)
def far_tail(problem: Problem, seed: int, edge: float, by_limit: bool) -> "FarTail | None":
    """The tail below the `edge`, or None. With `by_limit`, the limit gives the tail above it."""
    engines, design = problem.statistic.engines, problem.design
    if formula := engines.saddlepoint(design):
        return _Formula(problem, formula)
    assert engines.walk is not None
    walk, bound = engines.walk(design), _SumOfPairs.of(problem)
    can_split = policy.is_within(walk.cost(), policy.FAR_LIMIT)
    if bound and (
        not can_split or bound.pairs.overlap(np.array([edge]))[0] <= policy.CLOSE_OVERLAP
    ):
        return bound
    split = _Splitting(problem, walk, seed)
    if not by_limit:
        return split if can_split or policy.is_within(walk.cost(), policy.LONG_FAR_LIMIT) else None
    limit = _Formula(problem, limits.with_bias(best_limit(problem).tail, design))
    return _LimitFirst(limit, split, edge) if can_split else limit


@dataclass(frozen=True, eq=False)
class _Formula:
    """A formula for the `tail`."""

    problem: Problem
    tail: Tail

    def pvalues(self, values: Floats, least_alpha: bool) -> list[PValue]:
        return computed_pvalues("asymptotic", *self.tail(values))

    def critical(self, alpha: float, rule: str) -> CriticalValue:
        return _solved(self.tail, alpha, "asymptotic")


def _solved(tail: Tail, alpha: float, method: Method) -> CriticalValue:
    """Where a formula for the `tail` falls to alpha, with the error that the formula implies."""

    def excess(x: float, level: float) -> float:
        return math.log(max(tail(np.array([x]))[0][0], SMALLEST_TAIL) / level)

    def root(level: float) -> float:
        low, high = 0.0, 1.0
        while excess(high, level) > 0:
            low, high = high, 2 * high
        return float(brentq(excess, low, high, args=(level,), rtol=1e-10)) * (1 + 1e-8)

    value = root(alpha)
    (size,), (error,) = tail(np.array([value]))
    if size == 0:  # beyond the greatest attainable value
        return CriticalValue(math.inf, method, "computed", 0.0, 0.0)
    farther = root(alpha / (1 + error / size))
    return CriticalValue(value, method, "computed", farther - value, float(size))


@dataclass(frozen=True, eq=False)
class _SumOfPairs:
    """The sum of the tails of the `pairs`: the `table` of those that have one, and the `formulas`.

    Each formula has the number of its pairs, and the centre and the spread that turn the family's
    statistic into its own.
    """

    problem: Problem
    pairs: Pairs
    table: Law
    formulas: list[tuple[Approximated, int, float, float]]

    @classmethod
    def of(cls, problem: Problem) -> "_SumOfPairs | None":
        """None unless the statistic is the largest of untied pairs whose tails can all be had."""
        design = problem.design
        if problem.statistic not in (*_PER_Z, statistics.B) or design.ties:
            return None
        assert isinstance(design, Groups)
        pairs, formulas = Pairs.of(design), []
        values, chances = [np.zeros(1)], [np.ones(1)]
        for sizes, count in pairs.shapes.items():
            own, centre, spread = _pair_tail(problem, pairs, sizes)
            if own is None:
                return None
            if isinstance(own, Approximated):
                formulas.append((own, count, centre, spread))
            elif spread:
                values.append((own.law.values - centre) / spread)
                chances.append(-count * np.diff(own.law.tails, append=0.0))
        distinct, sums = merge_equal_values(np.concatenate(values), np.concatenate(chances))
        return cls(problem, pairs, Law(distinct, sums[::-1].cumsum()[::-1]), formulas)

    def pvalues(self, values: Floats, least_alpha: bool) -> list[PValue]:
        return computed_pvalues("bound", *self._tail(values))

    def critical(self, alpha: float, rule: str) -> CriticalValue:
        if self.formulas:
            return _solved(self._tail, alpha, "bound")
        found = Reading([alpha], self.table.brackets([alpha]), "computed").critical(alpha, rule)
        return replace(found, method="bound")

    def _tail(self, values: Floats) -> tuple[Floats, Floats]:
        """The bound, and how far below it the truth may be."""
        total = np.append(self.table.tails, 0.0)[readings.places_among(self.table.values, values)]
        margin = np.zeros(len(values))
        for own, count, centre, spread in self.formulas:
            tails, errors = own.tail(centre + spread * values)
            total, margin = total + count * (tails + errors), margin + 2 * count * errors
        if self.problem.statistic is statistics.B:
            margin += _GRID_MARGIN * total
        excess = 1 - 1 / (1 + _LEAST_OVERLAP + self.pairs.overlap(total))
        return np.minimum(total, 1.0), np.minimum(excess * total + margin, total)


def _pair_tail(
    problem: Problem, pairs: Pairs, sizes: Sizes
) -> tuple[Tabulated | Approximated | None, float, float]:
    """The far tail of a pair of these `sizes`, with the centre and spread of its statistic."""
    budget = PairBudget(policy.LARGEST_PAIR_SECONDS, len(pairs.shapes))
    if problem.statistic is statistics.B:
        design: RankSum | Bws = Bws(sizes)
        centre, spread = pair_moments(pairs.sizes, *sizes)
    else:
        design, centre, spread = RankSum(sizes, pairs.sides), 0.0, 1 / _PER_Z[problem.statistic]
    counted = pair_distribution(design, budget) if design.is_counted(budget) else None
    return counted if isinstance(counted, Tabulated) else design.far_tail(budget), centre, spread


class _Splitting:
    """Estimates by splitting. The curve is kept, and found again only to go farther."""

    def __init__(self, problem: Problem, walk: Walk, seed: int) -> None:
        self._problem, self._walk, self._seed = problem, walk, seed
        self._key = stream_key(seed, problem.design)
        self._kept: Curve | None = None

    def pvalues(self, values: Floats, least_alpha: bool) -> list[PValue]:
        reached = values - readings.rounding_of(values)
        is_possible = reached <= self._largest
        horizon = math.inf
        if is_possible.any() and not self._has(reached[is_possible].max(), 0.0):
            horizon = splitting.horizon(self._walk, self._key, reached[is_possible].max())
        found = [_TOO_FAR if possible else _NONE for possible in is_possible]
        (wanted,) = np.nonzero(is_possible & (reached <= horizon))
        if len(wanted):
            curve = self._curve(min(values[wanted].max(), self._largest), DEEPEST_TAIL)
            for place, pvalue in zip(
                wanted, self._read(curve, values[wanted], least_alpha), strict=True
            ):
                found[place] = pvalue
        return found

    def critical(self, alpha: float, rule: str) -> CriticalValue:
        curve = self._curve(self._largest, alpha)
        law, errors = curve.law, curve.errors
        found = Reading([alpha], law.brackets([alpha]), "computed").critical(alpha, rule)
        ratio = 1 + errors[min(int(np.searchsorted(-law.tails, -alpha)), len(errors) - 1)] / max(
            alpha, law.tails[-1]
        )
        low, high = law.brackets([alpha * ratio, alpha / ratio])[:, 0, 0].tolist()
        error = 0.0 if low == high else max(high - found.value, found.value - low)
        return replace(
            found,
            method="splitting",
            error=math.inf if math.isinf(high) and low < high else error,
            size_interval=(found.size / ratio, found.size * ratio),
            seed=self._seed,
        )

    def _read(self, curve: Curve, values: Floats, least_alpha: bool) -> list[PValue]:
        """Beyond the last value that was found, the tail is at most that value's."""
        law, found = curve.law, []
        for pvalue in readings.exact_pvalues(law, values, least_alpha):
            tail = pvalue.value or float(law.tails[-1])
            error = float(curve.errors[np.searchsorted(-law.tails, -tail)])
            if tail < DEEPEST_TAIL:
                found.append(_TOO_FAR)
            elif pvalue.value:
                found.append(PValue(tail, "splitting", "computed", error, seed=self._seed))
            else:
                found.append(PValue(tail, "bound", "computed", tail + error))
        return found

    def _has(self, value: float, tail: float) -> bool:
        """Whether the curve that is kept reaches this `value`, or well past this `tail`."""
        kept = self._kept
        if kept is None:
            return False
        return (
            kept.is_whole
            or kept.law.values[-1] >= value
            or kept.law.tails[-1] < max(tail, DEEPEST_TAIL) / 4
        )

    def _curve(self, value: float, tail: float) -> Curve:
        if not self._has(value, tail):
            with watching(
                f"Finding the far tail of {self._problem}", self._walk.cost().seconds
            ) as progress:
                self._kept = splitting.estimate(
                    self._walk, self._key, value, tail, cores(), progress
                )
        assert self._kept is not None
        return self._kept

    @cached_property
    def _largest(self) -> float:
        largest = self._problem.statistic.engines.sampling.largest(self._problem.design)
        return math.inf if largest is None else largest


@dataclass(frozen=True, eq=False)
class _LimitFirst:
    """The `limit` from the `edge` for as long as it is trusted, and then estimates by `split`."""

    limit: _Formula
    split: _Splitting
    edge: float

    def pvalues(self, values: Floats, least_alpha: bool) -> list[PValue]:
        found = self.limit.pvalues(values, least_alpha)
        farther = [place for place, pvalue in enumerate(found) if pvalue.value < self._trusted]
        last = PValue(self._trusted, "asymptotic", "computed", 0.0)
        for place, pvalue in zip(
            farther, self.split.pvalues(values[farther], least_alpha), strict=True
        ):
            found[place] = readings.no_more_than(last, pvalue)
        return found

    def critical(self, alpha: float, rule: str) -> CriticalValue:
        return (self.limit if alpha >= self._trusted else self.split).critical(alpha, rule)

    @cached_property
    def _trusted(self) -> float:
        """The least tail for which the limit serves."""
        tails = np.geomspace(self.edge, DEEPEST_TAIL, 1000)
        is_close = limits.log_bias(self.limit.problem.design, tails) <= policy.TRUSTED_BIAS
        return float(tails[is_close].min(initial=self.edge))


FarTail = _Formula | _SumOfPairs | _Splitting | _LimitFirst
