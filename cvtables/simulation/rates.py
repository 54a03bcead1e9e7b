"""Error rates and powers, as running sums over the trials."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cvtables.procedures.batch import Bools
from cvtables.procedures.outcome import Outcome

RATES = {
    "comparisonwise_error": "the share of equal pairs that are declared different",
    "familywise_error": "some equal pair is declared different",
    "per_pair_power": "the share of unequal pairs that are found",
    "any_pair_power": "some unequal pair is found",
    "all_pairs_power": "every unequal pair is found",
    "omnibus_rate": "the overall test rejects",
    "gd": "some unequal pair is found, given that the overall test rejects",
    "wd": "some equal pair is declared different, given that the overall test rejects",
}


@dataclass
class Mean:
    """The mean of one number a trial. Pairs within a trial are not independent, but trials are."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0

    def add(self, values: ArrayLike) -> None:
        numbers = np.asarray(values, dtype=float)
        self.count += len(numbers)
        self.total += float(numbers.sum())
        self.squares += float((numbers**2).sum())

    @property
    def value(self) -> float | None:
        return self.total / self.count if self.count else None

    @property
    def standard_error(self) -> float | None:
        if self.value is None:
            return None
        return math.sqrt(max(self.squares / self.count - self.value**2, 0.0) / self.count)


def count_outcome(means: dict[str, Mean], outcome: Outcome, nulls: Bools) -> None:
    """Add a batch to the `means` of the `RATES`. A rate that is not defined gets nothing."""
    significant = outcome.decisions.significant
    passed = np.zeros(len(significant), np.bool_)
    if outcome.omnibus is not None:
        passed = outcome.omnibus.decisions.significant
        means["omnibus_rate"].add(passed)
    if nulls.any():
        wrong = significant[:, nulls].mean(axis=-1)
        means["comparisonwise_error"].add(wrong)
        means["familywise_error"].add(wrong > 0)
        means["wd"].add(wrong[passed] > 0)
    if not nulls.all():
        found = significant[:, ~nulls].mean(axis=-1)
        means["per_pair_power"].add(found)
        means["any_pair_power"].add(found > 0)
        means["all_pairs_power"].add(found == 1)
        means["gd"].add(found[passed] > 0)
