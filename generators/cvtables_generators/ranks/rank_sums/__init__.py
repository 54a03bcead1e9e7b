"""The statistics of rank sums in independent groups: see `kruskal_wallis`.

`exact` counts the arrangements for each vector of the groups' sums of scores. The counts are held
either in a dense array (`lattice`), which suits a few groups, or in a hash table (`runs`), which
suits many groups or long runs of ties.
"""
