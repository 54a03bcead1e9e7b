"""`cvtables simulate`."""

from typing import Any

import click

from cvtables.cli.compare import procedure_list, procedure_options
from cvtables.cli.options import STORE, text_option
from cvtables.cli.output import OUTPUT_OPTIONS, destination
from cvtables.procedures import OPTIONS
from cvtables.simulation import DISTRIBUTIONS, simulate
from cvtables.simulation.running import DEFAULT_TRIALS

SCENARIO_OPTIONS = (
    text_option("scales", "X,X,...", "What each group is first multiplied by. [default: 1]"),
    text_option("distribution", "NAME", f"One of {', '.join(DISTRIBUTIONS)}. [default: normal]"),
    text_option("df", "X", "The degrees of freedom of the chi-square. [default: 2]"),
    text_option("blocks", "N", "Spread each group evenly over this many complete blocks."),
    text_option("block-size", "N", "Incomplete blocks: every subset of this many groups."),
)
"""The options that describe the groups, besides their sizes and shifts."""


def _simulate(format: str | None, output: str | None, as_json: bool, **options: Any) -> None:
    target = destination(format, output, as_json)
    target.emit_result(simulate(**{name: x for name, x in options.items() if x is not None}))


command = click.Command(
    "simulate",
    callback=_simulate,
    params=[
        click.Option(["--sizes"], metavar="N,N,...", required=True, help="The groups' sizes."),
        text_option("shifts", "X,X,...", "What is added to each group. [default: 0]"),
        *SCENARIO_OPTIONS,
        click.Option(
            ["--coverage/--no-coverage"],
            default=True,
            help="Whether to check the intervals, which takes time in large rank tests.",
        ),
        text_option("trials", "N", f"The number of trials. [default: {DEFAULT_TRIALS}]"),
        text_option("seed", "N", "The seed of the trials. [default: 0]"),
        *procedure_options(name for name in OPTIONS if name != "seed"),
        *OUTPUT_OPTIONS,
        STORE,
    ],
    help="Estimate a procedure's error rates and power.\n\nThe groups are named 1, 2, and so on.",
    epilog=procedure_list(),
)
