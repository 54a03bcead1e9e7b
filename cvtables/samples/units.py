"""Replaces the several values of each experimental unit, such as a subject, by their mean."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.samples.labels import Labels
from cvtables.samples.observations import Samples
from cvtables_generators.arrays import Integers

_ROUNDING = 1e-15  # of a sum, relative to the sum of its terms' sizes


def means_of_units(samples: Samples, units: Labels, columns: Sequence[str]) -> Samples:
    """One value for each unit in each group. The `units` were read from these `columns`."""
    cells = units.codes * len(samples.names) + samples.groups
    _, firsts, places, counts = np.unique(cells, True, True, True)
    if len(firsts) == len(samples.names):
        message = f"each group has a single unit of {listed(columns)}, so nothing is replicated"
        raise DataError(f"{message}; check {option('unit')}", "unit")
    blocks = None
    if samples.blocks is not None:
        blocks = samples.blocks[firsts]
        if (elsewhere := blocks[places] != samples.blocks).any():
            raise DataError(
                f"the unit {quoted(units.names[units.codes[elsewhere.argmax()]])} has values of "
                "one group in several blocks. If it was measured in each, leave out the blocks. If "
                f"each block numbers its own units, name that column too in {option('unit')}",
                "unit",
            )

    sums, sizes = (np.bincount(places, x) for x in (samples.values, np.abs(samples.values)))
    means = np.where(np.abs(sums) < _ROUNDING * sizes, 0.0, sums / counts)

    notes = list(samples.notes)
    if counts.min() < counts.max():
        notes.append(
            f"The units have unequal numbers of values, from {counts.min()} to {counts.max()}. "
            "Each mean counts once, although those of fewer values are less precise."
        )
    labels = units.codes[firsts]
    if len(np.unique(labels)) < len(labels) and not _are_the_blocks(labels, blocks):
        notes.append(
            f"A label of {listed(columns)} stands in several groups, and was taken for another "
            f"unit in each. If it is the same one, name it as the {option('block')}."
        )
    source = f"{samples.source} Averaged them to {len(means):,} means, by {listed(columns)}."
    groups = samples.groups[firsts]
    return replace(
        samples, values=means, groups=groups, blocks=blocks, notes=tuple(notes), source=source
    )


def _are_the_blocks(labels: Integers, blocks: Integers | None) -> bool:
    """Whether each block is one unit, whose values in the several groups are therefore matched."""
    if blocks is None:
        return False
    return len(np.unique(np.column_stack([blocks, labels]), axis=0)) == len(np.unique(blocks))
