"""The types of the families' arguments."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integer: TypeAlias = int | np.integer[Any]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]

Counts: TypeAlias = Iterable[int] | NDArray[Any]
"""Whole numbers, such as the sizes of groups."""

Axis: TypeAlias = Number | str | Iterable[Number | str]
"""The values along one side of a table: one, several, or text such as "5..20,24,inf"."""

Designs: TypeAlias = Counts | str | Iterable[Counts | str]
"""The sizes of one design or of several; as text, "5,5,5;4,5,6"."""

Rows: TypeAlias = ArrayLike | Iterable[Iterable[Any]]
"""A matrix, or its name, or text such as "1,-1,0;1/2,1/2,-1"."""
