"""Runs the examples in the README and docs/: `$ cvtables` lines, and Python sessions."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import cvtables
from cvtables.cli import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    found = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize(
        "page", found, ids=lambda page: page.relative_to(ROOT).as_posix()
    )


@pytest.fixture(autouse=True)
def _scratch_checkout(tmp_path, monkeypatch, serve):
    for folder in ("examples", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pages_with("console")
def test_commands(page, capsys, serve):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        line, _, expected = example.replace("\\\n", "").partition("\n")
        program, *arguments = shlex.split(line, comments=True)
        assert program in ("cvtables", "scripts/cvtables")
        status = run(arguments)
        serve(None)
        output, errors = capsys.readouterr()
        assert (status != 0) == expected.startswith("cvtables: "), (line, errors)
        shown = errors if status else output
        if expected.strip():
            assert doctest.OutputChecker().check_output(expected, shown, FLAGS), (line, shown)


@pages_with("pycon")
def test_python(page):
    session = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert outcome.attempted > outcome.failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("page", "names"), [("families.md", cvtables.FAMILIES), ("procedures.md", cvtables.PROCEDURES)]
)
def test_the_manual_names_every_family_and_procedure(page, names):
    text = (ROOT / "docs" / page).read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def test_the_files_that_the_architecture_names_exist():
    named = re.findall(r"`([\w/]+\.py)`", (ROOT / "docs" / "architecture.md").read_text("utf-8"))
    folders = ("cvtables", "generators", "tests", "scripts")
    files = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
