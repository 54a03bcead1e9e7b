"""What a procedure finds in a batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cvtables.procedures.decisions import Decisions
from cvtables_generators.arrays import Floats


@dataclass(frozen=True, eq=False)
class Differences:
    """The estimate of each comparison, with its interval and `effect` size where there is one."""

    estimate: Floats
    low: Floats | None = None
    high: Floats | None = None
    effect: Floats | None = None


@dataclass(frozen=True, eq=False)
class OverallTest:
    """The test of all groups at once. `df` holds its degrees of freedom, each by [trial] or one."""

    name: str
    decisions: Decisions
    df: tuple[Floats | float, ...] = ()


@dataclass(frozen=True, eq=False)
class Outcome:
    """The findings for each trial of a batch. Every array has the trials on its first axis.

    `differences` are computed on request, since a simulation may need none. `means` and their
    `standard_errors` are given where they are not those of each group by itself, or where there
    are no observations. `notes` speak of the first trial.
    """

    decisions: Decisions
    differences: Callable[[], Differences]
    omnibus: OverallTest | None = None
    means: Floats | None = None
    mean_ranks: Floats | None = None
    notes: tuple[str, ...] = ()
    standard_errors: Floats | None = None


def overall_only(test: OverallTest, mean_ranks: Floats, notes: tuple[str, ...] = ()) -> Outcome:
    """The outcome of a procedure that compares no pairs."""
    none = np.zeros((len(mean_ranks), 0))
    decisions = Decisions(none, none, none > 0, test.decisions.method, None, test.decisions.lookup)
    return Outcome(decisions, lambda: Differences(none), test, mean_ranks=mean_ranks, notes=notes)


def around(
    estimate: Floats, margin: Floats, direction: int = 0, effect: Floats | None = None
) -> Differences:
    """Intervals that leave out 0 just where the estimate is beyond its margin; NaN gives none."""
    unbounded = np.where(np.isnan(margin), np.nan, np.inf)
    return Differences(
        estimate,
        estimate - (unbounded if direction < 0 else margin),
        estimate + (unbounded if direction > 0 else margin),
        effect,
    )


def note_if(condition: object, note: str) -> tuple[str, ...]:
    return (note,) if condition else ()
