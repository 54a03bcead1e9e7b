"""Tables for print: the `Table` type, the families' layouts, the formats, and the book."""

from cvtables.tables.books import Book, book
from cvtables.tables.cells import DASH, Cell, Notation, Number, exactly, fixed, probability
from cvtables.tables.content import PrintOptions
from cvtables.tables.formats import FORMATS, Format, format_named, format_of
from cvtables.tables.layouts import family_table, grid_table
from cvtables.tables.panels import Column, Panel
from cvtables.tables.table import Table

__all__ = [
    "DASH", "FORMATS", "Book", "Cell", "Column", "Format", "Notation", "Number", "Panel",
    "PrintOptions", "Table", "book", "exactly", "family_table", "fixed", "format_named",
    "format_of", "grid_table", "probability",
]  # fmt: skip
