"""What is to be compared, and how: from a user's options to a `Plan`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cvtables.errors import InputError
from cvtables.families import FAMILIES, parameters
from cvtables.messages import option, shown
from cvtables.procedures.options import (
    DIRECTIONS,
    PLAIN_OPTIONS,
    flag,
    transform_name,
)
from cvtables.procedures.steps.adjust import ADJUSTMENTS, adjustment_name
from cvtables.procedures.steps.comparisons import (
    Target,
    best_end,
    best_sign,
    choose_comparisons,
    shares_of_alpha,
)
from cvtables.results import CriticalValue
from cvtables_generators.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Plan:
    """The checked options of a procedure, for groups with certain names.

    The comparisons are the pairs `first` less `second`, and then each row of `contrasts`. Where
    `best` is 1 or -1, they are instead each group less the largest, or the smallest, of the others.
    `labels` names the two sides of each comparison that is not a pair. `control` is the group that
    all are compared with, if there is one.
    For other comparisons, `better` is the option `best`: the end that is to be shown first.
    `direction` is 0 for two-sided tests, and otherwise the sign that is tested for. The other
    fields are the options of the same names.
    """

    first: Integers
    second: Integers
    contrasts: Floats
    labels: tuple[tuple[str, str], ...]
    control: int | None
    best: int
    better: str | None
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

    def evidence(self, statistic: Floats) -> Floats:
        """A signed statistic, turned so that large values speak against the null hypothesis."""
        return self.direction * statistic if self.direction else np.abs(statistic)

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


def make_plan(
    given: Mapping[str, Any],
    names: Sequence[str],
    weights: Floats,
    *,
    target: Target,
    trend: bool,
    methods: Sequence[str],
    adjustment: str | None,
) -> Plan:
    """Check the `given` options. `weights` pool the named groups, as their sizes do."""
    plain = {p.name: p.read(given[p.name]) if p.name in given else p.default for p in PLAIN_OPTIONS}
    methods = methods or ("auto",)
    method = parameters.choice("method", "", *methods).read(given.get("method", methods[0]))
    _require_used(method, given)
    chosen = choose_comparisons(given, names, weights, target)
    adjust = adjustment_name(given["adjust"]) if "adjust" in given else adjustment
    has_all_pairs = not chosen.labels and len(chosen.first) == math.comb(len(names), 2)
    if adjust and ADJUSTMENTS[adjust].of_all_pairs and not has_all_pairs:
        raise InputError(f"{adjust} needs all the pairs to be compared; use holm", "adjust")
    if "shares" in given and adjust != "bonferroni":
        raise InputError(f"shares of alpha need {option('adjust', 'bonferroni')}", "shares")
    return Plan(
        first=np.asarray(chosen.first, dtype=np.int64),
        second=np.asarray(chosen.second, dtype=np.int64),
        contrasts=np.zeros((0, len(names))) if chosen.contrasts is None else chosen.contrasts,
        labels=chosen.labels,
        control=chosen.control,
        best=best_sign(given) if target == "best" else 0,
        better=best_end(given) if "best" in given and target != "best" else None,
        direction=_direction(given.get("sides", "greater" if trend else 2), chosen.directed),
        adjust=adjust,
        shares=shares_of_alpha(given["shares"], names, chosen) if "shares" in given else None,
        step_down=flag(given, "step_down"),
        closure=_closure(given, len(names)),
        first_stage=flag(given, "first_stage"),
        transform=transform_name(given.get("transform")),
        method=method,
        **plain,
    )


def _require_used(method: str, given: Mapping[str, Any]) -> None:
    for name in ("draws", "seed"):
        if name in given and method not in ("auto", "permutation"):
            raise InputError(f"{name} is for permutations, not method '{method}'", name)
    if "rule" in given and method in ("asymptotic", "range"):
        raise InputError(f"rule is for discrete distributions, not method '{method}'", "rule")


def _direction(sides: Any, directed: bool) -> int:
    direction = DIRECTIONS.get(shown(sides).strip("'"))
    if direction is None:
        raise InputError(f"sides must be 2, 1, greater or less; got {shown(sides)}", "sides")
    if direction and not directed:
        raise InputError(
            "a one-sided test needs pairs or a contrast, or a control, to say which way each "
            "comparison is taken",
            "sides",
        )
    return direction


def _closure(given: Mapping[str, Any], k: int) -> bool:
    closure = flag(given, "closure")
    if closure and k != 3:
        raise InputError(
            f"closure is for three groups, not {k}: with more, two-sample tests after a "
            "rejection do not hold the familywise rate",
            "closure",
        )
    return closure
