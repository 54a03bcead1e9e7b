"""Exact critical values of c3 for five equal groups, by a discrete Fourier inversion.

This serves designs whose counts would not fit in memory. No series is truncated, so the only error
is rounding. But that error is absolute, up to `SIZE_ERROR` in each tail, and would swamp a very
small tail. So only the values around given levels are returned, and not the whole distribution.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np

from cvtables_generators.arrays import Floats, Integers
from cvtables_generators.jit import kernel
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law
from cvtables_generators.ranks.rank_sums import costs
from cvtables_generators.ranks.rank_sums.characteristic import GROUPS, all_shares, characteristic
from cvtables_generators.ranks.rank_sums.splits import splits
from cvtables_generators.work import IMPOSSIBLE, Cost, Progress, unobserved

SIZE_ERROR = 1e-12
"""A bound on the absolute error of a tail, some ten times what is seen against the counts."""

LEAST_SIZE = 3
LEAST_ALPHA = 1e-6
GREATEST_ALPHA = 0.5
"""The limits within which the inversion is used.

Within them, each whole number near a critical value is attainable, with a probability far above
`SIZE_ERROR`.
"""

CHUNK = 4096
"""The number of frequencies in one call of a kernel."""

# Measured on one core of an AMD EPYC.
SECONDS_PER_SHARE = 2.7e-10
SECONDS_PER_FREQUENCY = 1e-6

BYTES_PER_CUBED_PERIOD = 30
"""The memory needed to list the frequencies."""


def c3_brackets(design: Groups, alphas: Sequence[float], progress: Progress = unobserved) -> Floats:
    """What `Law.brackets` gives for c3, for five equal groups without ties."""
    if math.isinf(c3_cost(design, alphas).seconds):
        raise ValueError(
            f"inversion needs five equal groups of {LEAST_SIZE} or more, no ties, and levels from "
            f"{LEAST_ALPHA} to {GREATEST_ALPHA}; count or permute other designs"
        )
    size = design.sizes[0]
    bound, period = _bound_and_period(size, alphas)
    shares, dirichlet = all_shares(size), _dirichlet_kernels(period, bound + 1)
    parts, done = [], 0.0
    for frequencies, repeats in _frequencies(period):
        terms = repeats * characteristic(shares, frequencies[:, 1:], period)
        parts.append(np.zeros(bound + 1))
        _add_transforms(frequencies, terms, dirichlet, parts[-1])
        done += repeats.sum()
        progress(done / period**4)
    at_most = np.array([math.fsum(column) for column in np.transpose(parts)]) / period**4
    tails = np.append(1.0, 1 - at_most)[: _largest_range(size) + 1]
    if len(tails) <= _largest_range(size) and tails[-1] > min(alphas):
        raise ArithmeticError(f"c3 at {min(alphas)} lies beyond its normal bound, {bound}")
    return Law(np.arange(len(tails), dtype=np.float64), tails).brackets(alphas)


def c3_cost(design: Groups, alphas: Sequence[float]) -> Cost:
    """The estimated cost of `c3_brackets`; infinite where it does not apply."""
    size = design.sizes[0]
    applies = design == Groups((size,) * GROUPS) and size >= LEAST_SIZE
    if not applies or not LEAST_ALPHA <= min(alphas) <= max(alphas) <= GREATEST_ALPHA:
        return IMPOSSIBLE
    _, period = _bound_and_period(size, alphas)
    each = SECONDS_PER_FREQUENCY + SECONDS_PER_SHARE * (size + 1) ** GROUPS
    return Cost(each * period**4 / 240, costs.WORKING_BYTES + BYTES_PER_CUBED_PERIOD * period**3)


def _largest_range(size: int) -> int:
    return (GROUPS - 1) * size**2


def _bound_and_period(size: int, alphas: Sequence[float]) -> tuple[int, int]:
    """An upper bound on every critical value, and a period of the transform that is long enough.

    Rank sums have lighter tails than the normal, so Bonferroni's normal critical value is such a
    bound. The transform cannot tell apart two outcomes that agree modulo the period, but their
    ranges add up to at least twice the period. So the period is chosen such that no outcome is
    confused with one whose range is within the bound.
    """
    count = GROUPS * size
    difference = NormalDist(sigma=math.sqrt(size * count * (count + 1) / 6))
    bonferroni = math.ceil(-difference.inv_cdf(min(alphas) / (GROUPS * (GROUPS - 1))))
    bound = min(bonferroni, _largest_range(size))
    return bound, (bound + _largest_range(size)) // 2 + 1


def _frequencies(period: int) -> Iterator[tuple[Integers, Floats]]:
    """Batches of frequencies, one from each class of equivalent ones, and the sizes of the classes.

    A frequency is five points on a circle. The transform does not change if the points are
    relabelled, or if the circle is rotated or reflected. So a class is a cycle of five gaps, and it
    is represented by the rotation or reflection that comes last in dictionary order.
    """
    turns = [np.roll(period ** np.arange(GROUPS)[::-1], turn) for turn in range(GROUPS)]
    readings = np.array([*turns, *(turn[::-1] for turn in turns)])
    for widest in range(-(-period // GROUPS), period + 1):
        others = splits(period - widest, (widest,) * (GROUPS - 1))
        for first in range(0, len(others), CHUNK):
            gaps = np.insert(others[first : first + CHUNK], 0, widest, axis=1)
            read = readings @ gaps.T
            chosen = read[0] == read.max(axis=0)
            cycles = len(readings) / (read == read[0]).sum(axis=0)[chosen]
            points = gaps[chosen].cumsum(axis=1) - widest
            yield points, cycles * _labellings(points) / GROUPS


def _labellings(points: Integers) -> Floats:
    """The distinct orders of each ascending row."""
    orders, alike = np.full(len(points), float(math.factorial(GROUPS))), np.ones(len(points))
    for before, point in itertools.pairwise(points.T):
        alike = np.where(point == before, alike + 1, 1)
        orders /= alike
    return orders


def _dirichlet_kernels(period: int, widest: int) -> Floats:
    """sin(w x) / sin(x): a row for each x = pi j / (5 period), a column for w up to `widest`."""
    half_turn = GROUPS * period
    steps, widths = np.arange(2 * half_turn)[:, None], np.arange(widest + 1)

    def sine(multiple: Integers) -> Floats:  # reduced in integers, to keep relative accuracy
        turns, rest = np.divmod(multiple, half_turn)
        return np.asarray(
            (-1.0) ** turns * np.sin(np.pi / half_turn * np.minimum(rest, half_turn - rest))
        )

    limits = widths * (-1.0) ** (steps // half_turn * (widths + 1))
    return np.divide(sine(steps * widths), sine(steps), out=limits, where=steps % half_turn != 0)


@kernel
def _add_transforms(
    frequencies: Integers, terms: Floats, dirichlet: Floats, totals: Floats
) -> None:
    """Add each term, times the transform of the event "range <= c", to `totals[c]`.

    The windows of w whole numbers that hold all five sums number max(w - range, 0), so the event
    is the step from w = c to c + 1. Summed over the windows, the transform is a product of
    Dirichlet kernels, averaged over five shifts that keep the total of the sums at 0.
    """
    period = len(dirichlet) // (2 * GROUPS)
    windows, rows = np.empty(len(totals) + 1), np.empty(GROUPS, np.int64)
    for index in range(len(terms)):
        total = 0
        for group in range(GROUPS):
            total += frequencies[index, group]
        for width in range(len(windows)):
            windows[width] = 0.0
        for shift in range(GROUPS):
            for group in range(GROUPS):
                centred = GROUPS * frequencies[index, group] - total
                rows[group] = (centred + shift * period) % len(dirichlet)
            a, b, c, d, e = rows[0], rows[1], rows[2], rows[3], rows[4]
            for w in range(len(windows)):
                product = dirichlet[a, w] * dirichlet[b, w] * dirichlet[c, w] * dirichlet[d, w]
                windows[w] += product * (
                    -dirichlet[e, w] if shift & (w + 1) & 1 else dirichlet[e, w]
                )
        for width in range(len(totals)):
            totals[width] += terms[index] / GROUPS * (windows[width + 1] - windows[width])
