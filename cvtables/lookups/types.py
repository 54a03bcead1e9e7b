"""The types of the families' arguments."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integer: TypeAlias = int | np.integer[Any]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]

Counts: TypeAlias = Iterable[int] | NDArray[Any]
"""Whole numbers, such as the sizes of groups."""

Axis: TypeAlias = Number | str | Iterable[Number | str]
"""The values along one side of a table: one, several, or text such as "5..20,24,inf"."""

Designs: TypeAlias = Counts | str | Iterable[Counts | str]
"""The sizes of one design or of several; as text, "5,5,5;4,5,6"."""
