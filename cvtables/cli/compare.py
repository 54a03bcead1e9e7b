"""`cvtables compare`."""

import contextlib
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from cvtables.cli.options import STORE, text_option
from cvtables.cli.output import OUTPUT_OPTIONS, Destination, destination
from cvtables.errors import InputError
from cvtables.messages import Note, option
from cvtables.option import Option
from cvtables.procedures import OPTIONS, QUESTIONS, Comparison, compare, compare_each, compare_means
from cvtables.procedures.inputs.means import MEANS_READER_OPTIONS
from cvtables.reports import plots
from cvtables.reports.table import PARTS, Part
from cvtables.samples import READING_OPTIONS

_LONGEST_METAVAR = 24
_METAVARS = {"number": "X", "integer": "N", "group": "NAME", "list": "LIST", "text": "TEXT"}
_FOR_SEVERAL = (
    Option(
        "value", "the column of values, in a long table; repeat it for several responses", "list"
    ),
    Option("by", "the column of strata, in each of which the groups are compared", "list"),
    Option("across", "how the overall p-values are adjusted over responses and strata", "text"),
)


def procedure_options(names: Iterable[str]) -> list[click.Parameter]:
    """--procedure, and the named ones of `OPTIONS`. Each is text, or None if absent."""
    chooser = click.Option(
        ["-p", "--procedure"],
        metavar="NAME",
        default="tukey",
        help="Chosen by your question; see below. [default: tukey]",
    )
    return [chooser, *(_option(OPTIONS[name]) for name in names)]


def procedure_list() -> str:
    """The procedures by the question that they answer, for the end of a command's help."""
    paragraphs = []
    for question in QUESTIONS:
        lines = [f"  {name:18}{data}" for name, data in question.advised.items()]
        others = f"also {', '.join(question.others)}" if question.others else ""
        lines += [f"  {line}" for line in textwrap.wrap(others, 74, break_on_hyphens=False)]
        paragraphs.append("\n".join(["\b", question.text, *lines]))
    return "\n\n".join(paragraphs)


def _option(declared: Option) -> click.Option:
    name = declared.name.replace("_", "-")
    text = f"{declared.description[0].upper()}{declared.description[1:]}."
    if declared.kind == "flag":
        return click.Option([f"--{name}"], is_flag=True, default=None, help=text)
    if declared.kind == "switch":
        return click.Option([f"--{name}/--no-{name}"], default=None, help=text)
    choices = "|".join(declared.choices)
    if len(choices) > _LONGEST_METAVAR:
        choices, text = "NAME", f"{text} One of {', '.join(declared.choices)}."
    return click.Option(
        [f"--{name}"],
        metavar=choices or _METAVARS[declared.kind],
        multiple=declared.kind == "list",
        callback=lambda ctx, parameter, given: None if given == () else given,
        help=text,
    )


def _compare(
    file: str | None,
    table: Part | None,
    plot: str | None,
    plot_kind: str | None,
    format: str | None,
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    target = destination(format, output, as_json)
    if plot is not None:
        plots.format_of(plot)
    elif plot_kind is not None:
        raise InputError("--plot-kind needs a file to draw in; add --plot FILE", "plot")
    kind = plots.kind_named(plot_kind)
    _require_spared(file, target.path)
    values, several = (
        options.pop("value") or (),
        {name: options.pop(name) for name in ("by", "across")},
    )
    if len(values) > 1 or any(several.values()):
        single = {
            "--plot": plot,
            "--table": table,
            **{f"--{x}": options.pop(x) for x in ("means", "se", "df")},
        }
        if given := [flag for flag, x in single.items() if x is not None]:
            raise InputError(f"{given[0]} is for one response without --by", given[0][2:])
        if file is None:
            raise InputError("give a FILE of data (- for standard input)", "data")
        results = compare_each(_source(file), value=values or None, **several, **options)
        target.emit(results)
        _warn_beside_csv(target, results.notes)
        return
    result = _result(file, value=values[0] if values else None, **options)
    if plot is not None:
        plots.save(result, plot, kind)
    target.emit(result if table is None else result.table(table))
    _warn_beside_csv(target, result.notes)


def _warn_beside_csv(target: Destination, notes: Iterable[Note]) -> None:
    """CSV has no place for notes, so those that put the verdicts in doubt go to standard error."""
    if target.format == "csv" and target.options.notes is not False:
        for note in notes:
            if note.kind in ("error rate", "order"):
                click.echo(f"Warning: {note}", err=True)


def _require_spared(file: str | None, output: str | None) -> None:
    if file is None or file == "-" or output is None:
        return
    with contextlib.suppress(OSError, RuntimeError):  # a file that is absent is not the other
        data = Path(file).expanduser()
        if data.is_file() and data.samefile(Path(output).expanduser()):
            raise InputError(f"{output!r} holds the data; name another file for -o", "output")


def _result(
    file: str | None, means: str | None, se: str | None, df: str | None, **options: Any
) -> Comparison:
    if (file is None) == (means is None):
        raise InputError("give either a FILE of data (- for standard input) or --means", "data")
    source = _source(file)
    if means is None and se is None and df is None:
        return compare(source, **options)
    usable = ("order", *(MEANS_READER_OPTIONS if means is None else ()))
    for name in READING_OPTIONS:
        if name not in usable and options.pop(name) is not None:
            raise InputError(f"{option(name)} does not apply to these means", name)
    return compare_means(source if means is None else _listed_means(means), se, df, **options)


def _source(file: str | None) -> Any:
    return sys.stdin.buffer if file == "-" else file


def _listed_means(text: str) -> dict[str, list[str]] | list[str]:
    """From 8.3,9.0,12.6 or from A=8.3,B=9.0,C=12.6."""
    items = text.split(",")
    if "=" not in text:
        return items
    named = {name: [mean] for name, _, mean in (item.rpartition("=") for item in items)}
    if len(named) < len(items) or "" in named:
        raise InputError("in --means, give each mean its own name, as in A=8.3,B=9.0", "means")
    return named


command = click.Command(
    "compare",
    callback=_compare,
    params=[
        click.Argument(["file"], required=False),
        *procedure_options(OPTIONS),
        *map(_option, (READING_OPTIONS | {each.name: each for each in _FOR_SEVERAL}).values()),
        text_option("means", "LIST", "Means in place of FILE, as 8.3,9.0 or A=8.3,B=9.0."),
        text_option("se", "X", "The standard error of one mean. With this, FILE holds means."),
        text_option("df", "X", "The degrees of freedom of --se."),
        click.Option(
            ["--table"],
            type=click.Choice(PARTS),
            help="Print only the groups, with letters and standard errors, or only the pairs.",
        ),
        text_option("plot", "FILE", "Draw the result in an .svg, .png or .pdf file."),
        text_option("plot-kind", "KIND", f"One of {', '.join(plots.KINDS)}. [default: summary]"),
        *OUTPUT_OPTIONS,
        STORE,
    ],
    help="Find which groups differ.\n\nFILE holds observations, or means with their sizes and "
    "spreads: as text, a workbook, or an SPSS or Stata file. - reads standard input.",
    epilog=procedure_list(),
)
