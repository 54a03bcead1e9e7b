"""The normal-theory families, a module each."""

from cvtables.families.normal import (
    bonferroni,
    duncan,
    dunnett,
    scheffe,
    sidak,
    studentized_range,
    waller_duncan,
    welsch,
)

FAMILIES = (
    studentized_range.FAMILY,
    welsch.FAMILY,
    duncan.FAMILY,
    scheffe.FAMILY,
    bonferroni.FAMILY,
    sidak.FAMILY,
    dunnett.FAMILY,
    waller_duncan.FAMILY,
)
