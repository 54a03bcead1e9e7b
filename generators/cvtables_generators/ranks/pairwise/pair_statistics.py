"""What the exact counts need to know of W and of B."""

from collections.abc import Callable
from dataclasses import dataclass

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.pairwise import keys, state_counts
from cvtables_generators.ranks.pairwise.state_counts import Merging, PointSample


@dataclass(frozen=True)
class PairStatistic:
    """The statistic of one pair, as an integer key that grows with each observation.

    `keys` says how to build and read the keys of a design, and `largest_key` bounds them. The rest
    forecasts the cost: the logarithm of the number of `distinct_keys` of each pair, how far the
    states merge, and the floating-point `terms` that one observation adds to a pair.
    """

    keys: Callable[[Groups], keys.Keys]
    largest_key: Callable[[Groups], int]
    distinct_keys: Callable[[PointSample], Floats]
    merging: Merging
    terms: int


WILCOXON = PairStatistic(
    keys.w_keys,
    lambda design: design.sizes[-1] * design.sizes[-2] << keys.tie_bits(design),
    state_counts.distinct_w_keys,
    Merging(0.94, 0.05, 2.1, 0.5),
    terms=0,
)
BWS = PairStatistic(
    keys.b_keys,
    lambda design: 0,  # the keys of B are scaled so that they always fit
    state_counts.distinct_b_keys,
    Merging(0.92, 0.6, 0.1, 1.2),
    terms=1,
)
