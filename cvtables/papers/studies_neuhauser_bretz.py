"""Neuhäuser and Bretz (2001), Tables 2 to 4: the Steel-Dwass tests with W and with B."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from cvtables.papers.studies_rerun import Estimate, Key, Study, grid_panel, printed_cells, seeded
from cvtables.simulation import Simulation, simulate
from cvtables.tables import Cell, Panel

_PAPER = "Neuhäuser and Bretz (2001)"
_TRIALS = 10_000
_N = 10
_TESTS = {"SDW": "steel-dwass", "SDB": "bws"}
_CASE_SECONDS = 2e-5  # of one trial, on average

# Each heading's distribution, and the factor f of its shifts.
_DISTRIBUTIONS = {
    "normal": ("normal", 1.0),
    "uniform": ("uniform", 3 / 10),
    "Cauchy": ("cauchy", 2.0),
    "exp.": ("exponential", 3 / 4),
    "mirrored": ("mirrored-exponential", 3 / 4),
    "χ²(2)": ("chi-square", 4 / 3),
}
_DISTRIBUTION_COLUMNS = [(name,) for name in _DISTRIBUTIONS]

_ANY_PAIR_SHIFTS = (
    "0,0,1.5", "0,0.75,1.5", "0,0,0,1.2", "0,0.4,0.8,1.2", "0,0,1.2,1.2", "0,0.6,0.6,1.2",
    "0,0,0,0,0,0,0,1.4", "0,0.2,0.4,0.6,0.8,1,1.2,1.4",
)  # fmt: skip
_ANY_PAIR_PRINTED = """
    .87 .86 .72 .88 .73 .81    .87 .85 .79 .92 .81 .87
    .77 .76 .65 .74 .73 .66    .77 .75 .70 .80 .82 .71
    .66 .64 .56 .75 .52 .65    .67 .64 .65 .81 .60 .71
    .51 .48 .48 .53 .52 .44    .52 .48 .55 .58 .61 .49
    .76 .72 .67 .72 .71 .63    .76 .72 .75 .77 .79 .68
    .48 .45 .44 .50 .49 .42    .48 .45 .51 .55 .58 .46
    .75 .74 .60 .89 .49 .80    .76 .74 .67 .92 .55 .84
    .62 .57 .63 .62 .62 .53    .63 .56 .69 .66 .69 .56
"""
_ALL_PAIRS_SHIFTS = (
    "0,0,1.5", "0,1.5,3", "0,0,0,2", "0,2,4,6", "0,0,2,2", "0,2,2,4", "0,0,0,0,0,0,0,3",
    "0,0,0,0,3,3,3,3",
)  # fmt: skip
_ALL_PAIRS_PRINTED = """
    .74 .72  .53 .61 .68 .51    .74 .74  .63 .72 .79 .62
    .71 .68  .44 .59 .58 .48    .72 .70  .59 .72 .77 .61
    .79 .80  .32 .45 .67 .33    .80 .81  .46 .56 .80 .42
    .74 .75  .17 .39 .40 .27    .74 .76  .31 .53 .59 .38
    .74 .75  .26 .49 .49 .37    .74 .76  .38 .61 .66 .48
    .71 .71  .17 .39 .39 .26    .70 .72  .30 .52 .57 .37
    .96 1.00 .20 .37 .80 .22    .96 1.00 .25 .46 .86 .29
    .92 1.00 .07 .45 .44 .28    .92 1.00 .10 .52 .58 .35
"""

_UNEQUAL_ROWS = [
    ("0,0,0", "1,1,2"), ("0,0,0", "1,1.5,2"), ("0,0,0", "1,2,2"), ("0,0,1.5", "1,1,2"),
    ("0,0.75,1.5", "1,1.5,2"), ("0,1.5,3", "1,1.5,2"), ("0,1.5,1.5", "1,2,2"),
]  # fmt: skip
_UNEQUAL_RATES = {
    "size": "omnibus_rate",
    "any-pair power": "any_pair_power",
    "all-pairs power": "all_pairs_power",
}
_UNEQUAL_COLUMNS = list(itertools.product(_UNEQUAL_RATES, _TESTS))
_UNEQUAL_PRINTED = """
    .054 .070  -   -    -   -
    .053 .065  -   -    -   -
    .054 .074  -   -    -   -
    -    -    .42 .50  .33 .41
    -    -    .41 .47  .01 .02
    -    -    .94 .96  .20 .25
    -    -    .54 .62  .23 .34
"""

_DESIGN_NOTE = (
    "Groups of 10, and α = 0.05. SDW is steel-dwass and SDB is bws, with closure for three groups."
)


def _both_tests(shifts: Sequence[float], **scenario: Any) -> Iterator[tuple[str, Simulation]]:
    k = len(shifts)
    for test, procedure in _TESTS.items():
        yield test, simulate(procedure, (_N,) * k, shifts, closure=k == 3, **scenario)


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def _row(shifts: str, test: str) -> Key:
    return str(len(_numbers(shifts))), shifts, test


def _run_shifts(
    all_shifts: Sequence[str], rate: str, trials: int, seed: int
) -> dict[Key, Estimate]:
    cases = list(itertools.product(all_shifts, _DISTRIBUTIONS))
    estimates: dict[Key, Estimate] = {}
    for (shifts, heading), own in seeded(cases, seed, trials * len(cases) * _CASE_SECONDS):
        name, factor = _DISTRIBUTIONS[heading]
        moved = [factor * shift for shift in _numbers(shifts)]
        for test, result in _both_tests(moved, distribution=name, trials=trials, seed=own):
            estimates[*_row(shifts, test), heading] = Estimate.of(result, rate)
    return estimates


def _power_study(number: int, power: str, all_shifts: Sequence[str], printed: str) -> Study:
    rows = [_row(shifts, test) for shifts in all_shifts for test in _TESTS]
    return Study(
        name=f"neuhauser-bretz-{number}",
        paper_name=_PAPER,
        table=f"Table {number}",
        subject=f"{power} power of the Steel-Dwass tests",
        axes=("k", "shifts", "test", "distribution"),
        run=partial(_run_shifts, all_shifts, f"{power}-power".replace("-", "_")),
        layout=lambda cells: [grid_panel(("k", "shifts", ""), rows, _DISTRIBUTION_COLUMNS, cells)],
        printed=printed_cells(rows, _DISTRIBUTION_COLUMNS, printed),
        trials=_TRIALS,
        decimals=2,
        notes=(
            _DESIGN_NOTE,
            "The shifts are multiplied by 1 for the normal, 3/10 for the uniform of width 1, 2 for "
            "the Cauchy, 3/4 for the exponential and its mirror image, and 4/3 for the chi-square.",
        ),
    )


def _run_unequal(trials: int, seed: int) -> dict[Key, Estimate]:
    estimates: dict[Key, Estimate] = {}
    for (means, scales), own in seeded(_UNEQUAL_ROWS, seed, trials * _CASE_SECONDS):
        shifts = _numbers(means)
        headings = [heading for heading in _UNEQUAL_RATES if (heading == "size") != any(shifts)]
        for test, result in _both_tests(shifts, scales=scales, trials=trials, seed=own):
            for heading in headings:
                estimates[means, scales, heading, test] = Estimate.of(
                    result, _UNEQUAL_RATES[heading]
                )
    return estimates


def _unequal_layout(cells: Mapping[Key, Cell]) -> list[Panel]:
    stubs = ("means", "deviations")
    return [
        grid_panel(stubs, _UNEQUAL_ROWS[:3], _UNEQUAL_COLUMNS[:2], cells),
        grid_panel(stubs, _UNEQUAL_ROWS[3:], _UNEQUAL_COLUMNS[2:], cells),
    ]


ANY_PAIR = _power_study(2, "any-pair", _ANY_PAIR_SHIFTS, _ANY_PAIR_PRINTED)
ALL_PAIRS = _power_study(3, "all-pairs", _ALL_PAIRS_SHIFTS, _ALL_PAIRS_PRINTED)
UNEQUAL_VARIANCES = Study(
    name="neuhauser-bretz-4",
    paper_name=_PAPER,
    table="Table 4",
    subject="size and power with unequal variances",
    axes=("means", "deviations", "rate", "test"),
    run=_run_unequal,
    layout=_unequal_layout,
    printed=printed_cells(_UNEQUAL_ROWS, _UNEQUAL_COLUMNS, _UNEQUAL_PRINTED),
    trials=_TRIALS,
    decimals=3,
    notes=(_DESIGN_NOTE, "The groups are normal, with these means and standard deviations."),
)
