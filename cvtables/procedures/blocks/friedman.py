"""Comparisons of rank sums in complete blocks: Conover's, Nemenyi's, and those with a control."""

from dataclasses import replace

from cvtables.errors import InputError
from cvtables.procedures.batch import Batch
from cvtables.procedures.blocks.block_ranks import block_seconds, complete_ranks
from cvtables.procedures.discrete_decisions import (
    ANY_METHOD,
    decide_discrete,
    family_seconds,
)
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure, plain_seconds
from cvtables.procedures.ranks.conover_iman import PROTECTED, RANK_T


def friedman_conover(batch: Batch, plan: Plan) -> Outcome:
    """Section V.C of the report. A named method serves the first stage."""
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


def _conover_seconds(batch: Batch, plan: Plan) -> float:
    if plan.chi_square:
        return plain_seconds(batch, plan)
    design = complete_ranks(batch, repeats=True).design
    return plain_seconds(batch, plan) + family_seconds("friedman", plan, design)


_RANK_SUMS = replace(RANK_T, symbol="r", meaning="the difference of rank sums")

PROCEDURES = (
    Procedure(
        "friedman-conover",
        "Conover's comparisons after Friedman's test",
        "blocks",
        RANK_T,
        friedman_conover,
        _conover_seconds,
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
        block_seconds("friedman-range"),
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
        block_seconds("friedman-control"),
        methods=ANY_METHOD,
        own_options=("rule", "control", "sides"),
        target="control",
        controls="weak familywise",
        shares_ranks=True,
        given_ties=True,
    ),
)
