"""The exact null distributions of the sign and signed-rank statistics, on the z scale.

Both are symmetric whatever the ties, so beyond an exact count the normal distribution serves.
"""

import math
from dataclasses import dataclass

import numpy as np

from cvtables.procedures.ranks.pair_designs import Effort, Ties, seconds_within_memory
from cvtables.procedures.ranks.pair_distributions import Tabulated
from cvtables_generators.ranks.designs import Groups
from cvtables_generators.ranks.law import Law

_TERM_SECONDS = 3e-8
_ALWAYS_COUNTED = 100  # differences


@dataclass(frozen=True)
class Signs:
    """The design of the number of positive differences among `n` that are not 0."""

    n: int
    sides: int
    ties: None = None

    @property
    def sizes(self) -> tuple[int, ...]:
        return (self.n,)

    def seconds(self) -> float:
        return _TERM_SECONDS * self.n

    def distribution(self, effort: Effort) -> Tabulated:
        n = self.n
        counts = np.arange((n + 1) // 2, n + 1)
        weights = np.cumprod(np.append(1.0, (n - counts[:-1]) / (counts[:-1] + 1)))
        z = (2.0 * counts - n) / math.sqrt(n)
        if self.sides == 2:
            weights[z == 0] /= 2
        else:
            z, weights = np.append(-z[z > 0][::-1], z), np.append(weights[z > 0][::-1], weights)
        tails = np.cumsum(weights[::-1])[::-1]
        return Tabulated(Law(z, tails / tails[0]))


@dataclass(frozen=True)
class SignedRanks:
    """The design of the sum of the signed midranks of `n` differences that are not 0."""

    n: int
    sides: int
    ties: Ties | None

    @property
    def sizes(self) -> tuple[int, ...]:
        return (self.n,)

    def seconds(self) -> float:
        from cvtables_generators.ranks.ordered import signed_rank

        return seconds_within_memory(signed_rank.cost(self._groups()))

    def distribution(self, effort: Effort) -> Tabulated | None:
        from cvtables_generators.ranks.ordered import signed_rank

        if self.n > _ALWAYS_COUNTED and self.seconds() > effort.seconds:
            return None
        groups = self._groups()
        law, doubled = signed_rank.law(groups, self.sides), signed_rank.doubled_midranks(groups)
        deviation = math.sqrt(doubled @ doubled.astype(float)) / 4
        return Tabulated(Law((law.values - self.n * (self.n + 1) / 4) / deviation, law.tails))

    def _groups(self) -> Groups:
        return Groups(self.sizes, self.ties.runs() if self.ties else None)
