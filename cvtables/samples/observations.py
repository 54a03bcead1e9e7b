"""Observations sorted into groups, and perhaps blocks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Samples:
    """Observations, each with its group and perhaps its block, as `read_samples` returns them.

    Every group and every block has at least one value.

    Parameters
    ----------
    names : tuple of str
        The names of the groups.
    values : ndarray of float
        The observations, all finite.
    groups : ndarray of int
        Each value's index into `names`.
    blocks : ndarray of int, optional
        Each value's index into `block_names`, in a block design.
    block_names : tuple of str
        The names of the blocks.
    notes : tuple of str
        What was detected or dropped.
    source : str
        One sentence that says what was read, and from where.
    levels : tuple of str
        The groups in the order that was declared for them, with any that have no values. It comes
        from the option `order`, or else from a Categorical, value labels, the columns of a wide
        table or the keys of a mapping. It is empty where no order was declared.
    ordered : bool
        Whether `levels` run from low to high: `order` was given, or the Categorical is ordered.
    variable : str
        The heading of the column of values, in a long table.

    Examples
    --------
    >>> from cvtables.samples import read_samples
    >>> samples = read_samples({"a": [1.5, 2.5], "b": [4.0]})
    >>> samples.names, samples.groups.tolist()
    (('a', 'b'), [0, 0, 1])
    """

    names: tuple[str, ...]
    values: NDArray[np.float64]
    groups: NDArray[np.int64]
    blocks: NDArray[np.int64] | None = None
    block_names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    source: str = ""
    levels: tuple[str, ...] = ()
    ordered: bool = False
    variable: str = ""


@dataclass(frozen=True)
class Summaries:
    """The mean, standard deviation and size of each group, in place of its observations.

    Parameters
    ----------
    names : tuple of str
        The names of the groups.
    means : ndarray of float
        Their means.
    sds : ndarray of float
        Their standard deviations, with the divisor n - 1. That of a single value is 0.
    sizes : ndarray of int
        Their numbers of observations, each at least 1.
    notes, source, levels, ordered
        As in `Samples`.

    Examples
    --------
    >>> from cvtables.samples import read_data
    >>> summaries = read_data(b"group,mean,sd,n\\nsham,41.3,5.2,12\\nlow,47.9,6.8,9\\n")
    >>> summaries.names, summaries.sizes.tolist()
    (('sham', 'low'), [12, 9])
    """

    names: tuple[str, ...]
    means: NDArray[np.float64]
    sds: NDArray[np.float64]
    sizes: NDArray[np.int64]
    notes: tuple[str, ...] = ()
    source: str = ""
    levels: tuple[str, ...] = ()
    ordered: bool = False
