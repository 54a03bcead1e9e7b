"""Notes that say when a procedure may not hold its error rate on the data at hand.

A check looks at the data alone, never at the verdicts, and asks whether they are of a kind on which
the familywise error rate passes 1.2 alpha. A note gives the cause, and names the first of some
safer procedures whose own checks the same data pass. Checks work on many trials at once, so that
`scripts/accuracy levels` can measure both what they miss and how often they trouble ordinary data.
"""

from cvtables.procedures.cautions.blocked_pairs import blocked_pair_notes
from cvtables.procedures.cautions.checks import causes, safer_procedures
from cvtables.procedures.cautions.notes import rate_notes
from cvtables.procedures.cautions.situation import Situation

__all__ = ["Situation", "blocked_pair_notes", "causes", "rate_notes", "safer_procedures"]
