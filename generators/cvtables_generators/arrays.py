"""The array types that the generators exchange, and arrays that suit vector instructions."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_CACHE_LINE = 64


def lane_array(dtype: DTypeLike, *shape: int) -> NDArray[Any]:
    """An array of zeros that starts on a cache line, for loops that use vector instructions.

    A vector that lies across two cache lines takes twice as long to load.
    """
    size = math.prod(shape)
    spare = np.zeros(size + _CACHE_LINE, dtype)
    skipped = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[skipped : skipped + size].reshape(shape)
