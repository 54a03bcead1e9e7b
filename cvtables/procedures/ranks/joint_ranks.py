"""The ranks of all observations together."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import Decisions, chi_square_test, quotient
from cvtables.procedures.discrete_decisions import APPROXIMATE, DiscreteTest, family_seconds
from cvtables.procedures.estimates import between_squares
from cvtables.procedures.outcome import Differences, Outcome, OverallTest
from cvtables.procedures.plan import Plan
from cvtables.procedures.procedure import Procedure, TimeEstimate, plain_seconds
from cvtables.procedures.ranking import rank, runs
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

Z = Scale(
    "z",
    "the difference over its null standard deviation",
    "difference of mean ranks",
    "mean_rank",
    "the difference of mean ranks over the standard deviation of the ranks",
)


class JointRanks:
    """The pooled midranks of a batch. Their `variance` carries the correction for ties."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.ranks, self._rises = rank(batch.values)
        self.means = batch.sums(self.ranks) / batch.sizes
        self.variance: Floats = self.ranks.var(axis=-1, ddof=1)

    @cached_property
    def design(self) -> dict[str, Any]:
        """The arguments of the rank families."""
        return {"sizes": tuple(self.batch.sizes.tolist()), "ties": runs(self._rises[0])}

    def d(self, plan: Plan) -> Floats:
        """Rublík's equation 3, with its sign."""
        return plan.differences(self.means) / np.sqrt(plan.weighted_sums(1 / self.batch.sizes))

    def z(self, plan: Plan) -> Floats:
        """Zwick's equation 12."""
        return quotient(self.d(plan), np.sqrt(self.variance)[:, None])

    def kruskal_wallis(
        self, plan: Plan, chi_square: bool, drawn_together: tuple[str, ...] = ()
    ) -> OverallTest:
        """The overall test. `drawn_together` is as in `DiscreteTest`."""
        h = quotient(between_squares(self.means, self.batch.sizes.astype(float)), self.variance)
        if chi_square:
            df = self.batch.k - 1
            return OverallTest("Kruskal-Wallis H", chi_square_test(plan, h, df), (df,))
        test = DiscreteTest(plan, "kruskal-h", drawn_together, **self.design)
        return OverallTest("Kruskal-Wallis H", test.decide(h))

    def effect_sizes(self, plan: Plan) -> Floats:
        return quotient(plan.differences(self.means), np.sqrt(self.variance)[:, None])

    def outcome(
        self, plan: Plan, decisions: Decisions, omnibus: OverallTest, *notes: str
    ) -> Outcome:
        def differences() -> Differences:
            return Differences(plan.differences(self.means), effect=self.effect_sizes(plan))

        return Outcome(decisions, differences, omnibus, mean_ranks=self.means, notes=notes)


def joint_procedure(
    name: str,
    title: str,
    scale: Scale,
    analyse: Callable[[Batch, Plan], Outcome],
    methods: tuple[str, ...] = APPROXIMATE,
    **facts: Any,
) -> Procedure:
    """A procedure on the joint ranks. `facts` are as in `Procedure`."""
    facts.setdefault("controls", "weak familywise")
    return Procedure(
        name, title, "joint ranks", scale, analyse, methods=methods, shares_ranks=True, **facts
    )


def joint_seconds(*families: str) -> TimeEstimate:
    """The time of a procedure that needs these families' distributions, given the pooled ties."""

    def seconds(batch: Batch, plan: Plan) -> float:
        design = JointRanks(batch).design
        finding = sum(family_seconds(family, plan, design) for family in families)
        return plain_seconds(batch, plan) + finding

    return seconds
