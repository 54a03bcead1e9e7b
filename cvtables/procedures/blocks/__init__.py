"""The procedures for block designs and repeated measures, a module for each or for close kin."""

from cvtables.procedures.blocks import friedman, gaps, paired_t, signs

_MODULES = (paired_t, signs, friedman, gaps)
PROCEDURES = tuple(procedure for module in _MODULES for procedure in module.PROCEDURES)
