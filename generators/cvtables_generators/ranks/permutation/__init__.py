"""Null distributions of the rank statistics, estimated from seeded random permutations.

A *draw* is one random arrangement of the ranks. The draws of a seed are numbered, and each has its
own random generator (`stream`), so a result does not depend on how the work is divided. Many draws
are computed at once with vector instructions, each in its own *lane* (`lanes`). Their statistics
are collected in a fine histogram, the `Tally`.
"""

from cvtables_generators.ranks.permutation.costs import cost
from cvtables_generators.ranks.permutation.drawing import draw
from cvtables_generators.ranks.permutation.kernels import largest
from cvtables_generators.ranks.permutation.tally import Tally

__all__ = ["Tally", "cost", "draw", "largest"]
