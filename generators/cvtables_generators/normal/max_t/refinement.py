"""Tails and quantiles of a design of no known distribution, each as accurate as is asked.

Every node takes the smallest lattice rule that meets the goal there, and the tail between two nodes
is interpolated from those two alone. That defines one falling function of t, which is worked out
only where it is needed. So a p-value does not depend on what else was asked, and a critical value
is the exact inverse of the p-values.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.normal.closed_forms import bonferroni_quantile
from cvtables_generators.normal.max_t.curve import TailCurve, tail_curve
from cvtables_generators.normal.max_t.nodes import nodes, student_depth
from cvtables_generators.normal.max_t.vectors import UnitVectors
from cvtables_generators.normal.root_f import UNDERFLOW

_LARGE_TAIL = 0.4
"""Above this, neighbouring nodes may differ by less than their errors, so they share one rule."""

_LARGEST_USUAL_LEVEL = 0.55
_RELATIVE_FROM, _STRETCH = 20.0, 2.0
"""An aim is relative beyond this value, and beyond so many times that at a known variance."""

_LARGEST_STRICT_LEVEL = 0.97
"""A tolerance is pursued up to this level."""

_RELATIVE_ERROR = 0.02
"""The largest that is wanted of any p-value, however small."""

_MARGIN = 0.98
"""An error that is interpolated between two nodes may be a little above both."""

_RATE, _MOST_SKIPPED = 0.62, 5
"""Errors fall about as this power of the points. So many doublings are made on one forecast."""

_BEST_GAIN = 1.8
"""Doubling the points is not expected to divide an error by more than this."""


@dataclass(frozen=True)
class Accuracy:
    """The largest errors wanted of a critical value and of a p-value.

    With few degrees of freedom critical values and their errors are stretched alike, into the
    thousands, so a fixed number of decimals would be ever more digits. So `value` is relative for
    large values. A `tolerance` is absolute for all, and half of it is wanted of p-values; it is
    pursued wherever the largest rule may meet it.
    """

    value: float
    pvalue: float = math.inf
    tolerance: float | None = None


class IntegratedTail:
    """The distribution of the largest statistic of `vectors`, over an s on `df` degrees of freedom.

    `rules` are the lattice rules that may be used, by their points, each about twice the last.
    """

    def __init__(
        self, vectors: UnitVectors, df: float, rules: tuple[int, ...], accuracy: Accuracy
    ) -> None:
        self._vectors, self._df, self._rules, self._accuracy = vectors, df, rules, accuracy
        self._nodes = nodes(df, vectors.sides)
        self._first = self._curve(0)
        self._large = self._first.log_tails > math.log(_LARGE_TAIL)
        self._log_tails, self._slopes, self._errors = np.zeros((3, len(self._large)))
        self._settled = np.zeros(len(self._large), dtype=bool)

    def tail(self, t: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= t) and its error, for a flat array. Two sides need t >= 0."""
        depths = student_depth(t, self._df)
        grid = self._nodes.depths
        inside = np.clip(np.nan_to_num(depths), grid[0], grid[-1])
        left = np.searchsorted(grid[1:-1], inside, side="right")
        self._settle(np.append(left, left + 1))
        fraction = (inside - grid[left]) / (grid[left + 1] - grid[left])
        # Beyond the nodes the ratio to Student's tail hardly changes.
        log_tails = self._between(left, fraction) - (depths - inside)
        tails = np.where(t == -np.inf, 1.0, np.exp(np.minimum(log_tails, 0.0)))
        errors = self._errors[left] * (1 - fraction) + self._errors[left + 1] * fraction
        errors += np.clip(depths - grid[-1], 0.0, 100.0) * abs(self._slopes[left + 1] + 1)
        return tails, np.asarray(tails * errors + UNDERFLOW)

    def quantile(self, alpha: float) -> tuple[float, float]:
        """The t whose tail is `alpha`, and its error."""
        log_alpha, grid = math.log(alpha), self._nodes.depths
        left = self._bracket(log_alpha)
        ends = np.array([left, left + 1])
        high, low = self._log_tails[ends]
        if high > log_alpha > low:
            fraction = optimize.brentq(
                lambda x: self._between(left, x) - log_alpha, 0.0, 1.0, xtol=1e-16, rtol=1e-15
            )
            depth = grid[left] + fraction * (grid[left + 1] - grid[left])
        else:
            fraction = float(log_alpha <= low)
            depth = grid[ends[int(fraction)]] + (low if fraction else high) - log_alpha
        value = float(bonferroni_quantile(math.exp(-depth), 1, self._df, 1)[0])
        with np.errstate(divide="ignore", over="ignore"):
            shifts = self._errors[ends] / np.abs(self._slopes[ends] * self._nodes.hazards[ends])
        error = float(np.interp(fraction, [0, 1], np.minimum(shifts, 1e300)))
        error *= max(1.0, value / self._nodes.t[-1])
        if alpha > _LARGEST_USUAL_LEVEL:
            error = self._error_where_flat(alpha, value, float(self._errors[ends].max()))
        return value, error

    def _error_where_flat(self, alpha: float, value: float, slack: float) -> float:
        """Near 1 the tail bends too much for its slope to turn its error into the value's."""
        large = np.arange(self._large.sum())
        levels = -math.log(alpha) + np.array([-slack, slack]) * (1 + 2 * slack / (1 - alpha)) ** 0.5
        depths, t = -self._log_tails[large], self._nodes.t[large]
        low, middle, high = np.interp([levels[0], -math.log(alpha), levels[1]], depths, t)
        if levels[0] <= 0:  # the largest statistic is at least the first
            low = float(bonferroni_quantile(alpha, 1, self._df, self._vectors.sides)[0])
            middle = value
        return float(1.1 * max(middle - low, high - middle))

    def _bracket(self, log_alpha: float) -> int:
        """The node after which the tail falls to alpha, or the nearest if there is none."""
        last = len(self._settled) - 2
        left = int(np.clip(np.sum(self._first.log_tails >= log_alpha) - 1, 0, last))
        while True:
            self._settle(np.array([left, left + 1]))
            if self._log_tails[left] < log_alpha and left > 0:
                left -= 1
            elif self._log_tails[left + 1] >= log_alpha and left < last:
                left += 1
            else:
                return left

    def _between(self, left: Integers | int, fraction: Floats | float) -> Floats:
        """The log tail by Hermite's cubic, with its slopes limited so that it cannot rise."""
        start, width = (
            self._log_tails[left],
            self._nodes.depths[left + 1] - self._nodes.depths[left],
        )
        fall = self._log_tails[left + 1] - start
        first = np.maximum(self._slopes[left] * width, 3 * fall) - fall
        second = np.maximum(self._slopes[left + 1] * width, 3 * fall) - fall
        bend = first * (1 - fraction) - second * fraction
        return np.asarray(start + fraction * (fall + (1 - fraction) * bend))

    def _settle(self, places: Integers) -> None:
        """Take each of these nodes through larger rules until it meets the goal."""
        if self._settled[places].all():
            return
        wanted = np.zeros(len(self._settled), dtype=bool)
        wanted[places] = True
        if (wanted & self._large).any():
            wanted |= self._large
        levels, last = np.where(wanted & ~self._settled, 0, -1), len(self._rules) - 1
        for level in range(last + 1):
            here = levels == level
            if not here.any():
                continue
            curve = self._curve(level)
            excess = self._excess(curve, last - level)
            excess[self._large] = excess[self._large].max()
            done = here & ((excess <= 1) | (level == last))
            self._log_tails[done], self._slopes[done] = curve.log_tails[done], curve.slopes[done]
            self._errors[done] = curve.errors[done]
            self._settled[done] = True
            doublings = np.clip(np.round(np.log2(excess) / _RATE + 0.3), 1, _MOST_SKIPPED)
            levels[here & ~done] = np.minimum(level + doublings, last)[here & ~done]

    def _excess(self, curve: TailCurve, doublings_left: int) -> Floats:
        """The error at each node, as a multiple of the largest that is wanted."""
        tails, accuracy = np.exp(curve.log_tails), self._accuracy
        of_tails = curve.errors * tails
        with np.errstate(divide="ignore", over="ignore"):
            of_values = curve.errors / np.abs(curve.slopes * self._nodes.hazards)
        of_values = np.minimum(of_values, 1e100)
        normal = np.sqrt(2 * np.maximum(self._nodes.depths, 1.0))  # about as rare as t
        relative_from = np.minimum(_RELATIVE_FROM, _STRETCH * normal)
        allowed = accuracy.value * np.maximum(1.0, self._nodes.t / relative_from)
        excesses = [
            np.where(tails < _LARGEST_USUAL_LEVEL, of_values / allowed, 0.0),
            of_tails / accuracy.pvalue,
            curve.errors / _RELATIVE_ERROR,
        ]
        if accuracy.tolerance is not None:
            for errors in (np.where(tails < _LARGEST_STRICT_LEVEL, of_values, 0.0), 2 * of_tails):
                possible = errors < accuracy.tolerance * _BEST_GAIN**doublings_left
                excesses.append(np.where(possible, errors, 0.0) / accuracy.tolerance)
        return np.asarray(np.max(excesses, axis=0) / _MARGIN)

    def _curve(self, level: int) -> TailCurve:
        return tail_curve(self._vectors, self._df, self._rules[level])
