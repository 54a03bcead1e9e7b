"""Options that several commands share, and those that follow from a family's declaration."""

import json
from collections.abc import Callable, Iterable
from typing import Any

import click
import numpy as np

from cvtables.families import FAMILIES, family_named
from cvtables.families.family import Family
from cvtables.families.parameters import REQUIRED, Parameter
from cvtables.messages import did_you_mean, option, shown
from cvtables.store.location import use_store


def _serve_store(ctx: click.Context, flag: click.Parameter, folder: str | None) -> None:
    if folder is not None:
        use_store(folder)


STORE = click.Option(
    ["--store"],
    metavar="DIR",
    expose_value=False,
    callback=_serve_store,
    help="Serve a regenerated store in place of the shipped one (or set CVTABLES_STORE).",
)
JSON = click.Option(["--json", "as_json"], is_flag=True, help="Print JSON, at full precision.")


def json_text(value: Any) -> str:
    return json.dumps(value, indent=2, allow_nan=False, ensure_ascii=False)


def echo_json(value: Any) -> None:
    click.echo(json_text(value))


def text_option(name: str, metavar: str, help: str) -> click.Option:
    return click.Option([f"--{name}"], metavar=metavar, help=help)


def family_options(parameters: Iterable[Parameter]) -> list[click.Parameter]:
    """Options that keep their text, for the family to read."""
    return [
        click.Option([f"--{p.name}"], metavar=_metavar(p), help=_help(p))
        for p in parameters
        if p.kind != "ties"
    ]


def axis_options(parameters: Iterable[Parameter]) -> list[click.Parameter]:
    """Options that take lists and ranges, and may be repeated."""
    parameters = list(parameters)
    matrices = {p.name for p in parameters if p.kind == "matrix"}

    def joined(ctx: click.Context, flag: click.Parameter, texts: tuple[str, ...]) -> str | None:
        if len(texts) > 1 and flag.name in matrices and not all(t[:1].isalpha() for t in texts):
            ctx.fail(f"give --{flag.name} once, with semicolons between the rows of the matrix")
        return (";" if flag.name == "sizes" else ",").join(texts) if texts else None

    return [
        click.Option([f"--{p.name}"], metavar="LIST", multiple=True, callback=joined, help=_help(p))
        for p in parameters
    ]


class FamilyCommand(click.Command):
    """A family's subcommand. Given an unknown option, it lists those that the family takes."""

    allow_extra_args = True  # so that they can be refused with an example

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        known = [
            name
            for p in self.get_params(ctx)
            for name in (*p.opts, *p.secondary_opts)
            if name.startswith("--")
        ]
        for name in (word.split("=")[0] for word in args):
            if name.startswith("--") and name != "--" and name not in known:
                guess, listing = did_you_mean(name, known), f"takes {', '.join(known)}"
                advice = f"{guess} It {listing}" if guess else f"; it {listing}"
                ctx.fail(f"{self.name} takes no {name} here{advice}")
        rest = super().parse_args(ctx, args)
        if ctx.args and not ctx.resilient_parsing:
            example = family_named(self.name or "").example.items()
            flags = (option(name, ",".join(map(str, np.ravel(x)))) for name, x in example)
            ctx.fail(
                f"{self.name} takes its values as options, as in {' '.join(flags)}; "
                f"got {shown(' '.join(ctx.args))}"
            )
        return rest


class FamilyCommands(click.Group):
    """A command with one subcommand for each family, which `build` makes on need."""

    def __init__(self, name: str, build: Callable[[Family], click.Command], help: str) -> None:
        super().__init__(name, params=[STORE], help=help, subcommand_metavar="FAMILY [OPTIONS]")
        self._build = build

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(FAMILIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        family = family_named(cmd_name)
        command = self._build(family)
        command.params.append(STORE)
        command.short_help = family.title
        command.help = f"{family.title}. Scale: {family.scale}."
        return command


def _metavar(parameter: Parameter) -> str:
    if parameter.choices:
        return "|".join(parameter.choices)
    return {"integer": "N", "sizes": "N,N,...", "matrix": "X,X;X,X"}.get(parameter.kind, "X")


def _help(parameter: Parameter) -> str:
    default = parameter.default
    suffix = "" if default is REQUIRED or default is None else f" [default: {default}]"
    return f"{parameter.description[0].upper()}{parameter.description[1:]}.{suffix}"
