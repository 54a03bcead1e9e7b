"""The null distribution of the largest abs(W) without ties, from the joint counts of all the U.

The box of a design is an array that counts the arrangements for each combination of Mann-Whitney
statistics. It has an axis for each pair of groups g < h, indexed by the number of comparisons in
which g has the larger value. The largest observation belongs to some group, and wins all its
comparisons. So a box is a sum of shifted boxes of the designs that have one observation less. Only
designs with ascending sizes are kept.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.designs import Sizes
from cvtables_generators.ranks.law import Law, law_from_counts
from cvtables_generators.ranks.pairwise.keys import absolute_w, rank_spread
from cvtables_generators.work import Progress


def boxes(largest: Sizes, progress: Progress) -> Iterator[tuple[Sizes, Floats]]:
    """Yield each design up to `largest` with its box, smallest first. Groups may be empty."""
    layers = list(_designs(largest))
    cells, done = sum(math.prod(_shape(sizes)) for layer in layers for sizes in layer), 0
    empty = (0,) * len(largest)
    known = {empty: np.ones(_shape(empty))}
    for layer in layers:
        smaller, known = known, {}
        for sizes in layer:
            box = known[sizes] = np.zeros(_shape(sizes))
            for group in np.flatnonzero(sizes):
                _add_largest(box, sizes, int(group), smaller)
                progress(done / cells)
            done += box.size
            yield sizes, box


def law(sizes: Sizes, progress: Progress) -> Law:
    return next(law_of(*entry) for entry in boxes(sizes, progress) if entry[0] == sizes)


def law_of(sizes: Sizes, box: Floats) -> Law:
    """The null distribution of the largest abs(W), from the box of a design.

    The outermost face of the box on some axis holds the arrangements with the largest abs(W). Faces
    are summed and removed in descending order of abs(W). Reversing the ranks mirrors the box, so
    opposite faces have equal sums.
    """
    faces = []
    for axis, (n, m) in enumerate(itertools.combinations(sizes, 2)):
        values = absolute_w(np.arange(n * m, -1.0, -2), n, m, rank_spread(n + m))
        faces += [(value, axis) for value in values.tolist()]
    faces.sort(reverse=True)
    counts = np.zeros(len(faces))
    for place, (_, axis) in enumerate(faces):
        if box.size:
            layers = box.swapaxes(0, axis)
            counts[place] = min(len(layers), 2) * layers[0].sum()
            box = layers[1:-1].swapaxes(0, axis)
    return law_from_counts(np.array([value for value, _ in faces]), counts)


def _designs(largest: Sizes) -> Iterator[list[Sizes]]:
    layer = [(0,) * len(largest)]
    for _ in range(sum(largest)):
        grown = {_changed(sizes, g, 1) for sizes in layer for g in range(len(largest))}
        layer = sorted(s for s in grown if s == tuple(sorted(map(min, s, largest))))
        yield layer


def _changed(sizes: Sizes, group: int, change: int) -> Sizes:
    return (*sizes[:group], sizes[group] + change, *sizes[group + 1 :])


def _shape(sizes: Sizes) -> Sizes:
    return tuple(n * m + 1 for n, m in itertools.combinations(sizes, 2))


def _add_largest(box: Floats, sizes: Sizes, group: int, smaller: dict[Sizes, Floats]) -> None:
    """Add the arrangements whose largest observation is in `group`."""
    rest = _changed(sizes, group, -1)
    order = sorted(range(len(rest)), key=rest.__getitem__)
    stored_pairs = list(itertools.combinations(order, 2))
    pairs = list(itertools.combinations(range(len(rest)), 2))
    axes = [stored_pairs.index((g, h) if (g, h) in stored_pairs else (h, g)) for g, h in pairs]
    senses = tuple(slice(None, None, 1 if pair in stored_pairs else -1) for pair in pairs)
    source = smaller[tuple(sorted(rest))].transpose(axes)[senses]
    wins = (sizes[h] if g == group else 0 for g, h in pairs)
    box[tuple(slice(w, w + length) for w, length in zip(wins, source.shape, strict=True))] += source
