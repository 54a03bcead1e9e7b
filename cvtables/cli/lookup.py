"""`cvtables lookup`."""

import click

from cvtables.cli.options import JSON, FamilyCommand, FamilyCommands, echo_json, family_options
from cvtables.families.family import Family
from cvtables.wording import describe_critical


def _build(family: Family) -> click.Command:
    def lookup(as_json: bool, **given: str | None) -> None:
        arguments = family.check(given, family.critical_parameters, text=True)
        result = family.solve([arguments])[0]
        if as_json:
            echo_json(result.to_dict())
        else:
            click.echo("\n".join(describe_critical(family.symbol, result, family.small_rejects)))

    options = family_options(family.with_shorthand(family.critical_parameters).values())
    return FamilyCommand(family.name, callback=lookup, params=[*options, JSON])


command = FamilyCommands("lookup", _build, "Print a critical value, and how it was obtained.")
