"""Student's t, chi-square and F against mpmath's continued fractions."""

import math
from collections.abc import Iterator

import mpmath as mp
import numpy as np

from benchmarks.accuracy.sampling import random_alpha, random_df, summary
from benchmarks.measuring import Audit
from cvtables_generators.normal import closed_forms, variance_ratio
from tests.generators.normal import f_reference

POINTS = 150
TARGET = 1e-9

_MOST_DF = 1e8
"""In the numerator. The continued fraction needs about its square root in terms."""


def audit() -> Iterator[Audit]:
    random = np.random.default_rng(1)
    quantiles = []
    for _ in range(POINTS):
        alpha, df = random_alpha(random), random_df(random)
        t, error = map(float, closed_forms.bonferroni_quantile(alpha, 1, df, 2))
        quantiles.append((f_reference.quantile_error(t, alpha, 1, df), error, t))
    yield summary("student-t quantile, relative", "mpmath", quantiles, TARGET)

    for name in ("chi-square", "f"):
        quantiles, tails = [], []
        for _ in range(POINTS):
            alpha, df1 = random_alpha(random), _MOST_DF ** random.random()
            if name == "f":
                df2, unit = random_df(random), df1
                x, x_error = map(float, variance_ratio.f_quantile(alpha, df1, df2))
                p, p_error = map(float, variance_ratio.f_tail(x, df1, df2))
            else:
                df2, unit = math.inf, 1.0
                x, x_error = map(float, variance_ratio.chi_square_quantile(alpha, df1))
                p, p_error = map(float, variance_ratio.chi_square_tail(x, df1))
            with mp.workdps(f_reference.DIGITS):
                t = mp.sqrt(mp.mpf(x) * unit)
            true = float(f_reference.tail(t, df1, df2))
            relative = 2 * f_reference.quantile_error(t, alpha, df1, df2) / float(t)
            quantiles.append((relative * x, x_error, x))
            tails.append((abs(p - true), p_error, true))
        yield summary(f"{name} quantile, relative", "mpmath", quantiles, TARGET)
        yield summary(f"{name} tail, relative", "mpmath", tails, TARGET)
