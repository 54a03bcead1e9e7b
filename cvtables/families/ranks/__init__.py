"""The rank families, a module for each, or for those that are counted together."""

from cvtables.families.ranks import bws, friedman, kruskal, steel_dwass

FAMILIES = (
    kruskal.H,
    kruskal.C2,
    kruskal.C3,
    steel_dwass.FAMILY,
    bws.FAMILY,
    friedman.FRIEDMAN,
    friedman.RANGE,
)
