import csv
import io
import json
import time

import openpyxl
import pytest

import cvtables as cv
from cvtables.cli import run
from cvtables.service import costs
from cvtables.tables import FORMATS
from tests.service.servers import example

Q = "/v1/critical/studentized-range?k=4&df=36"


def command_json(capsys, *words, query):
    options = [word for name, value in query.items() for word in (f"--{name}", value)]
    assert run([*words, *options, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", cv.FAMILIES)
def test_each_family_gives_the_commands_json(client, capsys, name):
    family = cv.FAMILIES[name]
    query = example(family)
    served = client.get(f"/v1/critical/{name}", params=query).json()
    assert served == command_json(capsys, "lookup", name, query=query)
    assert client.post("/v1/batch", json=[query | {"family": name}]).json() == [served]
    del query[family.level.name]
    reply = client.get(f"/v1/pvalue/{name}", params=query | {"statistic": served["value"]})
    if family.tails is None:
        assert (reply.status_code, reply.json()["parameter"]) == (400, "statistic")
    else:
        assert reply.json()["value"] == pytest.approx(served["size"], rel=1e-7)


def test_the_families_are_the_commands(client, capsys):
    assert client.get("/v1/families").json() == command_json(capsys, "families", query={})


def test_text_is_the_bare_number(client):
    reply = client.get(Q + "&format=text")
    assert reply.headers["content-type"].startswith("text/plain")
    assert reply.text == repr(float(cv.studentized_range.critical(0.05, k=4, df=36)))
    assert client.get("/v1/critical/kruskal-h?sizes=2,2&format=text").text == "inf"
    assert client.get("/v1/critical/kruskal-h?sizes=2,2").json()["value"] == "inf"


def test_an_unescaped_plus_in_an_exponent_is_a_plus(client):
    path = "/v1/critical/studentized-range?k=4&df="
    assert client.get(path + "1e+03").json() == client.get(path + "1000").json()


@pytest.mark.parametrize("path", [Q, "/v1/table/duncan?k=3&df=5", "/v1/families", "/"])
def test_an_answer_is_not_sent_twice(client, path):
    first = client.get(path)
    again = client.get(path, headers={"if-none-match": f'"other", W/{first.headers["etag"]}'})
    assert (again.status_code, again.content) == (304, b"")
    assert again.headers["cache-control"] == first.headers["cache-control"]
    assert client.get(path, headers={"if-none-match": '"other"'}).content == first.content


def test_answers_are_cached_and_refusals_are_not(client):
    assert "max-age" in client.head(Q).headers["cache-control"]
    assert client.get(Q).headers["etag"] != client.get(Q + "1").headers["etag"]
    assert client.get(Q + "x").headers["cache-control"] == "no-store"


def test_a_table_is_the_commands(client, capsys):
    query = {"alpha": "0.05,0.01", "k": "2..4", "df": "5,7.5,inf"}
    served = client.get("/v1/table/studentized-range", params=query).json()
    assert served == command_json(capsys, "table", "studentized-range", query=query)
    assert len(served) == 18


@pytest.mark.parametrize("format", FORMATS)
def test_a_table_comes_in_each_format(client, format):
    reply = client.get(f"/v1/table/studentized-range?k=3&df=10&digits=4&format={format}")
    assert reply.headers["content-type"].startswith(FORMATS[format].media_type)
    assert FORMATS[format].endings[0] in reply.headers["content-disposition"]
    if format == "xlsx":
        text = str(
            [list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(reply.content))]
        )
    else:
        text = reply.text
    assert "3.8768" in text or "3.87677675" in text


def test_a_table_is_printed_as_asked(client):
    query = "k=3&df=10&format=latex&caption=Ours&label=tab:q&notes=false&standalone=true"
    printing = {"caption": "Ours", "label": "tab:q", "notes": False, "standalone": True}
    expected = cv.tukey.table(k=3, df=10).render("latex", **printing)
    assert client.get(f"/v1/table/tukey?{query}").text == expected


def test_a_workbook_has_the_same_etag_at_any_time(client):
    path = "/v1/table/duncan?k=3&df=5&format=xlsx"
    first = client.get(path)
    time.sleep(2)  # a zip archive keeps its times to two seconds
    assert client.get(path, headers={"if-none-match": first.headers["etag"]}).status_code == 304


@pytest.mark.parametrize("route", ["v1/critical", "v1/pvalue", "v1/table", "page/value"])
def test_other_names_and_equal_groups_serve_in_addresses(client, route):
    more = "&statistic=5" * route.endswith("pvalue") + "&format=text" * route.endswith("table")
    for guessed, declared in (
        ("tukey?k=3&df=9", "studentized-range?k=3&df=9"),
        ("t?df=9", "student-t?df=9"),
        ("kruskal-wallis?k=3&n=5", f"kruskal-h?{'k=3&n=5' if 'table' in route else 'sizes=5+5+5'}"),
    ):
        reply = client.get(f"/{route}/{guessed}{more}").raise_for_status()
        assert reply.content == client.get(f"/{route}/{declared}{more}").content


def test_a_matrix_is_text_in_an_address_and_rows_in_a_batch(client):
    rows = [[1, 0.5], [0.5, 1]]
    expected = cv.max_t.critical(correlation=rows, df=9).to_dict()
    assert client.get("/v1/critical/max-t?correlation=1,0.5;0.5,1&df=9").json() == expected
    item = {"family": "max-t", "correlation": rows, "df": 9}
    assert client.post("/v1/batch", json=[item]).json() == [expected]


def test_designs_may_be_repeated_or_joined(client):
    path = "/v1/table/kruskal-h?format=csv&sizes=3,3,3"
    repeated, joined = client.get(path + "&sizes=3,4,5").text, client.get(path + ";3,4,5").text
    assert repeated == joined
    assert [row["sizes"] for row in csv.DictReader(io.StringIO(joined))] == ["3,3,3", "3,4,5"]


def test_a_batch_keeps_its_order_and_refuses_item_by_item(client):
    items = [
        {"family": "studentized-range", "k": 4, "df": "inf"},
        {"family": "studentized-range", "k": 1, "df": 5},
        {"family": "kruskal_h", "sizes": [3, 3, 3], "statistic": 5.6},
        {"family": "bws", "sizes": [40] * 5, "method": "exact"},
        {"family": "nothing"},
        7,
    ]
    results = client.post("/v1/batch", json=items).json()
    assert results[0] == cv.studentized_range.critical(k=4, df=float("inf")).to_dict()
    assert results[2]["value"] == pytest.approx(0.05)
    blamed = [result.get("parameter") for result in results]
    assert blamed == [None, "k", None, "method", "family", "family"]
    assert client.post("/v1/batch", json={"requests": items}).json() == results


@pytest.mark.parametrize("name", cv.FAMILIES)
def test_stored_means_what_the_family_means_by_it(name):
    family = cv.FAMILIES[name]
    variants = [{}, {family.level.name: "0.03" if family.tails else "50"}]
    if family.discrete:
        variants += [{"method": method} for method in ("exact", "permutation", "asymptotic")]
    for variant in variants:
        cell = family.check(example(family) | variant, family.critical_parameters, text=True)
        expected = family.solve([cell])[0] if family.seconds(cell) == 0 else None
        assert costs.stored_value(family, cell) == expected
