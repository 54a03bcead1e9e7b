"""Comparisons after Durbin's test, for balanced incomplete blocks."""

from dataclasses import replace

import numpy as np

from cvtables.procedures.batch import ROUNDING, Batch
from cvtables.procedures.blocks import block_designs
from cvtables.procedures.blocks.block_ranks import BlockRanks
from cvtables.procedures.discrete_decisions import (
    APPROXIMATE,
)
from cvtables.procedures.outcome import Outcome, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranks.conover_iman import PROTECTED, RANK_T


def durbin(batch: Batch, plan: Plan) -> Outcome:
    """As in Conover (1999), with its correction for ties."""
    ranks = _incomplete_ranks(batch)
    omnibus = ranks.against_chi_square(plan, "Durbin's T", ranks.statistic)
    return ranks.lsd(plan, ranks.residual_variance(), omnibus)


def durbin_1979(batch: Batch, plan: Plan) -> Outcome:
    """Section V.D of the report: t groups, each r times in b blocks of k, and no ties."""
    ranks = _incomplete_ranks(batch)
    t, r, b, k = batch.k, int(batch.sizes[0]), ranks.count, ranks.width
    t3 = 12 * (t - 1) * (ranks.excesses**2).sum(axis=-1) / (r * t * (k**2 - 1))
    left = 1 - t * t3 / (b * k * (t - 1))
    variance = r * (k**2 - 1) * b * k * np.where(left > ROUNDING, left, 0.0) / (6 * ranks.df)
    outcome = ranks.lsd(plan, variance, ranks.against_chi_square(plan, "Durbin's T", t3))
    tied = ranks.squares[0] < b * k * (k**2 - 1) / 12
    notes = note_if(tied, "The 1979 form makes no correction for ties; durbin does.")
    return replace(outcome, notes=outcome.notes + notes)


def _incomplete_ranks(batch: Batch) -> BlockRanks:
    cells = block_designs.cell_counts(batch)
    block_designs.require_no_repeats(batch, cells)
    block_designs.require_balanced(batch, cells)
    return BlockRanks(batch)


PROCEDURES = tuple(
    Procedure(
        name, title, "blocks", RANK_T, analyse, methods=APPROXIMATE, shares_ranks=True, **PROTECTED
    )
    for name, title, analyse in (
        ("durbin", "Conover's comparisons after Durbin's test", durbin),
        ("durbin-1979", "Comparisons after Durbin's test, in the 1979 form", durbin_1979),
    )
)
