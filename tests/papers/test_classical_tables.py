"""The true values in the errata of the classical tables, against references of their own."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import cvtables as cv

PAGE = (Path(__file__).parents[2] / "docs" / "errata.md").read_text(encoding="utf-8")


def errata(name):
    return cv.paper(name, errata=True).records


def over_s(cdf, df):
    """The mean of `cdf` over the distribution of an estimated standard deviation."""
    density = stats.chi(df, scale=df**-0.5).pdf
    return integrate.fixed_quad(lambda s: cdf(s) * density(s), 0, 6, n=400)[0]


def test_hartley():
    for row in errata("hartley"):
        k, variance = row["k"], stats.chi2(row["df"])

        def least_at(u, ratio=row["true"], k=k, variance=variance):
            return k * (variance.cdf(ratio * variance.ppf(u)) - u) ** (k - 1)

        pieces = itertools.pairwise([0, 1e-4, 1e-3, 1e-2, 0.1, 1])
        inside = sum(integrate.fixed_quad(least_at, *piece, n=60)[0] for piece in pieces)
        assert 1 - inside == pytest.approx(row["alpha"], rel=1e-6)


def test_the_maximum_modulus():
    (row,) = errata("max-modulus")
    inside = over_s(lambda s: (2 * stats.norm.cdf(row["true"] * s) - 1) ** 9, row["df"])
    assert 1 - inside == pytest.approx(0.05, rel=1e-7)


def test_the_one_sided_range():
    """The value is that of an independent quadrature, to five decimals."""
    (row,) = errata("one-sided-range")
    assert row["true"] == pytest.approx(3.86902, abs=5e-6)


def test_steels_sizes_by_enumeration():
    least = []
    for control in itertools.combinations(range(12), 4):
        rest = [rank for rank in range(12) if rank not in control]
        above = np.searchsorted(control, rest)
        least += [
            10 + min(u := above[list(first)].sum(), above.sum() - u)
            for first in itertools.combinations(range(8), 4)
        ]
    assert len(least) == math.factorial(12) // 24**3
    row = errata("steel")[0]
    printed, true = (np.mean(np.array(least) <= row[name]) for name in ("printed", "true"))
    assert true <= 0.05 < printed
    assert f"{printed:.6f} for n = 4" in PAGE
    assert "0.051948 for n = 4 and 0.050648 for n = 5" in cv.paper("steel", errata=True).notes[0]
