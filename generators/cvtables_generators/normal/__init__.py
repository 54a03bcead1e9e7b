"""Null distributions of the statistics of normal samples, such as the studentized range.

Throughout, s is an independent estimate of the standard deviation, in units of the true one, so
that df s^2 is chi-square on df degrees of freedom. A "tail" is an upper tail probability.
"""
