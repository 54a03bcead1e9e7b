"""From the outcome of one trial to a result, with its letters and notes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.messages import Note, counted
from cvtables.procedures.batch import Batch
from cvtables.procedures.estimates import Data, Moments
from cvtables.procedures.outcome import Differences, Outcome, OverallTest, PValues, note_if
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.steps.arrange import Arranged
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.comparison import Comparison
from cvtables.reports.findings import Group, Omnibus, Pair, least_is_best
from cvtables.reports.letters import letters


def report(
    procedure: Procedure, plan: Plan, groups: Arranged, outcome: Outcome, cautions: Sequence[Note]
) -> Comparison:
    """Put together all that the user sees of the `outcome` of one trial."""
    names, data = groups.names, groups.data
    outcome = as_told(procedure, plan, data, outcome)
    omnibus = _omnibus(outcome.omnibus)
    stopped = procedure.waits_for_overall_test(plan) and not (omnibus and omnibus.significant)
    first_trial = (_plain(column[0]) for column in pair_columns(procedure, plan, outcome).values())
    pairs = tuple(map(Pair, *pair_names(plan, names), *first_trial))
    scale, controls = procedure.scale_for(plan), procedure.error_control(plan, len(names))[0]
    if groups.ratio is not None:
        pairs = tuple(_with_ratio(pair, groups.ratio.base) for pair in pairs)
        scale = replace(scale, ratio=groups.ratio.name)
    if groups.approximate and controls == "familywise":
        controls = "approximate familywise"
    notes = groups.notes + outcome.notes
    notes += note_if(
        stopped and omnibus,
        "method",
        "The overall test is not significant, so no pair is, whatever its own p-value.",
    )
    notes += note_if(
        plan.better and scale.centre == "mean_rank",
        "method",
        f"The {plan.better} value of a block is the best, and has rank 1.",
    )
    lookup = outcome.decisions.lookup
    if (
        lookup
        and pairs
        and plan.direction * (-1 if _ranks_are_reversed(procedure, plan) else 1) < 0
    ):
        lookup = replace(lookup, tail="lower")
    observations = None
    if isinstance(data, Batch):
        observations = tuple(np.split(data.values[0], data.starts[1:]))
    return Comparison(
        procedure=procedure.name,
        alpha=plan.alpha,
        omnibus=omnibus,
        groups=_groups(procedure, plan, outcome, names, data),
        pairs=pairs,
        notes=(*notes, *_explanations(plan, pairs), *cautions),
        title=procedure.heading(plan),
        scale=scale,
        method=outcome.decisions.method,
        lookup=lookup,
        source=groups.source,
        controls=controls,
        adjust=plan.adjust,
        control=None if plan.control is None else names[plan.control],
        observations=observations,
        second_alpha=plan.second_alpha,
        against_grand_mean=procedure.target == "grand-mean",
        best=plan.better,
        variable=groups.variable,
    )


def as_told(procedure: Procedure, plan: Plan, data: Data, outcome: Outcome) -> Outcome:
    """The outcome as a result tells it: ranks count from the largest value if that is best."""
    if not _ranks_are_reversed(procedure, plan):
        return outcome
    assert isinstance(data, Batch)
    assert data.blocks is not None
    assert outcome.mean_ranks is not None
    ends = 1 + data.sums(np.bincount(data.blocks)[data.blocks].astype(float)) / data.sizes
    found = outcome.differences()
    turned = Differences(-found.estimate, effect=None if found.effect is None else -found.effect)
    decisions = replace(outcome.decisions, statistic=-outcome.decisions.statistic)
    return replace(
        outcome,
        decisions=decisions,
        differences=lambda: turned,
        mean_ranks=ends - outcome.mean_ranks,
    )


def _ranks_are_reversed(procedure: Procedure, plan: Plan) -> bool:
    return plan.better == "largest" and procedure.scale.centre == "mean_rank"


def _omnibus(test: OverallTest | None) -> Omnibus | None:
    if test is None or test.decisions.pvalues is None or np.isnan(test.decisions.statistic[0]):
        return None
    decisions, p = test.decisions, test.decisions.pvalues()
    return Omnibus(
        test.name,
        decisions.statistic.item(0),
        p.value.item(0),
        np.asarray(decisions.critical).item(0),
        decisions.significant.item(0),
        decisions.method,
        np.asarray(p.method).item(0),
        np.asarray(p.error).item(0),
        np.asarray(p.draws).item(0) or None,
        tuple(float(np.asarray(df).item(0)) for df in test.df),
    )


def pair_names(plan: Plan, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The two sides of each comparison."""
    a = [names[g] for g in plan.first.tolist()] + [label for label, _ in plan.labels]
    b = [names[g] for g in plan.second.tolist()] + [label for _, label in plan.labels]
    return a, b


def pair_columns(procedure: Procedure, plan: Plan, outcome: Outcome) -> dict[str, NDArray[Any]]:
    """The fields of `Pair` after its names, each by [trial, comparison]. NaN stands for none."""
    decisions, found = outcome.decisions, outcome.differences()
    p = decisions.pvalues() if decisions.pvalues else PValues(np.array(np.nan), "")
    limits = [np.nan if end is None else end for end in (found.low, found.high)]
    if outcome.omnibus is not None and procedure.waits_for_overall_test(plan):
        # After an overall test that stops them, an interval could leave out 0 against the verdict.
        passed = outcome.omnibus.decisions.significant[:, None]
        limits = [np.where(passed, end, np.nan) for end in limits]
    known, none = ~np.isnan(p.value), np.array(None)
    columns = {
        "difference": found.estimate,
        "statistic": decisions.statistic,
        "critical": np.where(np.isnan(decisions.statistic), np.nan, decisions.critical),
        "pvalue": p.value,
        "low": limits[0],
        "high": limits[1],
        "significant": decisions.significant,
        "pvalue_method": np.where(known, np.asarray(p.method, dtype=object), none),
        "pvalue_error": np.where(known, p.error, np.nan),
        "pvalue_draws": np.where(
            known & (np.asarray(p.draws) > 0), np.asarray(p.draws, object), none
        ),
        "effect_size": np.nan if found.effect is None else found.effect,
    }
    return {name: np.broadcast_to(x, decisions.significant.shape) for name, x in columns.items()}


def _with_ratio(pair: Pair, base: float) -> Pair:
    """The pair with the antilogarithms of its difference and its limits."""
    with np.errstate(over="ignore"):
        ratio, low, high = (
            None if x is None else float(np.power(base, x))
            for x in (pair.difference, pair.low, pair.high)
        )
    return replace(pair, ratio=ratio, ratio_low=low, ratio_high=high)


def _groups(
    procedure: Procedure, plan: Plan, outcome: Outcome, names: Sequence[str], data: Data
) -> tuple[Group, ...]:
    k, centre = len(names), procedure.scale_for(plan).centre
    means, errors, medians = outcome.means, outcome.standard_errors, None
    if isinstance(data, Batch) and means is None:
        means, errors = data.means(), Moments.of(data).standard_errors
    if isinstance(data, Batch) and centre != "mean":
        medians = data.medians()
    assert means is not None
    marks: list[str | None] = [None] * k
    if len(plan.first) == math.comb(k, 2) and not plan.direction:
        different = np.zeros((k, k), np.bool_)
        different[plan.first, plan.second] = outcome.decisions.significant[0, : len(plan.first)]
        shown = {"mean": means, "median": medians, "mean_rank": outcome.mean_ranks}[centre]
        assert shown is not None
        sign = 1 if least_is_best(plan.better, centre) else -1
        order = np.lexsort((np.array(names, dtype=object), -means[0], sign * shown[0]))
        ordered = letters((different | different.T)[np.ix_(order, order)])
        marks = [ordered[place] for place in np.argsort(order)]
    sizes = [None] * k if data.sizes is None else data.sizes.tolist()
    numbers = (
        [None] * k if x is None else _plain(x[0])
        for x in (means, medians, outcome.mean_ranks, errors)
    )
    return tuple(map(Group, names, sizes, marks, *numbers))


def _explanations(plan: Plan, pairs: Sequence[Pair]) -> list[Note]:
    """What a reader could take for a fault."""
    undefined = sum(pair.statistic is None for pair in pairs)
    hopeless = sum(pair.critical == math.inf for pair in pairs)
    notes = [
        *note_if(
            undefined,
            "untested",
            f"Left untested, and so not declared different: {counted(undefined, 'pair')}.",
        ),
        *note_if(
            hopeless,
            "power",
            f"For {counted(hopeless, 'pair')} no outcome is rare enough at this level, so the "
            "critical value is infinite: the samples are too small or too tied.",
        ),
        *note_if(
            not plan.best
            and any(pair.significant and 0 in (pair.low, pair.high) for pair in pairs),
            "method",
            "Through ties, an interval that ends at 0 can belong to a significant pair.",
        ),
        *note_if(
            plan.rule == "nearest",
            "method",
            "By the nearest rule the size, and a significant p-value, may be a little above alpha.",
        ),
        *note_if(
            plan.closure,
            "method",
            "By closure, each pair has its own two-sample test once the overall test rejects.",
        ),
        *note_if(
            plan.second_alpha, "method", f"The pairs are tested at α = {plan.comparison_alpha:g}."
        ),
    ]
    if plan.direction and pairs:
        side = "greater" if plan.direction > 0 else "less"
        of_values = ", in its values" if plan.better else ""
        notes.append(Note("method", f"One-sided: is a {side} than b{of_values}?"))
    return notes


def _plain(row: NDArray[Any]) -> list[Any]:
    """In Python's own types, with None for NaN."""
    if row.dtype.kind != "f":
        return list(row.tolist())
    return list(np.where(np.isnan(row), np.array(None), row + 0.0).tolist())  # -0.0 becomes 0.0
