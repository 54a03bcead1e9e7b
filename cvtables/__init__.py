"""Critical values for multiple comparisons.

>>> import cvtables as cv
>>> round(float(cv.tukey.critical(0.05, k=4, df=36)), 4)
3.8088
"""

import importlib
from typing import TYPE_CHECKING, Any

from cvtables import lookups
from cvtables.errors import (
    CvtablesError,
    DataError,
    InputError,
    MissingExtraError,
    StoreError,
    TooCostlyError,
)
from cvtables.families import FAMILIES
from cvtables.families.normal.protected_t import protected_t_error_rate
from cvtables.lookups import *  # noqa: F403 (an object for each family, such as `welsch`)
from cvtables.lookups.lookup import Lookup as Lookup
from cvtables.messages import did_you_mean
from cvtables.progress import showing_progress
from cvtables.results import Attained, CriticalValue, PValue, ResultArray
from cvtables.store.location import use_store
from cvtables.version import __version__

if TYPE_CHECKING:
    from cvtables.papers import paper
    from cvtables.procedures import (
        PROCEDURES,
        Comparison,
        ComparisonSet,
        Group,
        Omnibus,
        Pair,
        adjust,
        compare,
        compare_each,
        compare_estimates,
        compare_means,
        compare_model,
        compare_summaries,
    )
    from cvtables.simulation import SampleSize, Simulation, sample_size, simulate
    from cvtables.tables import Book, Table, book

__all__ = [
    "FAMILIES", "PROCEDURES", "Attained", "Book", "Comparison", "ComparisonSet", "CriticalValue",
    "CvtablesError", "DataError", "Group", "InputError", "MissingExtraError", "Omnibus", "PValue",
    "Pair", "ResultArray", "SampleSize", "Simulation", "StoreError", "Table", "TooCostlyError",
    "__version__", "adjust", "book", "compare", "compare_each", "compare_estimates",
    "compare_means", "compare_model", "compare_summaries", "paper", "protected_t_error_rate",
    "sample_size", "showing_progress", "simulate", "use_store",
]  # fmt: skip
__all__ += lookups.__all__

# The names that are not imported above come from these packages on first use, so that a stored
# lookup starts quickly. All others are in `procedures`.
_DEFERRED = {
    "SampleSize": "simulation",
    "Simulation": "simulation",
    "Table": "tables",
    "Book": "tables",
    "book": "tables",
    "paper": "papers",
    "sample_size": "simulation",
    "simulate": "simulation",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            guess = did_you_mean(name, __all__)
            raise AttributeError(f"module 'cvtables' has no attribute {name!r}{guess}")
        return getattr(
            importlib.import_module(f"cvtables.{_DEFERRED.get(name, 'procedures')}"), name
        )


def __dir__() -> list[str]:
    return __all__
