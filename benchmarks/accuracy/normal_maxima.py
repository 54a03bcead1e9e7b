"""Dunnett's t, the other normal-theory maxima and Hartley's ratio, against plain integration."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import integrate, special

from benchmarks.accuracy.sampling import random_alpha, random_df, summary
from benchmarks.measuring import Audit
from cvtables_generators.normal import (
    anom,
    dunnett,
    hartley,
    max_modulus,
    maxima,
    maxima_reference,
    one_sided_range,
    partitioned_range,
    williams,
)
from cvtables_generators.normal.fitted_tail import normal_density
from tests.generators.normal import maxima_twins

Random = np.random.Generator
Design = tuple[Any, Callable[[float, float], float]]
"""What the generator needs to know of a design, and the true tail at a statistic and a df."""


def audit() -> Iterator[Audit]:
    for name, reference, points, design in (
        ("dunnett", "brute-force integration", 200, _dunnett),
        ("max-modulus", "mpmath", 100, _max_modulus),
        ("partitioned-range", "brute-force integration", 60, _partitioned_range),
        ("one-sided-range", "a backward recursion", 40, _one_sided_range),
        ("williams", "a random walk's density", 40, _williams),
        ("williams, two unequal doses,", "a bivariate normal", 40, _unequal_williams),
        ("anom, equal groups,", "convolution", 30, _equal_anom),
        ("anom, unequal groups,", "nested quadrature", 30, _unequal_anom),
    ):
        yield from _audits(name, reference, points, design, maxima)
    yield from _audits("hartley", "mpmath", 40, _hartley, hartley)


def _audits(
    name: str, reference: str, points: int, design: Callable[[Random], Design], generator: Any
) -> Iterator[Audit]:
    random = np.random.default_rng(1)
    quantiles, tails = [], []
    while len(tails) < points:
        alpha, df = random_alpha(random, closest_to_one=0.05), random_df(random)
        known, true_tail = design(random)
        value, value_error = generator.quantile(alpha, known, df)
        true = true_tail(float(value), df)
        if math.isnan(true):  # outside the reference's domain
            continue
        scale = max(1.0, abs(value))
        (p, beside), (p_error, _) = generator.tail([value, value + 1e-7 * scale], known, df)
        tails.append((abs(p - true), p_error, true))
        quantiles.append((abs(true - alpha) / (p - beside) * 1e-7 * scale, value_error, scale))
    yield summary(f"{name} quantile, relative above 1", reference, quantiles, generator.TARGET)
    yield summary(f"{name} tail, relative", reference, tails, generator.TARGET)


def _count(random: Random, most: int) -> int:
    """From 2 to `most`, and more often small."""
    return round(2 * (most / 2) ** random.random() ** 2)


def _sizes(random: Random, k: int) -> tuple[int, ...]:
    choices = random.choice([1, 2, 5, 12, 30, 200, 10_000], size=random.integers(1, 4))
    return tuple(int(size) for size in random.choice(choices, size=k))


def _dunnett(random: Random) -> Design:
    sizes, sides = _sizes(random, _count(random, 1000)), int(random.integers(1, 3))
    fit = dunnett.known_variance_tail(sizes, sides)
    return fit, lambda t, df: maxima_reference.dunnett(t, sizes, df, sides)


def _max_modulus(random: Random) -> Design:
    comparisons, sides = _count(random, 10**9), int(random.integers(1, 3))
    fit = max_modulus.known_variance_tail(comparisons, sides)
    return fit, lambda t, df: maxima_reference.max_modulus(t, comparisons, df, sides)


def _partitioned_range(random: Random) -> Design:
    sizes = tuple(_count(random, 1000) for _ in range(_count(random, 20)))
    fit = partitioned_range.known_variance_tail(sizes)
    return fit, lambda q, df: maxima_twins.partitioned_range(q, sizes, df)


def _one_sided_range(random: Random) -> Design:
    k = _count(random, 1000)
    fit = one_sided_range.known_variance_tail(k)
    return fit, lambda q, df: maxima_reference.one_sided_range(q, k, df) if q > 0 else math.nan


def _williams(random: Random) -> Design:
    doses = _count(random, 300)
    dose, control = [(1, 1), (1, 1), (1, 4), (1, 50), (3, 1), (1000, 1)][random.integers(6)]
    fit = williams.known_variance_tail(doses, dose, control)
    return fit, lambda t, df: maxima_reference.williams(t, doses, df, dose / control)


def _unequal_williams(random: Random) -> Design:
    """The top dose passes c, or else the mean of both doses does."""
    control, low, top = (_count(random, 1000) for _ in range(3))
    deviation, of_both = (math.sqrt(1 / size + 1 / control) for size in (top, top + low))
    correlation = of_both / deviation
    spread = math.sqrt(low / top / (top + low)) / deviation

    def known_variance(c: float) -> float:
        # Given the standardized mean of both, z, the top dose's has the mean correlation * z.
        def only_both(z: float) -> float:
            return float(normal_density(np.array(z)) * special.ndtr((c - correlation * z) / spread))

        start = c / correlation
        ends = sorted({start, *(start + x for x in (0.1, 1, 10 * spread)), max(start, 0) + 12})
        parts = (integrate.quad(only_both, *x, epsabs=0, epsrel=1e-13)[0] for x in pairwise(ends))
        return float(special.ndtr(-c) + sum(parts))

    fit = williams.tail_of_sizes((control, low, top))
    return fit, lambda t, df: maxima_reference.studentized(known_variance, t, df)


def _equal_anom(random: Random) -> Design:
    k = _count(random, 200)
    return anom.known_variance_tail((1,) * k), lambda h, df: maxima_reference.anom(h, k, df)


def _unequal_anom(random: Random) -> Design:
    """Beyond four groups the reference is too slow to be averaged over s."""
    k = int(random.integers(3, 9))
    sizes = tuple(int(size) for size in random.choice([1, 2, 5, 12, 30, 200], size=k))

    def true_tail(h: float, df: float) -> float:
        return maxima_twins.anom(h, sizes, df) if k <= 4 or math.isinf(df) else math.nan

    return anom.known_variance_tail(sizes), true_tail


def _hartley(random: Random) -> Design:
    k = _count(random, 1000)
    return k, lambda ratio, df: maxima_reference.hartley(ratio, k, df) if df <= 1e5 else math.nan
