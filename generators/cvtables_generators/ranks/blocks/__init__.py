"""The statistics of rank sums in complete blocks. `exact` counts the vectors of those sums."""
