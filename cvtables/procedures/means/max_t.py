"""Any contrasts, against the exact distribution of their largest t (Hothorn and others, 2008)."""

from cvtables.procedures.means import largest_t
from cvtables.procedures.means.pooled import CHOSEN, ratio_procedure

PROCEDURES = (
    ratio_procedure(
        "max-t",
        "Simultaneous tests by the largest t",
        largest_t.largest_t_tests,
        seconds=largest_t.seconds,
        own_options=("contrasts", *CHOSEN, "step_down", "tolerance"),
    ),
)
