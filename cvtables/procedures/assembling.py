"""From the outcome of one trial to a result, with its letters and notes."""

import math
from collections.abc import Sequence

import numpy as np

from cvtables.messages import counted
from cvtables.procedures import choosing
from cvtables.procedures.batch import Batch
from cvtables.procedures.declaration import Procedure
from cvtables.procedures.letters import letters
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, note_if
from cvtables.procedures.plan import Plan
from cvtables.procedures.result import Comparison, Group, Omnibus, Pair
from cvtables_generators.arrays import Floats


def assemble(
    procedure: Procedure,
    plan: Plan,
    outcome: Outcome,
    names: Sequence[str],
    batch: Batch | None,
    notes: Sequence[str],
) -> Comparison:
    """`batch` is None where only means were given, and `notes` are those of the input."""
    omnibus, differences = _omnibus(outcome.omnibus), outcome.differences()
    stopped = (procedure.two_stage or plan.closure) and not (omnibus and omnibus.significant)
    if stopped:  # an interval could then leave out 0 against the verdict
        differences = Differences(differences.estimate)
    pairs = _pairs(plan, outcome, differences, names)
    return Comparison(
        procedure.name,
        plan.alpha,
        omnibus,
        _groups(procedure, plan, outcome, names, batch),
        pairs,
        (
            *notes,
            *outcome.notes,
            *note_if(
                stopped and omnibus,
                "The overall test is not significant, so no pair is, whatever its own p-value.",
            ),
            *_cautions(plan, pairs),
            *note_if(len(names) > procedure.safe_groups and procedure.warning, procedure.warning),
        ),
        procedure.title,
        procedure.scale,
        outcome.ruling.method,
        outcome.ruling.lookup,
    )


def _omnibus(test: OverallTest | None) -> Omnibus | None:
    if test is None or test.ruling.pvalues is None or np.isnan(test.ruling.statistic[0]):
        return None
    ruling = test.ruling
    return Omnibus(
        test.name,
        ruling.statistic.item(0),
        test.ruling.pvalues().item(0),
        np.asarray(ruling.critical).item(0),
        ruling.significant.item(0),
        ruling.method,
    )


def _pairs(
    plan: Plan, outcome: Outcome, differences: Differences, names: Sequence[str]
) -> tuple[Pair, ...]:
    ruling, count = outcome.ruling, plan.comparisons
    a = [names[g] for g in plan.first.tolist()] + [choosing.side(names, w) for w in plan.contrasts]
    b = [names[g] for g in plan.second.tolist()] + [
        choosing.side(names, -w) for w in plan.contrasts
    ]
    columns = (
        differences.estimate,
        ruling.statistic,
        np.where(np.isnan(ruling.statistic), np.nan, ruling.critical),
        ruling.pvalues() if ruling.pvalues else None,
        differences.low,
        differences.high,
    )
    numbers = (_first_trial(column, count) for column in columns)
    return tuple(map(Pair, a, b, *numbers, ruling.significant[0].tolist()))


def _groups(
    procedure: Procedure, plan: Plan, outcome: Outcome, names: Sequence[str], batch: Batch | None
) -> tuple[Group, ...]:
    k, centre = len(names), procedure.scale.centre
    means, medians, ranks = outcome.means, None, outcome.mean_ranks
    if batch is not None:
        means = batch.means() if means is None else means
        medians = None if centre == "mean" else batch.medians()
    assert means is not None
    marks: list[str | None] = [None] * k
    if len(plan.first) == math.comb(k, 2) and not plan.direction:
        different = np.zeros((k, k), np.bool_)
        different[plan.first, plan.second] = outcome.ruling.significant[0, : len(plan.first)]
        shown = {"mean": means, "median": medians, "mean_rank": ranks}[centre]
        assert shown is not None
        order = np.lexsort((np.array(names, dtype=object), -means[0], -shown[0]))
        ordered = letters((different | different.T)[np.ix_(order, order)])
        marks = [ordered[place] for place in np.argsort(order)]
    sizes = [None] * k if batch is None else batch.sizes.tolist()
    centres = (_first_trial(column, k) for column in (means, medians, ranks))
    return tuple(map(Group, names, sizes, marks, *centres))


def _cautions(plan: Plan, pairs: Sequence[Pair]) -> list[str]:
    """What a reader could take for a fault."""
    void = sum(pair.statistic is None for pair in pairs)
    hopeless = sum(pair.critical == math.inf for pair in pairs)
    notes = [
        *note_if(void, f"Left untested, and so not declared different: {counted(void, 'pair')}."),
        *note_if(
            hopeless,
            f"For {counted(hopeless, 'pair')} no outcome is rare enough at this level, so the "
            "critical value is infinite: the samples are too small or too tied.",
        ),
        *note_if(
            any(pair.significant and 0 in (pair.low, pair.high) for pair in pairs),
            "Through ties, an interval that ends at 0 can belong to a significant pair.",
        ),
        *note_if(
            plan.rule == "nearest",
            "By the nearest rule the size, and a significant p-value, may be a little above alpha.",
        ),
        *note_if(
            plan.closure,
            "By closure, each pair has its own two-sample test once the overall test rejects.",
        ),
    ]
    if plan.direction:
        notes.append(f"One-sided: is a {'greater' if plan.direction > 0 else 'less'} than b?")
    return notes


def _first_trial(column: Floats | None, count: int) -> list[float | None]:
    if column is None:
        return [None] * count
    return [None if x != x else x + 0.0 for x in column[0].tolist()]  # -0.0 becomes 0.0
