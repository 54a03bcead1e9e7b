"""Tukey's test, in Kramer's form for unequal sizes, and Hayter's test after a significant F."""

from dataclasses import replace

import numpy as np

from cvtables.procedures.decisions import Decisions, PValues, decide
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means.pooled import Q, ratio_procedure
from cvtables.procedures.means.range_tails import range_tail
from cvtables.procedures.plan import Plan
from cvtables_generators.arrays import Floats


def _errors(found: Estimates, plan: Plan) -> Floats:
    """A contrast is a weighted sum of differences of pairs, so its margin is that sum of theirs.

    Each pair of a positive and a negative weight counts by their product, over the sum of the
    positive weights. Whenever all the pairs' intervals hold, those of all contrasts then hold too.
    """
    errors = found.standard_errors(plan)
    if len(plan.contrasts):
        own = np.diag(found.covariance)
        of_pairs = np.sqrt(np.maximum(own[:, None] + own - 2 * found.covariance, 0))
        positive, negative = np.maximum(plan.contrasts, 0), np.maximum(-plan.contrasts, 0)
        sums = ((positive @ of_pairs) * negative).sum(axis=-1) / positive.sum(axis=-1)
        errors[:, len(plan.first) :] = np.sqrt(found.variance)[:, None] * sums
    return errors


def _tukey(found: Estimates, plan: Plan, q: Floats) -> Decisions:
    return range_tests(plan, q, found.k, found.df)


def _hayter_fisher(found: Estimates, plan: Plan, q: Floats) -> Decisions:
    """Once F has rejected, at most k - 1 of the means can be equal (Hayter, 1986)."""
    return range_tests(plan, q, max(found.k - 1, 2), found.df)


def range_tests(plan: Plan, q: Floats, k: int, df: float) -> Decisions:
    """Each q against the studentized range of k means."""

    def pvalues() -> PValues:
        tails, errors = range_tail(np.abs(q), k, df)
        return PValues(tails, "integration", errors)

    return replace(decide(plan, "studentized-range", q, k=k, df=df), pvalues=pvalues)


PROCEDURES = (
    ratio_procedure(
        "tukey", "Tukey's test", _tukey, Q, errors=_errors, own_options=("pairs", "contrast")
    ),
    ratio_procedure(
        "hayter-fisher",
        "Hayter-Fisher test",
        _hayter_fisher,
        Q,
        intervals=False,
        own_options=("pairs",),
        two_stage=True,
    ),
)
