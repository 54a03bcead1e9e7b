"""The largest t ratio, or absolute t ratio, of any set of contrasts.

`tail`, `quantile` and `seconds` take the contrasts' correlation matrix. They are imported on first
use, so that the modules `contrasts` and `correlations` can be had without scipy and numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cvtables_generators.normal.max_t.distribution import quantile, seconds, tail

__all__ = ["quantile", "seconds", "tail"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(importlib.import_module(f"{__name__}.distribution"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
