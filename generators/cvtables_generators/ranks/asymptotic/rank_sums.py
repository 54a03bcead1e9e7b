"""The limits of the statistics of rank sums: chi-square, or the range of normal variables."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.normal import closed_forms, studentized_range
from cvtables_generators.normal.root_f import EPSILON, UNDERFLOW
from cvtables_generators.ranks.designs import Design, Groups
from cvtables_generators.ranks.statistic import LimitEngine
from cvtables_generators.work import Cost

MOST_GROUPS = studentized_range.MOST_MEANS

_COST = Cost(0.01)


def variance(design: Design) -> float:
    """The variance of the midranks, with the divisor N - 1. For blocks it is summed over them."""
    if isinstance(design, Groups):
        n, blocks, runs = design.observations, 1, design.ties or ()
    else:
        n, blocks = design.k, design.blocks
        runs = tuple(run for block in design.ties or () for run in block)
    tied = sum(count * (run**3 - run) for run, count in Counter(runs).items())
    return (blocks * (n**3 - n) - tied) / (12 * (n - 1))


def _chi_square_quantile(design: Design, alpha: float) -> tuple[float, float]:
    chi, error = map(float, closed_forms.scheffe_quantile(alpha, design.k, math.inf))
    return chi**2, 2 * chi * error


def _chi_square_tail(design: Design, values: Floats) -> tuple[Floats, Floats]:
    return closed_forms.scheffe_tail(np.sqrt(np.maximum(values, 0.0)), design.k, math.inf)


def _scaled_range(unit: Callable[[Design], float]) -> LimitEngine:
    """The limit of a statistic that is `unit(design)` times the range of k normal variables."""

    def quantile(design: Design, alpha: float) -> tuple[float, float]:
        value = unit(design) * float(studentized_range.isf(alpha, design.k, math.inf))
        return value, value * float(studentized_range.relative_error(design.k))

    def tail(design: Design, values: Floats) -> tuple[Floats, Floats]:
        q = np.maximum(values, 0.0) / unit(design)
        tails = np.asarray(studentized_range.sf(q, design.k, math.inf))
        # The rounding of q is magnified by q^2 / 2, which is about twice the size of the log tail.
        rounding = -8 * EPSILON * np.log(tails + UNDERFLOW)
        relative = studentized_range.relative_error(design.k) + rounding
        return tails, np.asarray(tails * relative + UNDERFLOW)

    return LimitEngine(lambda design: _COST, quantile, tail)


CHI_SQUARE = LimitEngine(lambda design: _COST, _chi_square_quantile, _chi_square_tail)

LARGEST_D = _scaled_range(lambda design: math.sqrt(variance(design) / 2))
"""In unequal groups this is the Tukey-Kramer form, whose limiting size is at most alpha."""

RANGE = _scaled_range(
    lambda design: math.sqrt(
        variance(design) * (design.sizes[0] if isinstance(design, Groups) else 1)
    )
)
