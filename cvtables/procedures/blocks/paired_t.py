"""t tests on the differences within blocks. Each has its own error, so sphericity is not needed."""

import math
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.procedures.batch import EPSILON, ROUNDING, Batch, quotient
from cvtables.procedures.blocks import block_designs
from cvtables.procedures.blocks.block_designs import Pairing
from cvtables.procedures.checks import FEW_RANKS, LONG_TAILS, SKEWED_DIFFERENCES
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.outcome import Decisions, Outcome, OverallTest, around, note_if
from cvtables.procedures.procedure import Cautions, Procedure
from cvtables.procedures.steps.decide import adjusted_t_tests, decide, f_test
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_SCALE = Scale(
    "t",
    "the difference over its standard error",
    effect="the mean difference over the standard deviation of the differences",
)
_CAUTIONS = Cautions((SKEWED_DIFFERENCES,), if_transformed=(FEW_RANKS, LONG_TAILS))
_CHOSEN = ("control", "pairs", "contrast")


class _PairedTests:
    """The mean and the standard error of each comparison, over the `counts` blocks that have it."""

    def __init__(self, batch: Batch, plan: Plan) -> None:
        self.pairing, self._plan = Pairing(batch, plan), plan
        self.means, self.errors = np.empty((2, batch.trials, plan.comparisons))
        self.counts = np.empty(plan.comparisons)
        for portion in self.pairing:
            self._record(portion.pairs, portion.differences, portion.fuzz)
        for place, weights in enumerate(plan.contrasts, len(plan.first)):
            terms = self.pairing.grid[:, weights != 0] * weights[weights != 0, None]
            sums, fuzz = terms.sum(axis=1), EPSILON * np.abs(terms).sum(axis=1)
            self._record(
                [place], np.nan_to_num(sums)[:, None], np.nan_to_num(fuzz, nan=np.inf)[:, None]
            )

    def _record(self, places: Any, differences: Floats, fuzz: Floats) -> None:
        """`fuzz` bounds the rounding error of each difference, and is inf for a missing one."""
        present = np.isfinite(fuzz)
        self.counts[places] = n = present[0].sum(axis=-1)
        self.means[:, places] = mean = quotient(differences.sum(axis=-1), n)
        squares = np.where(present, (differences - mean[..., None]) ** 2, 0.0).sum(axis=-1)
        varied = (differences - fuzz).max(axis=-1) > (differences + fuzz).min(axis=-1)
        self.errors[:, places] = np.where(varied, np.sqrt(quotient(squares, n * (n - 1))), np.nan)

    @property
    def t(self) -> Floats:
        return np.asarray(self.means / self.errors)

    def outcome(self, decisions: Decisions, omnibus: OverallTest | None = None) -> Outcome:
        unit, effect = self.pairing.unit, quotient(self.t, np.sqrt(self.counts))
        margins = unit * decisions.critical * self.errors
        notes = note_if(
            np.isnan(self.errors[0]).any(),
            "untested",
            "A pair whose differences are constant cannot be tested.",
        )
        return Outcome(
            decisions,
            lambda: around(unit * self.means, margins, self._plan.direction, effect),
            omnibus,
            notes=self.pairing.notes + notes,
        )


def _paired_t(batch: Batch, plan: Plan) -> Outcome:
    """Each mean difference over its own standard error (Zwick, 1991, equation 15)."""
    tests = _PairedTests(batch, plan)
    return tests.outcome(adjusted_t_tests(plan, tests.t, tests.counts - 1))


def _roy_bose(batch: Batch, plan: Plan) -> Outcome:
    """The largest t of any contrast is the root of Hotelling's T² (Roy and Bose, 1953)."""
    block_designs.require_complete(batch, block_designs.cell_counts(batch))
    k, n = batch.k, len(batch.block_names)
    if n < k:
        raise DataError(
            f"roy-bose needs at least as many blocks as groups, and there are {n} blocks for {k} "
            "groups; use paired-t",
            "block",
        )
    tests, df = _PairedTests(batch, plan), n - k + 1
    decisions = decide(plan, "scheffe", tests.t, math.sqrt(df / (n - 1)), k=k, df=df)
    f = _hotelling(tests.pairing.grid) * df / ((n - 1) * (k - 1))
    omnibus = f_test(plan, "Hotelling's F", f, k - 1, df)
    return tests.outcome(decisions, omnibus)


def _hotelling(grid: Floats) -> Floats:
    """T² of values by [trial, group, block]. It is NaN where some contrast is constant."""
    differences, n = grid[:, 1:] - grid[:, :1], grid.shape[-1]
    means = differences.mean(axis=-1)
    directions, spreads, _ = np.linalg.svd(differences - means[..., None], full_matrices=False)
    varied = spreads > ROUNDING * n * np.abs(grid).max(axis=(1, 2))[:, None]
    parts = quotient(np.einsum("tg,tgd->td", means, directions), spreads * varied)
    return np.asarray(n * (n - 1) * (parts**2).sum(axis=-1))


PROCEDURES = (
    Procedure(
        "paired-t",
        "Paired t tests with Bonferroni's bound",
        "blocks",
        _SCALE,
        _paired_t,
        Forecast(by_pairs=True),
        cautions=_CAUTIONS,
        own_options=(*_CHOSEN, "sides", "shares", "transform"),
        adjustment="bonferroni",
        tests="Paired t tests",
    ),
    Procedure(
        "roy-bose",
        "Roy and Bose's comparisons",
        "blocks",
        _SCALE,
        _roy_bose,
        Forecast(by_pairs=True),
        cautions=_CAUTIONS,
        own_options=(*_CHOSEN, "transform"),
    ),
)
