"""The rank procedures for independent groups, a module for each or for close kin."""

from cvtables.procedures.ranks import (
    brunner_munzel,
    bws,
    joint_ranks,
    jonckheere,
    median,
    rank_sums,
)

_MODULES = (joint_ranks, rank_sums, bws, median, brunner_munzel, jonckheere)
PROCEDURES = tuple(procedure for module in _MODULES for procedure in module.PROCEDURES)
