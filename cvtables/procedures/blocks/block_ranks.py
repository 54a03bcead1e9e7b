"""The ranks within blocks, for the procedures after Friedman's test and after Durbin's."""

from functools import cached_property
from typing import Any

import numpy as np

from cvtables.procedures.batch import ROUNDING, Batch
from cvtables.procedures.blocks import block_designs
from cvtables.procedures.decisions import Decisions, chi_square_test, quotient
from cvtables.procedures.discrete_decisions import decide_discrete, family_seconds
from cvtables.procedures.outcome import Differences, Outcome, OverallTest
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import TimeEstimate, plain_seconds
from cvtables.procedures.ranking import rank, runs
from cvtables.procedures.ranks.conover_iman import t_tests_on_scores
from cvtables_generators.arrays import Floats


class BlockRanks:
    """Midranks within blocks of one `width`, as `excesses`: each group's sum less its null mean.

    `squares` is the ranks' sum of squares about their mean, and `statistic` is Friedman's or
    Durbin's, with the correction for ties.
    """

    def __init__(self, batch: Batch) -> None:
        assert batch.blocks is not None
        self.batch, self.count = batch, len(batch.block_names)
        self.width = batch.observations // self.count
        by_block = np.argsort(batch.blocks, kind="stable").reshape(self.count, self.width)
        centred = np.empty(batch.values.shape)
        centred[:, by_block], self._rises = rank(batch.values[:, by_block])
        self.means = batch.sums(centred) / batch.sizes
        centred -= (self.width + 1) / 2
        self.excesses, self.squares = batch.sums(centred), (centred**2).sum(axis=-1)
        self.df = batch.observations - self.count - batch.k + 1
        # A group's null variance is this share of `squares`; k - 1 of the excesses are free.
        cell = max(1, self.width // batch.k)
        share = (self.width - cell) / (self.width - 1) / (batch.k - 1)
        self.statistic = quotient((self.excesses**2).sum(axis=-1), share * self.squares)

    @cached_property
    def design(self) -> dict[str, Any]:
        """The arguments of Friedman's families."""
        rises = self._rises[0]
        patterns, counts = np.unique(rises[~rises.all(axis=-1)], axis=0, return_counts=True)
        ties = [tied for p, n in zip(patterns, counts, strict=True) for tied in [runs(p)] * n]
        return {"k": self.batch.k, "blocks": self.count, "ties": tuple(ties) or None}

    def friedman(self, plan: Plan, chi_square: bool) -> OverallTest:
        name = "Friedman's statistic"
        if chi_square:
            return self.against_chi_square(plan, name, self.statistic)
        return OverallTest(name, decide_discrete(plan, "friedman", self.statistic, **self.design))

    def against_chi_square(self, plan: Plan, name: str, statistic: Floats) -> OverallTest:
        df = self.batch.k - 1
        return OverallTest(name, chi_square_test(plan, statistic, df), (df,))

    def residual_variance(self) -> Floats:
        """Of a difference of rank sums, in the two-way analysis of the ranks."""
        left = 1 - self.statistic / (self.count * (self.width - 1))
        variance = 2 * int(self.batch.sizes[0]) * self.squares * left / self.df
        return np.where(left > ROUNDING, variance, 0.0)

    def lsd(self, plan: Plan, variance: Floats, omnibus: OverallTest) -> Outcome:
        errors = np.sqrt(variance[:, None] * plan.weighted_sums(np.full(self.batch.k, 0.5)))
        decisions, notes = t_tests_on_scores(plan, plan.differences(self.excesses), errors, self.df)
        return self.outcome(plan, decisions, omnibus, notes)

    def outcome(
        self, plan: Plan, decisions: Decisions, omnibus: OverallTest, notes: tuple[str, ...] = ()
    ) -> Outcome:
        estimate, spread = (
            plan.differences(self.means),
            np.sqrt(self.squares / (self.batch.observations - self.count)),
        )
        differences = Differences(estimate, effect=quotient(estimate, spread[:, None]))
        if self.squares[0] == 0:
            notes = ("Every block is constant, so the ranks tell nothing.",)
        return Outcome(decisions, lambda: differences, omnibus, mean_ranks=self.means, notes=notes)


def complete_ranks(batch: Batch, repeats: bool) -> BlockRanks:
    cells = block_designs.cell_counts(batch)
    if not repeats:
        block_designs.require_no_repeats(batch, cells)
    block_designs.require_complete(batch, cells)
    return BlockRanks(batch)


def block_seconds(family: str) -> TimeEstimate:
    """The time of a procedure that needs this family's distribution, given the blocks' ties."""

    def seconds(batch: Batch, plan: Plan) -> float:
        design = complete_ranks(batch, repeats=False).design
        return plain_seconds(batch, plan) + family_seconds(family, plan, design)

    return seconds
