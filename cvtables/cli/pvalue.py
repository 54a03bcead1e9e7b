"""`cvtables pvalue`."""

import click

from cvtables.cli.options import JSON, FamilyCommand, FamilyCommands, echo_json, family_options
from cvtables.families.family import Family
from cvtables.families.parameters import STATISTIC
from cvtables.wording import describe_pvalue, rounding_note


def _build(family: Family) -> click.Command:
    def pvalue(statistic: str, as_json: bool, **given: str | None) -> None:
        observed = STATISTIC.read(statistic)
        arguments = family.check(given, family.pvalue_parameters, text=True)
        result = family.pvalue(observed, **arguments)
        if as_json:
            echo_json(result.to_dict())
        else:
            click.echo("\n".join([*describe_pvalue(result), *rounding_note(statistic, result)]))

    options = family_options(family.with_shorthand(family.pvalue_parameters).values())
    return FamilyCommand(
        family.name,
        callback=pvalue,
        params=[click.Argument(["statistic"]), *options, JSON],
        context_settings={"ignore_unknown_options": True},  # for a negative statistic
    )


command = FamilyCommands("pvalue", _build, "Print the p-value of an observed statistic.")
