"""Dunnett's comparisons of each treatment with a control."""

from cvtables.procedures.means import largest_t
from cvtables.procedures.means.pooled import ratio_procedure

PROCEDURES = (
    ratio_procedure(
        "dunnett",
        "Dunnett's comparisons with a control",
        largest_t.largest_t_tests,
        seconds=largest_t.seconds,
        own_options=("control", "sides", "step_down"),
        target="control",
    ),
)
