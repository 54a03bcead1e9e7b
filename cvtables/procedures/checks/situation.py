"""What the checks know: the procedure, its comparisons, and the data on which it works."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.estimates import Data, Moments, standardized
from cvtables.procedures.options import APPROXIMATE
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.ranking import TRANSFORMS
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats, Integers

TOLERATED = 1.2
"""A familywise error rate above so many times alpha calls for a note."""

# Comparisons err together, so one that grows safer makes up only in part for one that does not.
_LEAST_SHARE = 0.75


@dataclass(frozen=True, eq=False)
class Situation:
    """A procedure, about to be applied to some trials. Arrays have the trials on their first axis.

    The `data` are observations, summaries of them, or estimates that leave nothing to check. With
    `wary`, a check fails on less evidence, as befits the choice of a safer procedure to advise.
    With `on_values`, it looks at the values even where the procedure ranks them.
    """

    procedure: Procedure
    plan: Plan
    data: Data
    wary: bool = False
    on_values: bool = False

    @property
    def sizes(self) -> Integers:
        assert self.data.sizes is not None
        return self.data.sizes

    @property
    def k(self) -> int:
        return int(self.plan.contrasts.shape[1])

    @property
    def blocks(self) -> Integers | None:
        return self.data.blocks if isinstance(self.data, Batch) else None

    def in_every_trial(self, condition: object) -> Bools:
        """For a `condition` that depends on the design alone."""
        rows = self.data.values if isinstance(self.data, Batch) else self.data.centres
        return np.full(len(rows), bool(condition))

    @cached_property
    def compared(self) -> Plan:
        """The plan, with pairs in place of comparisons that are not fixed contrasts.

        Comparisons with the best may involve any pair, and a trend rests mostly on its two ends.
        """
        plan = self.plan
        if plan.best:
            first, second = np.triu_indices(self.k, 1)
            return replace(plan, first=first, second=second, labels=(), best=0)
        if not plan.comparisons:
            return replace(plan, first=np.array([self.k - 1]), second=np.array([0]))
        return plan

    @property
    def level(self) -> float:
        """About the level at which each comparison is made, in one tail."""
        return min(self.plan.alpha / self.compared.comparisons / self.plan.sides, 0.1)

    @cached_property
    def z(self) -> float:
        """The normal critical value at that `level`."""
        from scipy.special import ndtri

        return -float(ndtri(self.level))

    @property
    def uses_ranks(self) -> bool:
        return not self.on_values and self.procedure.scale_for(self.plan).centre != "mean"

    @property
    def is_approximate(self) -> bool:
        """Whether a large-sample distribution stands in for that of a rank statistic."""
        procedure, plan = self.procedure, self.plan
        by_definition = procedure.methods == APPROXIMATE or procedure.paper_is_asymptotic
        return bool(by_definition or plan.transform or plan.method in ("asymptotic", "range"))

    @cached_property
    def scores(self) -> Batch | None:
        """The values, or the ranks that the procedure puts in their place, less blocks' means."""
        if not isinstance(self.data, Batch):
            return None
        batch, name = self.data, None if self.on_values else self.plan.transform
        if name is None and self.uses_ranks:
            name = "rank" if batch.blocks is None else "rank-within-blocks"
        if name is None:
            values = standardized(batch.values)[0]
        else:
            values = TRANSFORMS[name].scores(TRANSFORMS[name].ranks(batch), batch.observations)
        if batch.blocks is not None:
            widths, order = np.bincount(batch.blocks), np.argsort(batch.blocks, kind="stable")
            totals = np.add.reduceat(values[:, order], np.cumsum(widths) - widths, axis=-1)
            values = values - (totals / widths)[:, batch.blocks]
        return replace(batch, values=values)

    @cached_property
    def moments(self) -> Moments:
        """Each group's mean and spread of the `scores`."""
        if self.scores is not None:
            return Moments.of(self.scores)
        assert isinstance(self.data, Moments)
        return self.data

    def inflation(self, variance_ratios: Floats) -> Floats:
        """About how many times alpha the rate is, if each comparison has that much more variance.

        The ratios are by [trial, comparison]. One that is NaN belongs to an undefined test.
        A test for a trend gives the whole of alpha to its last comparison.
        """
        from scipy.special import ndtr

        deviations = np.sqrt(np.fmax(variance_ratios, 1e-12))
        each = np.fmax(ndtr(-self.z / deviations) / self.level, _LEAST_SHARE)
        mean: Floats = each.mean(axis=-1)
        return np.fmax(mean, each[:, -1]) if self.procedure.trend else mean
