"""The statistics that rank each pair of groups by itself: `steel_dwass` (W) and `bws` (B).

`exact` counts them, and chooses among a general recurrence (`states`) and quicker methods for
special designs (`boxes`, `meeting`). The recurrences add the observations from the smallest up. A
*point* is the number that each group has received so far, and a *layer* is all the points after the
same number of runs. `w_sampling` and `b_sampling` draw them.

`small_pair` and `large_pair` serve the test of one pair by itself, given its own ties.
"""
