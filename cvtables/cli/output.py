"""Where a command's table goes, in what format, and with what caption and notes."""

import dataclasses
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from cvtables.cli.options import JSON, json_text
from cvtables.errors import InputError
from cvtables.files import save_bytes
from cvtables.tables import FORMATS, PrintOptions, format_named, format_of
from cvtables.tables.table import Printable

_GIVEN = "cvtables.print_options"  # their place in click's context


def _kept(ctx: click.Context, option: click.Parameter, value: Any) -> None:
    if value is not None:
        ctx.meta.setdefault(_GIVEN, {})[option.name] = value


def print_option(declaration: str, help: str, metavar: str | None = None) -> click.Option:
    """One of the `PrintOptions`. It does not reach the command: `destination` collects it."""
    return click.Option(
        [declaration], metavar=metavar, default=None, expose_value=False, callback=_kept, help=help
    )


FILE_OPTION = click.Option(["-o", "--output"], metavar="FILE", help="Write to this file.")
NOTES_OPTION = print_option("--notes/--no-notes", "Print the notes, or leave them out.")

OUTPUT_OPTIONS: tuple[click.Parameter, ...] = (
    click.Option(
        ["--format"],
        metavar="NAME",
        help=f"One of {', '.join(FORMATS)}. [default: by the ending of FILE, else text]",
    ),
    FILE_OPTION,
    JSON,
    print_option("--caption", "Your own title for the table.", "TEXT"),
    print_option("--label", "A name to refer to the table by, such as tab:q.", "NAME"),
    NOTES_OPTION,
    print_option(
        "--standalone/--no-standalone",
        "A whole document, or a fragment. [default: LaTeX is a fragment, HTML a whole page]",
    ),
)
"""They reach a command as `format`, `output` and `as_json`, which are for `destination`."""


@dataclass(frozen=True)
class Destination:
    """A format by its full name, a file or None for standard output, and how to print there."""

    format: str
    path: str | None
    options: PrintOptions

    def emit(self, printable: Printable) -> None:
        """Print a table, a book or a comparison."""
        self._write(printable.render(self.format, **dataclasses.asdict(self.options)))

    def emit_result(self, result: Any) -> None:
        """Print a simulation or a sample size. As JSON it is its own object, not its records."""
        if self.format == "json":
            self._write(f"{json_text(result.to_dict())}\n")
        else:
            self.emit(result.table())

    def _write(self, content: str | bytes) -> None:
        if self.path is None:
            # No table holds a colour code, so click need not search it for one.
            click.echo(content, nl=False, color=True)
        else:
            save_bytes(
                self.path, content.encode() if isinstance(content, str) else content, "output"
            )


def destination(format: str | None, output: str | None, as_json: bool) -> Destination:
    """Call this before the work, so that a slip in these options is refused at once."""
    path = None if output == "-" else output
    if format is not None:
        name = format_named(format).name
        if as_json and name != "json":
            raise InputError(f"--json contradicts --format {name}; give one of them", "format")
    elif as_json:
        name = "json"
    else:
        name = "text" if path is None else format_of(path).name
    if name == "xlsx" and path is None and sys.stdout.isatty():
        raise InputError("a workbook cannot be shown in a terminal; add -o FILE.xlsx", "format")
    if path is not None and not Path(path).expanduser().parent.is_dir():
        raise InputError(f"cannot write {path!r}: its folder does not exist", "output")
    return Destination(name, path, PrintOptions(**click.get_current_context().meta.get(_GIVEN, {})))
