"""The sign test and Wilcoxon's signed-rank test, on each pair's differences within blocks."""

from collections.abc import Callable

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.blocks.pairing import Pairing, pairing_seconds
from cvtables.procedures.decisions import Decisions, quotient
from cvtables.procedures.discrete_decisions import COUNTED
from cvtables.procedures.outcome import Differences, Outcome, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranking import sorted_midranks
from cvtables.procedures.ranks.pair_laws import (
    PairDesigns,
    SignedRanks,
    Signs,
    decide_pairs,
    pair_laws_seconds,
)
from cvtables.procedures.ranks.shifts import (
    MOST_BUILT,
    order_statistics,
    ordered_walsh_averages,
    wanted_ranks,
)
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats, Integers

_SUM_SECONDS = 1e-8


def sign(batch: Batch, plan: Plan) -> Outcome:
    pairing = Pairing(batch, plan)
    leads, counts = np.empty((2, *pairing.shape))
    for portion in pairing:
        signs = np.sign(portion.differences)
        leads[:, portion.pairs], counts[:, portion.pairs] = signs.sum(-1), np.abs(signs).sum(-1)
    designs = PairDesigns(*pairing.shape)
    distinct, places = np.unique(counts, return_inverse=True)
    designs.places = np.array([designs.place(Signs(int(n))) for n in distinct])[places]
    decisions = decide_pairs(plan, quotient(leads, np.sqrt(counts)), designs)
    ranks = wanted_ranks(counts, _leads(decisions, counts))
    return _outcome(pairing, decisions, counts, ranks, lambda d, r: order_statistics(np.sort(d), r))


def signed_rank(batch: Batch, plan: Plan) -> Outcome:
    pairing = Pairing(batch, plan)
    designs = PairDesigns(*pairing.shape)
    leads, variances, counts = np.empty((3, *pairing.shape))
    for portion in pairing:
        pairs, (d, rises) = portion.pairs, portion.by_size()
        zeros = (d == 0).sum(axis=-1)
        signed = np.sign(d) * (sorted_midranks(rises) - zeros[..., None])
        leads[:, pairs], variances[:, pairs] = signed.sum(axis=-1), (signed**2).sum(axis=-1)
        counts[:, pairs] = d.shape[-1] - zeros
        designs.record_signed_ranks(pairs, zeros, rises)
    decisions = decide_pairs(plan, quotient(leads, np.sqrt(variances)), designs)
    ranks = wanted_ranks(counts * (counts + 1) / 2, _leads(decisions, variances))
    return _outcome(pairing, decisions, counts, ranks, ordered_walsh_averages)


def _leads(decisions: Decisions, variances: Floats) -> Floats:
    """How far the positive part of a signed sum must be from half of the whole."""
    return decisions.critical * np.sqrt(np.where(variances > 0, variances, np.nan)) / 2


def _outcome(
    pairing: Pairing,
    decisions: Decisions,
    counts: Floats,
    ranks: Integers,
    select: Callable[[Floats, Integers], Floats],
) -> Outcome:
    """`select` gives a pair's order statistics of the wanted `ranks`, from its differences."""

    def differences() -> Differences:
        found = np.full(ranks.shape, np.nan)
        for portion in pairing:
            ordered, rises = portion.by_size()
            for trial, place in np.ndindex(ordered.shape[:-1]):
                d, pair = ordered[trial, place], portion.pairs[place]
                # Tied sizes are made equal, so that opposite ones average to exactly 0.
                opens = np.append(True, rises[trial, place])
                d = np.copysign(np.maximum.accumulate(np.abs(d) * opens), d)[d != 0]
                if len(d):
                    found[trial, pair] = pairing.unit * select(d, ranks[trial, pair])
        estimate = np.where(counts > 0, found[..., 1] / 2 + found[..., 2] / 2, 0.0)
        stepwise = np.isnan(decisions.critical).all()
        limits = () if stepwise else (found[..., 0], found[..., 3])
        return Differences(np.where(pairing.shared > 0, estimate, np.nan), *limits)

    notes = note_if(
        (counts[0] < pairing.shared).any(),
        "Differences of 0 are left out of the tests, and of the estimates and intervals too.",
    ) + note_if(counts[0].min() == 0, "A pair with no difference but 0 cannot be tested.")
    return Outcome(decisions, differences, notes=pairing.notes + notes)


def _signed_rank_seconds(batch: Batch, plan: Plan) -> float:
    n = len(batch.block_names)
    laws = pair_laws_seconds(plan, plan.comparisons, SignedRanks(n, (n,)).seconds())
    sums = _SUM_SECONDS * min(n**2, MOST_BUILT) * plan.comparisons
    return 2 * pairing_seconds(batch, plan) + laws + sums


PROCEDURES = (
    Procedure(
        "sign",
        "Sign tests with Bonferroni's bound",
        "blocks",
        Scale(
            "z", "the standardized number of positive differences", "median difference", "median"
        ),
        sign,
        pairing_seconds,
        methods=COUNTED,
        own_options=("control", "pairs"),
        adjustment="bonferroni",
        tests="Sign tests",
    ),
    Procedure(
        "signed-rank",
        "Signed-rank tests with Bonferroni's bound",
        "blocks",
        Scale("z", "the standardized sum of signed ranks", "Hodges-Lehmann shift", "median"),
        signed_rank,
        _signed_rank_seconds,
        methods=COUNTED,
        own_options=("control", "pairs"),
        adjustment="bonferroni",
        tests="Signed-rank tests",
    ),
)
