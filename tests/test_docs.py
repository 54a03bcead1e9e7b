"""Runs the examples in the README and docs/: `$ cvtables` lines, and Python sessions."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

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
