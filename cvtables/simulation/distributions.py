"""The distributions that groups are drawn from."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cvtables_generators.arrays import Floats

DistributionName = Literal[
    "normal", "uniform", "exponential", "mirrored-exponential", "lognormal", "chi-square", "cauchy",
    "rounded", "1-to-5", "ceiling", "clipped", "sparse",
]  # fmt: skip

_CLIPPED_AT = 0.385  # 35% of standard normal values lie beyond each end
_SPARSE_THRESHOLD = 1.880793608151251  # a standard normal value exceeds this 3% of the time


@dataclass(frozen=True)
class Distribution:
    """The distribution of X, and how `shift + scale * X` is recorded.

    Attributes
    ----------
    symmetric : bool
        Whether X is symmetric about 0. Otherwise a change of scale is a change of location too.
    draw : callable
        Draws X, given a generator, a shape and the degrees of freedom.
    quantile : callable
        The quantiles of X, given probabilities and the degrees of freedom.
    mean : callable
        The mean of X, or its centre of symmetry, given the degrees of freedom.
    record : callable, optional
        What is written down of a value, where that is not the value itself. Such data have ties.

    Examples
    --------
    >>> import numpy as np
    >>> from cvtables.simulation import DISTRIBUTIONS
    >>> DISTRIBUTIONS["1-to-5"].record(np.array([-4.0, 0.2, 1.3]))
    array([1., 3., 4.])
    """

    symmetric: bool
    draw: Callable[[np.random.Generator, tuple[int, int], float], Floats]
    quantile: Callable[[Floats, float], Floats]
    mean: Callable[[float], float] = lambda df: 0.0
    record: Callable[[Floats], Floats] | None = None

    def recorded(self, values: Floats) -> Floats:
        """The values as they are written down."""
        return values if self.record is None else self.record(values)


def _normal_quantile(p: Floats, df: float) -> Floats:
    from scipy.special import ndtri

    return np.asarray(ndtri(p))


def _chi_square_quantile(p: Floats, df: float) -> Floats:
    from scipy.special import chdtri

    return np.asarray(chdtri(df, 1 - p))


_NORMAL = Distribution(True, lambda rng, shape, df: rng.standard_normal(shape), _normal_quantile)

DISTRIBUTIONS: dict[str, Distribution] = {
    "normal": _NORMAL,
    "uniform": Distribution(
        True, lambda rng, shape, df: rng.uniform(-0.5, 0.5, shape), lambda p, df: p - 0.5
    ),
    "exponential": Distribution(
        False,
        lambda rng, shape, df: rng.standard_exponential(shape),
        lambda p, df: -np.log1p(-p),
        lambda df: 1.0,
    ),
    "mirrored-exponential": Distribution(
        False,
        lambda rng, shape, df: -rng.standard_exponential(shape),
        lambda p, df: np.log(p),
        lambda df: -1.0,
    ),
    "lognormal": Distribution(
        False,
        lambda rng, shape, df: rng.lognormal(size=shape),
        lambda p, df: np.exp(_normal_quantile(p, df)),
        lambda df: math.exp(0.5),
    ),
    "chi-square": Distribution(
        False, lambda rng, shape, df: rng.chisquare(df, shape), _chi_square_quantile, lambda df: df
    ),
    "cauchy": Distribution(
        True,
        lambda rng, shape, df: rng.standard_cauchy(shape),
        lambda p, df: np.tan(np.pi * (p - 0.5)),
    ),
    "rounded": replace(_NORMAL, record=lambda x: np.round(2 * x) / 2),
    "1-to-5": replace(_NORMAL, record=lambda x: np.clip(3 + np.round(x), 1, 5)),
    "ceiling": replace(_NORMAL, record=lambda x: np.minimum(x, 0.0)),
    "clipped": replace(_NORMAL, record=lambda x: np.clip(x, -_CLIPPED_AT, _CLIPPED_AT)),
    "sparse": replace(_NORMAL, record=lambda x: (x > _SPARSE_THRESHOLD).astype(float)),
}
"""Every distribution of `simulate`, by name. The last five are records of a normal value."""
