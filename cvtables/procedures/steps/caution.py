"""Makes the checks that a procedure declares, and words the notes on its error rate and power.

A note on the rate gives the cause, and names the first of some safer procedures whose own checks
the same data pass.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.messages import Note, counted, quoted
from cvtables.procedures import checks
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.checks.situation import Situation
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.outcome import Outcome
from cvtables.procedures.procedure import Check, Procedure
from cvtables.procedures.registry import PROCEDURES
from cvtables.procedures.steps.arrange import Arranged
from cvtables.procedures.steps.plan import Plan

# The safer procedures, in the order in which they are tried.
_FOR_EQUAL_VARIANCES = ("tukey", "dunnett-t3", "dunnett-c", "steel-dwass", "brunner-munzel")
_FOR_UNEQUAL_VARIANCES = ("dunnett-t3", "dunnett-c", "steel-dwass", "brunner-munzel")
_FOR_RANKS = ("steel-dwass", "brunner-munzel", "dunnett-t3", "dunnett-c")

# What takes the place of a procedure for all pairs, where other comparisons are made.
_FOR_CONTRASTS = {"tukey": "max-t"}
_AGAINST_A_CONTROL = {"tukey": "dunnett", "steel-dwass": "steel"}

EITHER = "steel-dwass or dunnett-c"
"""The advice where no procedure is safe unless the groups are either alike in spread or normal."""

_LESS_PRECISE = 1.1  # the least ratio of the blocking pair's standard error to the blocked one's
_MOST_EXAMINED = 50  # of the withheld pairs, from the largest statistic down


def caution(
    procedure: Procedure, plan: Plan, groups: Arranged, outcome: Outcome
) -> tuple[Note, ...]:
    """The notes on one trial that say where the procedure does not suit its data."""
    situation = Situation(procedure, plan, groups.data)
    return *blocked_pair_notes(situation, outcome, groups.names), *rate_notes(situation)


def rate_notes(situation: Situation) -> tuple[Note, ...]:
    """The procedure's own warning, the first cause that the data give, and a safer procedure."""
    warning = situation.procedure.error_control(situation.plan, situation.k)[1]
    texts = [warning] if warning else []
    for check in checks_of(situation):
        if check.fails(situation)[0]:
            texts.append(f"The familywise error rate can be well above α here: {check.cause}.")
            break
    if texts:
        texts[-1] += f" {_advice(situation)}"
    return tuple(Note("error rate", text) for text in texts)


def checks_of(situation: Situation) -> list[Check]:
    """The procedure's checks that apply to these options and this design."""
    if isinstance(situation.data, Estimates):
        return []
    cautions = situation.procedure.cautions
    declared = cautions.checks
    if situation.plan.transform and cautions.if_transformed is not None:
        declared = cautions.if_transformed
    return [check for check in declared if check.applies(situation)]


def causes(situation: Situation) -> dict[str, Bools]:
    """Each cause for a note that the procedure could have, and the trials in which it has."""
    return {check.cause: check.fails(situation) for check in checks_of(situation)}


def safer_procedures(situation: Situation) -> NDArray[Any]:
    """For each trial, the name of the first of the safer procedures that would need no note."""
    if situation.blocks is not None:
        symmetric = _passes(_under("paired-t", situation), [checks.SKEWED_DIFFERENCES])
        return np.where(symmetric, "signed-rank" if situation.uses_ranks else "paired-t", "sign")
    undecided = situation.in_every_trial(True)
    # Where each has its doubts, a permutation test is at least exact for groups that are alike.
    safer = np.full(len(undecided), "steel-dwass", object)
    for check in checks_of(situation):
        if check.remedy:
            remedied = undecided & check.fails(situation)
            safer[remedied] = check.remedy
            undecided &= ~remedied
    for name in _candidates(situation):
        if not undecided.any():
            return safer
        other = _under(name, situation)
        # A check that the two share must also pass as the user's own procedure sees the data.
        shared = [check for check in checks_of(other) if check in checks_of(situation)]
        suits = undecided & _passes(other, checks_of(other)) & _passes(situation, shared)
        safer[suits] = name
        undecided &= ~suits
    if undecided.any():
        normal = _passes(_under("dunnett-c", situation), checks.FOR_SEPARATE_VARIANCES)
        safer[undecided & normal] = EITHER
    return safer


def _candidates(situation: Situation) -> list[str]:
    """The other procedures that could make the same comparisons of these data."""
    plan, names = situation.compared, list(_FOR_EQUAL_VARIANCES)
    if situation.procedure.kind == "unequal variances":
        names = list(_FOR_UNEQUAL_VARIANCES)
    elif situation.uses_ranks:
        names = list(_FOR_RANKS)
    if plan.labels:
        names = [_FOR_CONTRASTS.get(name, name) for name in names]
    elif plan.control is not None:
        names = [_AGAINST_A_CONTROL.get(name, name) for name in names]
    if not isinstance(situation.data, Batch):
        names = [name for name in names if PROCEDURES[name].takes_summaries]
    return [name for name in names if PROCEDURES[name] is not situation.procedure]


def _under(name: str, situation: Situation) -> Situation:
    """The same data and comparisons, under the named procedure."""
    plan = replace(situation.compared, transform=None, method="auto")
    return Situation(PROCEDURES[name], plan, situation.data, wary=True)


def _passes(situation: Situation, made: Iterable[Check]) -> Bools:
    """The trials in which none of these checks fails."""
    passed = situation.in_every_trial(True)
    for check in made:
        passed &= ~check.fails(situation)
    return passed


def _advice(situation: Situation) -> str:
    safer = PROCEDURES.get(safer_procedures(situation)[0])
    if safer is None:
        return (
            "With groups so small no procedure is sure to hold it. The safest is steel-dwass if "
            "the spreads are equal, and dunnett-c if the data are normal."
        )
    if safer is situation.procedure:
        return (
            "No procedure is sure to hold it on such data. This one is safe for groups that are "
            "alike; brunner-munzel allows for unequal spreads, in larger or less tied groups."
        )
    if not safer.takes_summaries and not isinstance(situation.data, Batch):
        return f"A safer procedure is {safer.name}, which needs the observations."
    return f"A safer procedure for these data is {safer.name}."


def blocked_pair_notes(
    situation: Situation, outcome: Outcome, names: Sequence[str]
) -> tuple[Note, ...]:
    """A pair can pass its own test, yet lie within a wider range that fails for its imprecision."""
    procedure, plan, decisions = situation.procedure, situation.plan, outcome.decisions
    if not procedure.cautions.withholds_pairs:
        return ()
    evidence = np.abs(decisions.statistic[0])
    passes = evidence >= np.broadcast_to(decisions.critical, decisions.statistic.shape)[0]
    withheld = np.flatnonzero(passes & ~decisions.significant[0])
    if not len(withheld) or outcome.means is None or outcome.standard_errors is None:
        return ()
    ends, errors = np.array([plan.first, plan.second]), outcome.standard_errors[0]
    low, high = np.sort(outcome.means[0][ends], axis=0)
    of_pairs = np.hypot(*errors[ends])
    for pair in withheld[np.argsort(-evidence[withheld], kind="stable")][:_MOST_EXAMINED]:
        encloses = (low <= low[pair]) & (high >= high[pair])
        blocking = encloses & ~passes & (of_pairs > _LESS_PRECISE * of_pairs[pair])
        if blocking.any():
            group = max(np.setdiff1d(ends[:, blocking], ends[:, pair]), key=errors.__getitem__)
            sizes = situation.data.sizes
            why = "an imprecise mean" if sizes is None else f"only {counted(sizes[group], 'value')}"
            a, b = (quoted(names[end]) for end in ends[:, pair])
            text = (
                f"The pair {a} and {b} passes its own test, but a wider range that encloses it "
                f"does not, and so blocks it. That range ends at {quoted(names[group])}, which has "
                f"{why}. A multiple range test loses its power beside so small a group; tukey "
                "tests each pair by itself."
            )
            return (Note("power", text),)
    return ()
