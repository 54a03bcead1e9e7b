"""The largest t against quadrature.

The lattice integration is audited on designs whose distribution can be had in another way: all
pairs, Dunnett's form and independence, with their recognition switched off; the analysis of means;
and Markov chains, which include changepoint and Williams contrasts.
"""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from benchmarks.accuracy.sampling import summary
from benchmarks.measuring import Audit
from cvtables_generators.arrays import Floats
from cvtables_generators.normal import (
    anom,
    dunnett,
    max_modulus,
    max_t,
    maxima,
    one_sided_range,
    partitioned_range,
)
from cvtables_generators.normal.fitted_tail import FittedTail
from tests.generators.normal import max_t_reference as reference

_Point = tuple[float, float, float]
_KINDS = ("pairs", "control", "grand-mean", "chain", "williams", "independent")
_REFERENCE = "quadrature"


def audit() -> Iterator[Audit]:
    random = np.random.default_rng(1)
    for label, counts, dfs, target in (
        ("4 to 10 contrasts, df 1 to 3", (10, 5, 6, 4, 4, 8), (1, 2, 3), 2e-4),
        ("4 to 50 contrasts", np.geomspace(4, 50, 24), (5, 12.5, 30, 200, math.inf), 2e-4),
        ("51 to 500 contrasts", (496, 60, 200), (10, 60, math.inf), 2e-3),
    ):
        values: list[_Point] = []
        tails: list[_Point] = []
        far_tails: list[_Point] = []
        for number, count in enumerate(counts):
            correlation, true = _design(_KINDS[number % len(_KINDS)], round(count), random)
            df = float(random.choice(dfs))
            found = reference.by_lattice(correlation, df, true.sides)
            for alpha in (0.1, 0.05) if df < 5 else (0.2, 0.05, 0.01, 0.001):
                value, error = found.quantile(alpha)
                values.append((abs(value - _quantile(alpha, true, df)), error, max(1, value / 5)))
            levels = np.append(random.uniform(0, 1, 6), 10 ** random.uniform(-12, -2, 4))
            t = np.array([_quantile(level, true, df) for level in levels])
            for level, tail, error in zip(levels, *found.tail(t), strict=True):
                tails.append((abs(tail - level), error, 1.0))
                far_tails.append((abs(tail - level), error, level))
        yield summary(
            f"max-t value, relative to a fifth of it above 5, {label}", _REFERENCE, values, target
        )
        yield summary(f"max-t p-value, {label}", _REFERENCE, tails, 1e-4)
        yield summary(f"max-t p-value to 1e-12, relative, {label}", _REFERENCE, far_tails, 0.02)
    yield _planes(random)


def _design(kind: str, count: int, random: np.random.Generator) -> tuple[Floats, FittedTail]:
    """The correlations of about `count` contrasts, and their true tail at a known variance."""
    sides = int(random.integers(1, 3))
    sizes = tuple(random.integers(2, 40, count + 1).tolist())
    if kind == "pairs":
        k = max(4, (1 + math.isqrt(1 + 8 * count)) // 2)
        ranges = one_sided_range.known_variance_tail(k), partitioned_range.known_variance_tail((k,))
        return reference.named("all-pairs", (1,) * k), dataclasses.replace(
            ranges[sides - 1], scale=1
        )
    if kind == "control":
        return reference.named("control", sizes), dunnett.known_variance_tail(sizes, sides)
    if kind == "grand-mean":
        return reference.named("grand-mean", sizes[1:]), anom.known_variance_tail(sizes[1:])
    if kind == "independent":
        return np.eye(count), max_modulus.known_variance_tail(count, sides)
    if kind == "chain" or count > 8:
        steps = np.full(count - 1, random.uniform(0.2, 0.95))
        return reference.chain_correlation(steps), reference.chain_fit(steps, sides)
    correlation = reference.named("williams", (30, *random.integers(8, 16, count).tolist()))
    return correlation, reference.chain_fit(np.diag(correlation, 1), sides, nodes=240)


def _quantile(alpha: float, fit: FittedTail, df: float) -> float:
    """The chains' tails are good to about 1e-8, which `maxima` would refuse as too rough."""
    return float(maxima.quantile(alpha, dataclasses.replace(fit, noise=1e-13), df)[0])


def _planes(random: np.random.Generator) -> Audit:
    points = []
    for _ in range(60):
        angles = random.uniform(0, 10 ** random.uniform(-1, 0.8), random.integers(2, 7))
        df, sides = float(random.choice([1, 4, 30, math.inf])), int(random.integers(1, 3))
        alpha = 10 ** random.uniform(-12, -0.1)
        correlation = np.cos(np.subtract.outer(angles, angles))
        value, _ = max_t.quantile(alpha, correlation, df, sides)
        tail, error = map(float, max_t.tail(value, correlation, df, sides))
        true = reference.plane_tail(value, angles, df, sides)
        points.append((abs(tail - true), error, true))
    return summary("max-t p-value in a plane, relative", _REFERENCE, points, 1e-9)
