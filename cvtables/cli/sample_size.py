"""`cvtables sample-size`."""

from typing import Any

import click

from cvtables.cli.compare import procedure_list, procedure_options
from cvtables.cli.options import STORE, text_option
from cvtables.cli.output import OUTPUT_OPTIONS, destination
from cvtables.cli.simulate import SCENARIO_OPTIONS
from cvtables.procedures import OPTIONS
from cvtables.reports import plots
from cvtables.simulation import sample_size
from cvtables.simulation.power import KINDS


def _sample_size(
    plot: str | None, format: str | None, output: str | None, as_json: bool, **options: Any
) -> None:
    target = destination(format, output, as_json)
    if plot is not None:
        plots.format_of(plot)
    found = sample_size(**{name: x for name, x in options.items() if x is not None})
    if plot is not None:
        found.plot(plot)
    target.emit_result(found)


command = click.Command(
    "sample-size",
    callback=_sample_size,
    params=[
        click.Option(["--shifts"], metavar="X,X,...", required=True, help="Each group's mean."),
        text_option("power", "X", "The power to reach. [default: 0.8]"),
        text_option("kind", "KIND", f"One of {', '.join(KINDS)}. [default: per-pair]"),
        *SCENARIO_OPTIONS,
        text_option("trials", "N", "The most trials at one size. [default: two seconds' worth]"),
        text_option("seed", "N", "The seed of the trials. [default: 0]"),
        *procedure_options(name for name in OPTIONS if name != "seed"),
        text_option("plot", "FILE", "Draw the power against n in an .svg, .png or .pdf file."),
        *OUTPUT_OPTIONS,
        STORE,
    ],
    help="Find the least n a group that reaches a power.\n\nThe groups are named 1, 2, and so on.",
    epilog=procedure_list(),
)
