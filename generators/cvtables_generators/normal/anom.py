"""The analysis of means: the largest absolute deviation of a mean from the grand mean, as a t.

Let p[i] be group i's share of the observations. The deviations are distributed as independent
standard normals Y[i], given that the sum of sqrt(p[i]) Y[i] is 0, and the statistic is below c
when every |Y[i]| is below b[i] = c sqrt(1 - p[i]). That chance is the density at 0 of a sum of
truncated normals, which is a Fourier integral of the product of their transforms.

Each transform is the normal's own, less those of its two tails, which are Faddeeva functions.
Multiplied out, the terms with no tail or one tail integrate to 1 less Bonferroni's bound. Only the
rest, the overlap of the tails, is integrated numerically. Those terms are no larger than the tail
itself, so it keeps its relative accuracy however small it is.
"""

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import special

from cvtables_generators.arrays import Floats
from cvtables_generators.normal.fitted_tail import ROUNDING, FittedTail, fit_tail

_Complexes = NDArray[np.complex128]

MOST_GROUPS_ON_RAY = 6
"""Up to this many groups, the integral follows a ray in the complex plane.

The integrand falls as the kth power of the frequency, which for so few groups is too slow for
integration along the real axis.
"""

_RAY = complex(math.cos(math.pi / 8), math.sin(math.pi / 8))
"""The ray's direction: midway to the diagonal, beyond which the normal's transform grows."""

_RAY_STEP = 0.07
"""The step in log frequency. The rule's error is then exp(-2 pi (pi / 8) / step) = 5e-16."""

_TRUNCATION = 2e-14
"""The share of the tail that may lie beyond the last frequency."""

_MOST_TRANSFORMS = 1_000_000
"""The limit on frequencies times distinct sizes, for one c. It keeps a fit within about 10 s."""

_FREQUENCIES = 8 * 1.25 ** np.arange(64)
"""The frequencies at which the integrand is bounded, to find where the integral can stop."""

_BLOCK = 1024
"""Frequencies taken at a time, which keeps the work arrays in the cache."""


@functools.lru_cache(maxsize=512)
def known_variance_tail(sizes: tuple[int, ...]) -> FittedTail:
    """The tail for groups of these sizes, for use with `maxima`."""
    k = len(sizes)
    if k == 2:  # the two deviations are one comparison
        return fit_tail(lambda c: 2 * special.ndtr(-c), 1, 2)
    counts = np.sort(np.array(sizes, dtype=float))
    overlap = overlap_on_ray if k <= MOST_GROUPS_ON_RAY else overlap_on_axis
    odds = counts / (counts.sum() - counts)
    return fit_tail(
        lambda c: 2 * k * special.ndtr(-c) - overlap(c, counts),
        k,
        2,
        noise=2 * ROUNDING + 2e-15 * k,
        correlation=math.sqrt(odds[-1] * odds[-2]),
    )


def seconds(sizes: Sequence[int]) -> float:
    """The time to fit a design. On the axis it grows with how small the smallest groups are."""
    k, distinct = len(sizes), len(set(sizes))
    if k <= MOST_GROUPS_ON_RAY:
        return 0.02 + 0.02 * distinct
    # About seven groups' transforms must have died away before the integrand is negligible.
    slowness = math.sqrt(sum(sizes) / sorted(sizes)[-7] / k)
    return 0.005 + 0.004 * slowness * (distinct + k / 20)


def overlap_on_axis(c: Floats, sizes: Floats) -> Floats:
    """Bonferroni's bound less the tail, by the trapezoid rule over real frequencies."""
    # The rule adds in the density at multiples of 2 pi / step, which must be negligible there.
    step = 2 * math.pi / math.sqrt(c[-1] ** 2 + 90)
    count = math.ceil(_last_frequency(c[[0, -1]], sizes) / step)
    if count * (len(set(sizes)) + len(sizes) / 20) > _MOST_TRANSFORMS:
        raise ArithmeticError(
            f"group sizes from {sizes.min():,.0f} to {sizes.max():,.0f} are too unequal for the "
            "analysis of means to be computed to its usual accuracy"
        )
    total = np.zeros(len(c))
    for start in range(0, count, _BLOCK):
        frequencies = step * (np.arange(start, min(start + _BLOCK, count)) + 0.5)
        total += _two_tails_or_more(c, sizes, frequencies, envelope=False).sum(axis=1)
    return total * step * math.sqrt(2 / math.pi)


def _last_frequency(c: Floats, sizes: Floats) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        strips = _two_tails_or_more(c, sizes, _FREQUENCIES, envelope=True) * _FREQUENCIES / 4
        beyond = np.cumsum(strips[:, ::-1], axis=1)[:, ::-1]
    enough = np.all(beyond < _TRUNCATION * 2 * special.ndtr(-c)[:, None], axis=0)
    return float(_FREQUENCIES[np.argmax(enough) if enough.any() else -1])


def _two_tails_or_more(c: Floats, sizes: Floats, frequencies: Floats, envelope: bool) -> Floats:
    """The terms of the product that hold two tails or more; or, as `envelope`, a bound on them."""
    no_tail = np.ones(len(frequencies))
    one_tail = more = np.zeros((len(c), len(frequencies)))
    total = sizes.sum()
    for size, count in zip(*np.unique(sizes, return_counts=True), strict=True):
        u = math.sqrt(size / total) * frequencies
        limit = c[:, None] * math.sqrt((total - size) / total)
        amplitude = 2 * _tail_amplitude(u, limit)
        tails = np.abs(amplitude) if envelope else -(amplitude * np.exp(1j * limit * u)).real
        whole = np.exp(-(u**2) / 2)
        truncated = whole + tails
        for _ in range(count):
            more = more * truncated + one_tail * tails
            one_tail = one_tail * whole + no_tail * tails
            no_tail = no_tail * whole
    return more


def overlap_on_ray(c: Floats, sizes: Floats) -> Floats:
    """Bonferroni's bound less the tail, with the 3^k terms of the product taken apart.

    A term takes from each group its lower tail, the whole normal or its upper tail, and oscillates
    at a single rate. Where that rate is positive, the path is turned into the upper half-plane, in
    which the oscillation becomes decay. The terms with negative rates are their conjugates. On the
    ray the nodes are spaced geometrically, which serves every mixture of sizes alike.
    """
    k, total = len(sizes), sizes.sum()
    roots, limits = np.sqrt(sizes / total), np.sqrt((total - sizes) / total)
    # The nodes are c times the frequency, so that each term's oscillation is the same at every c.
    first = 0.1 * c[0] / (1 + c[0])
    last = c[-1] * (1 + c[-1]) / roots.min() * 1e15 ** (1 / (k - 1))
    v = np.arange(-3.7, math.log(last / first), _RAY_STEP)
    nodes = _RAY * first * np.exp(v - np.exp(-v))
    weights = _RAY_STEP * nodes * (1 + np.exp(-v))

    choices = np.array(list(itertools.product((-1, 0, 1), repeat=k)))
    rates = sum(choices[:, i] * roots[i] * limits[i] for i in range(k))
    multiples = (1 + np.sign(rates)) * (np.count_nonzero(choices, axis=1) >= 2)
    distinct, places = np.unique(np.maximum(rates, 0.0), return_inverse=True)
    waves = np.exp(1j * nodes[:, None] * distinct)[:, places] * multiples

    @functools.cache
    def factors(root: float, limit: float) -> _Complexes:
        u, b = root * nodes[:, None] / c, limit * c
        parts = -_tail_amplitude(-u, b), np.exp(-(u**2) / 2), -_tail_amplitude(u, b)
        return np.stack(parts, axis=-1)

    def products(groups: range) -> _Complexes:
        """Of every choice for these groups, with the axes (node, c, choice)."""
        product = np.ones((len(nodes), len(c), 1), dtype=complex)
        for i in groups:
            product = product[..., None] * factors(roots[i], limits[i])[:, :, None]
            product = product.reshape(len(nodes), len(c), -1)
        return product

    left, right = products(range(k // 2)), products(range(k // 2, k))
    terms = (left @ waves.reshape(len(nodes), left.shape[2], -1) * right).sum(axis=2)
    return np.asarray((weights @ terms).real / c * math.sqrt(2 / math.pi))


def _tail_amplitude(u: Floats | _Complexes, limit: Floats) -> _Complexes:
    """The integral of phi(y) exp(i u y) from `limit` up, without its factor exp(i u limit)."""
    faddeeva = special.wofz((u + 1j * limit) / math.sqrt(2))
    return np.asarray(np.exp(-(limit**2) / 2) / 2 * faddeeva)
