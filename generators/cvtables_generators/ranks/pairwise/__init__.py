"""Exact null distributions of the largest W (Steel-Dwass) and the largest B (BWS) of all pairs.

Each pair of groups is ranked by itself. `exact` is the entry point, and chooses among a general
recurrence (`states`) and quicker methods for special designs (`boxes`, `meeting`, `two_sample`).

The recurrences add the observations from the smallest up. A *point* is the number that each group
has received so far, and a *layer* is all the points after the same number of runs.
"""
