"""A coarse estimate of the time that a procedure takes, for the service and for simulations.

It admits or refuses work, and never changes a result. The costs that choose a method are in
`cvtables.families.discrete.policy`.
"""

from dataclasses import dataclass

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.discrete.pairs import PairDesign, Ties
from cvtables.families.discrete.policy import AUTO_LIMIT, PairBudget
from cvtables.procedures.batch import Batch
from cvtables.procedures.ranking import block_design, group_design, rank
from cvtables.procedures.steps.plan import Plan

_VALUE_SECONDS = 4e-7
_COMPARISON_SECONDS = 2e-5  # for its p-value, its letters and its row of the result
_PAIR_VALUE_SECONDS = 2e-7  # for each value of each pair that is ranked or subtracted by itself
_PAIR_DESIGN_SECONDS = 2e-4  # for the null distribution of the smallest pair
_CORRELATED_SECONDS = 0.02  # for each comparison of a design without a known distribution


def plain_seconds(batch: Batch, plan: Plan) -> float:
    """The time of a procedure whose critical values cost next to nothing."""
    return 0.01 + _VALUE_SECONDS * batch.observations + _COMPARISON_SECONDS * plan.comparisons


@dataclass(frozen=True)
class Forecast:
    """The seconds of one trial on one core, from what the procedure does beyond the plain work.

    Parameters
    ----------
    per_comparison : float
        The seconds of each comparison's own distribution.
    correlated : bool
        Whether it integrates the joint distribution of the comparisons.
    by_pairs : bool
        Whether it goes through the values of each pair by itself.
    pair_design : type, optional
        The null distribution that it finds for each pair.
    families : tuple of str
        The rank families that it asks.
    untied : bool
        Whether it asks them without the ties of the data.
    only_by_name : bool
        Whether it asks them only for an exact or permutation method that is named.
    """

    per_comparison: float = 0.0
    correlated: bool = False
    by_pairs: bool = False
    pair_design: type[PairDesign] | None = None
    families: tuple[str, ...] = ()
    untied: bool = False
    only_by_name: bool = False

    def __call__(self, batch: Batch, plan: Plan) -> float:
        seconds = plain_seconds(batch, plan) + self.per_comparison * plan.comparisons
        if self.correlated:
            seconds += _correlated_seconds(batch, plan)
        if self.by_pairs or self.pair_design:
            seconds += _PAIR_VALUE_SECONDS * 2 * plan.comparisons * batch.observations / batch.k
        if plan.method == "range" or (self.only_by_name and plan.chi_square):
            return seconds
        if self.pair_design and plan.method != "asymptotic":
            budget = PairBudget(AUTO_LIMIT.seconds, plan.comparisons, **plan.engine)
            each = _largest_pair(self.pair_design, batch).seconds(budget)
            seconds += plan.comparisons * (_PAIR_DESIGN_SECONDS + each)
        return seconds + sum(self._family_seconds(name, batch, plan) for name in self.families)

    def _family_seconds(self, name: str, batch: Batch, plan: Plan) -> float:
        family, values = FAMILIES[name], batch.values[0]
        if batch.blocks is None:
            control_first = np.roll(batch.sizes, -(plan.control or 0))
            design = group_design(control_first, rank(values)[1])
        elif batch.observations == batch.k * len(batch.block_names) == batch.k * batch.sizes.min():
            design = block_design(rank(values.reshape(batch.k, -1).T)[1])
        else:
            return 0.0  # the procedure will refuse these blocks
        if self.untied:
            design["ties"] = None
        if "sides" in family.pvalue_parameters:
            design["sides"] = plan.sides
        return family.seconds(family.check(design | plan.engine, family.pvalue_parameters))


def _correlated_seconds(batch: Batch, plan: Plan) -> float:
    """Each step down has a distribution of its own."""
    if plan.control is not None and batch.blocks is None:
        fit = FAMILIES["dunnett"].seconds(
            {"k": None, "sizes": tuple(batch.sizes.tolist()), "df": np.inf, "sides": plan.sides}
        )
    else:
        effort = (1 + plan.comparisons / 50) * 1e-4 / min(plan.tolerance or 1, 1e-4)
        fit = _CORRELATED_SECONDS * plan.comparisons * effort
    return fit * plan.comparisons if plan.step_down else fit


def _largest_pair(design: type[PairDesign], batch: Batch) -> PairDesign:
    """The design of the two largest groups, or of a difference in every block."""
    if batch.blocks is not None:
        return design((len(batch.block_names),))
    groups = np.argsort(batch.sizes)[-2:]
    rises = rank(batch.values[0, np.isin(batch.groups, groups)])[1]
    ties = None if rises.all() else Ties(len(rises) + 1, np.packbits(rises).tobytes())
    return design(tuple(batch.sizes[groups].tolist()), ties=ties)
