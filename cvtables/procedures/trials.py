"""Runs a procedure on many trials, so that each gets the verdicts that it would get alone."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cvtables.families.discrete.policy import AUTO_LIMIT
from cvtables.procedures.batch import Batch
from cvtables.procedures.forecasts import plain_seconds
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranking import ranks_within_blocks
from cvtables.procedures.steps.plan import Plan
from cvtables.store.cache import in_memory_only
from cvtables_generators.arrays import Integers

_NUMBERS_AT_ONCE = 2**19
_COSTED_TRIALS = 5
_PATTERN_SECONDS = 2e-3  # to run a procedure once, besides finding its null distribution


def is_conditional(procedure: Procedure, plan: Plan) -> bool:
    """Whether the null distribution depends on the ties of all the data together."""
    return procedure.given_ties and not (procedure.paper_is_asymptotic and plan.chi_square)


def tied_outcomes(
    procedure: Procedure, plan: Plan, batch: Batch
) -> Iterator[tuple[Integers, Outcome]]:
    """Some of the batch's trials at a time, and their outcome.

    A conditional procedure takes together the trials that have the same ties. Another may count a
    distribution for each tied pair, and takes as many trials as its budget for counting covers.
    """
    rows = np.arange(batch.trials)
    if is_conditional(procedure, plan):
        patterns = _patterns(batch)
        parts = np.split(np.argsort(patterns, kind="stable"), np.cumsum(np.bincount(patterns))[:-1])
    else:
        seconds = batch.trials * _counting_seconds(procedure, plan, batch)
        parts = np.array_split(rows, min(1 + int(2 * seconds / AUTO_LIMIT.seconds), batch.trials))
    for part in parts:
        # A distribution that serves one pattern of ties is not worth a file, nor a place in a plan.
        with in_memory_only():
            own = replace(plan) if is_conditional(procedure, plan) else plan
            outcome = procedure.run(replace(batch, values=batch.values[part]), own)
        yield part, outcome


def tied_seconds(procedure: Procedure, plan: Plan, pilot: Batch, trials: int) -> float:
    """The time that ties add to so many `trials`, as judged from a `pilot` batch of them."""
    each = _counting_seconds(procedure, plan, pilot)
    if not is_conditional(procedure, plan):
        return trials * each
    # Good's estimate: the next trial has a new pattern as often as one so far had its own.
    counts = Counter(_patterns(pilot).tolist())
    novelty = sum(count == 1 for count in counts.values()) / pilot.trials
    return min(trials, len(counts) + novelty * trials) * (each + _PATTERN_SECONDS)


def _counting_seconds(procedure: Procedure, plan: Plan, batch: Batch) -> float:
    """The mean time to find the null distributions of one trial."""
    if not procedure.methods:
        return 0.0
    singles = [replace(batch, values=row[None]) for row in batch.values[:_COSTED_TRIALS]]
    return float(np.mean([procedure.seconds(x, plan) - plain_seconds(x, plan) for x in singles]))


def _patterns(batch: Batch) -> Integers:
    """A number for each trial, shared by those that have the same ties.

    Complete blocks have no order. Others are told apart by the groups that they hold.
    """
    if batch.blocks is None:
        keys = np.diff(np.sort(batch.values)) > 0
    else:
        blocks = len(batch.block_names)
        lifted = ranks_within_blocks(batch) + batch.blocks * (batch.observations + 1.0)
        keys = np.diff(np.sort(lifted), append=np.inf) > 0
        cells = np.bincount(batch.groups * blocks + batch.blocks, minlength=batch.k * blocks)
        if (cells == 1).all():
            kinds = np.unique(keys.reshape(-1, batch.k), axis=0, return_inverse=True)[1]
            keys = np.sort(kinds.reshape(batch.trials, -1))
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def trials_at_once(observations: int, k: int, plan: Plan) -> int:
    """How many trials a batch may hold, so that memory does not grow with their number."""
    return max(1, _NUMBERS_AT_ONCE // max(observations, k**2, plan.comparisons))
