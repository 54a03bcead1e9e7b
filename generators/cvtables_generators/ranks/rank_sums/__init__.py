"""Exact null distributions of the statistics of rank sums in independent groups.

`exact` is the entry point. Ranks are replaced by small whole-number `scores`, and the arrangements
are counted for each vector of the groups' sums of scores. The counts are held either in a dense
array (`lattice`), which suits a few groups, or in a hash table (`states`), which suits many groups
or long runs of ties. `forms` then gives the statistic of each vector of sums.
"""
