"""What a procedure finds in a batch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.messages import Note, NoteKind
from cvtables.procedures.batch import Bools
from cvtables.results.single import CriticalValue
from cvtables_generators.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class PValues:
    """P-values, and how each was found. The other fields broadcast against `value`.

    `error` is the absolute numerical error, and `draws` is 0 unless the p-value is simulated.
    """

    value: Floats
    method: str | NDArray[Any]
    error: float | Floats = 0.0
    draws: int | Integers = 0

    @classmethod
    def stacked(cls, columns: Sequence["PValues"]) -> "PValues":
        """The p-values by [trial, comparison], from those of each comparison by [trial]."""
        fields = zip(*(column._arrays() for column in columns), strict=True)
        value, method, error, draws = (np.stack(arrays, axis=-1) for arrays in fields)
        return cls(value, method, error, draws)

    def at(self, index: Any) -> "PValues":
        """The p-values at this `index` of `value`."""
        value, method, error, draws = self._arrays()
        return PValues(value[index], method[index], error[index], draws[index])

    def where(self, condition: Bools, otherwise: "PValues") -> "PValues":
        """These p-values where the `condition` holds, and elsewhere the others."""
        return PValues(
            np.where(condition, self.value, otherwise.value),
            np.where(condition, self.method, otherwise.method),
            np.where(condition, self.error, otherwise.error),
            np.where(condition, self.draws, otherwise.draws),
        )

    def _arrays(self) -> Sequence[NDArray[Any]]:
        return np.broadcast_arrays(self.value, self.method, self.error, self.draws)


@dataclass(frozen=True, eq=False)
class Decisions:
    """Statistics, critical values and rejections, of shape (trials,) or (trials, comparisons).

    A NaN `statistic` marks an undefined test, such as one with zero variance. `critical` broadcasts
    against `statistic` and is on its scale; it is NaN where no single value decides. `method` says
    how it was found. P-values are computed on request, since a simulation needs none. `lookup` is
    the family's own answer, where a single one serves.
    """

    statistic: Floats
    critical: Floats
    significant: Bools
    method: str
    pvalues: Callable[[], PValues] | None
    lookup: CriticalValue | None = None

    def found_pvalues(self) -> PValues:
        """The p-values of tests that are known to have them."""
        assert self.pvalues is not None
        return self.pvalues()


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
    notes: tuple[Note, ...] = ()
    standard_errors: Floats | None = None


def overall_only(test: OverallTest, mean_ranks: Floats, notes: tuple[Note, ...] = ()) -> Outcome:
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


def note_if(condition: object, kind: NoteKind, text: str) -> tuple[Note, ...]:
    """This note if the `condition` holds, and otherwise none."""
    return (Note(kind, text),) if condition else ()
