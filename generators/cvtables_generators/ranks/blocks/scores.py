"""The scores within complete blocks, and the statistics as functions of their sums."""

import itertools
import math
from collections import Counter

from cvtables_generators.ranks.designs import Blocks
from cvtables_generators.ranks.rank_sums.forms import Form
from cvtables_generators.ranks.rank_sums.scores import Scores, midrank_scores
from cvtables_generators.ranks.rank_sums.states import Packing

Kinds = list[tuple[Scores, int]]
"""For each pattern of ties: the scores of such a block, and the number of such blocks.

All the scores are in the same unit.
"""


def block_kinds(design: Blocks) -> Kinds:
    """Group the blocks of a design by their patterns of ties.

    Untied blocks come first, since their sums take fewer values. A block whose values are all equal
    changes no statistic, and is left out.
    """
    tied = design.ties or ()
    patterns = Counter({(1,) * design.k: design.blocks - len(tied)})
    patterns.update(tied)
    kept = [(runs, blocks) for runs, blocks in patterns.items() if blocks and len(runs) > 1]
    unit = math.gcd(*{sum(pair) for runs, _ in kept for pair in itertools.pairwise(runs)})
    return [(midrank_scores(runs, unit), blocks) for runs, blocks in kept]


def packing(k: int, kinds: Kinds) -> Packing:
    """The layout of a state. Within one block, each treatment is a group of one observation."""
    return Packing((1,) * k, sum(int(scores.values[-1]) * blocks for scores, blocks in kinds))


def _range(k: int, kinds: Kinds) -> Form:
    """The range of the rank sums is the largest difference of two of them."""
    pairs = [(i, j, 1, 1, 1) for i, j in itertools.combinations(range(k), 2)]
    unit = kinds[0][0].unit if kinds else 0
    return Form(pairs, False, unit**2, 4, packing(k, kinds).largest_sum ** 2)


def _friedman(k: int, kinds: Kinds) -> Form:
    """Friedman's statistic is a multiple of the sum of the squares of those same differences."""
    each = _range(k, kinds)
    spread = sum(scores.spread * blocks for scores, blocks in kinds)
    return Form(each.pairs, True, k - 1, spread, len(each.pairs) * each.largest_key)


_FORMS = {"friedman": _friedman, "friedman-range": _range}


def block_form(statistic: str, k: int, kinds: Kinds) -> Form:
    """The `Form` of the named statistic, for `k` treatments in blocks of these kinds."""
    if statistic not in _FORMS:
        raise ValueError(f"{statistic!r} is not a statistic of blocks; use {' or '.join(_FORMS)}")
    return _FORMS[statistic](k, kinds)
