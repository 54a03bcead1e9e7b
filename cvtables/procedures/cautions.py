"""The checks of a procedure's data, for programs that make them without a comparison."""

from cvtables.procedures.checks.situation import Situation
from cvtables.procedures.steps.caution import (
    blocked_pair_notes,
    causes,
    rate_notes,
    safer_procedures,
)

__all__ = ["Situation", "blocked_pair_notes", "causes", "rate_notes", "safer_procedures"]
