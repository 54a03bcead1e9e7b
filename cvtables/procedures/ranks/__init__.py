"""The rank procedures for independent groups, a module for each or for close kin."""

from cvtables.procedures.ranks import conover_iman, dunn, kruskal, pairwise

_MODULES = (kruskal, dunn, conover_iman, pairwise)
PROCEDURES = tuple(procedure for module in _MODULES for procedure in module.PROCEDURES)
