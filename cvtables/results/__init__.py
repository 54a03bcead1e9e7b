"""What a lookup returns: one number or an array of them, and how each was obtained."""

from cvtables.results.arrays import ResultArray, ResultColumns
from cvtables.results.single import (
    STATISTIC_ROUNDING,
    Attained,
    CriticalValue,
    Method,
    PValue,
    SeldomNone,
    Source,
    for_either_sign,
    jsonable,
)

__all__ = [
    "STATISTIC_ROUNDING", "Attained", "CriticalValue", "Method", "PValue", "ResultArray",
    "ResultColumns", "SeldomNone", "Source", "for_either_sign", "jsonable",
]  # fmt: skip
