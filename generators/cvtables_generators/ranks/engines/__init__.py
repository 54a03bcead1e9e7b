"""The methods that the rank statistics share. Nothing here imports a statistic.

- Counting: `combinatorics` shares a run of ties among groups; `frequencies` convolves, and
  `gaussian_binomial` counts U without ties; `tied_runs` follows any state through the runs of ties;
  `scores` and `states` count the vectors of the groups' sums.
- Sampling: `arrangements` makes them at random, many at once; `score_sums` computes the statistics
  of their sums; `drawing` shares the draws among threads; and a `tally` holds the values drawn.
- Limits: `limits` has the large-sample distributions.
"""
