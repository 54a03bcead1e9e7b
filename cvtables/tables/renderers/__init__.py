"""One module for each format. They read a table's content, and know nothing of `Table` itself."""

from collections.abc import Callable

from cvtables.tables.content import BookContent, PrintOptions, TableContent
from cvtables.tables.records import as_csv, as_json
from cvtables.tables.renderers import html, latex, markdown, text, xlsx

TABLE_RENDERERS: dict[str, Callable[[TableContent, PrintOptions], str | bytes]] = {
    "text": text.render,
    "markdown": markdown.render,
    "latex": latex.render,
    "html": html.render,
    "csv": as_csv,
    "json": as_json,
    "xlsx": xlsx.render,
}

BOOK_RENDERERS: dict[str, Callable[[BookContent, PrintOptions], str | bytes]] = {
    "latex": latex.render_book,
    "html": html.render_book,
    "xlsx": xlsx.render_book,
    "markdown": markdown.render_book,
    "text": text.render_book,
}
