"""The procedures for means, a module for each or for close kin."""

from cvtables.procedures.means import (
    anom,
    dunnett,
    hsu,
    max_t,
    maximum_modulus,
    multiple_range,
    regwf,
    scheffe,
    t_tests,
    tukey,
    waller_duncan,
    welch,
    williams,
)

_MODULES = (
    *(tukey, t_tests, scheffe, maximum_modulus, multiple_range, regwf, waller_duncan),
    *(dunnett, williams, hsu, anom, max_t, welch),
)
PROCEDURES = tuple(procedure for module in _MODULES for procedure in module.PROCEDURES)
