"""The normal-theory families: a value computed at k = 10, a stored one, and a long array."""

import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import cvtables as cv
from benchmarks.measuring import Row, best_time, best_times
from cvtables.regenerate import generate
from cvtables_generators.normal import (
    anom,
    dunnett,
    max_modulus,
    one_sided_range,
    partitioned_range,
    range_fit,
    williams,
)
from cvtables_generators.outliers import shares

_STORED = {
    "max-modulus": {"comparisons": 45},
    "regwq": {"r": 10, "i": 10},
    "one-sided-range": {"k": 10},
    "williams": {"k": 10},
    "anom": {"k": 10},
    "hartley": {"k": 10},
    "dunnett": {"k": 10},
}
_COMPUTED = (
    ("student-t", {"df": 33.3}),
    ("chi-square", {"df": 9}),
    ("f", {"df1": 9, "df2": 33.3}),
    *((name, {**design, "df": 33.3}) for name, design in _STORED.items()),
    ("partitioned-range", {"sizes": tuple(range(2, 12)), "df": 33.3}),
    ("anom", {"sizes": tuple(range(5, 15)), "df": 33.3}),
)
_GENERATORS = (anom, dunnett, max_modulus, one_sided_range, partitioned_range, williams)
_LOOKUPS = 2000
_ARRAY = 200_000


def measure() -> Iterator[Row]:
    for name, design in _COMPUTED:
        critical = partial(cv.FAMILIES[name].critical, 0.03, **design)
        new, again = best_times(partial(_with_no_fit, critical), critical, repeats=5)
        unequal = ", unequal sizes" * (name == "anom" and "sizes" in design)
        note = f"{again * 1e3:.1f} ms once the design has been met"
        groups = ", 10 groups" * (name not in ("student-t", "chi-square", "f"))
        yield Row(f"Computed {name}{groups}{unequal}", new, limit=0.05, note=note)
    yield from _outliers()
    yield from _stored_lookups()
    yield from _arrays()


def _outliers() -> Iterator[Row]:
    def afresh(family: Any, design: dict[str, Any]) -> None:
        for item in vars(shares).values():
            getattr(item, "cache_clear", lambda: None)()
        family.critical(0.03, **design)

    for name, design in (
        *((name, {"n": 30}) for name in ("dixon", "grubbs", "grubbs-pair")),
        ("cochran", {"k": 30, "df": 4}),
    ):
        seconds = best_time(partial(afresh, cv.FAMILIES[name], design))
        yield Row(f"Computed {name}, 30 values", seconds, limit=0.2)


def _with_no_fit(critical: Any) -> None:
    """Forget every design first, so that the time includes fitting this one's tail."""
    range_fit.fit_tails.cache_clear()
    range_fit.fit_density.cache_clear()
    for module in _GENERATORS:
        for item in vars(module).values():
            getattr(item, "cache_clear", lambda: None)()
    critical()


def _stored_lookups() -> Iterator[Row]:
    rows = np.random.default_rng(1).uniform(5, 120, _LOOKUPS).tolist()

    def lookups(name: str, design: dict[str, Any]) -> list[cv.CriticalValue]:
        critical = getattr(cv, name.replace("-", "_")).critical
        return [critical(0.05, df=df, **design) for df in rows]

    with tempfile.TemporaryDirectory() as folder:
        generate(folder, ["studentized-range", *_STORED], alpha=0.05, k=10, r=10, comparisons=45)
        cv.use_store(folder)
        try:
            for name, design in _STORED.items():
                works = partial(lookups, name, design), partial(lookups, "tukey", {"k": 10})
                ours, q = (seconds / _LOOKUPS for seconds in best_times(*works, repeats=10))
                yield Row(f"Stored {name} at an off-grid df", ours, "a stored q", q, 0.8)
        finally:
            cv.use_store(None)


def _arrays() -> Iterator[Row]:
    random = np.random.default_rng(1)
    df = random.uniform(2, 500, _ARRAY)
    for words, k in (("one k", 5), ("k from 2 to 100", random.integers(2, 101, _ARRAY))):
        stored = partial(cv.studentized_range.critical, 0.05, k=k, df=df)
        computed = partial(cv.studentized_range.isf, 0.05, k, df)
        ours, peer = best_time(lambda: stored().value), best_time(computed)  # noqa: B023
        note = f"largest relative error {np.abs(stored().value / computed() - 1).max():.0e}"
        yield Row(f"`critical` on 200,000 df, {words}", ours, "computing them", peer, 5, note=note)
