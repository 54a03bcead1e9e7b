"""Far tails of rank sums in designs too large to count, by saddlepoint approximations.

The null distribution is *tilted*: each outcome is weighted by exp(slope * statistic), with the
slope that puts the mean at the observed value. Near its mean the tilted distribution is close to
normal, and undoing the weights gives the tail with a small relative error, however far out.

References
----------
Butler, R. W. (2007). Saddlepoint Approximations with Applications. Cambridge University Press.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.special import expit, log_ndtr, ndtr

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.engines.combinatorics import log_multinomial
from cvtables_generators.ranks.law import Tail, one_by_one

_SLOPES, _LEAST_Z, _STEEPEST = 64, 0.05, 3.0
_LARGEST_Z = 37.0  # where a normal tail is 1e-299
_MOST_FACTORS = 256  # a longer product is taken at so many evenly spaced factors

_LUMP = 0.1  # a run with this share of the variance that is left is counted, not approximated
_SMOOTH_VARIANCE = 3.0  # and so is any run, while the count of those left varies less than this
_MOST_LUMPS, _MOST_STATES = 300, 100_000
_NEGLIGIBLE = 1e-5  # of a state's tilted chance, relative to the largest
_MATTERS = 0.04  # the share of the tail from which a state matters
_ROUNDING = 1e-4  # of a sum of scores, which are multiples of a half
_MOST_NEWTON_STEPS = 100
_SUBSET_ERROR = 0.25  # relative; the audit against exact counts finds none as large
_SPARE_PER_SIGN = 10**5


class LatticeTail:
    """The upper tail of a symmetric statistic with the mean 0, whose values are a `step` apart.

    It is found from the `cumulant` function at some `slopes`, with the `mean` and the `variance`
    that each tilt gives. The tail is that of Barndorff-Nielsen's normal deviate r*, with Daniels's
    second correction for continuity. The `largest` value has the chance `least`, and `error` is the
    relative error away from that value.
    """

    def __init__(
        self, slopes: Floats, cumulant: Floats, mean: Floats, variance: Floats,
        step: float, largest: float, least: float, error: float,
    ) -> None:  # fmt: skip
        self.largest = largest
        self._step, self._least, self._error = step, least, error
        w = np.sqrt(2 * np.maximum(slopes * mean - cumulant, 0))
        first, last = (
            np.searchsorted(slopes * math.sqrt(variance[0]), _LEAST_Z / 2),
            np.searchsorted(w, _LARGEST_Z),
        )
        kept = slice(first, min(last, np.searchsorted(mean, largest - step / 2)) + 1)
        w, u = w[kept], 2 / step * np.sinh(slopes[kept] * step / 2) * np.sqrt(variance[kept])
        self._deviate = CubicSpline(np.append(0, mean[kept]), np.append(0, w + np.log(u / w) / w))

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """P(statistic >= x), and its error."""
        corrected = x - self._step / 2
        z = self._deviate(np.minimum(np.abs(corrected), self._deviate.x[-1]))
        tails = np.maximum(ndtr(-np.sign(corrected) * z), self._least)
        tails = np.where(x > self.largest + self._step / 4, 0.0, tails)
        return tails, tails * (self._error + 0.3 / (1 + abs(self.largest - x)))


def untied_tail(sizes: Sizes) -> LatticeTail:
    """The tail of Jonckheere's J less its mean, without ties. For two groups J is U.

    Its generating function is a product of factors sinh(j t / 2) / (j t / 2), for j up to the
    number of observations, over those for j up to each size.
    """
    *others, most = sorted(sizes)
    total = sum(sizes)
    ranges = [(most, total - most, 1), *((0, size, -1) for size in others)]
    j, powers = np.hstack([_factors(*each) for each in ranges])
    t = np.geomspace(_LEAST_Z / math.sqrt(powers @ j**2 / 12), _STEEPEST, _SLOPES)
    y = np.outer(t, j) / 2
    rest = -np.expm1(-2 * y)  # 2 sinh(y) / exp(y)
    cumulant = (y + np.log(rest / (2 * y))) @ powers
    mean = (y * (2 - rest) / rest - 1) @ powers / t
    variance = (1 - 4 * y**2 * np.exp(-2 * y) / rest**2) @ powers / t**2
    ends = (total**2 - sum(size**2 for size in sizes)) / 4, math.exp(-log_multinomial(*sizes))
    return LatticeTail(t, cumulant, mean, variance, 1.0, *ends, error=0.02 + 0.2 / others[-1])


def _factors(after: int, count: int, power: int) -> Floats:
    """So many whole numbers `after` one, or evenly spaced ones that stand for them; and powers."""
    taken = min(count, _MOST_FACTORS)
    j = after + 0.5 + (np.arange(taken) + 0.5) * count / taken
    return np.array([j, np.full(taken, power * count / taken)])


def rank_sum_tail(n: int, runs: Integers, sides: int) -> Tail:
    """The tail of the rank sum of n of the observations in these runs, less its mean."""
    total = int(runs.sum())
    if len(runs) == total:
        return sided(untied_tail((n, total - n)), sides)
    scores = runs.cumsum() - (runs + total) / 2

    def tail(x: float) -> float:
        upper = subset_tail(n, runs, scores, x)
        return upper + subset_tail(n, runs[::-1], -scores[::-1], x) if sides == 2 else upper

    return one_by_one(tail, _SUBSET_ERROR)


def signed_rank_tail(runs: Integers, sides: int) -> Tail:
    """The tail of the sum of the positive ranks, less its mean.

    To draw each rank by a fair coin is the limit of drawing half of them, together with ever more
    spare ones that score 0.
    """
    count, ranks = int(runs.sum()), runs.cumsum() - (runs - 1) / 2
    spare, mean = count * (2 * _SPARE_PER_SIGN + 1), count * (count + 1) / 4
    drawn = (spare + count) // 2, np.append(spare, runs), np.append(0, ranks)
    return sided(one_by_one(lambda x: subset_tail(*drawn, mean + x), _SUBSET_ERROR), sides)


def sided(upper: Tail, sides: int) -> Tail:
    """The tail of a symmetric statistic, or of its absolute value."""

    def tail(x: Floats) -> tuple[Floats, Floats]:
        tails, errors = upper(x)
        return np.minimum(sides * tails, 1.0), sides * errors

    return tail


def subset_tail(n: int, runs: Integers, scores: Floats, x: float) -> float:
    """The chance that n of the scores, drawn without replacement, add up to x or more.

    The `scores` ascend, and each is held by a run of observations. Once tilted, the numbers drawn
    from the runs are independent binomials, given that they add up to n. The runs that vary most
    make the sum lumpy, so their numbers are listed. The sum of the rest is taken to be normal.
    """
    largest, least = largest_subset(n, runs, scores)
    step = float(np.gcd.reduce(np.rint(2 * np.diff(scores)).astype(np.int64))) / 2
    if x > largest - step + _ROUNDING:
        return least if x < largest + _ROUNDING else 0.0
    if x <= -largest_subset(n, runs[::-1], -scores[::-1])[0] + _ROUNDING:
        return 1.0
    x = largest - step * math.floor((largest - x + _ROUNDING) / step)
    if x - step / 2 < n * (runs @ scores) / runs.sum() - _ROUNDING:
        return 1 - subset_tail(n, runs[::-1], -scores[::-1], step - x)
    slope, logits = _tilt(n, runs, scores, x - step / 2)
    rest, drawn, sums, log_ways = _listed(n, runs, scores, logits)

    # Given how many are drawn from the rest, their sum is normal about a line of regression.
    left, wanted, runs_left, own = n - drawn, x - sums, runs[rest], scores[rest]
    means = runs_left * expit(logits[rest])
    variances, gap = means * expit(-logits[rest]), left - means.sum()
    regression = variances @ own / max(variances.sum(), 1e-300)
    spread = max(math.sqrt(variances @ (own - regression) ** 2), 1e-3 * step)
    excess = means @ own + regression * gap - wanted
    logs = log_ndtr((excess + step / 2) / spread - slope * spread)
    logs += (slope * spread) ** 2 / 2 - slope * excess
    deviation = math.sqrt(max(variances.sum() - 1 / 12, 1e-4))
    complete = ndtr((0.5 - np.abs(gap)) / deviation) - ndtr((-0.5 - np.abs(gap)) / deviation)
    # Undo the tilt.
    log_chances = log_ways - log_multinomial(n, runs.sum() - n)
    logs += runs_left @ np.logaddexp(0, logits[rest]) - slope * wanted + log_chances
    parts = complete * np.exp(np.minimum(logs - left * (logits[0] - slope * scores[0]), 700))

    # A state that matters, and needs a sum far above this tilt's mean, gets a tilt of its own.
    for state in np.flatnonzero((excess < -spread) & (parts > _MATTERS * parts.sum())):
        if 0 < len(rest) < len(runs):
            ways = log_multinomial(left[state], runs_left.sum() - left[state])
            own_tail = subset_tail(int(left[state]), runs_left, own, wanted[state])
            parts[state] = math.exp(log_chances[state] + ways) * own_tail
    return min(max(float(parts.sum()), least), 1.0)


def largest_subset(n: int, runs: Integers, scores: Floats) -> tuple[float, float]:
    """The largest sum of n of the ascending scores, and its chance."""
    taken = np.clip(n - (runs.sum() - runs.cumsum()), 0, runs)
    shared = np.flatnonzero((taken > 0) & (taken < runs))
    ways = log_multinomial(taken[shared], runs[shared] - taken[shared]).sum()
    return float(taken @ scores), math.exp(ways - log_multinomial(n, runs.sum() - n))


def _listed(
    n: int, runs: Integers, scores: Floats, logits: Floats
) -> tuple[Integers, Floats, Floats, Floats]:
    """The runs that are not listed; and the likely *states* of those that are.

    A state is the number drawn from them and its sum. Each comes with the log of its ways.
    """
    means = runs * expit(logits)
    variances, rest = means * expit(-logits), np.arange(len(runs))
    # The sum is a state's imaginary part. Its weight is tilted, and in units of exp(log_unit).
    states: NDArray[Any] = np.zeros(1, complex)
    weights: NDArray[Any] = np.ones(1)
    log_unit = 0.0
    while len(runs) - len(rest) < _MOST_LUMPS:
        place = _lumpiest(variances[rest], scores[rest])
        if place is None:
            break
        run = rest[place]
        half = 5 * math.sqrt(variances[run] * (1 - variances[run] / variances.sum())) + 4
        fewest, most = max(0, math.ceil(means[run] - half)), min(runs[run], means[run] + half)
        taken = np.arange(fewest, math.floor(most) + 1)
        if len(taken) * len(states) > _MOST_STATES:
            break
        rest = np.delete(rest, place)
        logs = log_multinomial(taken, runs[run] - taken) + taken * logits[run]
        log_unit += logs.max()
        weights = np.outer(weights, np.exp(logs - logs.max())).ravel()
        states = np.add.outer(states, taken * (1 + 1j * scores[run])).ravel()
        gap = np.abs(n - states.real - means[rest].sum())
        likely = weights * np.exp(-(gap**2) / (2 * variances[rest].sum() + gap / 2 + 1e-9))
        kept = (likely > _NEGLIGIBLE * likely.max()) & (states.real <= n)
        states, places = np.unique(states[kept], return_inverse=True)
        weights = np.bincount(places, weights[kept])
    slope = (logits[-1] - logits[0]) / (scores[-1] - scores[0])
    tilts = states.real * (logits[0] - slope * scores[0]) + slope * states.imag
    return rest, states.real, states.imag, np.log(weights) + log_unit - tilts


def _lumpiest(variances: Floats, scores: Floats) -> int | None:
    """The run with the largest share of the variance of the number drawn, or of their sum.

    It is None where these runs are smooth enough together, or do not vary at all.
    """
    total = variances.sum()
    if total < _NEGLIGIBLE:
        return None
    squares = variances * (scores - variances @ scores / total) ** 2
    shares = np.maximum(variances / total, squares / max(squares.sum(), 1e-300))
    return int(shares.argmax()) if shares.max() >= _LUMP or total < _SMOOTH_VARIANCE else None


def _tilt(n: int, runs: Integers, scores: Floats, x: float) -> tuple[float, Floats]:
    """The slope, and each run's log odds of being drawn, at which n are expected, with the sum x.

    They minimize a convex function. Newton's steps are halved until they lower it.
    """
    centre = runs @ scores / runs.sum()
    unit = float(np.abs(scores - centre).max())
    terms = np.array([np.ones(len(runs)), (scores - centre) / unit])
    wanted = np.array([n, (x - n * centre) / unit])

    def objective(point: Floats) -> float:
        return float(runs @ np.logaddexp(0, point @ terms) - point @ wanted)

    point = np.array([math.log(n / (runs.sum() - n)), 0.0])
    for _ in range(_MOST_NEWTON_STEPS):
        shares = expit(point @ terms)
        gradient = terms @ (runs * shares) - wanted
        curvature = terms * (runs * shares * (1 - shares)) @ terms.T
        step = np.linalg.solve(curvature + 1e-12 * np.eye(2), gradient)
        if step @ gradient < 1e-6:
            break
        before = objective(point)
        while objective(point - step) > before + 1e-3:
            step /= 2
        point = point - step
    return float(point[1] / unit), point @ terms
