"""Rublík (2001), Table 1: three methods of comparison after the Kruskal-Wallis test."""

from collections.abc import Mapping

from cvtables.papers.studies_rerun import Estimate, Key, Study, grid_panel, printed_cells, seeded
from cvtables.simulation import simulate
from cvtables.tables import Cell, Panel

_DESIGNS = ("3,3,4", "3,3,5", "3,4,4", "3,4,5", "3,5,5", "4,4,5", "4,5,5")
_MEANS = (1, 1, 2.5)
_METHODS = {"cons": "kruskal-conservative", "exact": "kruskal-exact", "cono": "conover-iman"}
_TRIAL_SECONDS = 4e-5

_ROWS = [(sizes, rate) for sizes in _DESIGNS for rate in ("gd", "wd")]
_COLUMNS = [("P(A)",), *((name,) for name in _METHODS)]
_PRINTED = """
    .33 .50 .80 .99    - .00 .01 .25
    .44 .62 .85 1      - .00 .00 .18
    .38 .68 .89 1      - .01 .01 .19
    .45 .76 .88 1      - .00 .01 .15
    .49 .76 .86 1      - .01 .01 .12
    .47 .82 .92 1      - .00 .01 .13
    .51 .82 .95 1      - .01 .01 .13
"""


def _run(trials: int, seed: int) -> dict[Key, Estimate]:
    estimates: dict[Key, Estimate] = {}
    for sizes, own in seeded(_DESIGNS, seed, trials * _TRIAL_SECONDS):
        for name, procedure in _METHODS.items():
            result = simulate(procedure, sizes, _MEANS, method="exact", trials=trials, seed=own)
            estimates[sizes, "gd", "P(A)"] = Estimate.of(result, "omnibus_rate")
            estimates |= {(sizes, rate, name): Estimate.of(result, rate) for rate in ("gd", "wd")}
    return estimates


def _layout(cells: Mapping[Key, Cell]) -> list[Panel]:
    return [grid_panel(("sizes", ""), _ROWS, _COLUMNS, cells)]


PERFORMANCE = Study(
    name="rublik-1",
    paper_name="Rublík (2001)",
    table="Table 1",
    subject="good and wrong decisions after the Kruskal-Wallis test",
    axes=("sizes", "rate", "column"),
    run=_run,
    layout=_layout,
    printed=printed_cells(_ROWS, _COLUMNS, _PRINTED),
    trials=20_000,
    decimals=2,
    notes=(
        "Normal groups with means 1, 1 and 2.5, and α = 0.05. P(A) is the power of the "
        "Kruskal-Wallis test. Given that it rejects, gd is the chance to find an unequal pair, and "
        "wd the chance to declare the equal pair different.",
        "The methods are kruskal-conservative (cons), kruskal-exact (exact) and conover-iman "
        "(cono), all with exact constants whose size is at most α.",
    ),
    causes=(
        "The paper does not list its constants. Each printed gd of cons or exact that differs "
        "follows from the next attainable h or c2 below ours, whose size is a little above 0.05.",
    ),
)
