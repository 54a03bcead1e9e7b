"""The procedures that rank within blocks: those after Friedman's and Durbin's tests, and Page's."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.messages import Note
from cvtables.procedures.batch import ROUNDING, Batch, quotient
from cvtables.procedures.blocks import block_designs
from cvtables.procedures.checks import (
    FEW_RANKS,
    FEW_RANKS_IN_TWO_GROUPS,
    LONG_TAILS,
    RANK_SPREADS,
    SET_APART,
)
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import ANY_METHOD, APPROXIMATE
from cvtables.procedures.outcome import (
    Decisions,
    Differences,
    Outcome,
    OverallTest,
    note_if,
    overall_only,
)
from cvtables.procedures.procedure import Cautions, Procedure
from cvtables.procedures.ranking import block_design, rank
from cvtables.procedures.ranks.joint_ranks import PROTECTED, RANK_T, t_tests_on_scores
from cvtables.procedures.steps.decide import chi_square_test, decide_discrete, trend_test
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_T_CAUTIONS = Cautions((RANK_SPREADS, SET_APART, FEW_RANKS, LONG_TAILS))
_RANGE_CAUTIONS = Cautions((RANK_SPREADS, FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS), null_variance=True)
_RANK_SUMS = replace(RANK_T, symbol="r", meaning="the difference of rank sums")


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
        return block_design(self._rises[0])

    def friedman(self, plan: Plan, chi_square: bool) -> OverallTest:
        name = "Friedman's statistic"
        if chi_square:
            return self.against_chi_square(plan, name, self.statistic)
        return OverallTest(name, decide_discrete(plan, "friedman", self.statistic, **self.design))

    def against_chi_square(self, plan: Plan, name: str, statistic: Floats) -> OverallTest:
        return chi_square_test(plan, name, statistic, self.batch.k - 1)

    def residual_variance(self) -> Floats:
        """Of a difference of rank sums, in the two-way analysis of the ranks."""
        left = 1 - self.statistic / (self.count * (self.width - 1))
        variance = 2 * int(self.batch.sizes[0]) * self.squares * left / self.df
        return np.where(left > ROUNDING, variance, 0.0)

    def lsd(self, plan: Plan, variance: Floats, omnibus: OverallTest) -> Outcome:
        """Fisher's t tests on the rank sums, whose differences have this `variance`."""
        errors = np.sqrt(variance[:, None] * plan.weighted_sums(np.full(self.batch.k, 0.5)))
        decisions, notes = t_tests_on_scores(plan, plan.differences(self.excesses), errors, self.df)
        return self.outcome(plan, decisions, omnibus, notes)

    def outcome(
        self, plan: Plan, decisions: Decisions, omnibus: OverallTest, notes: tuple[Note, ...] = ()
    ) -> Outcome:
        estimate, spread = (
            plan.differences(self.means),
            np.sqrt(self.squares / (self.batch.observations - self.count)),
        )
        differences = Differences(estimate, effect=quotient(estimate, spread[:, None]))
        if self.squares[0] == 0:
            notes = (block_designs.ALL_CONSTANT,)
        return Outcome(decisions, lambda: differences, omnibus, mean_ranks=self.means, notes=notes)


def complete_ranks(batch: Batch, repeats: bool) -> BlockRanks:
    cells = block_designs.cell_counts(batch)
    if not repeats:
        block_designs.require_no_repeats(batch, cells)
    block_designs.require_complete(batch, cells)
    return BlockRanks(batch)


def friedman_conover(batch: Batch, plan: Plan) -> Outcome:
    """t tests on the rank sums, after Friedman's test (Conover and Iman, 1979, section V.C).

    A named method serves the first stage.
    """
    ranks = complete_ranks(batch, repeats=True)
    if ranks.width > batch.k and not plan.chi_square:
        raise InputError(
            f"method '{plan.method}' needs one value a cell; use method 'asymptotic'", "method"
        )
    return ranks.lsd(plan, ranks.residual_variance(), ranks.friedman(plan, plan.chi_square))


def friedman_nemenyi(batch: Batch, plan: Plan) -> Outcome:
    return _largest_difference("friedman-range", batch, plan)


def friedman_control(batch: Batch, plan: Plan) -> Outcome:
    return _largest_difference("friedman-control", batch, plan, sides=plan.sides)


def _largest_difference(family: str, batch: Batch, plan: Plan, **design: int) -> Outcome:
    ranks = complete_ranks(batch, repeats=False)
    omnibus, differences = ranks.friedman(plan, chi_square=True), plan.differences(ranks.excesses)
    if ranks.squares[0] == 0:  # every block is constant, so there is no distribution to find
        return ranks.lsd(replace(plan, adjust="none"), ranks.residual_variance(), omnibus)
    decisions = decide_discrete(plan, family, differences, **ranks.design, **design)
    return ranks.outcome(plan, decisions, omnibus)


def _page(batch: Batch, plan: Plan) -> Outcome:
    """Page's L: the rank sums, weighted by their places in the order."""
    ranks, k = complete_ranks(batch, repeats=False), batch.k
    null_sum, places = ranks.count * (k + 1) / 2, np.arange(1.0, k + 1)
    rise, fall = (null_sum + ranks.excesses) @ places, (null_sum - ranks.excesses) @ places
    return overall_only(trend_test(plan, "page", "Page's L", rise, fall, ranks.design), ranks.means)


def durbin(batch: Batch, plan: Plan) -> Outcome:
    """Conover's (1999) t tests on the rank sums of balanced incomplete blocks, with ties."""
    ranks = _incomplete_ranks(batch)
    omnibus = ranks.against_chi_square(plan, "Durbin's T", ranks.statistic)
    return ranks.lsd(plan, ranks.residual_variance(), omnibus)


def durbin_1979(batch: Batch, plan: Plan) -> Outcome:
    """The same tests without a correction for ties (Conover and Iman, 1979, section V.D).

    There are t groups, each r times in b blocks of k.
    """
    ranks = _incomplete_ranks(batch)
    t, r, b, k = batch.k, int(batch.sizes[0]), ranks.count, ranks.width
    t3 = 12 * (t - 1) * (ranks.excesses**2).sum(axis=-1) / (r * t * (k**2 - 1))
    left = 1 - t * t3 / (b * k * (t - 1))
    variance = r * (k**2 - 1) * b * k * np.where(left > ROUNDING, left, 0.0) / (6 * ranks.df)
    outcome = ranks.lsd(plan, variance, ranks.against_chi_square(plan, "Durbin's T", t3))
    tied = ranks.squares[0] < b * k * (k**2 - 1) / 12
    notes = note_if(tied, "method", "The 1979 form makes no correction for ties; durbin does.")
    return replace(outcome, notes=outcome.notes + notes)


def _incomplete_ranks(batch: Batch) -> BlockRanks:
    cells = block_designs.cell_counts(batch)
    block_designs.require_no_repeats(batch, cells)
    block_designs.require_balanced(batch, cells)
    return BlockRanks(batch)


def _after_durbin(name: str, title: str, analyse: Callable[[Batch, Plan], Outcome]) -> Procedure:
    return Procedure(
        name,
        title,
        "blocks",
        RANK_T,
        analyse,
        methods=APPROXIMATE,
        controls="weak familywise",
        shares_ranks=True,
        cautions=_T_CAUTIONS,
        **PROTECTED,
    )


PROCEDURES = (
    Procedure(
        "friedman-conover",
        "Conover's comparisons after Friedman's test",
        "blocks",
        RANK_T,
        friedman_conover,
        Forecast(families=("friedman",), only_by_name=True),
        cautions=_T_CAUTIONS,
        controls="weak familywise",
        methods=ANY_METHOD,
        shares_ranks=True,
        given_ties=True,
        **PROTECTED,
    ),
    Procedure(
        "friedman-nemenyi",
        "Nemenyi's test in blocks",
        "blocks",
        _RANK_SUMS,
        friedman_nemenyi,
        Forecast(families=("friedman-range",)),
        cautions=_RANGE_CAUTIONS,
        methods=ANY_METHOD,
        own_options=("rule", "pairs"),
        controls="weak familywise",
        shares_ranks=True,
        given_ties=True,
    ),
    Procedure(
        "friedman-control",
        "Rank sums in blocks, against a control",
        "blocks",
        _RANK_SUMS,
        friedman_control,
        Forecast(families=("friedman-control",)),
        cautions=_RANGE_CAUTIONS,
        methods=ANY_METHOD,
        own_options=("rule", "control", "sides"),
        target="control",
        controls="weak familywise",
        shares_ranks=True,
        given_ties=True,
    ),
    Procedure(
        "page",
        "Page's test for a trend in blocks",
        "blocks",
        Scale("L", "the rank sums, weighted by their places in the order", centre="mean_rank"),
        _page,
        Forecast(families=("page",)),
        cautions=Cautions((RANK_SPREADS, FEW_RANKS, LONG_TAILS)),
        methods=ANY_METHOD,
        own_options=("sides", "rule"),
        target="overall",
        trend=True,
        given_ties=True,
    ),
    _after_durbin("durbin", "Conover's comparisons after Durbin's test", durbin),
    _after_durbin("durbin-1979", "Comparisons after Durbin's test, in the 1979 form", durbin_1979),
)
