"""The families of critical values, by their names on the command line and in URLs."""

from cvtables.families import (
    closed_forms,
    duncan,
    dunnett,
    friedman,
    kruskal,
    pairwise_ranks,
    studentized_range,
    waller_duncan,
    welsch,
)
from cvtables.families.family import Family
from cvtables.messages import unknown_name

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        studentized_range.FAMILY,
        welsch.FAMILY,
        duncan.FAMILY,
        closed_forms.SCHEFFE,
        closed_forms.BONFERRONI,
        closed_forms.SIDAK,
        dunnett.FAMILY,
        waller_duncan.FAMILY,
        kruskal.H,
        kruskal.C2,
        kruskal.C3,
        pairwise_ranks.STEEL_DWASS,
        pairwise_ranks.BWS,
        friedman.FRIEDMAN,
        friedman.RANGE,
    )
}


def family_named(name: str) -> Family:
    """Underscores serve as hyphens."""
    family = FAMILIES.get(name.replace("_", "-"))
    if family is None:
        raise unknown_name("family", name, FAMILIES, "family")
    return family
