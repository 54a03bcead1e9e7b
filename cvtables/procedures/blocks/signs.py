"""The sign test and Wilcoxon's signed-rank test, on each pair's differences within blocks.

A difference of 0 has no sign, so the tests leave it out. The estimates and intervals count it:
without the zeros they would be those of another population.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cvtables.families.discrete.pairs import PairDesign, SignedRanks, Signs
from cvtables.messages import Note
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.blocks.block_designs import Pairing
from cvtables.procedures.checks import FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import COUNTED
from cvtables.procedures.outcome import Decisions, Differences, Outcome, note_if
from cvtables.procedures.procedure import Cautions, Procedure
from cvtables.procedures.ranking import sorted_midranks
from cvtables.procedures.ranks.pair_tests import PairDesigns, separate_tests
from cvtables.procedures.ranks.shifts import (
    interval,
    order_statistics,
    ordered_walsh_averages,
    wanted_ranks,
)
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats, Integers

_Select = Callable[[Floats, Integers], Floats]
"""From differences along the last axis, their order statistics of some ranks."""


def _sign(batch: Batch, plan: Plan) -> Outcome:
    pairing = Pairing(batch, plan)
    balance, counts = np.empty((2, *pairing.shape))
    for portion in pairing:
        signs = np.sign(portion.differences)
        balance[:, portion.pairs], counts[:, portion.pairs] = signs.sum(-1), np.abs(signs).sum(-1)
    decisions = _untied_tests(plan, quotient(balance, np.sqrt(counts)), counts, Signs)

    def differences() -> Differences:
        blocks = pairing.shared[None]
        critical = _untied_tests(plan, 0 * blocks, blocks, Signs).critical
        with np.errstate(invalid="ignore"):
            ranks = wanted_ranks(blocks, critical * np.sqrt(blocks) / 2)
        found = _estimates(pairing, plan, decisions, ranks, _ordered)
        return replace(found, effect=quotient(balance, blocks))

    return Outcome(decisions, differences, notes=_notes(pairing, counts))


def _signed_rank(batch: Batch, plan: Plan) -> Outcome:
    pairing = Pairing(batch, plan)
    designs = PairDesigns(*pairing.shape)
    balance, variances, counts = np.empty((3, *pairing.shape))
    for portion in pairing:
        pairs, (d, rises) = portion.pairs, portion.by_size()
        zeros = (d == 0).sum(axis=-1)
        signed = np.sign(d) * (sorted_midranks(rises) - zeros[..., None])
        balance[:, pairs], variances[:, pairs] = signed.sum(axis=-1), (signed**2).sum(axis=-1)
        counts[:, pairs] = d.shape[-1] - zeros
        for skipped in np.unique(zeros).tolist() if plan.method != "asymptotic" else ():
            trials, places = np.nonzero(zeros == skipped)
            if n := d.shape[-1] - skipped:
                found = designs.places_of(
                    rises[trials, places, skipped:], partial(SignedRanks, (n,), plan.sides)
                )
                designs.places[trials, pairs[places]] = found
    z = quotient(balance, np.sqrt(variances))
    decisions = separate_tests(plan, z, designs, _shapes(pairing))

    def differences() -> Differences:
        """With zeros, the interval is that of as many untied differences, zeros and all."""
        blocks, with_zeros = pairing.shared[None], counts < pairing.shared
        with np.errstate(invalid="ignore"):
            margins = decisions.critical * np.sqrt(variances) / 2
            if with_zeros.any():
                critical = _untied_tests(plan, 0 * blocks, blocks, SignedRanks).critical
                deviation = np.sqrt(blocks * (blocks + 1) * (2 * blocks + 1) / 24)
                margins = np.where(with_zeros, critical * deviation, margins)
        ranks = wanted_ranks(blocks * (blocks + 1) / 2, margins)
        found = _estimates(pairing, plan, decisions, ranks, ordered_walsh_averages)
        return replace(found, effect=quotient(balance, counts * (counts + 1) / 2))

    significant_with_zeros = (decisions.significant[0] & (counts[0] < pairing.shared)).any()
    may_hold_zero = bool(significant_with_zeros and not np.isnan(decisions.critical).all())
    return Outcome(decisions, differences, notes=_notes(pairing, counts, may_hold_zero))


def _untied_tests(plan: Plan, z: Floats, counts: Floats, design: type[PairDesign]) -> Decisions:
    """Tests whose `design` depends on the number of differences alone."""
    designs = PairDesigns(*z.shape)
    if plan.method != "asymptotic":
        distinct, places = np.unique(counts, return_inverse=True)
        known = [designs.place(design((int(n),), plan.sides)) if n else -1 for n in distinct]
        designs.places = np.array(known)[places].reshape(z.shape)
    return separate_tests(plan, z, designs, plan.comparisons)


def _shapes(pairing: Pairing) -> int:
    return len(np.unique(pairing.shared))


def _ordered(differences: Floats, ranks: Integers) -> Floats:
    return order_statistics(np.sort(differences, axis=-1), ranks)


def _estimates(
    pairing: Pairing, plan: Plan, decisions: Decisions, ranks: Integers, select: _Select
) -> Differences:
    """The estimates and intervals, from each pair's order statistics of these `ranks`.

    The interval of a pair that is not significant is widened to 0, should zeros keep it from that.
    """
    found = np.full((*pairing.shape, 4), np.nan)
    ranks = np.broadcast_to(ranks, found.shape)
    for portion in pairing:
        d, rises = portion.by_size()
        # Tied sizes are made equal, so that opposite ones average to exactly 0.
        opens = np.insert(rises, 0, True, axis=-1)
        d = np.copysign(np.maximum.accumulate(np.abs(d) * opens, axis=-1), d)
        shared = pairing.shared[portion.pairs].astype(np.int64)
        for blocks in np.unique(shared[shared > 0]).tolist():
            # A block that lacks either group stands among the zeros, which come first.
            own, pairs = d[:, shared == blocks, -blocks:], portion.pairs[shared == blocks]
            found[:, pairs] = pairing.unit * select(own, ranks[:, pairs])
    result = interval(found, plan.direction, not np.isnan(decisions.critical).all())
    if result.low is None or result.high is None:
        return result
    different = decisions.significant
    low = np.where(different, result.low, np.minimum(result.low, 0))
    return replace(
        result, low=low, high=np.where(different, result.high, np.maximum(result.high, 0))
    )


def _notes(pairing: Pairing, counts: Floats, may_hold_zero: bool = False) -> tuple[Note, ...]:
    zeros = "Differences of 0 are left out of the tests, but count in the estimates and intervals."
    if may_hold_zero:
        zeros += " So the interval of a significant pair with zeros may still hold 0."
    return (
        *pairing.notes,
        *note_if((counts[0] < pairing.shared).any(), "method", zeros),
        *note_if(
            counts[0].min() == 0, "untested", "A pair with no difference but 0 cannot be tested."
        ),
    )


_SHARED: dict[str, Any] = {
    "methods": COUNTED,
    "own_options": ("control", "pairs", "sides"),
    "adjustment": "bonferroni",
    "cautions": Cautions((FEW_RANKS_IN_TWO_GROUPS, LONG_TAILS)),
}

PROCEDURES = (
    Procedure(
        "sign",
        "Sign tests with Bonferroni's bound",
        "blocks",
        Scale(
            "z",
            "the standardized number of positive differences",
            "median difference",
            "median",
            "the share of positive differences less that of negative ones",
        ),
        _sign,
        Forecast(pair_design=Signs),
        estimand="median difference",
        tests="Sign tests",
        **_SHARED,
    ),
    Procedure(
        "signed-rank",
        "Signed-rank tests with Bonferroni's bound",
        "blocks",
        Scale(
            "z",
            "the standardized sum of signed ranks",
            "Hodges-Lehmann shift",
            "median",
            "the matched-pairs rank-biserial correlation",
        ),
        _signed_rank,
        Forecast(pair_design=SignedRanks),
        estimand="pseudomedian",
        tests="Signed-rank tests",
        **_SHARED,
    ),
)
