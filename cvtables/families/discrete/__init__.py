"""The null distributions of the rank statistics, which are discrete. Procedures ask for them here.

`policy` chooses the method. `null_distribution` finds a family's distribution by that method, and
`pairs` that of one pair, given its own ties. `readings` takes critical values and p-values from
either. `table` and `generation` serve and write the store.
"""
