"""The rank procedures for independent groups, a module for each or for close kin."""

from cvtables.procedures.ranks import (
    brunner_munzel,
    bws,
    conover_iman,
    dunn,
    jonckheere,
    kruskal,
    median,
    steel,
    wilcoxon,
)

_MODULES = (kruskal, dunn, conover_iman, wilcoxon, steel, bws, median, brunner_munzel, jonckheere)
PROCEDURES = tuple(procedure for module in _MODULES for procedure in module.PROCEDURES)
