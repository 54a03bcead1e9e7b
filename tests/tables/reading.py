"""Reading a table back, as its user would."""

import re
import shutil
import subprocess

import pytest

from cvtables.cli import run
from cvtables.tables import Number

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compiled_pages(folder, document):
    """Run pdflatex once, see that everything stays on its page, and count the pages."""
    (folder / "document.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "document.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
    assert "Float too large" not in run.stdout
    return int(re.search(r"\((\d+) pages?,", run.stdout)[1])


def text_of(cell):
    return cell.text + cell.mark if isinstance(cell, Number) else cell


def shown_rows(panel):
    return [[text_of(cell) for cell in row] for row in panel.rows]


def valued_cells(table):
    """Each cell that stands for a record, with that record."""
    return [
        (cell, table.records[cell.record])
        for panel in table.panels
        for row in panel.rows
        for cell in row
        if isinstance(cell, Number) and cell.record is not None
    ]


def decimals(cell):
    return len(cell.text.partition(".")[2])


def notes(table):
    return " ".join(table.notes)


def printed(capsys, *arguments):
    assert run(arguments) == 0
    return capsys.readouterr().out


def refusal(capsys, *arguments):
    assert run(arguments) == 2
    output = capsys.readouterr()
    assert not output.out
    assert output.err.count("\n") == 1
    return output.err
