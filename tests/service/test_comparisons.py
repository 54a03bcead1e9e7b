import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import cvtables as cv
from cvtables.procedures import PROCEDURES
from cvtables.service.comparisons import compare
from cvtables.service.exchange import Request
from cvtables.service.limits import Limits

EXAMPLES = Path(__file__).parents[2] / "examples"
GROUPS = {"a": [1.0, 2.5, 3.0, 4.5], "b": [4.0, 6.5, 8.0, 7.0], "c": [9.0, 9.5, 12.0, 11.0]}
ROWS = [(name, value) for name, values in GROUPS.items() for value in values]
CSV = "group,value\n" + "".join(f"{name},{value}\n" for name, value in ROWS)


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("group", "value"), *ROWS]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "sent",
    [
        {"json": {"groups": GROUPS}},
        {"json": {"data": GROUPS, "method": None}},
        {"json": {"csv": CSV, "header": True}},
        {"json": {"data": CSV}},
        {"json": {"data": [{"group": name, "value": value} for name, value in ROWS]}},
        {"content": CSV, "headers": {"content-type": "application/x-www-form-urlencoded"}},
        {"content": CSV.replace(",", "\t").encode("utf-16")},
        {"content": iter([CSV[:20].encode(), CSV[20:].encode()])},
        {"content": workbook()},
    ],
)
def test_data_come_in_many_shapes(client, sent):
    served = client.post("/v1/compare?procedure=scheffe&alpha=0.1", **sent).json()
    assert served["pairs"] == cv.compare(GROUPS, "scheffe", 0.1).to_dict()["pairs"]


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("cuckoo.csv", {"procedure": "steel-dwass", "draws": 20000, "method": "permutation"}),
        ("zwick.csv", {"procedure": "friedman-nemenyi"}),
        ("zwick.csv", {"procedure": "tukey", "blocked": True}),
        ("zwick.csv", {"procedure": "dunnett", "control": "G", "sides": "greater"}),
        ("zwick.csv", {"procedure": "bonferroni", "pairs": ["P-G", "I-C"]}),
    ],
)
def test_the_result_is_the_librarys(client, file, options):
    content = (EXAMPLES / file).read_bytes()
    expected = cv.compare(content, **options).to_dict()
    assert client.post("/v1/compare", params=options, content=content).json() == expected
    assert client.post("/v1/compare", json={"csv": content.decode(), **options}).json() == expected


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_ordinary_data_are_within_the_limits(procedure):
    values = np.random.default_rng(1).normal(size=(6, 25)).round(1).tolist()
    body = json.dumps({"groups": values, "procedure": procedure}).encode()
    assert compare(Request(body=body)).seconds < Limits().seconds / 2


def test_means_with_their_standard_error(client):
    means = {"a": 8.29, "b": 8.96, "c": 12.57}
    expected = cv.compare_means(means, 1.0, 30, "welsch").to_dict()
    options = {"se": 1.0, "df": 30, "procedure": "welsch"}
    assert client.post("/v1/compare", json={"means": means, **options}).json() == expected
    file = "group,mean\na,8.29\nb,8.96\nc,12.57\n"
    assert client.post("/v1/compare", params=options, content=file).json() == expected
    assert client.post("/v1/compare", json={"means": means}).json()["parameter"] == "se"


@pytest.mark.parametrize("key", ["csv", "data", "groups", "means"])
def test_text_is_never_a_path(client, key):
    path = str(EXAMPLES / ("welsch.csv" if key == "means" else "zwick.csv"))
    extra = {"se": 1, "df": 30} if key == "means" else {}
    assert client.post("/v1/compare", json={key: path, **extra}).status_code == 400


def test_names_stay_text_in_html(client):
    groups = {"<script>alert(1)</script>": [1, 2, 3], "007": [4, 5, 7]}
    reply = client.post("/v1/compare?format=html", json={"groups": groups})
    assert "&lt;script&gt;" in reply.text
    assert "<script" not in reply.text
    assert "default-src 'none'" in reply.headers["content-security-policy"]


def test_the_plot_is_a_format(client):
    pytest.importorskip("matplotlib")
    assert client.post("/v1/compare?format=png", content=CSV).content.startswith(b"\x89PNG")
