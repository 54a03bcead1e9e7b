"""The null laws of the rank statistics, from seeded random permutations."""

from cvtables_generators.ranks.permutation.costs import cost
from cvtables_generators.ranks.permutation.drawing import draw
from cvtables_generators.ranks.permutation.kernels import largest
from cvtables_generators.ranks.permutation.tally import Tally

__all__ = ["Tally", "cost", "draw", "largest"]
