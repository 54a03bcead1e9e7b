"""What is to be compared, and how."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.results import CriticalValue
from cvtables_generators.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Plan:
    """The checked options of a procedure, for groups with certain names.

    The comparisons are the pairs `first` less `second`, and then each row of `contrasts`. Where
    `best` is 1 or -1, they are instead each group less the largest, or the smallest, of the others.
    `labels` names the two sides of each comparison that is not a pair. `control` is the group that
    all are compared with, if there is one. `direction` is 0 for two-sided tests, and otherwise the
    sign that is tested for. The other fields are the options of the same names.
    """

    first: Integers
    second: Integers
    contrasts: Floats
    labels: tuple[tuple[str, str], ...]
    control: int | None
    best: int
    direction: int
    alpha: float
    second_alpha: float | None
    ratio: float
    adjust: str | None
    shares: Floats | None
    step_down: bool
    closure: bool
    first_stage: bool
    transform: str | None
    tolerance: float | None
    method: str
    rule: str
    draws: int | None
    seed: int | None
    _criticals: dict[Any, CriticalValue] = field(default_factory=dict, init=False, repr=False)

    @property
    def comparisons(self) -> int:
        return len(self.first) + len(self.labels)

    @property
    def sides(self) -> int:
        return 1 if self.direction else 2

    @property
    def comparison_alpha(self) -> float:
        """The level of the comparisons, which a second stage may have for itself."""
        return self.second_alpha or self.alpha

    @property
    def engine(self) -> dict[str, Any]:
        """The options with which a rank family finds its null distribution."""
        return {"method": self.method, "draws": self.draws, "seed": self.seed}

    @property
    def chi_square(self) -> bool:
        """Whether a first stage that is chi-square in its paper is so here."""
        return self.method in ("auto", "asymptotic")

    def differences(self, centres: Floats) -> Floats:
        """Each comparison of the groups' `centres`, which lie along the last axis."""
        if self.best:
            turned = self.best * centres
            runner_up, top = np.split(np.sort(turned, axis=-1)[..., -2:], 2, axis=-1)
            return np.asarray(centres - self.best * np.where(turned == top, runner_up, top))
        pairs = centres[..., self.first] - centres[..., self.second]
        return np.concatenate([pairs, centres @ self.contrasts.T], axis=-1)

    def weighted_sums(self, values: Floats, power: int = 2) -> Floats:
        """For each comparison, the groups' `values` times their weights to a `power`, added up.

        With the variances of independent centres, this is the variance of each comparison. It is
        NaN where a group that takes part has NaN.
        """
        weights = np.abs(self.contrasts.T) ** power
        sums = np.where(np.isnan(values) @ (weights > 0), np.nan, np.nan_to_num(values) @ weights)
        return np.concatenate([values[..., self.first] + values[..., self.second], sums], axis=-1)

    def matrix(self) -> Floats:
        """The weights of the groups, with a row for each comparison."""
        groups = np.eye(self.contrasts.shape[1])
        return np.concatenate([groups[self.first] - groups[self.second], self.contrasts])

    def critical(self, family: str, **design: Any) -> CriticalValue:
        """A family's value, which is looked up once however many batches are run."""
        parts = (x.tobytes() if isinstance(x, np.ndarray) else x for x in design.values())
        key = (family, *design, *parts)
        if key not in self._criticals:
            chosen = FAMILIES[family]
            level = getattr(self, chosen.level.name)
            rule = {"rule": self.rule} if chosen.discrete else {}
            self._criticals[key] = chosen.critical(level, **rule, **design)
        return self._criticals[key]
