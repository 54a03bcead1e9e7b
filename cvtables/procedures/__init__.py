"""Multiple comparisons of data.

Each procedure is written once, over a leading axis of trials: `compare` runs a batch of one, and
the simulation runs the same code on many.
"""

from cvtables.option import Option
from cvtables.procedures.comparing import READER_OPTIONS, compare, compare_means, seconds
from cvtables.procedures.declaration import Procedure, Scale
from cvtables.procedures.options import OPTIONS
from cvtables.procedures.registry import PROCEDURES, procedure_named
from cvtables.procedures.result import Comparison, Group, Omnibus, Pair

__all__ = [
    "OPTIONS", "PROCEDURES", "READER_OPTIONS", "Comparison", "Group", "Omnibus", "Option", "Pair",
    "Procedure", "Scale", "compare", "compare_means", "procedure_named", "seconds",
]  # fmt: skip
