"""The limit law of Steel-Dwass against quadrature, and the approximate BWS against permutations."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.accuracy.sampling import random_alpha, summary
from benchmarks.measuring import Audit
from cvtables_generators.normal import studentized_range
from cvtables_generators.ranks import asymptotic, permutation
from cvtables_generators.ranks.designs import Groups
from tests.generators.ranks import asymptotic_reference

LEVELS = (0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001, 1e-10, 1e-100)
DRAWS = 500_000


def audit() -> Iterator[Audit]:
    yield from _three_groups()
    yield _huge_groups("steel-dwass asymptotic w, 4 to 10 groups", (4, 6, 8, 10), 1e-4)
    yield _huge_groups("steel-dwass asymptotic w, 11 to 30 groups", (11, 17, 30), 1e-3)
    yield _huge_groups("steel-dwass asymptotic w, 31 to 200 groups", (50, 100, 200), 1e-2)
    yield _bws()


def _three_groups() -> Iterator[Audit]:
    random = np.random.default_rng(1)
    quantiles, tails = [], []
    for _ in range(40):
        design = Groups(tuple(sorted(round(10 ** (5 * u**1.5)) for u in random.random(3))))
        for alpha in (random_alpha(random, closest_to_one=1e-3) for _ in range(3)):
            w, w_error = asymptotic.quantile("w", design, alpha)
            p, p_error = map(float, asymptotic.tail("w", design, np.array(w)))
            true = asymptotic_reference.three_group_tail(design.sizes, w)
            tails.append((abs(p - true), p_error, true))
            if alpha <= max(LEVELS):
                slope = (
                    true - asymptotic_reference.three_group_tail(design.sizes, w + 1e-3)
                ) / 1e-3
                quantiles.append((abs(true - alpha) / slope, w_error, 1.0))
    yield summary("steel-dwass asymptotic w, 3 groups", "quadrature", quantiles, 1e-4)
    yield summary("steel-dwass asymptotic tail, relative", "quadrature", tails, 2e-4)


def _huge_groups(quantity: str, ks: tuple[int, ...], target: float) -> Audit:
    points = []
    for k in ks:
        for alpha in LEVELS:
            w, error = asymptotic.quantile("w", Groups((10**9,) * k), alpha)
            points.append((abs(w - studentized_range.isf(alpha, k, math.inf)), error, 1.0))
    return summary(quantity, "the studentized range", points, target)


def _bws() -> Audit:
    """The method's own bias, which no reported error claims to cover."""
    points = []
    for sizes in (200, 200), (200,) * 3, (200,) * 5, (200, 500), (200, 300, 400, 500):
        design = Groups(sizes)
        law = permutation.draw(("b",), design, 1, 0, DRAWS)["b"].law()
        for alpha in (0.2, 0.1, 0.05, 0.01):
            size = law.tails[
                np.searchsorted(law.values, asymptotic.quantile("b", design, alpha)[0])
            ]
            points.append((abs(size - alpha), math.inf, alpha))
    return summary("bws asymptotic size from groups of 200, relative", "permutations", points, 0.05)
