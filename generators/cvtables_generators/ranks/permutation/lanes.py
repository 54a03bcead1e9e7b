"""The form of a sampler, which computes many draws at once with vector instructions.

The last axis of every working array has one entry for each of those draws, which is called a lane.
"""

from collections.abc import Callable

from cvtables_generators.arrays import Floats
from cvtables_generators.ranks.permutation.stream import States

Sampler = Callable[[States], Floats]
"""Takes random generators of shape (batches, lanes), and gives (statistics, batches, lanes) values.

It may be called from several threads at once.
"""
