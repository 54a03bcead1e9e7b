"""The steps of a comparison, which `cvtables.procedures.comparing` takes in turn.

`arrange` settles the order of the groups, and `plan` turns the options into `comparisons`. The
procedure then calls on `decide`, and that on `adjust`. `caution` and `report` make the result.
"""
