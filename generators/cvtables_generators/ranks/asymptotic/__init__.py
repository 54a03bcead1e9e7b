"""The large-sample null distributions of the statistics that compare all groups.

The errors reported are numerical only. They do not cover the difference between a limiting
distribution and the true one.
"""

from cvtables_generators.ranks.asymptotic.limits import cost, quantile, tail

__all__ = ["cost", "quantile", "tail"]
