"""Exact rank constants against brute force, and permutation intervals against exact laws."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

import cvtables as cv
from benchmarks.accuracy.sampling import summary
from benchmarks.measuring import Audit
from cvtables.families.family import Family
from cvtables.families.stored import STORED_ALPHAS
from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import Design
from cvtables_generators.ranks.statistics import RankStatistic

_ALL_PAIRS = (
    "kruskal-h", "kruskal-c2", "kruskal-c3", "steel-dwass", "bws", "friedman", "friedman-range",
)  # fmt: skip
_POINTS = 400
_MOST_ARRANGEMENTS = 100_000


def audit() -> Iterator[Audit]:
    random = np.random.default_rng(1)
    families = [family for family in cv.FAMILIES.values() if family.discrete]
    # The families of `ordered_ranks` are compared with brute force there, under ties too.
    for family in (cv.FAMILIES[name] for name in _ALL_PAIRS):
        points = [_exact_error(random, family) for _ in range(_POINTS)]
        yield summary(f"`{family.name}`, exact value and size", "every arrangement", points, 1e-12)

    # One interval in a thousand is meant to miss, so here the rate of misses is what is audited.
    trials = [_misses(random, family) for family in families for _ in range(_POINTS)]
    for quantity, rate in zip(("size", "value"), np.mean(trials, axis=0), strict=True):
        name = f"Share of 99.9% permutation intervals that miss the {quantity}"
        allowed = 0.001 + 3 * np.sqrt(0.001 / len(trials))
        yield Audit(name, "exact counts", len(trials), rate, rate, allowed, 0)


def _design(random: np.random.Generator, family: Family, k: int, most: int) -> dict[str, Any]:
    if "blocks" in family.critical_parameters:
        return {"k": k, "blocks": int(random.integers(2, most + 1))}
    sizes = random.integers(1, most + 1, k).tolist()
    if "n" in family.critical_parameters:
        return {"n": sum(sizes)}
    fitted = {"mann-whitney": sizes[:2], "kruskal-c3": sizes[:1] * k}
    return {"sizes": fitted.get(family.name, sizes)}


@functools.lru_cache(maxsize=200)
def _outcomes(statistic: RankStatistic, design: Design) -> np.ndarray:
    return np.sort(statistic.definition(design, reference.every_arrangement(design)))


def _exact_error(random: np.random.Generator, family: Family) -> tuple[float, float, float]:
    while True:
        named = _design(random, family, int(random.integers(2, 6)), int(random.integers(2, 10)))
        cell = family.check(named, family.critical_parameters)
        design = family.stored.kind.of_cell(cell, family.stored.statistic)
        if reference.arrangement_count(design) <= _MOST_ARRANGEMENTS:
            break
    alpha = float(random.choice([*STORED_ALPHAS, *random.uniform(0, 1, 7) ** 2]))
    outcomes = np.append(_outcomes(family.stored.statistic, design), np.inf)
    tails = 1 - np.searchsorted(outcomes, outcomes - 1e-9) / (len(outcomes) - 1)
    first = np.argmax(tails <= alpha + 1e-15)
    found = family.critical(alpha, **named)
    off = 0.0 if found.value == outcomes[first] else abs(found.value - outcomes[first])
    return max(off, abs(found.size - tails[first])), 1e-12, 1.0


def _misses(random: np.random.Generator, family: Family) -> tuple[bool, bool]:
    named = _design(random, family, 3, 6)
    alpha, rule = float(random.uniform(0.01, 0.2)), str(random.choice(["conservative", "nearest"]))
    exact = family.critical(alpha, rule=rule, **named)
    drawn = {"method": "permutation", "draws": 20_000, "seed": int(random.integers(2**32))}
    found = family.critical(alpha, rule=rule, **named, **drawn)
    low, high = found.size_interval
    size = family.pvalue(found.value, **named).value
    off = 0.0 if found.value == exact.value else abs(found.value - exact.value)
    return not low <= size <= high, off > found.error + 1e-9
