"""The statistics for two samples, for trends and against a control, under one released name.

Each is a module with the exact distribution, `law`, and its `cost`.
"""

from cvtables_generators.ranks import jonckheere, mann_whitney, signed_rank, steel
from cvtables_generators.ranks.blocks import friedman_control, page

__all__ = ["friedman_control", "jonckheere", "mann_whitney", "page", "signed_rank", "steel"]
