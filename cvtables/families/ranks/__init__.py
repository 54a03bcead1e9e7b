"""The rank families, a module for each, or for those that are counted together."""

from cvtables.families.ranks import controls, friedman, kruskal, pairwise, trends, wilcoxon

FAMILIES = (
    kruskal.H,
    kruskal.C2,
    kruskal.C3,
    pairwise.STEEL_DWASS,
    pairwise.BWS,
    friedman.FRIEDMAN,
    friedman.RANGE,
    wilcoxon.MANN_WHITNEY,
    wilcoxon.SIGNED_RANK,
    controls.STEEL,
    trends.JONCKHEERE,
    trends.PAGE,
    controls.FRIEDMAN_CONTROL,
)
