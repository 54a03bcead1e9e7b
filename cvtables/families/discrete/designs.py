"""The kinds of design that rank families have: their parameters, and their rows in a file."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import parameters
from cvtables.families.family import Layout
from cvtables.families.parameters import Arguments, Parameter, Shorthand
from cvtables_generators.arrays import Integers
from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import Blocks, Design, Groups, SidedBlocks, SidedGroups
from cvtables_generators.ranks.statistics import RankStatistic

Row = tuple[int, ...]
"""A design, as its `DesignKind` writes it."""


@dataclass(frozen=True)
class DesignKind:
    """A kind of design, such as independent groups or complete blocks.

    Parameters
    ----------
    parameters : tuple of Parameter
        How a user names a design. `shorthand` may offer another way.
    of_cell : callable
        The design for checked arguments, in the standard form for a statistic. It refuses
        arguments that do not fit together.
    columns : str
        The meaning of a design's row in a file.
    row, of_row : callable
        From an untied design to its row of positive integers, and back. `row` must be a named
        function, since it is pickled for a cluster.
    layout : Layout
        The usual printed table.
    arrangement_count, every_arrangement, random_arrangements : callable
        The equally likely outcomes, in the form that a statistic's `definition` takes.
    """

    parameters: tuple[Parameter, ...]
    of_cell: Callable[[Arguments, RankStatistic], Design]
    columns: str
    row: Callable[[Any], tuple[int, ...]]
    of_row: Callable[[Sequence[int]], Design]
    layout: Layout
    shorthand: Shorthand | None = None
    arrangement_count: Callable[[Any], int] = reference.arrangement_count
    every_arrangement: Callable[[Any], Integers] = reference.every_arrangement
    random_arrangements: Callable[[Any, int, np.random.Generator], Integers] = (
        reference.random_arrangements
    )


def groups_of(cell: Arguments, statistic: RankStatistic) -> Groups:
    ties, total = cell["ties"], sum(cell["sizes"])
    if ties and sum(ties) != total:
        raise InputError(f"ties add up to {sum(ties)}, but sizes to {total}", "ties")
    return Groups(statistic.order(cell["sizes"]), ties if ties and len(ties) < total else None)


def blocks_of(cell: Arguments, statistic: RankStatistic) -> Blocks:
    k, blocks, ties = cell["k"], cell["blocks"], cell["ties"]
    if ties and (len(ties) > blocks or any(sum(runs) != k for runs in ties)):
        raise InputError(f"ties must name at most {blocks} blocks, each adding up to {k}", "ties")
    return Blocks(k, blocks, tuple(sorted(runs for runs in ties or () if len(runs) < k)) or None)


def _sizes(design: Groups) -> tuple[int, ...]:
    return design.sizes


def _k_and_blocks(design: Blocks) -> tuple[int, ...]:
    return design.k, design.blocks


INDEPENDENT_GROUPS = DesignKind(
    parameters=(parameters.sizes(), parameters.POOLED_TIES),
    of_cell=groups_of,
    columns="sizes",
    row=_sizes,
    of_row=lambda row: Groups(tuple(row)),
    layout=Layout("n", "k", {"k": "3..6", "n": "3..10"}),
    shorthand=parameters.EQUAL_GROUPS,
)

COMPLETE_BLOCKS = DesignKind(
    parameters=(
        parameters.groups(parameters.MOST_GROUPS),
        parameters.integer("blocks", "number of blocks", 2, parameters.MOST_OBSERVATIONS, "8"),
        parameters.BLOCK_TIES,
    ),
    of_cell=blocks_of,
    columns="k,blocks",
    row=_k_and_blocks,
    of_row=lambda row: Blocks(row[0], row[1]),
    layout=Layout("blocks", "k", {"k": "3..6", "blocks": "2..12"}),
)


def _sided_groups_of(cell: Arguments, statistic: RankStatistic) -> SidedGroups:
    groups = groups_of(cell, statistic)
    return SidedGroups(groups.sizes, groups.ties, cell["sides"])


def _sided_blocks_of(cell: Arguments, statistic: RankStatistic) -> SidedBlocks:
    blocks = blocks_of(cell, statistic)
    return SidedBlocks(blocks.k, blocks.blocks, blocks.ties, cell["sides"])


def _sides_and_sizes(design: SidedGroups) -> tuple[int, ...]:
    return design.sides, *design.sizes


def _sides_k_and_blocks(design: SidedBlocks) -> tuple[int, ...]:
    return design.sides, design.k, design.blocks


SIDED_GROUPS = dataclasses.replace(
    INDEPENDENT_GROUPS,
    parameters=(parameters.sizes(), parameters.SIDES, parameters.POOLED_TIES),
    of_cell=_sided_groups_of,
    columns="sides,sizes",
    row=_sides_and_sizes,
    of_row=lambda row: SidedGroups(tuple(row[1:]), sides=row[0]),
)

SIDED_BLOCKS = dataclasses.replace(
    COMPLETE_BLOCKS,
    parameters=(*COMPLETE_BLOCKS.parameters[:-1], parameters.SIDES, parameters.BLOCK_TIES),
    of_cell=_sided_blocks_of,
    columns="sides,k,blocks",
    row=_sides_k_and_blocks,
    of_row=lambda row: SidedBlocks(row[1], row[2], sides=row[0]),
)


def equal_groups(*shapes: tuple[int, int]) -> tuple[Groups, ...]:
    """A design of k groups of n for each (k, n)."""
    return tuple(Groups((n,) * k) for k, n in shapes)
