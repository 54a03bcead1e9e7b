"""Multiple comparisons of data.

The entry points are in `inputs`, and all lead to the five steps of `comparing`. Each procedure is
declared in a module of `means`, `ranks` or `blocks`. It is written once, over a leading axis of
trials: `compare` runs a batch of one, and the simulation runs the same code on many.
"""

from cvtables.messages import Note
from cvtables.option import Option
from cvtables.procedures.inputs.each import compare_each
from cvtables.procedures.inputs.means import compare_estimates, compare_means
from cvtables.procedures.inputs.model import compare_model
from cvtables.procedures.inputs.observations import (
    READER_OPTIONS,
    compare,
    compare_summaries,
    seconds,
)
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.registry import PROCEDURES, QUESTIONS, Question, procedure_named
from cvtables.procedures.steps.adjust import adjust
from cvtables.reports.comparison import Comparison
from cvtables.reports.comparison_set import ComparisonSet
from cvtables.reports.findings import Group, Omnibus, Pair, Scale

__all__ = [
    "OPTIONS", "PROCEDURES", "QUESTIONS", "READER_OPTIONS", "Comparison", "ComparisonSet", "Group",
    "Note", "Omnibus", "Option", "Pair", "Procedure", "Question", "Scale", "adjust", "compare",
    "compare_each", "compare_estimates", "compare_means", "compare_model", "compare_summaries",
    "procedure_named", "seconds",
]  # fmt: skip
