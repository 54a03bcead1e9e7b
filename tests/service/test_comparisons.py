import json
import re
from pathlib import Path

import numpy as np
import pytest

import cvtables as cv
from cvtables.procedures import PROCEDURES
from cvtables.service.comparisons import compare
from cvtables.service.exchange import Request
from cvtables.service.limits import Limits
from tests.samples import writing

EXAMPLES = Path(__file__).parents[2] / "examples"
GROUPS = {"a": [1.0, 2.5, 3.0, 4.5], "b": [4.0, 6.5, 8.0, 7.0], "c": [9.0, 9.5, 12.0, 11.0]}
ROWS = [(name, value) for name, values in GROUPS.items() for value in values]
CSV = "group,value\n" + "".join(f"{name},{value}\n" for name, value in ROWS)


@pytest.mark.parametrize(
    "sent",
    [
        {"json": {"groups": GROUPS}},
        {"json": {"data": GROUPS, "method": None}},
        {"json": {"csv": CSV, "header": True}},
        {"json": {"data": CSV, "encoding": "utf-16"}},
        {"json": {"data": [{"group": name, "value": value} for name, value in ROWS]}},
        {"content": CSV, "headers": {"content-type": "application/x-www-form-urlencoded"}},
        {"content": CSV.replace(",", "\t").encode("utf-16")},
        {"content": iter([CSV[:20].encode(), CSV[20:].encode()])},
        {"content": writing.xlsx([("group", "value"), *ROWS])},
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
        ("mixed_design.csv", {"unit": "subject"}),
        ("split_plot.csv", {"group": "main", "block": "block", "unit": ["block", "main"]}),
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


@pytest.mark.slow
@pytest.mark.parametrize("procedure", PROCEDURES)
def test_every_procedure_has_a_table_and_plots_on_the_page(client, procedure):
    content = (EXAMPLES / "zwick.csv").read_bytes()
    served = client.post(f"/page/compare?procedure={procedure}", content=content).json()
    assert served["pairs"] == cv.compare(content, procedure).to_dict()["pairs"]
    assert "cv-preface" in served["html"]
    assert {"intervals", "letters"} & served["plot_kinds"].keys()


CELLS = "supp,dose,len\n" + "".join(
    f"{supp},{dose},{dose * 7 + place**2}\n" for supp in "ab" for dose in (1, 2) for place in (1, 2)
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,1,2,4\nb,5,6,9\nc,2,2,3\n", {"layout": "rows", "header": False}),
        ("group,mean,sd,n\na,1,1,5\nb,4,2,6\n", {"layout": "summary", "procedure": "welch"}),
        ("group,mean,n\na,1 ± 1,5\nb,4 ± 2,6\n", {"spread": "se"}),
        ("a,b,c\n1,2,3\n2,5,9\n", {"columns": ["c", "a"], "order": ["a", "c"]}),
        (CELLS, {"value": "len", "group": ["supp", "dose"]}),
        ("a,b\n1,2\n2,5\n3,\n4,9\n", {"procedure": "paired-t", "drop_incomplete": True}),
        (CSV, {"procedure": "max-t", "contrasts": "1,-1,0;0,1,-1", "step_down": True}),
        (CSV, {"procedure": "welch", "adjust": "holm", "control": "c"}),
        (CSV, {"procedure": "jonckheere", "order": ["c", "b", "a"]}),
    ],
)
def test_the_options_mean_what_they_do_in_python(client, text, options):
    expected = cv.compare(text.encode(), **options).to_dict()
    assert client.post("/v1/compare", params=options, content=text).json() == expected
    assert client.post("/v1/compare", json={"csv": text, **options}).json() == expected


def test_the_advice_of_a_refusal_is_a_query(client):
    text = "group,mean,n\na,1 ± 1,5\nb,4 ± 2,6\n"
    advice = re.findall(r"spread=\w+", client.post("/v1/compare", content=text).json()["error"])
    assert advice
    assert all(client.post(f"/v1/compare?{query}", content=text).is_success for query in advice)


def test_summaries_come_as_json(client):
    body = {"means": [2, 6.5], "ses": [1, 2], "sizes": 4, "names": ["a", "b"], "order": ["b", "a"]}
    expected = cv.compare_summaries(**body, procedure="games-howell").to_dict()
    assert client.post("/v1/compare?procedure=games-howell", json=body).json() == expected
    assert client.post("/v1/compare?procedure=dunn", json=body).json()["parameter"] == "procedure"
    assert client.post("/v1/compare", json=body | {"ses": [1]}).json()["parameter"] == "ses"


@pytest.mark.parametrize(
    ("media_type", "text"),
    [("text/csv", "да,не\n1,4\n2,6\n"), ("application/json", '{"groups":{"да":[1,2],"не":[4,6]}}')],
)
def test_a_declared_charset_is_honoured(client, media_type, text):
    headers = {"content-type": f'{media_type}; charset="KOI8-R"'}
    served = client.post("/v1/compare", content=text.encode("koi8-r"), headers=headers).json()
    assert [group["name"] for group in served["groups"]] == ["да", "не"]


@pytest.mark.parametrize("format", ["xls", "ods", "sav", "dta"])
def test_other_programs_files_are_read(client, format, tmp_path):
    rows = [("group", "value"), *ROWS]
    if format in ("xls", "ods"):
        content = getattr(writing, format)(rows)
    else:
        content = writing.labelled(tmp_path, format, writing.frame(rows), {}).read_bytes()
    served = client.post("/v1/compare", content=content).json()
    assert served["pairs"] == cv.compare(GROUPS).to_dict()["pairs"]


def test_the_groups_come_by_themselves(client):
    reply = client.post("/v1/compare?format=csv&table=groups", content=CSV)
    assert reply.text == cv.compare(GROUPS).table("groups").render("csv")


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
    assert client.post("/v1/compare?format=png&kind=pie", content=CSV).json()["parameter"] == "kind"
