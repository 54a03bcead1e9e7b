"""The site's index, and a page for each family: the book's tables, in the web page's styles."""

import dataclasses
import os
from collections.abc import Iterator
from html import escape
from pathlib import Path

from cvtables.errors import InputError
from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.files import save_bytes
from cvtables.papers import PAPERS
from cvtables.tables import Book, PrintOptions, Table
from cvtables.tables.content import edited
from cvtables.tables.renderers import html
from cvtables.website.data import data_files, is_stored

_OWN, _SHARED = Path(__file__).parent / "static", Path(__file__).parents[1] / "service" / "static"
_ASSETS = (
    *(_OWN / name for name in ("cvtables.mjs", "lookup-box.js")),
    *(_SHARED / name for name in ("dom.js", "fields.js", "page.css", "figures.css", "icon.svg")),
)
_HEAD = """\
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="page.css">
<link rel="stylesheet" href="figures.css">
"""
_BOX = """\
<section class="box" aria-label="Look up a value" hidden>
<form id="box" data-family="{}" novalidate autocomplete="off">
<div id="design" class="fields"></div>
<button class="primary">Look up</button>
<p class="error" role="alert"></p>
</form>
<div id="answer" aria-live="polite"></div>
</section>
<script type="module" src="lookup-box.js"></script>"""
_FOR_PROGRAMS = """\
<h2>From a program</h2>
<p>The stored families can be looked up from JavaScript, in a browser or in Node, with
<a href="cvtables.mjs">one small module</a>.
Its <a href="data/index.json">data</a> are plain JSON.</p>
<pre>import { critical } from "./cvtables.mjs";
const { value } = await critical(
  "tukey", { alpha: 0.05, k: 4, df: 36 });</pre>"""


def write_site(book: Book, folder: str | os.PathLike[str], options: PrintOptions) -> None:
    """Write the site of a `book` of families. Other files in the `folder` are left alone."""
    book = dataclasses.replace(book, title=options.caption or book.title)
    for name, content in _files(book, PrintOptions(notes=options.notes)):
        path = Path(folder, name).expanduser()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"cannot make the folder {os.fspath(path.parent)!r}: {error.strerror}"
            raise InputError(message, "output") from None
        save_bytes(path, content.encode() if isinstance(content, str) else content, "output")


def _files(book: Book, options: PrintOptions) -> Iterator[tuple[str, str | bytes]]:
    """The path and the content of each. A page comes after the files that it needs."""
    families = [FAMILIES[name] for name in book.tables]
    yield from ((path.name, path.read_bytes()) for path in _ASSETS)
    yield from data_files(families)
    for family in families:
        table = book.tables[family.name]
        for format in ("csv", "xlsx"):
            yield f"{family.name}.{format}", table.render(format, notes=options.notes)
        yield f"{family.name}.html", _family_page(book, family, table, options)
    yield "index.html", _index(book, families)


def _index(book: Book, families: list[Family]) -> str:
    items = (
        f'<li><a href="{family.name}.html">{html.markup(family.title)}</a> '
        f'<span class="hint">{escape(family.reference)}'
        f"{'; with a lookup box' if is_stored(family) else ''}</span></li>"
        for family in families
    )
    return _page(book, book.title, ['<ul class="families">', *items, "</ul>", _FOR_PROGRAMS])


def _family_page(book: Book, family: Family, table: Table, options: PrintOptions) -> str:
    body = [f"<h2>{html.markup(family.title)}</h2>", f"<p>{html.markup(table.preface)}</p>"]
    if is_stored(family):
        body.append(_BOX.format(family.name))
    body.append(
        f'<p class="export">Download the tables: <a href="{family.name}.csv">CSV</a> '
        f'<a href="{family.name}.xlsx">xlsx</a></p>'
    )
    body += html.figure(edited(dataclasses.replace(table, preface=""), options), "tables")
    papers = [each for each in PAPERS.values() if family.name in each.families]
    if papers:
        body.append('<h2 id="errata">Errors in print</h2>')
    for paper in papers:
        assert paper.errata is not None
        body += html.figure(paper.errata(), paper.name)
    return _page(book, f"{family.title}: critical values", body)


def _page(book: Book, title: str, body: list[str]) -> str:
    header = f'<header><h1><a href="index.html">{html.markup(book.title)}</a></h1></header>'
    footer = f"<footer>{html.markup(book.preface)}</footer>"
    return html.document(title, [header, '<main class="book">', *body, "</main>", footer], _HEAD)
