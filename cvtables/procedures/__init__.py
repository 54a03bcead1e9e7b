"""Multiple comparisons of data.

Each procedure is declared in a module of `means`, `ranks` or `blocks`; the other modules are the
machinery. A procedure is written once, over a leading axis of trials: `compare` runs a batch of
one, and the simulation runs the same code on many.
"""

from cvtables.option import Option
from cvtables.procedures.adjustments import adjust
from cvtables.procedures.comparing import READER_OPTIONS, compare, seconds
from cvtables.procedures.from_estimates import compare_estimates, compare_means
from cvtables.procedures.from_model import compare_model
from cvtables.procedures.from_summaries import compare_summaries
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.questions import QUESTIONS, Question
from cvtables.procedures.registry import PROCEDURES, procedure_named
from cvtables.reports.comparison import Comparison
from cvtables.reports.findings import Group, Omnibus, Pair, Scale

__all__ = [
    "OPTIONS", "PROCEDURES", "QUESTIONS", "READER_OPTIONS", "Comparison", "Group", "Omnibus",
    "Option", "Pair", "Procedure", "Question", "Scale", "adjust", "compare", "compare_estimates",
    "compare_means", "compare_model", "compare_summaries", "procedure_named", "seconds",
]  # fmt: skip
