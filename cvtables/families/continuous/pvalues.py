"""P-values of continuous statistics, as results."""

import numpy as np

from cvtables.results import Method, PValue
from cvtables_generators.arrays import Floats


def computed_pvalues(method: Method, values: Floats, errors: Floats) -> list[PValue]:
    """A tail that underflows is reported as 0, with the least float as its error."""
    errors = np.maximum(errors, np.finfo(np.float64).smallest_subnormal)
    return [
        PValue(value, method, "computed", error)
        for value, error in zip(values.tolist(), errors.tolist(), strict=True)
    ]
