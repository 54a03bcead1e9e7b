"""Conover and Iman (1979), Tables II and III: Fisher's procedure on data and on ranks."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

from cvtables.papers.studies_rerun import Estimate, Key, Study, grid_panel, printed_cells, seeded
from cvtables.simulation import Simulation, simulate
from cvtables.tables import Cell, Notation, Panel

_PAPER = "Conover and Iman (1979)"
_TRIALS = 1000
_SIZES = (7, 8, 9, 10)
_FIRST_STAGE = 0.05
_SECOND_STAGES = ("0.05", "0.10")
_PROCEDURES = {"FSD": "fisher-lsd", "RT": "conover-iman"}
_OVERALL_TESTS = {"FSD": "F", "RT": "K-W"}
_TRIAL_SECONDS = 1e-4

_DISTRIBUTIONS = ("normal", "exponential", "lognormal", "Cauchy")
_EFFECTS = ("no effects", "medium", "strong")

# Table I: the shifts and the scales of the last two groups. The first two are standard.
_POPULATIONS = {
    ("normal", "medium"): ((0.5, 1), (math.sqrt(1.5), math.sqrt(2))),
    ("normal", "strong"): ((1, 2), (math.sqrt(1.5), math.sqrt(2))),
    ("exponential", "medium"): ((0, 0), (4 / 3, 5 / 3)),
    ("exponential", "strong"): ((0, 0), (2, 3)),
    ("lognormal", "medium"): ((0, 0), (math.exp(0.5), math.exp(0.84))),
    ("lognormal", "strong"): ((0, 0), (math.exp(1), math.exp(2))),
    ("Cauchy", "medium"): ((0.5, 1), (1.5, 2)),
    ("Cauchy", "strong"): ((1, 2), (1.5, 2)),
}

_OVERALL_ROWS = list(itertools.product(_DISTRIBUTIONS, _OVERALL_TESTS.values()))
_OVERALL_COLUMNS = [(effect,) for effect in _EFFECTS]
_OVERALL_PRINTED = """
    .036 .339 .910    .039 .322 .896
    .049 .106 .391    .055 .119 .423
    .040 .038 .034    .064 .062 .048
    .028 .024 .057    .053 .106 .248
"""

_PAIR_ROWS = list(itertools.product(_SECOND_STAGES, _DISTRIBUTIONS, _PROCEDURES))
_PAIR_COLUMNS = [("no effects",), ("equal pairs",), ("unequal pairs",)]
_PAIR_PRINTED = """
    .015 .016 .379    .016 .033 .380
    .021 .003 .131    .022 .023 .139
    .018 .014 .016    .027 .022 .023
    .011 .005 .019    .022 .019 .087

    .018 .041 .438    .019 .063 .434
    .025 .005 .148    .027 .044 .166
    .020 .018 .018    .033 .025 .028
    .013 .006 .022    .027 .033 .106
"""

_DESIGN_NOTE = (
    "Groups of 7, 8, 9 and 10 from the populations of the report's Table I, in which the first two "
    "groups are always alike."
)
_LOGNORMAL_CAUSE = (
    "The printed lognormal rates under medium and strong effects are those of equal groups: they "
    "do not follow from Table I."
)


def _runs(second_stage: float, trials: int, seed: int) -> Iterator[tuple[Key, Simulation]]:
    """Simulate every case, and yield each result under its (distribution, procedure, effect)."""
    cases = list(itertools.product(_DISTRIBUTIONS, _EFFECTS))
    for (distribution, effect), own in seeded(cases, seed, trials * _TRIAL_SECONDS):
        shifts, scales = _POPULATIONS.get((distribution, effect), ((0, 0), (1, 1)))
        scenario: dict[str, Any] = {"scales": (1, 1, *scales), "distribution": distribution.lower()}
        scenario |= {"alpha": _FIRST_STAGE, "second_alpha": second_stage}
        scenario |= {"trials": trials, "seed": own}
        for name, procedure in _PROCEDURES.items():
            yield (
                (distribution, name, effect),
                simulate(procedure, _SIZES, (0, 0, *shifts), **scenario),
            )


def _run_overall(trials: int, seed: int) -> dict[Key, Estimate]:
    return {
        (distribution, _OVERALL_TESTS[name], effect): Estimate.of(result, "omnibus_rate")
        for (distribution, name, effect), result in _runs(_FIRST_STAGE, trials, seed)
    }


def _run_pairs(trials: int, seed: int) -> dict[Key, Estimate]:
    estimates: dict[Key, Estimate] = {}
    for alpha in _SECOND_STAGES:
        results = dict(_runs(float(alpha), trials, seed))
        for distribution, name in itertools.product(_DISTRIBUTIONS, _PROCEDURES):
            null, *effects = (results[distribution, name, effect] for effect in _EFFECTS)
            row = alpha, distribution, name
            estimates[*row, "no effects"] = Estimate.of(null, "comparisonwise_error")
            estimates[*row, "equal pairs"] = _pooled(effects, "comparisonwise_error")
            estimates[*row, "unequal pairs"] = _pooled(effects, "per_pair_power")
    return estimates


def _pooled(results: list[Simulation], rate: str) -> Estimate:
    estimates = [Estimate.of(result, rate) for result in results]
    mean = sum(estimate.value or 0.0 for estimate in estimates) / len(estimates)
    return Estimate(mean, math.hypot(*(e.error or 0.0 for e in estimates)) / len(estimates))


def _pair_layout(cells: Mapping[Key, Cell]) -> list[Panel]:
    return [
        grid_panel(
            ("", ""),
            [row[1:] for row in _PAIR_ROWS if row[0] == alpha],
            _PAIR_COLUMNS,
            {key[1:]: cell for key, cell in cells.items() if key[0] == alpha},
            Notation(f"First stage α = {_FIRST_STAGE}; second stage α = {alpha}"),
        )
        for alpha in _SECOND_STAGES
    ]


OVERALL = Study(
    name="conover-iman-2",
    paper_name=_PAPER,
    table="Table II",
    subject="how often the F and Kruskal-Wallis tests reject",
    axes=("distribution", "test", "effects"),
    run=_run_overall,
    layout=lambda cells: [grid_panel(("", ""), _OVERALL_ROWS, _OVERALL_COLUMNS, cells)],
    printed=printed_cells(_OVERALL_ROWS, _OVERALL_COLUMNS, _OVERALL_PRINTED),
    trials=_TRIALS,
    decimals=3,
    notes=(_DESIGN_NOTE, "Both tests are at α = 0.05, and H is referred to chi-square."),
    causes=(_LOGNORMAL_CAUSE,),
)
PAIRS = Study(
    name="conover-iman-3",
    paper_name=_PAPER,
    table="Table III",
    subject="the share of pairs declared different",
    axes=("alpha", "distribution", "procedure", "pairs"),
    run=_run_pairs,
    layout=_pair_layout,
    printed=printed_cells(_PAIR_ROWS, _PAIR_COLUMNS, _PAIR_PRINTED),
    trials=_TRIALS,
    decimals=3,
    notes=(
        _DESIGN_NOTE,
        "FSD is fisher-lsd and RT is conover-iman. The last two columns pool the medium and the "
        "strong effects.",
    ),
    causes=(_LOGNORMAL_CAUSE,),
)
