"""Exact null distributions of the statistics of rank sums in complete blocks."""
