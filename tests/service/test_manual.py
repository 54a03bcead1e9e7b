"""The calls that docs/http.md shows, and the OpenAPI description, against a real server."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from cvtables import FAMILIES
from cvtables.service.routes import ROUTES
from tests.service.servers import example

ROOT = Path(__file__).parents[2]


@pytest.fixture
def manual(server):
    return (
        (ROOT / "docs" / "http.md").read_text("utf-8").replace("http://127.0.0.1:8000", server.url)
    )


def output_of(command, **options):
    return subprocess.run(command, cwd=ROOT, capture_output=True, check=True, **options).stdout


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_curl_calls(manual):
    calls = re.findall(r"^curl .*", manual, re.MULTILINE)
    assert len(calls) > 5
    for call in calls:
        assert b'"error":"' not in output_of([*shlex.split(call), "--fail", "--noproxy", "*"])


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_r_calls(manual):
    program = re.search(r"```r\n(.*?)```", manual, re.DOTALL)[1]
    printed = output_of(["Rscript", "-"], input=program, text=True)
    assert "3.808798" in printed
    assert "5.780000" in printed


def test_the_spreadsheets_call(client, manual):
    formula = re.search(r'WEBSERVICE\("(.*)\), ', manual)[1]
    url = formula.replace('"&A2&"', "4").replace('"&B2', "36")
    assert float(client.get(url).text) == pytest.approx(3.8088, abs=1e-4)


def test_the_refusal_that_is_shown(client, manual):
    error = client.get("/v1/critical/studentized-range?k=1&df=9").json()["error"]
    assert f'{{"error": "{error}", "parameter": "k"}}' in manual


def test_the_description_has_each_family_with_its_parameters_and_fields(client):
    description = client.get("/openapi.json").json()
    fields = description["components"]["schemas"]["CriticalValue"]["required"]
    for name, family in FAMILIES.items():
        path = f"/v1/critical/{name}"
        described = {p["name"]: p for p in description["paths"][path]["get"]["parameters"]}
        assert described.keys() - {"format"} == family.with_shorthand(
            family.critical_parameters
        ).keys() - {"ties"}
        query = {key: described[key]["example"] for key in example(family)}
        assert list(client.get(path, params=query).json()) == fields
        assert f"/v1/table/{name}" in description["paths"]
        assert (f"/v1/pvalue/{name}" in description["paths"]) == (family.tails is not None)


def test_the_description_has_the_fields_of_a_comparison_and_the_manual_each_route(client, manual):
    description = client.get("/openapi.json").json()
    schemas = description["components"]["schemas"]
    result = client.post("/v1/compare", json={"groups": [[1, 2], [3, 5]]}).json()
    assert list(result) == schemas["Comparison"]["required"]
    assert list(result["pairs"][0]) == schemas["Pair"]["required"]
    for route in (route for route in ROUTES if route.summary):
        assert route.path.format(name="duncan") in description["paths"]
        assert f"`{route.method} {route.path.format(name='FAMILY')}`" in manual


def test_a_failing_server_is_described_as_giving_its_state(client):
    responses = client.get("/openapi.json").json()["paths"]["/healthz"]["get"]["responses"]
    assert responses["503"]["content"] == responses["200"]["content"]


def test_the_page_allows_nothing_from_elsewhere(client):
    assert "default-src 'self'" in client.get("/").headers["content-security-policy"]
