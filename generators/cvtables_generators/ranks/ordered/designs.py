"""Designs that also say whether the test has one side or two."""

from dataclasses import dataclass

from cvtables_generators.ranks.designs import Blocks, Groups


@dataclass(frozen=True)
class SidedGroups(Groups):
    """Independent groups, for a statistic with 1 or 2 `sides`."""

    sides: int = 2


@dataclass(frozen=True)
class SidedBlocks(Blocks):
    """Complete blocks, for a statistic with 1 or 2 `sides`."""

    sides: int = 2


@dataclass(frozen=True)
class Differences(SidedGroups):
    """One group of differences that are not 0. `ties` are those among their absolute values."""

    def __str__(self) -> str:
        return f"{self.observations:,} differences"
