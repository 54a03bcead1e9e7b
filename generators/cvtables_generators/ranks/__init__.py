"""Null distributions of rank statistics: exact, by random permutation, and asymptotic.

`statistics` declares each statistic, and names the module that has its own numerics. The methods
that they share are below them, in `engines`.

These words have one meaning throughout:

- A *design* is the sizes of the groups or the number of blocks, with the ties (`designs`).
- A *run* is a set of tied observations. An untied observation is a run of length 1.
- An *arrangement* is one assignment of the ranks to the groups. Under the null hypothesis all are
  equally likely. To *deal* a run is to share its observations among the groups.
- A `Law` is a discrete null distribution. Its *brackets* are the attainable values on either side
  of a significance level, with their tail probabilities.
- A *key* is a whole number that determines the value of a statistic, so that equal values can be
  recognized without any rounding error.
- A *sweep* finds the brackets of every design up to a largest one, which is its `corner` argument,
  in a single computation.
- An *engine* is one method of finding the distribution of a statistic.
"""
