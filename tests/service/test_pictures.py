"""The plot and the table that the page shows beside a value."""

import numpy as np
import pytest
from scipy import stats

from cvtables import FAMILIES
from tests.service.servers import example


def drawn(client, query):
    picture = client.get(f"/page/distribution/{query}").json()
    return np.array(picture["x"]), np.array(picture["y"]), picture


@pytest.mark.parametrize(
    ("query", "density"),
    [
        ("bonferroni?comparisons=6&df=10", stats.t(10).pdf),
        ("sidak?comparisons=6&df=10&sides=1", stats.t(10).pdf),
        ("dunnett?k=2&df=10", lambda x: 2 * stats.t(10).pdf(x)),
        ("welsch?r=6&i=2&df=inf", stats.halfnorm(scale=2**0.5).pdf),
        ("duncan?k=2&df=inf", stats.halfnorm(scale=2**0.5).pdf),
        ("kruskal-h?sizes=9,9,9,9,9&method=asymptotic", stats.chi2(4).pdf),
    ],
)
def test_a_curve_is_the_density(client, query, density):
    x, y, picture = drawn(client, query)
    assert y == pytest.approx(density(x), abs=1e-3)
    assert x[0] < picture["cut"] < x[-1]
    assert picture["mirrored"] == query.startswith("bonferroni")


@pytest.mark.parametrize(("sizes", "kind"), [("3,3,3", "spikes"), ("5,6,7", "bars")])
def test_the_shaded_mass_is_the_size(client, sizes, kind):
    x, y, picture = drawn(client, f"kruskal-h?sizes={sizes}")
    size = client.get(f"/v1/critical/kruskal-h?sizes={sizes}").json()["size"]
    assert picture["kind"] == kind
    assert 1 - y[x[: len(y)] < picture["cut"]].sum() == pytest.approx(size, abs=1e-3)
    assert y.sum() == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize(
    ("name", "query"),
    [
        *((name, example(family)) for name, family in FAMILIES.items()),
        ("dunnett", {"sizes": "9,4,5", "df": "7.5", "alpha": "0.03"}),
        ("kruskal-c2", {"sizes": "5,3,4", "rule": "nearest"}),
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
