"""Multiple range tests, which step down through the stretches of the ordered means.

A pair differs if it passes its test, and so does every pair whose means enclose its own. Its
p-value is accordingly the largest of theirs. The tests differ in the level of each stretch.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.procedures.checks import FOR_POOLED_VARIANCE
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.means.pooled import Q, least_levels, range_tail, ratio_procedure
from cvtables.procedures.outcome import Decisions, PValues
from cvtables.procedures.procedure import NOT_HELD, PARTIAL_NULLS, Procedure
from cvtables.procedures.ranking import sorted_midranks
from cvtables.procedures.steps.decide import family_pvalues
from cvtables.procedures.steps.plan import Plan
from cvtables.progress import watching
from cvtables_generators.arrays import Floats, Integers

_RELATIVE_ERROR = 1e-10


@dataclass(frozen=True)
class _Ranges:
    """The critical ranges of a test, for stretches of some length among k means.

    `critical(alpha, k, lengths, df)` gives the values, and `pvalues(q, k, length, df)` the least
    levels at which they are reached. A p-value takes about `seconds_each`.
    """

    critical: Callable[[float, int, Integers, float], Floats]
    pvalues: Callable[[Floats, int, int, float], Floats]
    seconds_each: float = 1e-4


def _of_family(family: str, design: Callable[[int, Any], dict[str, Any]]) -> _Ranges:
    """Each p-value of such a family takes a tail for every shorter stretch."""
    return _Ranges(
        lambda alpha, k, lengths, df: (
            FAMILIES[family].criticals(alpha, **design(k, lengths), df=df).value
        ),
        lambda q, k, length, df: family_pvalues(family, q, **design(k, length), df=df).value,
    )


def _ranges(alpha: float, k: int, lengths: Any, df: float) -> Floats:
    return FAMILIES["studentized-range"].criticals(alpha, k=lengths, df=df).value


def _averaged_ranges(alpha: float, k: int, lengths: Integers, df: float) -> Floats:
    return (_ranges(alpha, k, lengths, df) + _ranges(alpha, k, [k], df)) / 2


def _averaged_pvalues(q: Floats, k: int, length: int, df: float) -> Floats:
    from cvtables_generators.normal.studentized_range import isf

    def critical_at(alpha: Floats) -> Floats:
        return (isf(alpha, length, df) + isf(alpha, k, df)) / 2

    return least_levels(q, critical_at, range_tail(q, length, df)[0], range_tail(q, k, df)[0]).value


_NEWMAN_KEULS = _Ranges(_ranges, lambda q, k, length, df: range_tail(q, length, df)[0])
_TUKEY_B = _Ranges(_averaged_ranges, _averaged_pvalues, 3e-4)
_DUNCAN = _of_family("duncan", lambda k, length: {"k": length})
_WELSCH = _of_family("welsch", lambda k, length: {"r": k, "i": length})
_REGWQ = _of_family("regwq", lambda k, length: {"r": k, "i": length})


def _step_down(ranges: _Ranges, found: Estimates, plan: Plan, q: Floats) -> Decisions:
    """Equal means enclose one another, and all count toward a stretch that they end.

    The order in which the groups were given then has no say.
    """
    k, stretches, evidence = found.k, _Stretches(found, plan), np.abs(q)

    def pvalues() -> PValues:
        own, order = np.full(q.size, np.nan), np.flatnonzero(~np.isnan(evidence))
        order = order[np.argsort(stretches.lengths.flat[order], kind="stable")]
        changes = np.flatnonzero(np.diff(stretches.lengths.flat[order])) + 1
        with watching("Finding the p-values", ranges.seconds_each * plan.comparisons) as progress:
            for places in filter(len, np.split(order, changes)):
                length = int(stretches.lengths.flat[places[0]])
                own[places] = ranges.pvalues(evidence.flat[places], k, length, found.df)
                progress(length / k)
        value = stretches.worst_enclosing(own.reshape(q.shape))
        return PValues(value, "integration", _RELATIVE_ERROR * value)

    critical = ranges.critical(plan.alpha, k, np.arange(2, k + 1), found.df)[stretches.lengths - 2]
    failed = stretches.worst_enclosing(1.0 - (evidence >= critical))
    return Decisions(q, critical, failed == 0, "integration", pvalues)


class _Stretches:
    """Where each pair lies among the ordered means, by [trial, pair]."""

    def __init__(self, found: Estimates, plan: Plan) -> None:
        self._k = found.k
        order = np.argsort(found.centres, axis=-1)
        fuzz = np.take_along_axis(found.fuzz, order, axis=-1)
        gaps = np.diff(np.take_along_axis(found.centres, order, axis=-1))
        rises = gaps > np.maximum(fuzz[:, 1:], fuzz[:, :-1])
        # The first and last place of the run of equal means that each place is in.
        firsts = np.zeros(order.shape, np.int64)
        firsts[:, 1:] = np.maximum.accumulate(rises * np.arange(1, found.k), axis=-1)
        lasts = (2 * sorted_midranks(rises)).astype(np.int64) - 2 - firsts
        places = np.argsort(order, axis=-1)
        a, b = places[:, plan.first], places[:, plan.second]
        self._trial = trial = np.arange(len(order))[:, None]
        self._low, self._high = np.minimum(a, b), np.maximum(a, b)
        self._inner = lasts[trial, self._low], firsts[trial, self._high]
        self.lengths = lasts[trial, self._high] - firsts[trial, self._low] + 1

    def worst_enclosing(self, values: Floats) -> Floats:
        """For each pair, the largest value of the pairs that enclose it, itself included."""
        grid = np.zeros((len(values), self._k, self._k))
        grid[self._trial, self._low, self._high] = values
        grid = np.maximum.accumulate(grid, axis=1)
        grid = np.maximum.accumulate(grid[..., ::-1], axis=2)[..., ::-1]
        return np.asarray(grid[self._trial, *self._inner])


def _procedure(name: str, title: str, ranges: _Ranges, **facts: Any) -> Procedure:
    rule = partial(_step_down, ranges)
    return ratio_procedure(
        name,
        title,
        rule,
        Q,
        intervals=False,
        seconds=Forecast(ranges.seconds_each),
        cautions=replace(FOR_POOLED_VARIANCE, withholds_pairs=True),
        **facts,
    )


_WEAK: dict[str, Any] = {"controls": "weak familywise", "safe_groups": 3}

PROCEDURES = (
    _procedure("regwq", "Ryan-Einot-Gabriel-Welsch range test", _REGWQ),
    _procedure("welsch", "Welsch's step-down range test", _WELSCH),
    _procedure("newman-keuls", "Newman-Keuls test", _NEWMAN_KEULS, warning=PARTIAL_NULLS, **_WEAK),
    _procedure(
        "tukey-b",
        "Tukey's b (wholly significant difference)",
        _TUKEY_B,
        warning=f"{NOT_HELD} where many groups fall into small sets of equal ones.",
        **_WEAK,
    ),
    _procedure(
        "duncan",
        "Duncan's multiple range test",
        _DUNCAN,
        controls="none",
        warning=f"{NOT_HELD}, even where no groups differ.",
    ),
)
