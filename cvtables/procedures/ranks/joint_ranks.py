"""The procedures that rank all the observations together, and compare the groups' mean ranks."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from cvtables.messages import Note
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.checks import FOR_T_ON_RANKS, FOR_Z_ON_RANKS
from cvtables.procedures.estimates import Moments, between_squares, one_way
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.options import ANY_METHOD, APPROXIMATE
from cvtables.procedures.outcome import Decisions, Differences, Outcome, OverallTest, note_if
from cvtables.procedures.procedure import PARTIAL_NULLS, Cautions, Procedure
from cvtables.procedures.ranking import group_design, normal_scores, rank
from cvtables.procedures.steps.decide import (
    Q_PER_T,
    DiscreteTest,
    adjusted_t_tests,
    asymptotic,
    chi_square_test,
    decide,
    decide_discrete,
)
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats
from cvtables_generators.ranks import statistics
from cvtables_generators.ranks.statistics import RankStatistic

Z = Scale(
    "z",
    "the difference over its null standard deviation",
    "difference of mean ranks",
    "mean_rank",
    "the difference of mean ranks over the standard deviation of the ranks",
)


RANK_T = replace(Z, symbol="t", meaning="the difference over its residual standard error")
PROTECTED: dict[str, Any] = {
    "own_options": ("control", "pairs", "contrast", "sides"),
    "adjustment": "none",
    "two_stage": True,
    "paper_is_asymptotic": True,
    "warning": PARTIAL_NULLS,
}
"""What the procedures of Conover and Iman (1979) share.

A third group can move a pair's ranks, so unlike Fisher's protected t tests, they are not safe even
for three groups.
"""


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
        return group_design(self.batch.sizes, self._rises[0])

    def d(self, plan: Plan) -> Floats:
        """Each difference of mean ranks over the root of 1/n + 1/m (Rublík, 2001, equation 3)."""
        return plan.differences(self.means) / np.sqrt(plan.weighted_sums(1 / self.batch.sizes))

    def z(self, plan: Plan) -> Floats:
        """Each difference of mean ranks over its null deviation (Zwick, 1991, equation 12)."""
        return quotient(self.d(plan), np.sqrt(self.variance)[:, None])

    def kruskal_wallis(
        self, plan: Plan, chi_square: bool, drawn_together: tuple[RankStatistic, ...] = ()
    ) -> OverallTest:
        """The overall test. `drawn_together` is as in `DiscreteTest`."""
        h = quotient(between_squares(self.means, self.batch.sizes.astype(float)), self.variance)
        if chi_square:
            return chi_square_test(plan, "Kruskal-Wallis H", h, self.batch.k - 1)
        test = DiscreteTest(plan, "kruskal-h", drawn_together, **self.design)
        return OverallTest("Kruskal-Wallis H", test.decide(h))

    def effect_sizes(self, plan: Plan) -> Floats:
        return quotient(plan.differences(self.means), np.sqrt(self.variance)[:, None])

    def outcome(
        self, plan: Plan, decisions: Decisions, omnibus: OverallTest, *notes: Note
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
    cautions: Cautions = FOR_Z_ON_RANKS,
    **facts: Any,
) -> Procedure:
    """A procedure on the joint ranks. `facts` are as in `Procedure`."""
    return Procedure(
        name,
        title,
        "joint ranks",
        scale,
        analyse,
        methods=methods,
        controls="weak familywise",
        shares_ranks=True,
        cautions=cautions,
        **facts,
    )


def _conservative(batch: Batch, plan: Plan) -> Outcome:
    """Each squared z against the critical value of H (Rublík, 2001, equation 4).

    No z squared exceeds H, so the first stage takes care of itself.
    """
    joint = JointRanks(batch)
    z = joint.z(plan)
    square = decide_discrete(plan, "kruskal-h", z**2, **joint.design)
    decisions = replace(square, statistic=z, critical=np.sqrt(square.critical))
    return joint.outcome(plan, decisions, joint.kruskal_wallis(plan, chi_square=False))


def _exact(batch: Batch, plan: Plan) -> Outcome:
    """After H, each D against the distribution of the largest (Rublík, 2001, equation 7)."""
    joint = JointRanks(batch)
    both = (statistics.H, statistics.C2)
    decisions = decide_discrete(
        plan, "kruskal-c2", joint.d(plan), drawn_together=both, **joint.design
    )
    omnibus = joint.kruskal_wallis(plan, chi_square=False, drawn_together=both)
    return joint.outcome(plan, decisions, omnibus)


def _nemenyi(batch: Batch, plan: Plan) -> Outcome:
    """Each z against the range of k normal variables.

    With `first_stage` this is the approximative method of Rublík (2001).
    """
    joint = JointRanks(batch)
    decisions = decide(plan, "studentized-range", joint.z(plan), Q_PER_T, k=batch.k, df=np.inf)
    omnibus = joint.kruskal_wallis(plan, chi_square=True)
    notes = note_if(
        decisions.significant[0].any()
        and not (omnibus.decisions.significant[0] or plan.first_stage),
        "method",
        "This procedure needs no prior test. Rublík applies it only after a significant "
        "Kruskal-Wallis test (the first-stage option), and so would find no difference here.",
    )
    return joint.outcome(plan, asymptotic(decisions), omnibus, *notes)


def _dunn(batch: Batch, plan: Plan) -> Outcome:
    """Each z against the normal distribution, with an adjustment (Dunn, 1964)."""
    joint = JointRanks(batch)
    decisions = asymptotic(adjusted_t_tests(plan, joint.z(plan), np.inf))
    return joint.outcome(plan, decisions, joint.kruskal_wallis(plan, chi_square=True))


def _conover_iman(batch: Batch, plan: Plan) -> Outcome:
    """Fisher's t tests on the ranks, after H (Conover and Iman, 1979, section V.A).

    A named method serves the first stage.
    """
    joint = JointRanks(batch)
    return _on_scores(joint, plan, joint.ranks, joint.kruskal_wallis(plan, plan.chi_square))


def _van_der_waerden(batch: Batch, plan: Plan) -> Outcome:
    """Fisher's t tests on normal scores, after T (Conover and Iman, 1979, section V.B)."""
    joint, count, df = JointRanks(batch), batch.observations, batch.k - 1
    scores = normal_scores(joint.ranks, count)
    between = (batch.sums(scores) ** 2 / batch.sizes).sum(axis=-1)
    statistic = quotient(between, (scores**2).sum(axis=-1) / (count - 1))
    omnibus = chi_square_test(plan, "van der Waerden's T", statistic, df)
    return _on_scores(joint, plan, scores, omnibus)


def t_tests_on_scores(
    plan: Plan, differences: Floats, errors: Floats, df: float
) -> tuple[Decisions, tuple[Note, ...]]:
    """The second stage on ranks or scores, and a note if their residual variance is 0.

    Ranks can leave no residual by chance alone. Conover and Iman's inequality then holds for every
    difference but 0, and the first stage is what guards against error.
    """
    limits = np.where(differences == 0, 0.0, np.copysign(np.inf, differences))
    t = np.where(errors > 0, quotient(differences, errors), limits)
    notes = note_if(
        errors[0].max() == 0,
        "method",
        "The ranks leave no residual variance, so every difference but 0 has an infinite t. "
        "Its p-value, which is 0 and prints as a bound, is not to be taken literally.",
    )
    return asymptotic(adjusted_t_tests(plan, t, df)), notes


def _on_scores(joint: JointRanks, plan: Plan, scores: Floats, omnibus: OverallTest) -> Outcome:
    found = one_way(Moments.of(replace(joint.batch, values=scores)))
    gaps = plan.differences(found.centres)
    gaps[np.abs(gaps) <= plan.weighted_sums(found.fuzz, power=1) / 2] = 0.0
    differences, errors = found.unit * gaps, found.unit * found.standard_errors(plan)
    decisions, notes = t_tests_on_scores(plan, differences, errors, found.df)
    estimates = Differences(differences, effect=joint.effect_sizes(plan))
    return Outcome(decisions, lambda: estimates, omnibus, mean_ranks=joint.means, notes=notes)


PROCEDURES = (
    joint_procedure(
        "kruskal-conservative",
        "Conservative comparisons after Kruskal-Wallis",
        Z,
        _conservative,
        methods=ANY_METHOD,
        seconds=Forecast(families=("kruskal-h",)),
        own_options=("rule", "control", "pairs", "contrast"),
        two_stage=True,
        given_ties=True,
    ),
    joint_procedure(
        "kruskal-exact",
        "Rublík's exact comparisons after Kruskal-Wallis",
        replace(Z, symbol="D", meaning="the difference over √(1/n₁ + 1/n₂)"),
        _exact,
        methods=ANY_METHOD,
        seconds=Forecast(families=("kruskal-h", "kruskal-c2")),
        own_options=("rule", "pairs"),
        two_stage=True,
        given_ties=True,
    ),
    joint_procedure("nemenyi", "Nemenyi's test", Z, _nemenyi, own_options=("pairs", "first_stage")),
    joint_procedure(
        "dunn",
        "Dunn's test",
        Z,
        _dunn,
        own_options=("control", "pairs", "contrast", "sides", "shares"),
        adjustment="bonferroni",
    ),
    joint_procedure(
        "conover-iman",
        "Conover and Iman's test",
        RANK_T,
        _conover_iman,
        methods=ANY_METHOD,
        seconds=Forecast(families=("kruskal-h",), only_by_name=True),
        given_ties=True,
        cautions=Cautions(FOR_T_ON_RANKS),
        **PROTECTED,
    ),
    joint_procedure(
        "van-der-waerden",
        "Van der Waerden's normal scores",
        replace(RANK_T, difference="difference of mean normal scores"),
        _van_der_waerden,
        cautions=Cautions(FOR_T_ON_RANKS),
        **PROTECTED,
    ),
)
