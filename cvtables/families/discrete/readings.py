"""Critical values and p-values, read from a discrete null distribution.

A statistic may fall between two attainable values, as that of one pair does in the distribution of
the largest. Its tail is that of the value above it. But it reaches only the critical values up to
the one below it, so the least alpha at which it is significant is that value's tail. The functions
here give the first, or with `least_alpha` the second.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.families.discrete.methods import Problem
from cvtables.results import Attained, CriticalValue, PValue, Source
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.law import TAIL_ROUNDING, Law, nearest_depth

if TYPE_CHECKING:
    from cvtables_generators.ranks.permutation import Tally

_SNAP = 2e-9  # a statistic this near an attainable value, relatively, is that value
_STORED_ROUNDING = 1e-12  # absolute, since some stored sizes come from a Fourier inversion
LEAST_HITS = 5  # fewer draws than this beyond a critical value say too little about it
_PLENTY = 1000  # so many draws of one value, and none above it, mark the greatest value
_WELL_DRAWN = 10  # a gap above a value that was drawn less often may be due to chance


@dataclass(frozen=True, eq=False)
class Reading:
    """What is known of a null distribution around some levels. This is also what the store holds.

    `brackets` are those of `Law.brackets`. Permutations add the `intervals` of their sizes, by
    [alpha, depth, end], and the `errors` of the values, by [alpha, rule].
    """

    alphas: Sequence[float]
    brackets: Floats
    source: Source
    intervals: Floats | None = None
    errors: Floats | None = None
    draws: int | None = None
    seed: int | None = None
    _criticals: dict[tuple[float, str], CriticalValue] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def method(self) -> Literal["exact", "permutation"]:
        return "exact" if self.draws is None else "permutation"

    def critical(self, alpha: float, rule: str) -> CriticalValue:
        """The value at one of the `alphas`. It is made once, since a server is asked again."""
        if (alpha, rule) not in self._criticals:
            self._criticals[alpha, rule] = self._critical(alpha, rule)
        return self._criticals[alpha, rule]

    def _critical(self, alpha: float, rule: str) -> CriticalValue:
        place = self.alphas.index(alpha)
        bracket = self.brackets[place]
        depth = nearest_depth(bracket, alpha) if rule == "nearest" else 0
        value, size = bracket[depth].tolist()
        error, interval = 0.0, None
        if self.errors is not None and self.intervals is not None:
            error = float(self.errors[place, int(rule == "nearest")])
            low, high = self.intervals[place, depth].tolist()
            interval = (0.0, 0.0) if math.isinf(value) else (low, high)
        below = _attained(*bracket[depth + 1].tolist())
        return CriticalValue(
            value, self.method, self.source, error, size, interval, below, self.draws, self.seed
        )

    def pvalue(self, statistic: float, least_alpha: bool = False) -> PValue | None:
        """The tail of a statistic that falls within one of the brackets."""
        values = self.brackets[..., 0]
        reach = statistic - _snap(statistic)
        within = np.argwhere((values[:, 1:] < reach) & (reach <= values[:, :-1]))
        if not len(within):
            return None
        place, depth = within[0]
        if least_alpha and values[place, depth] > statistic + _snap(statistic):
            depth += 1
        size = float(self.brackets[place, depth, 1])
        error = _STORED_ROUNDING if size else 0.0
        if self.intervals is not None:
            error = float(np.abs(self.intervals[place, depth] - size).max()) if size else 0.0
        lower = self.brackets[place, depth + 1 :]
        below = _attained(*lower[0]) if len(lower) else None
        return PValue(size, self.method, self.source, error, below, self.draws, self.seed)

    def tail_bounds(self, statistic: float) -> tuple[float, float]:
        """The sizes of the known values on either side of a statistic."""
        values, sizes = self.brackets[..., 0], self.brackets[..., 1]
        return (
            float(sizes[values >= statistic].max(initial=0.0)),
            float(sizes[values <= statistic].min(initial=1.0)),
        )


def read_tally(tally: "Tally", alphas: Sequence[float], seed: int) -> Reading:
    from cvtables_generators.ranks.intervals import clopper_pearson, value_errors

    brackets = tally.law().brackets(alphas)
    intervals = clopper_pearson(brackets[..., 1], tally.draws)
    errors = value_errors(tally, alphas)
    return Reading(alphas, brackets, "computed", intervals, errors, tally.draws, seed)


def shortfall(problem: Problem, tally: "Tally", alpha: float) -> InputError | None:
    """The refusal that is due where the draws do not reach as far as alpha.

    That no outcome is rare enough can be said only once the greatest attainable one was drawn, or,
    where ties leave that one unknown, once the draws pile up at their own greatest.
    """
    if tally.counts[-1] <= alpha * tally.draws:
        if alpha * tally.draws >= LEAST_HITS:
            return None
    else:
        largest = problem.sampling.largest(problem.design)
        if largest is not None and tally.lows[-1] >= largest - _snap(largest):
            return None
        if largest is None and tally.counts[-1] >= _PLENTY:
            return None
    return InputError(
        f"{tally.draws:,} permutations are too few for alpha = {alpha:g}; use draws of at least "
        f"{max(100 / alpha, 10 * tally.draws):.0e}, or method 'exact' or 'asymptotic'",
        "draws",
    )


def exact_pvalues(law: Law, statistics: Floats, least_alpha: bool = False) -> list[PValue]:
    places = _places(law.values, statistics)
    if least_alpha:
        places = np.maximum(places - _falls_short(law.values, places, statistics), 0)
    tails = [
        float(law.tails[place]) if place < len(law.tails) else 0.0 for place in places.tolist()
    ]
    return [
        PValue(tail, "exact", "computed", tail * TAIL_ROUNDING, _before(law, place))
        for tail, place in zip(tails, places, strict=True)
    ]


def permutation_pvalues(
    tally: "Tally", statistics: Floats, seed: int, least_alpha: bool = False
) -> list[PValue]:
    """A statistic that no draw reached gets 1 / draws: the draws cannot show that it is 0."""
    from cvtables_generators.ranks.intervals import clopper_pearson

    law, draws = tally.law(), tally.draws
    tails = np.append(law.tails, 0.0)
    places, low_places = _places(tally.highs, statistics), _places(tally.lows, statistics)
    if least_alpha:
        in_gap = _falls_short(tally.lows, places, statistics) & (places > 0)
        in_gap &= (tally.counts[places - 1] >= _WELL_DRAWN) & (places < len(tally.counts))
        places, low_places = places - in_gap, low_places - in_gap
    # A statistic may split a bin that holds several values. The whole bin counts, to be safe.
    high = clopper_pearson(tails[places], draws)[:, 1]
    low = clopper_pearson(tails[low_places], draws)[:, 0]
    values = np.maximum(tails[places], 1 / draws)
    errors = np.maximum(high - values, values - low)
    return [
        PValue(value, "permutation", "computed", error, _before(law, place), draws, seed)
        for value, error, place in zip(values.tolist(), errors.tolist(), places, strict=True)
    ]


def _snap(statistic: float) -> float:
    return _SNAP * max(abs(statistic), 1.0) if math.isfinite(statistic) else 0.0


def _places(values: Floats, statistics: Floats) -> Integers:
    """The place of the value that each statistic stands for, or else of the next larger one."""
    places = np.searchsorted(values, statistics)
    finite = np.where(np.isfinite(statistics), statistics, np.nan)
    past = np.where(places > 0, finite - values[places - 1], np.inf)
    short = np.where(places < len(values), values.take(places, mode="clip") - finite, np.inf)
    rounded_up = (past <= _SNAP * np.maximum(np.abs(finite), 1.0)) & (past < short)
    return np.asarray(places - rounded_up)


def _falls_short(values: Floats, places: Integers, statistics: Floats) -> Integers:
    """1 where a statistic is less than the value at its place, by more than rounding, else 0."""
    slack = _SNAP * np.clip(np.abs(statistics), 1.0, np.finfo(float).max)
    return np.asarray(np.append(values, np.inf)[places] > statistics + slack, dtype=np.int64)


def _before(law: Law, place: int) -> Attained | None:
    return _attained(law.values[place - 1], law.tails[place - 1]) if place else None


def _attained(value: float, size: float) -> Attained | None:
    return None if math.isnan(value) else Attained(float(value), float(size))
