"""Critical values and p-values, read from a discrete null distribution.

A statistic may fall between two attainable values, as that of one pair does in the distribution of
the largest. Its tail is that of the value above it. But it reaches only the critical values up to
the one below it, so the least alpha at which it is significant is that value's tail. The functions
here give the first, or with `least_alpha` the second.
"""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.families.discrete.policy import Problem
from cvtables.results import Attained, CriticalValue, PValue, Source
from cvtables.store.format import Arrays
from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.law import TAIL_ROUNDING, Law, nearest_depth

if TYPE_CHECKING:
    from cvtables_generators.ranks.engines.tally import Tally

_ROUNDING = 2e-9  # relative to the larger of 1 and the statistic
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

    @property
    def method(self) -> Literal["exact", "permutation"]:
        return "exact" if self.draws is None else "permutation"

    def critical(self, alpha: float, rule: str) -> CriticalValue:
        """The value at one of the `alphas`."""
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
        reach = statistic - rounding_of(statistic)
        within = np.argwhere((values[:, 1:] < reach) & (reach <= values[:, :-1]))
        if not len(within):
            return None
        place, depth = within[0]
        if least_alpha and values[place, depth] > statistic + rounding_of(statistic):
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


def tally_arrays(names: Sequence[str], tallies: Sequence["Tally"]) -> Arrays:
    """The tallies of the named statistics as arrays, for a cache or a checkpoint."""
    return {
        f"{name}/{part}": array
        for name, tally in zip(names, tallies, strict=True)
        for part, array in dataclasses.asdict(tally).items()
    }


def arrays_of(name: str, arrays: Arrays) -> Arrays:
    """Those of several statistics' `arrays` that belong to the named one."""
    prefix = f"{name}/"
    return {key.removeprefix(prefix): x for key, x in arrays.items() if key.startswith(prefix)}


def read_tally(tally: "Tally", alphas: Sequence[float], seed: int) -> Reading:
    from cvtables_generators.ranks.engines.tally import clopper_pearson, value_errors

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
        largest = problem.statistic.engines.sampling.largest(problem.design)
        if largest is not None and tally.lows[-1] >= largest - rounding_of(largest):
            return None
        if largest is None and tally.counts[-1] >= _PLENTY:
            return None
    return InputError(
        f"{tally.draws:,} permutations are too few for alpha = {alpha:g}; use draws of at least "
        f"{max(100 / alpha, 10 * tally.draws):.0e}, or method 'exact' or 'asymptotic'",
        "draws",
    )


def exact_pvalues(law: Law, statistics: Floats, least_alpha: bool = False) -> list[PValue]:
    places = places_among(law.values, statistics)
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
    """The p-values that a `tally` of draws from this `seed` gives."""
    law, draws = tally.law(), tally.draws
    tails = np.append(law.tails, 0.0)
    places, low_places = places_among(tally.highs, statistics), places_among(tally.lows, statistics)
    if least_alpha:
        in_gap = _falls_short(tally.lows, places, statistics) & (places > 0)
        in_gap &= (tally.counts[places - 1] >= _WELL_DRAWN) & (places < len(tally.counts))
        places, low_places = places - in_gap, low_places - in_gap
    # A statistic may split a bin that holds several values. The whole bin counts, to be safe.
    values, errors = simulated_tails(tails[places], tails[low_places], draws)
    return [
        PValue(value, "permutation", "computed", error, _before(law, place), draws, seed)
        for value, error, place in zip(values.tolist(), errors.tolist(), places, strict=True)
    ]


def no_more_than(last: PValue, farther: PValue) -> PValue:
    """The p-value of a `farther` statistic, kept from passing the `last` one of another method."""
    if farther.value <= last.value:
        return farther
    error = farther.error + farther.value - last.value
    return dataclasses.replace(last, error=max(error, last.error), below=None)


def simulated_tails(shares: Floats, least_shares: Floats, draws: int) -> tuple[Floats, Floats]:
    """Estimates of tails, and how far their 99.9% intervals extend from them.

    Of the `draws`, at most the `shares` and at least the `least_shares` reached each statistic. One
    that no draw reached gets 1 / draws, since the draws cannot show that its tail is 0.
    """
    from cvtables_generators.ranks.engines.tally import clopper_pearson

    low, high = clopper_pearson(least_shares, draws)[:, 0], clopper_pearson(shares, draws)[:, 1]
    values = np.maximum(shares, 1 / draws)
    return values, np.maximum(high - values, values - low)


def rounding_of(statistic: Any) -> Any:
    """How near an attainable value a statistic must be to count as that value."""
    return _ROUNDING * np.where(np.isfinite(statistic), np.maximum(np.abs(statistic), 1.0), 0.0)


def places_among(values: Floats, statistics: Floats) -> Integers:
    """The place of the value that each statistic stands for, or else of the next larger one."""
    places = np.searchsorted(values, statistics)
    finite = np.where(np.isfinite(statistics), statistics, np.nan)
    past = np.where(places > 0, finite - values[places - 1], np.inf)
    short = np.where(places < len(values), values.take(places, mode="clip") - finite, np.inf)
    rounded_up = (past <= rounding_of(finite)) & (past < short)
    return np.asarray(places - rounded_up)


def _falls_short(values: Floats, places: Integers, statistics: Floats) -> Integers:
    """1 where a statistic is less than the value at its place, by more than rounding, else 0."""
    at_places = np.append(values, np.inf)[places]
    return np.asarray(at_places > statistics + rounding_of(statistics), dtype=np.int64)


def _before(law: Law, place: int) -> Attained | None:
    return _attained(law.values[place - 1], law.tails[place - 1]) if place else None


def _attained(value: float, size: float) -> Attained | None:
    return None if math.isnan(value) else Attained(float(value), float(size))
