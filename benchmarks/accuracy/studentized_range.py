"""The studentized range against mpmath, and the stored range tables against their definitions."""

import math
from collections.abc import Iterator

import mpmath
import numpy as np

import cvtables as cv
from benchmarks.accuracy.sampling import random_alpha, random_df, summary
from benchmarks.measuring import Audit
from cvtables.families.normal.welsch import level
from cvtables.families.stored import STORED_ALPHAS
from cvtables_generators.normal import range_reference
from cvtables_generators.normal import studentized_range as law

Point = tuple[float, float, float]


def audit() -> Iterator[Audit]:
    random = np.random.default_rng(1)

    def means(least: int, most: int) -> int:
        return round(least * (most / least) ** np.clip(random.uniform(-0.05, 1.05), 0, 1))

    def df() -> float:
        return min(random_df(random), 1e12)

    # The double integral takes a second or two a point, and the other two references far less.
    for span, reference, cells, target in (
        ("k = 2", "Student's t in mpmath", [(2, min(df(), 1e4)) for _ in range(1000)], 1e-12),
        ("k to 1,000, df inf", "mpmath", [(means(2, 1000), math.inf) for _ in range(1000)], 1e-12),
        ("k to 1,000, any df", "mpmath", [(means(3, 1000), df()) for _ in range(300)], 1e-12),
        ("k to 10,000", "mpmath", [(means(1001, 10_000), df()) for _ in range(60)], 1e-10),
    ):
        tails, quantiles = zip(*(_errors(random, *cell) for cell in cells), strict=True)
        yield summary(f"Studentized range tails, {span}", reference, tails, target)
        yield summary(f"Studentized range quantiles, {span}", reference, quantiles, target)
    densities = [_density_error(random, means(2, 10_000), df()) for _ in range(60)]
    yield summary("Studentized range density", "mpmath", densities, 1e-12)
    for name, largest in (("studentized-range", 100), ("welsch", 60), ("duncan", 300)):
        points = [_lookup_error(random, name, means(2, largest)) for _ in range(3000)]
        yield summary(f"`{name}` lookups", "direct root finding", points, 1e-9)


def _errors(random: np.random.Generator, k: int, df: float) -> tuple[Point, Point]:
    p = random_alpha(random)
    tail, fast, inverse = [("sf", law.sf, law.isf), ("cdf", law.cdf, law.ppf)][random.integers(2)]
    q = float(inverse(p, k, df))
    # The reference is relatively accurate, so it is the smaller tail that pins down a quantile.
    small = tail if p <= 0.5 else {"sf": "cdf", "cdf": "sf"}[tail]
    with mpmath.workdps(40):
        closed = k == 2 and df < math.inf
        true = _student(small, q, df) if closed else range_reference.evaluate(small, q, k, df)
        true = true if small == tail else 1 - mpmath.mpf(true)
        tail_error, miss = (float(abs(true - x)) for x in (float(fast(q, k, df)), p))
    claimed = law.relative_error(k)
    return (tail_error, claimed * p, p), (miss / float(law.pdf(q, k, df)), claimed * q, q)


def _student(tail: str, q: float, df: float) -> mpmath.mpf:
    square = mpmath.mpf(q) ** 2 / 2
    upper = (df / 2, 0.5, 0, df / (df + square))
    lower = (0.5, df / 2, 0, square / (df + square))
    small = mpmath.betainc(*(upper if q > 1 else lower), regularized=True)
    return small if (q > 1) == (tail == "sf") else 1 - small


def _density_error(random: np.random.Generator, k: int, df: float) -> Point:
    q = float([law.isf, law.ppf][random.integers(2)](random_alpha(random), k, df))
    true = range_reference.evaluate("pdf", q, k, df)
    return (
        float(abs(true - float(law.pdf(q, k, df)))),
        law.relative_error(k) * float(true),
        float(true),
    )


def _lookup_error(random: np.random.Generator, name: str, k: int) -> Point:
    alpha = float(random.choice(STORED_ALPHAS)) if random.random() < 0.8 else random_alpha(random)
    df, stretches = random_df(random), np.arange(2, k + 1)
    if name == "welsch":
        i = int(random.choice(stretches))
        found = cv.welsch.critical(alpha, r=k, i=i, df=df)
        true = law.isf(level(alpha, k, stretches), stretches, df)[: i - 1].max()
    elif name == "duncan":
        found = cv.duncan.critical(alpha, k=k, df=df)
        true = law.ppf_of_log((stretches - 1) * math.log1p(-alpha), stretches, df).max()
    else:
        found, true = cv.studentized_range.critical(alpha, k=k, df=df), law.isf(alpha, k, df)
    return abs(found.value - float(true)), found.error, float(true)
