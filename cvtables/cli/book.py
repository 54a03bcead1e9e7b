"""`cvtables book`."""

import os

import click

from cvtables.cli.options import STORE, text_option
from cvtables.cli.output import NOTES_OPTION, destination, print_option
from cvtables.errors import InputError
from cvtables.tables import FORMATS, book
from cvtables.tables.books import require_printable
from cvtables.tables.renderers import BOOK_RENDERERS
from cvtables.website.pages import write_site


def _book(
    families: tuple[str, ...], alpha: str | None, format: str | None, output: str | None
) -> None:
    is_site = output is not None and output.endswith(("/", os.sep))
    if is_site and format not in (None, "html"):
        raise InputError(f"a folder gets the site, in HTML; for {format}, name a file", "format")
    target = destination(*(("html", None) if is_site else (format, output)), as_json=False)
    require_printable(FORMATS[target.format], target.options)
    if output and is_site:
        write_site(book(families, alpha=alpha), output, target.options)
    else:
        target.emit(book(families, alpha=alpha))


command = click.Command(
    "book",
    callback=_book,
    params=[
        click.Argument(["families"], nargs=-1, metavar="[FAMILY]..."),
        text_option("alpha", "LIST", "The levels. [default: 0.05,0.01, or a table's usual ones]"),
        click.Option(
            ["--format"],
            metavar="NAME",
            help=f"One of {', '.join(BOOK_RENDERERS)}. [default: by the ending of FILE, else text]",
        ),
        click.Option(
            ["-o", "--output"],
            metavar="FILE",
            help="Write to this file. A folder with its slash, as in tables/, gets a static site.",
        ),
        print_option("--caption", "Your own title for the book.", "TEXT"),
        print_option("--label", "What to put before each family's name in its label.", "NAME"),
        NOTES_OPTION,
        print_option("--standalone/--no-standalone", "A book is always a whole document."),
        STORE,
    ],
    help="Print the usual tables of every family, or of those named, with a contents page.",
)
