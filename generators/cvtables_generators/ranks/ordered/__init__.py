"""Null distributions of the rank statistics for two samples, for trends and against a control.

Each statistic has a module with `cost` and `law`: `mann_whitney`, `signed_rank`, `jonckheere`,
`page`, `steel` and `friedman_control`. The other modules hold the counting methods that they share.
"""
