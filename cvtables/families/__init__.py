"""The families of critical values, by their names on the command line and in URLs.

A *family* is one statistic over all its designs and significance levels. A *cell* is the checked
arguments of one critical value, as in one cell of a printed table. A *generator* is the numerical
method, in `cvtables_generators`, that computes a value.

Each family is declared in a module of `normal` or `ranks`. The other modules are shared:
`continuous` serves the normal-theory families, and `discrete` the rank families.
"""

from cvtables.families import normal, ranks
from cvtables.families.family import Family
from cvtables.messages import unknown_name

FAMILIES: dict[str, Family] = {
    family.name: family for family in (*normal.FAMILIES, *ranks.FAMILIES)
}

_BY_ANY_NAME = FAMILIES | {
    alias: family for family in FAMILIES.values() for alias in family.aliases
}


def family_named(name: str) -> Family:
    """The family with this name or alias. Underscores serve as hyphens."""
    family = _BY_ANY_NAME.get(name.replace("_", "-").lower())
    if family is None:
        raise unknown_name("family", name, _BY_ANY_NAME, "family")
    return family
