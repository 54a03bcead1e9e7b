"""The outlier families, against formulas and moments that owe nothing to their generators.

A critical value's error is found from the miss in its tail, over the slope of that tail.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import mpmath
import numpy as np

import cvtables as cv
from benchmarks.accuracy.sampling import summary
from benchmarks.measuring import Audit
from cvtables_generators.outliers import reference

_POINTS, _TARGET = 40, 1e-8


def audit() -> Iterator[Audit]:
    random = np.random.default_rng(1)

    def counts(least: int) -> list[int]:
        return np.geomspace(least, 1000, _POINTS).round().astype(int).tolist()

    def level() -> float:
        return float(10 ** -random.uniform(0.3, random.choice([3, 6])))

    points = []
    for n in counts(6):
        ratio, alpha = str(random.choice(["r10", "r11", "r12", "r20", "r21", "r22"])), level()
        found = cv.dixon.critical(alpha, n=n, ratio=ratio)
        off = reference.dixon_error(found.value, alpha, n, ratio, 2)
        points.append((off * found.value, found.error, found.value))
    yield summary("dixon quantile, relative", "another integral", points, _TARGET)

    points = [_point(cv.cochran, _fisher, level(), k=k, df=2) for k in counts(3)]
    yield summary("cochran quantile at df 2, relative", "Fisher's formula", points, _TARGET)
    points = [_point(cv.mandel_h, _mandel_h, level(), k=k) for k in counts(4)]
    points += [_point(cv.mandel_k, _mandel_k, level(), k=k, df=1 + k % 9) for k in counts(4)]
    yield summary("mandel-h and mandel-k quantiles, relative", "mpmath", points, _TARGET)

    moments = {
        "grubbs, the fourth moment": [reference.grubbs_error(0, 0, n) for n in counts(3)],
        "cochran, the fourth moment": [
            reference.cochran_error(0, 0, k, float(random.choice([1, 1.5, 3, 9, 40, 500])))
            for k in counts(2)
        ],
        "grubbs-pair, the mean": [_error_of_the_mean(n) for n in (4, 5, 7, 12, 30, 100, 1000)],
    }
    for quantity, errors in moments.items():
        points = [(error, _TARGET, 1.0) for error in errors]
        yield summary(f"{quantity}, relative", "order statistics", points, _TARGET)


def _point(
    family: Any, true_tail: Callable[..., Any], alpha: float, **design: Any
) -> tuple[float, float, float]:
    found = family.critical(alpha, **design)
    with mpmath.workdps(80):
        x = mpmath.mpf(found.value)
        tail, farther = (true_tail(each, **design) for each in (x, x + 1e-30))
        return float(abs(tail - alpha) / (tail - farther) * 1e-30), found.error, found.value


def _fisher(c: Any, k: int, df: int) -> Any:
    terms = (math.comb(k, j) * (-1) ** j * (1 - j * c) ** (k - 1) for j in range(1, int(1 / c) + 1))
    return -sum(terms)


def _mandel_h(h: Any, k: int) -> Any:
    return mpmath.betainc(0.5, (k - 2) / 2, h**2 * k / (k - 1) ** 2, 1, regularized=True)


def _mandel_k(ratio: Any, k: int, df: int) -> Any:
    return mpmath.betainc(df / 2, (k - 1) * df / 2, ratio**2 / k, 1, regularized=True)


def _error_of_the_mean(n: int) -> float:
    """The panels shrink toward both ends, where the distribution is steep."""
    ends = np.geomspace(1e-9, 0.02, 25)
    edges = np.concatenate([[0], ends, np.linspace(0.02, 0.98, 97), 1 - ends, [1]])
    found = reference.moment_of(
        lambda x: 1 - cv.grubbs_pair.pvalue(x, n=n, sides=1).value, edges, 1
    )
    return abs(found / reference.grubbs_pair_mean(n) - 1)
