"""The rank families for two samples, trends and controls, on random designs with and without ties.

Small designs are compared with every arrangement of the data, and large ones with whole numbers.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import cvtables as cv
from benchmarks.accuracy.sampling import summary
from benchmarks.measuring import Audit
from cvtables_generators.ranks import reference
from cvtables_generators.ranks.designs import Blocks, Groups
from cvtables_generators.ranks.law import TAIL_ROUNDING
from tests.generators.ranks import ordered_enumeration as brute

_DESIGNS = 100
_MOST_ARRANGEMENTS = 20_000
_LARGE = (("mann-whitney", (150, 260)), ("jonckheere", (60, 45, 80, 20)))

Random = np.random.Generator
Point = tuple[float, float, float]


def audit() -> Iterator[Audit]:
    random = np.random.default_rng(1)
    for name, (design_of, enumerate_all) in _FAMILIES.items():
        points = [
            point
            for _ in range(_DESIGNS)
            for point in _errors(random, name, design_of, enumerate_all)
        ]
        quantity = f"`{name}`, exact p-values and sizes, half with ties"
        yield summary(quantity, "every arrangement", points, TAIL_ROUNDING)
    for name, sizes in _LARGE:
        tails = brute.whole_number_tails(brute.q_multinomial(sizes))
        statistics = np.linspace(0, len(tails) - 1, 1000).astype(int)
        sides = {"sides": 1} if name == "mann-whitney" else {}
        found = cv.FAMILIES[name].pvalues(statistics, sizes=sizes, **sides)
        points = list(
            zip(abs(found.value - tails[statistics]), found.error, found.value, strict=True)
        )
        quantity = f"`{name}`, p-values of {Groups(sizes)}, down to {tails[-1]:.0e}"
        yield summary(quantity, "whole numbers", points, TAIL_ROUNDING)


def _errors(
    random: Random,
    name: str,
    design_of: Callable[[Random, bool], tuple[dict[str, Any], Any]],
    enumerate_all: Callable[..., np.ndarray],
) -> list[Point]:
    """Of the tail at every attainable value, and of the size at a random level."""
    family = cv.FAMILIES[name]
    while True:
        arguments, design = design_of(random, random.random() < 0.5)
        if reference.arrangement_count(design) <= _MOST_ARRANGEMENTS:
            break
    sides = {"sides": int(random.integers(1, 3))} if "sides" in family.critical_parameters else {}
    arguments |= sides | {"ties": design.ties}
    truth = brute.law_of(enumerate_all(design, **sides))
    found = family.pvalues(truth.values, **arguments)
    points = list(zip(abs(found.value - truth.tails), found.error, truth.tails, strict=True))
    alpha = random.uniform(0, 1) ** 2
    critical = family.critical(alpha, **arguments)
    rare = np.flatnonzero(truth.tails <= alpha)[:1]
    value, size = (*truth.values[rare], math.inf)[0], (*truth.tails[rare], 0.0)[0]
    wrong_value = not math.isclose(critical.value, value, abs_tol=1e-12)
    return [*points, (wrong_value + abs(critical.size - size), TAIL_ROUNDING * size, size or 1.0)]


def _runs(random: Random, observations: int) -> tuple[int, ...]:
    """Those of values drawn from a few levels of unequal probability."""
    chances = random.dirichlet(np.ones(random.integers(2, observations + 2)))
    return tuple(filter(None, random.multinomial(observations, chances).tolist()))


def _groups(random: Random, tied: bool, k: int | None = None) -> tuple[dict[str, Any], Groups]:
    sizes = tuple(random.integers(1, 10, k or random.integers(2, 6)).tolist())
    return {"sizes": sizes}, Groups(sizes, _runs(random, sum(sizes)) if tied else None)


def _differences(random: Random, tied: bool) -> tuple[dict[str, Any], Groups]:
    n = int(random.integers(1, 15))
    return {"n": n}, Groups((n,), _runs(random, n) if tied else None)


def _blocks(random: Random, tied: bool) -> tuple[dict[str, Any], Blocks]:
    k, blocks = int(random.integers(2, 6)), int(random.integers(2, 9))
    ties = tuple(_runs(random, k) for _ in range(random.integers(1, blocks + 1))) if tied else None
    return {"k": k, "blocks": blocks}, Blocks(k, blocks, ties)


_FAMILIES = {
    "mann-whitney": (lambda random, tied: _groups(random, tied, 2), brute.mann_whitney),
    "signed-rank": (_differences, brute.signed_rank),
    "jonckheere": (_groups, brute.jonckheere),
    "page": (_blocks, brute.page),
    "steel": (_groups, brute.steel),
    "friedman-control": (_blocks, brute.friedman_control),
}
