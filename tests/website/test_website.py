"""The static site, from a sub-folder of a plain file server: in Node, and in Chromium."""

import functools
import http.server
import json
import math
import re
import shutil
import subprocess
import threading

import numpy as np
import pytest

import cvtables as cv
from cvtables.cli import run
from cvtables.families.discrete.table import RankFile, RankTable
from cvtables.store.location import read_family, shipped_folder
from tests.browsers import PATIENCE, chromium, fits, needs_chromium

STORED = [name for name, family in cv.FAMILIES.items() if family.stored]
DESIGNS = 150
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs node on PATH")

PROGRAM = """
import { readFileSync } from "node:fs";
const { critical } = await import(process.argv[1]);
const answers = [];
for (const [family, design] of JSON.parse(readFileSync(0, "utf8"))) {
  answers.push(await critical(family, design).catch((e) => ({ ...e, message: e.message })));
}
console.log(JSON.stringify(answers, (_, x) => (x === Infinity ? "inf" : x)));
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "some" / "tables"
    assert run(["book", *STORED, "t", "--alpha", "0.05", "-o", f"{folder}/"]) == 0
    return folder


def in_node(folder, *lookups):
    command = ["node", "--input-type=module", "-e", PROGRAM, (folder / "cvtables.mjs").as_uri()]
    done = subprocess.run(command, input=json.dumps(lookups), capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def random_designs(family, random):
    """Cells of the family's file, with their sizes in another order, and at any df."""
    contents = read_family(shipped_folder(), family.name)

    def any_of(name):
        value = random.choice(contents.arrays[name]).item()
        return value.decode() if isinstance(value, bytes) else value

    rows = RankFile(contents).rows() if isinstance(family.stored, RankTable) else None
    for _ in range(DESIGNS):
        if rows:
            row, names = list(rows[random.integers(len(rows))]), family.stored.kind.columns
            design = {name: row.pop(0) for name in names.split(",") if name != "sizes"}
            design |= (
                {"sizes": [row[0], *row[:0:-1]] if "sides" in design else row[::-1]} if row else {}
            )
            design |= {"alpha": any_of("alpha"), "rule": random.choice(["conservative", "nearest"])}
        else:
            design = {name: any_of(name) for name in contents.axes["value"].split(",")}
            if "df" not in family.critical_parameters:
                del design["df"]
            elif random.random() < 0.8:
                design["df"] = 10 ** random.uniform(0, random.choice([1, 2.5, 6]))
        yield design


@needs_node
@pytest.mark.parametrize("name", STORED)
def test_the_module_agrees_with_the_library_and_refuses_what_the_store_lacks(folder, name):
    family = cv.FAMILIES[name]
    designs = list(random_designs(family, np.random.default_rng(0)))
    sent = [(name, {k: "inf" if x == math.inf else x for k, x in d.items()}) for d in designs]
    answered = 0
    for design, answer in zip(designs, in_node(folder, *sent), strict=True):
        try:
            stored = family.stored.find(family.check(design, family.critical_parameters))
        except cv.InputError:
            stored = None
        if stored is None:
            assert answer["name"] == "Refusal", design
            continue
        answered += 1
        expected = family.critical(**design)
        assert float(answer["value"]) == pytest.approx(expected.value, rel=1e-10), design
        fields = "method", "source", "size"
        assert [answer[field] for field in fields] == [getattr(expected, f) for f in fields]
    assert answered > DESIGNS / 5


@needs_node
def test_other_names_defaults_and_equal_groups(folder):
    answers = in_node(
        folder,
        ("tukey", {"k": 4, "df": 36}),
        ("tukey", {"k": "4", "df": 1e300, "alpha": "0.010"}),
        ("kruskal-wallis", {"k": 3, "n": 5}),
        ("dunnett", {"sizes": [6, 6, 6], "df": 15}),
        ("steel-dwass", {"sizes": "2,2,2"}),
    )
    expected = (
        cv.tukey.critical(k=4, df=36),
        cv.tukey.critical(0.01, k=4, df=math.inf),
        cv.kruskal_h.critical(k=3, n=5),
        cv.dunnett.critical(k=3, df=15),
        math.inf,
    )
    assert [float(x["value"]) for x in answers] == pytest.approx(list(map(float, expected)), 1e-10)


@needs_node
@pytest.mark.parametrize(
    ("family", "design", "parameter", "cause"),
    [
        ("tukey", {"alpha": 0.03, "k": 4, "df": 9}, "alpha", "no alpha = 0.03; it holds 0.2, 0.1"),
        ("tukey", {"k": 101, "df": 9}, "k", "no k = 101; it holds 2 to 100, "),
        ("tukey", {"k": 4.5, "df": 9}, "k", "no k = 4.5"),
        ("tukey", {"k": [4], "df": 9}, "k", "no k"),
        ("tukey", {"k": 4}, "df", "needs df"),
        ("tukey", {"k": 4, "df": 0.5}, "df", "df = 0.5"),
        ("tukey", {"k": 4, "df": ""}, "df", "no df"),
        ("tukey", {"k": 4, "df": 9, "sides": 1}, "sides", "takes no sides"),
        ("welsch", {"r": 3, "i": 4, "df": 9}, "i", "r = 3, i = 4"),
        ("dunnett", {"sizes": [4, 6, 6], "df": 9}, "sizes", "unequal"),
        ("kruskal-h", {"sizes": [400, 9, 50]}, "sizes", "sizes = 9,50,400"),
        ("kruskal-h", {"sizes": [5, 5], "ties": [2, 8]}, "ties", "takes no ties"),
        ("kruskal-h", {"sizes": "5,x"}, "sizes", "whole numbers"),
        ("t", {"df": 9}, "family", "no stored values of t"),
        ("constructor", {}, "family", "no family constructor"),
    ],
)
def test_refusals_name_what_is_lacking(folder, family, design, parameter, cause):
    (answer,) = in_node(folder, (family, design))
    assert (answer["name"], answer["parameter"]) == ("Refusal", parameter)
    assert cause in answer["message"]


def test_a_lookup_downloads_at_most_500_kb(folder):
    always = sum((folder / name).stat().st_size for name in ("cvtables.mjs", "data/index.json"))
    for name in STORED:
        sizes = {path.name: path.stat().st_size for path in (folder / "data" / name).iterdir()}
        assert always + sizes.pop("index.json") + max(sizes.values()) < 500_000


def test_every_address_is_a_file_of_the_site(folder):
    for page in folder.glob("*.html"):
        addresses = re.findall(r'(?:href|src)="([^"]*)"', page.read_text("utf-8"))
        assert [address for address in addresses if not (folder / address).is_file()] == []
    assert "186.9541" in (folder / "hartley.html").read_text("utf-8")


def test_a_smaller_store_gives_a_smaller_site(tmp_path, serve):
    shutil.copy(shipped_folder() / "grubbs.h5", tmp_path)
    options = "--alpha", "0.05", "--caption", "<Ours>", "--store", str(tmp_path)
    assert run(["book", "grubbs", "tukey", *options, "-o", f"{tmp_path}/site/"]) == 0
    assert sorted(path.name for path in (tmp_path / "site/data").iterdir()) == [
        "grubbs",
        "index.json",
    ]
    page = (tmp_path / "site/studentized-range.html").read_text("utf-8")
    assert ("<form" in page, "&lt;Ours&gt;" in page) == (False, True)


def test_a_site_has_no_other_format(tmp_path, capsys):
    assert run(["book", "t", "--format", "latex", "-o", f"{tmp_path}/"]) == 2
    assert "name a file" in capsys.readouterr().err


@pytest.fixture(scope="module")
def address(folder):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder.parents[1])
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/some/tables/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@needs_chromium
def test_the_lookup_box_on_a_phone(browser, address):
    page, faults = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: address in request.url or faults.append(request.url))
    for name in STORED:
        page.goto(f"{address}{name}.html")
        expected = cv.FAMILIES[name].critical(**cv.FAMILIES[name].example).value
        assert float(page.inner_text("output")) == pytest.approx(expected, abs=1e-6), name
        assert fits(page), name

    page.goto(address)
    assert fits(page)
    page.get_by_text("Tukey's studentized range").click()
    page.fill("[name=k]", "101")
    page.press("[name=k]", "Enter")
    page.get_by_text("has no k = 101").wait_for()
    assert page.locator("output").count() == 0
    page.fill("[name=k]", "2")
    page.fill("[name=df]", "inf")
    page.press("[name=df]", "Enter")
    page.get_by_text("2.7718076").wait_for()
    assert faults == []


@needs_chromium
def test_the_tables_need_no_scripts(browser, address):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{address}studentized-range.html")
    assert page.get_by_text("3.877").first.is_visible()
    assert not page.locator("form").is_visible()
