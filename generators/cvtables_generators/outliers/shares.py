"""The largest of k shares of a sum of squares, on which Grubbs's and Cochran's statistics rest.

One share has a beta distribution. The largest is at least x if some share is, and is the largest:

    Q(k, x) = the integral from x to 1 of k * density(v) * (1 - Q(k - 1, scale * v / (1 - v))) dv,

since what the others hold is shared among them in the same way, whatever the one holds. Without the
last factor this is the first Bonferroni term, which is exact where two shares cannot both reach x.

Each Q is kept as polynomials on panels, and is integrated from above. It has a kink wherever one
more share can reach x, so the panels end at the kinks, and shrink toward the sharp ones.
"""

import functools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.inversion import checked_inverse
from cvtables_generators.normal.root_f import EPSILON, UNDERFLOW
from cvtables_generators.normal.variance_ratio import f_quantile, f_tail

NODES, WEIGHTS = legendre.leggauss(16)
"""The rule of Gauss and Legendre on each panel."""

_TO_SERIES = np.linalg.inv(legendre.legvander(NODES, len(NODES) - 1))
_FROM_ABOVE = -legendre.legint(_TO_SERIES, lbnd=1)

_NEGLIGIBLE = 1e-17
_PANEL_WIDTH = 0.4  # in the normal deviate that has one share's tail
_SHRINKING = 3.0  # the ratio of neighbouring panels beside a kink
_SMOOTH_POWER = 24  # a kink like a higher power of the distance needs no panel of its own
_UPPER_COUNT, _WHOLE_COUNT = 0.5, 22.0
"""A table begins where so many shares are expected to be larger: for the upper tail, or for all."""

_ROUNDING, _MOST_MAGNIFIED = 3e-15, 16.5
"""The steps magnify rounding by exp(expected count). Past that count the tail is 1 to within it."""


@dataclass(frozen=True)
class Shares:
    """The shares of `k` variances on `df` degrees of freedom each.

    With `deviations`, they are instead those of k values: the squared deviation from the mean over
    the sum of all, times k / (k - 1). Only the values above the mean count, and `df` is 1.
    """

    k: int
    df: float = 1.0
    deviations: bool = False

    @property
    def other_df(self) -> float:
        return self.k - 2.0 if self.deviations else (self.k - 1) * self.df

    @property
    def count(self) -> float:
        """The expected number of shares that count."""
        return self.k / 2 if self.deviations else self.k

    @property
    def fewer(self) -> "Shares":
        return replace(self, k=self.k - 1)

    def one_tail(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The chance that one given share is x or more, and its error."""
        x = np.clip(x, 0.0, 1.0)
        with np.errstate(divide="ignore"):
            return f_tail(x / (1 - x) * self.other_df / self.df, self.df, self.other_df)

    def one_quantile(self, alpha: ArrayLike) -> tuple[Floats, Floats]:
        """The inverse of `one_tail`."""
        f, errors = f_quantile(alpha, self.df, self.other_df)
        x = 1 / (1 + self.other_df / self.df / f)
        return x, x * (errors / f * (1 - x) + 2 * EPSILON)

    def among_others(self, x: Floats) -> Floats:
        """A share as large as x, as a part of what the others hold."""
        return x / (1 - x) * (self.k / (self.k - 2) if self.deviations else 1.0)

    def kink(self, j: ArrayLike) -> Floats:
        """The largest x that j shares can all reach."""
        j = np.asarray(j, float)
        return np.asarray((self.k - j) / (j * (self.k - 1)) if self.deviations else 1 / j)

    @property
    def least(self) -> float:
        """The least value of the largest share."""
        return float(self.kink(self.k - self.deviations))

    def edges(self, low: float, high: float) -> Floats:
        """The ends of panels from `low` to `high`, on each of which the distribution is smooth."""
        a, b = self.df / 2, self.other_df / 2
        ends = -special.ndtri(np.clip(special.betaincc(a, b, [low, high]), 1e-40, 1 - 1e-16))
        count = math.ceil((ends[1] - ends[0]) / _PANEL_WIDTH)
        found = [
            special.betainccinv(a, b, special.ndtr(-np.linspace(ends[0], ends[1], count + 1)[1:-1]))
        ]
        for j in range(1, min(self.k - self.deviations, _SMOOTH_POWER)):
            power = b + (j - 1) * (1 - a)
            if power < _SMOOTH_POWER:
                above, below = self.kink([j, j + 1])
                steps = math.ceil(-math.log(_NEGLIGIBLE, _SHRINKING) / (power + 2))
                found.append(
                    above - (above - below) * np.append(0, _SHRINKING ** -np.arange(1.0, steps))
                )
        inner = np.concatenate(found)
        return np.unique(np.append([low, high], inner[(low < inner) & (inner < high)]))

    def where_expected(self, count: float) -> float:
        """The x that so many shares are expected to reach, if the largest can be so small."""
        level = min(count / self.count, 1.0)
        return max(self.least, float(special.betainccinv(self.df / 2, self.other_df / 2, level)))


def points_on(edges: Floats) -> tuple[Floats, Floats]:
    """The nodes of the panels between these `edges`, by [panel, node], and half of each width."""
    halves = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + halves * (1 + NODES), halves


class _Table:
    """Q from `low` upward, given the table of one share fewer. Without that, the first term."""

    def __init__(self, shares: Shares, low: float, fewer: "_Table | None") -> None:
        self._shares, self._top = shares, -math.inf
        if fewer is None:
            return
        a, b = shares.df / 2, shares.other_df / 2
        self._top = max(low, min(float(shares.kink(2)), shares.where_expected(_NEGLIGIBLE)))
        self._edges = shares.edges(low, self._top)
        x, _ = points_on(self._edges)
        start = self._edges[:-1, None]
        logs = (a - 1) * np.log1p((x - start) / start) + (b - 1) * np.log1p(
            (start - x) / (1 - start)
        )
        firsts = shares.count * special.betaincc(a, b, self._edges)
        # The density on each panel is scaled so that it integrates to the first term's fall.
        density = np.exp(logs)
        density *= (-np.diff(firsts) / (density @ WEIGHTS))[:, None]
        density *= 1 - fewer(shares.among_others(x))
        masses = density @ WEIGHTS
        self._series = density @ _FROM_ABOVE.T
        self._series[:, 0] += firsts[-1] + masses[::-1].cumsum()[::-1] - masses

    def __call__(self, x: Floats) -> Floats:
        shares, tails, inside = self._shares, np.empty(x.shape), x < self._top
        beyond = np.clip(x[~inside], 0, 1)
        tails[~inside] = shares.count * special.betaincc(shares.df / 2, shares.other_df / 2, beyond)
        if inside.any():
            panels = np.clip(np.searchsorted(self._edges, x[inside]) - 1, 0, None)
            low, high = self._edges[panels], self._edges[panels + 1]
            t = np.maximum(2 * (x[inside] - low) / (high - low) - 1, -1.0)
            tails[inside] = legendre.legval(t, self._series[panels].T, tensor=False)
        return np.clip(tails, 0.0, 1.0)


@dataclass(frozen=True)
class LargestShare:
    """The distribution of the largest of these `shares`."""

    shares: Shares

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """The chance of x or more, and its error."""
        shares = self.shares
        firsts, errors = (shares.count * each for each in shares.one_tail(x))
        tails = np.minimum(firsts, 1.0)
        lower = (firsts > _NEGLIGIBLE) & (x < shares.kink(2))
        if (upper := lower & (firsts <= _UPPER_COUNT)).any():
            tails[upper] = _table(shares, _UPPER_COUNT)(x[upper])
        if (rest := lower & ~upper).any():
            tails[rest] = np.where(x[rest] > self.start, _table(shares, _WHOLE_COUNT)(x[rest]), 1.0)
        relative = _ROUNDING * np.exp(np.minimum(firsts, _MOST_MAGNIFIED))
        # Near 1, the rounding of x itself matters.
        relative += np.minimum(2 * EPSILON * shares.other_df * x / np.maximum(1 - x, EPSILON), 1.0)
        return tails, errors / np.maximum(firsts, 1.0) + tails * relative + UNDERFLOW

    def quantile(self, alpha: Floats) -> tuple[Floats, Floats]:
        """The x whose tail is `alpha`, and its error."""
        shares = self.shares
        values, errors = shares.one_quantile(alpha / shares.count)
        lower = (alpha > _NEGLIGIBLE) & (values < shares.kink(2))
        if lower.any():
            high, levels = values[lower], alpha[lower]
            counts = np.where(levels < _UPPER_COUNT / 2, _UPPER_COUNT, _WHOLE_COUNT)
            low = np.array([shares.where_expected(count) for count in counts])
            found = checked_inverse(
                lambda x, _: self.tail(x), levels, low, high, 1e-6 * (high - shares.least)
            )
            values[lower], errors[lower] = found
        return values, errors

    @cached_property
    def start(self) -> float:
        """Below this the tail is 1, as nearly as rounding lets one tell."""
        shares = self.shares
        x = np.array([shares.where_expected(count) for count in np.arange(8.0, _WHOLE_COUNT + 1)])
        below = 1 - _table(shares, _WHOLE_COUNT)(x)
        is_clear = np.minimum.accumulate(below > 1e-16 * np.exp(np.arange(8.0, _WHOLE_COUNT + 1)))
        return float(x[min(is_clear.sum(), len(x) - 1)])


@functools.lru_cache(maxsize=256)
def largest_share(shares: Shares) -> LargestShare:
    """The distribution, which is kept for its tables."""
    return LargestShare(shares)


@functools.lru_cache(maxsize=256)
def _table(shares: Shares, count: float) -> _Table:
    """Q from where this `count` of shares is expected. Later steps down matter ever less."""
    chain, weight = [(shares, shares.where_expected(count))], 1.0
    while True:
        last, low = chain[-1]
        weight *= last.count * special.betaincc(last.df / 2, last.other_df / 2, low) / len(chain)
        if low >= last.kink(2) * (1 - 8 * EPSILON) or weight < _NEGLIGIBLE:
            break
        chain.append((last.fewer, float(last.among_others(np.array(low)))))
    table = None
    for each, low in reversed(chain):
        table = _Table(each, low, table)
    assert table is not None
    return table
