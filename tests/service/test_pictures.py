"""The plot and the table that the page shows beside a value."""

import numpy as np
import pytest
from scipy import stats

from cvtables import FAMILIES
from tests.service.servers import example

MATRICES = [
    ("max-t", {"correlation": "1,0.5;0.5,1", "df": "9"}),
    ("max-t", {"contrasts": "1,-1,0;0,1/2,-1/2", "k": "3", "df": "9", "sides": "1"}),
]


def drawn(client, query, **parameters):
    picture = client.get(f"/page/distribution/{query}", **parameters).json()
    limits = float(picture["lower"]), float(picture["upper"])
    return np.array(picture["x"]), np.array(picture["y"]), picture["kind"], *limits


@pytest.mark.parametrize(
    ("query", "density", "mirrored"),
    [
        ("bonferroni?comparisons=6&df=10", stats.t(10).pdf, True),
        ("sidak?comparisons=6&df=10&sides=1", stats.t(10).pdf, False),
        ("dunnett?k=2&df=10", lambda x: 2 * stats.t(10).pdf(x), False),
        ("welsch?r=6&i=2&df=inf", stats.halfnorm(scale=2**0.5).pdf, False),
        ("chi-square?df=1e6", stats.chi2(1e6).pdf, False),
        ("kruskal-h?sizes=9,9,9,9,9&method=asymptotic", stats.chi2(4).pdf, False),
        ("mann-whitney?n=900&m=900&method=asymptotic", stats.norm(405000, 11025.8).pdf, True),
    ],
)
def test_a_curve_is_the_density(client, query, density, mirrored):
    x, y, _, lower, upper = drawn(client, query)
    assert y == pytest.approx(density(x), abs=0.01 * y.max())
    assert np.trapezoid(y, x) == pytest.approx(1, abs=3e-3)
    assert x[0] < upper < x[-1]
    assert (x[0] < lower) == mirrored


@pytest.mark.parametrize(
    ("name", "query"),
    [
        *((name, example(family)) for name, family in FAMILIES.items() if family.tails),
        *MATRICES,
        ("kruskal-h", {"sizes": "5,6,7"}),
        ("mann-whitney", {"sizes": "40,55"}),
        ("signed-rank", {"n": "60", "sides": "1"}),
    ],
)
def test_the_shaded_probability_is_the_size(client, name, query):
    x, y, kind, lower, upper = drawn(client, name, params=query)
    size = client.get(f"/v1/critical/{name}", params=query).json()["size"]
    if kind == "curve":
        fine = np.linspace(max(lower, x[0]), min(upper, x[-1]), 2000)
        kept = np.trapezoid(np.interp(fine, x, y), fine)
    elif kind == "spikes":
        kept = y[(lower < x) & (x < upper)].sum()
    else:
        widths = np.diff(x)
        kept = (y * widths / widths[-1])[(lower <= x[:-1]) & (x[1:] <= upper)].sum()
    if FAMILIES[name].underlying:  # one comparison has only its share of alpha, or one stretch
        assert 0 < 1 - kept < 0.2
    else:
        assert 1 - kept == pytest.approx(size, abs=3e-3)


def test_a_constant_statistic_is_one_spike(client):
    x, y, kind, *_ = drawn(client, "hartley?k=3&df=inf")
    assert (kind, x.tolist(), y.tolist()) == ("spikes", [1], [1])


@pytest.mark.parametrize(
    ("name", "query"),
    [
        *((name, example(family)) for name, family in FAMILIES.items()),
        *MATRICES,
        ("dunnett", {"sizes": "9,4,5", "df": "7.5", "alpha": "0.03"}),
        ("kruskal-c2", {"sizes": "5,3,4", "rule": "nearest"}),
        ("mann-whitney", {"n": "9", "m": "4"}),
        ("welsch", {"r": "2", "i": "2", "df": "inf"}),
    ],
)
def test_the_marked_cell_is_the_value_and_the_download_is_the_table(client, name, query):
    table = client.get(f"/page/table/{name}", params=query).json()
    records = client.get(f"/v1/table/{name}", params=table["query"]).json()
    value = client.get(f"/v1/critical/{name}", params=query).json()["value"]
    assert len(records) == len(table["records"]) == table["html"].count("data-record") > 4
    assert records[table["marked"]]["value"] == pytest.approx(value, rel=1e-12)
    last = client.get(f"/v1/critical/{name}", params=table["records"][-1]).json()
    assert records[-1]["value"] == pytest.approx(last["value"], rel=1e-12)
