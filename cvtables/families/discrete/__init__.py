"""The null distributions of the rank statistics, which are discrete. Procedures ask for them here.

`policy` chooses the method. `null_distribution` finds a family's distribution by that method, and
`pairs` that of one pair, given its own ties, in one of the forms of `tails`. `far_tails` takes over
where draws and limits end. `readings` takes critical values and p-values from a distribution.
`table` and `generation` serve and write the store.
"""
