"""The procedures for means, a module for each or for close kin."""

from cvtables.procedures.means import (
    hsu,
    largest_t,
    multiple_range,
    regwf,
    single_step,
    waller_duncan,
    welch,
    williams,
)

_MODULES = (single_step, multiple_range, regwf, waller_duncan, largest_t, williams, hsu, welch)
PROCEDURES = tuple(procedure for module in _MODULES for procedure in module.PROCEDURES)
