"""Explicit descriptions of a table: which column plays which part.

A column that names groups or blocks holds the names as they are to be shown (see
`labels.as_names`), and "" in a row that has none. Several such columns make cells.
"""

from dataclasses import dataclass

from cvtables.samples.columns import Column, ColumnTable


@dataclass(frozen=True)
class LongLayout:
    """One row an observation. There are no blocks if `blocks` is empty."""

    values: Column
    groups: tuple[Column, ...]
    blocks: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return (self.values,)


@dataclass(frozen=True)
class WideLayout:
    """One column a group. If `blocked`, each row is a block, named by `blocks` or by its number."""

    groups: tuple[Column, ...]
    blocked: bool = False
    blocks: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return self.groups


@dataclass(frozen=True)
class RowsLayout:
    """One row a group, named by `groups` or by its number. If `blocked`, each column is a block."""

    groups: tuple[Column, ...]
    replicates: tuple[Column, ...]
    blocked: bool = False
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return self.replicates


@dataclass(frozen=True)
class SummaryLayout:
    """One row a group, with its mean, spread and size. `spread` is "sd", "se" or "variance"."""

    groups: tuple[Column, ...]
    means: Column
    spreads: Column
    sizes: Column
    spread: str
    notes: tuple[str, ...] = ()

    @property
    def number_columns(self) -> tuple[Column, ...]:
        return self.means, self.spreads, self.sizes


Layout = LongLayout | WideLayout | RowsLayout | SummaryLayout


@dataclass(frozen=True)
class Description:
    """All that is needed to read a table. `notes` say how it was arrived at."""

    table: ColumnTable
    layout: Layout
    decimal: str
    notes: tuple[str, ...]
    order: tuple[str, ...] = ()
    drop_incomplete: bool = False
