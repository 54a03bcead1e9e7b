"""Ranks within blocks that may have gaps: Skillings and Mack's test, and Eisinga's of the pairs.

Each block ranks the values that it has. Both tests are conditional on the ties of each block.

References
----------
Skillings, J. H. and Mack, G. A. (1981). On the use of a Friedman-type statistic in balanced and
unbalanced block designs. Technometrics 23, 171-177.

Eisinga, R., Heskes, T., Pelzer, B. and Te Grotenhuis, M. (2017). Exact p-values for pairwise
comparison of Friedman rank sums, with application to comparing classifiers. BMC Bioinformatics 18,
68.
"""

from collections import Counter
from functools import cached_property

import numpy as np

from cvtables.families.discrete.pairs import RankSumDifference
from cvtables.messages import Note
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.blocks import block_designs
from cvtables.procedures.checks import FEW_RANKS, FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS, RANK_SPREADS
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import APPROXIMATE, COUNTED
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, note_if, overall_only
from cvtables.procedures.procedure import Cautions, Procedure
from cvtables.procedures.ranking import ranks_within_blocks
from cvtables.procedures.ranks.joint_ranks import Z
from cvtables.procedures.ranks.pair_tests import PairDesigns, separate_tests
from cvtables.procedures.steps.decide import chi_square_test
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale


class _Ranks:
    """The midranks less their block's mean, as `centred` by [trial, group, block]; 0 in a gap.

    `present` is 1 by [group, block] where there is a value. The `runs` of equal values in each
    block and the `variances` of its ranks are those of the first trial.
    """

    def __init__(self, batch: Batch) -> None:
        assert batch.blocks is not None
        cells = block_designs.cell_counts(batch)
        block_designs.require_no_repeats(batch, cells)
        self.present, self.widths = cells.astype(float), cells.sum(axis=0)
        ranks = ranks_within_blocks(batch)
        self.means = batch.sums(ranks) / batch.sizes
        self.centred = np.zeros((batch.trials, *cells.shape))
        self.centred[:, batch.groups, batch.blocks] = ranks - (self.widths[batch.blocks] + 1) / 2
        self.variances = (self.centred[0] ** 2).sum(axis=0) / np.maximum(self.widths - 1, 1)

    @cached_property
    def runs(self) -> list[tuple[int, ...]]:
        return [
            tuple(np.unique(block[held > 0], return_counts=True)[1].tolist())
            for block, held in zip(self.centred[0].T, self.present.T, strict=True)
        ]

    def skillings_mack(self, plan: Plan) -> OverallTest:
        """The weighted rank sums, against their covariance. Without gaps it is Friedman's test."""
        weights = np.sqrt(12 / (self.widths + 1))
        sums, each = self.centred @ weights, weights**2 * self.variances
        together = self.present * (each / np.maximum(self.widths, 1)) @ self.present.T
        roots, axes = np.linalg.eigh(np.diag(self.present @ each) - together)
        kept = roots > 1e-9 * max(roots[-1], 1.0)
        statistic = ((sums @ axes[:, kept]) ** 2 / roots[kept]).sum(axis=-1)
        statistic = statistic if kept.any() else statistic * np.nan
        return chi_square_test(plan, "Skillings-Mack statistic", statistic, max(int(kept.sum()), 1))

    def notes(self, overall: OverallTest) -> tuple[Note, ...]:
        if not self.variances.any():
            return (block_designs.ALL_CONSTANT,)
        return note_if(
            self.present.min() == 0,
            "method",
            "Some blocks have gaps, which must have nothing to do with the missing values. Each "
            "ranks the values that it has, so a mean rank depends on which blocks hold the group.",
        ) + note_if(
            overall.df[0] < len(self.present) - 1,
            "method",
            "No chain of blocks joins some groups, so the overall test cannot compare them.",
        )


def _skillings_mack(batch: Batch, plan: Plan) -> Outcome:
    ranks = _Ranks(batch)
    overall = ranks.skillings_mack(plan)
    return overall_only(overall, ranks.means, ranks.notes(overall))


def _eisinga(batch: Batch, plan: Plan) -> Outcome:
    """Each pair's difference of rank sums, over the blocks that hold both."""
    ranks, (first, second) = _Ranks(batch), (plan.first, plan.second)
    both = ranks.present[first] * ranks.present[second]
    sums = ranks.centred @ ranks.present.T  # of each group, over the blocks that hold each other
    differences = sums[:, first, second] - sums[:, second, first]
    variances, shared = both @ ranks.variances, both.sum(axis=1)

    designs = PairDesigns(*differences.shape)
    patterns, places = np.unique(both * (ranks.variances > 0), axis=0, return_inverse=True)
    if plan.method != "asymptotic":
        known = []
        for pattern in patterns:
            kinds = Counter(ranks.runs[block] for block in np.flatnonzero(pattern))
            design = RankSumDifference(
                (kinds.total(),), plan.sides, kinds=tuple(sorted(kinds.items()))
            )
            known.append(designs.place(design) if kinds else -1)
        designs.places[:] = np.array(known)[places.ravel()]
    z = quotient(differences, np.sqrt(2 * variances))
    decisions, overall = (
        separate_tests(plan, z, designs, max(len(designs), 1)),
        ranks.skillings_mack(plan),
    )
    estimates = Differences(
        quotient(differences, shared), effect=quotient(differences, np.sqrt(shared * variances))
    )
    return Outcome(
        decisions, lambda: estimates, overall, mean_ranks=ranks.means, notes=ranks.notes(overall)
    )


PROCEDURES = (
    Procedure(
        "eisinga",
        "Eisinga's tests of rank sums in blocks, with Bonferroni's bound",
        "blocks",
        Z,
        _eisinga,
        Forecast(pair_design=RankSumDifference),
        cautions=Cautions((RANK_SPREADS, FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS), null_variance=True),
        methods=COUNTED,
        own_options=("control", "pairs", "sides"),
        adjustment="bonferroni",
        tests="Eisinga's tests of rank sums in blocks",
        controls="weak familywise",
        shares_ranks=True,
        given_ties=True,
    ),
    Procedure(
        "skillings-mack",
        "Skillings-Mack test",
        "blocks",
        Scale("χ²", "the weighted rank sums, against their covariance", centre="mean_rank"),
        _skillings_mack,
        cautions=Cautions((RANK_SPREADS, FEW_RANKS, LONG_TAILS), null_variance=True),
        methods=APPROXIMATE,
        target="overall",
        given_ties=True,
    ),
)
