"""The declaration of a procedure, from which its options, its form and its simulation follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.procedures.adjustments import ADJUSTMENTS
from cvtables.procedures.batch import Batch
from cvtables.procedures.decisions import asymptotic
from cvtables.procedures.estimates import Estimates, one_way
from cvtables.procedures.moments import Moments
from cvtables.procedures.options import OPTIONS, given_options
from cvtables.procedures.outcome import Differences, Outcome
from cvtables.procedures.plan import Plan
from cvtables.procedures.planning import Target, make_plan
from cvtables.procedures.transforms import TRANSFORMS
from cvtables.reports.findings import ErrorRate, Scale
from cvtables.results import jsonable
from cvtables_generators.arrays import Floats

Kind = Literal["equal variances", "unequal variances", "joint ranks", "pairwise ranks", "blocks"]

TimeEstimate = Callable[[Batch, Plan], float]
"""The seconds that a procedure would take on one trial, on one core, without running it."""

NOT_HELD = "This procedure does not hold the familywise error rate"
EACH_ALONE = f"{NOT_HELD}: alpha, and each interval, is for one comparison alone."
PARTIAL_NULLS = f"{NOT_HELD} where some groups differ and others do not."

_OF_ADJUSTMENTS = {
    "per comparison": EACH_ALONE,
    "false discovery": (
        "This adjustment holds the false discovery rate. It does not hold the familywise error "
        "rate where some groups differ and others do not."
    ),
}

_VALUE_SECONDS = 4e-7
_PAIR_SECONDS = 2e-5  # for its p-value, its letters and its row of the result


def plain_seconds(batch: Batch, plan: Plan) -> float:
    """The time of a procedure whose critical values cost next to nothing."""
    return 0.01 + _VALUE_SECONDS * batch.observations + _PAIR_SECONDS * plan.comparisons


@dataclass(frozen=True, eq=False)
class Procedure:
    """A multiple-comparison procedure.

    Parameters
    ----------
    name, title : str
        Its name in `compare`, and the heading of its result.
    kind : str
        The data that it is for.
    scale : Scale
        What its statistics and differences are.
    analyse : callable
        Does the work on a batch of trials.
    seconds : callable
        Estimates the time of one trial.
    from_means : callable, optional
        Does the work from estimates of the means and their covariance, where that is enough.
    own_options : tuple of str
        Its options, besides alpha and those that follow from `methods` and `adjustment`.
    methods : tuple of str
        The ways in which it can find the null distribution of a rank statistic.
    paper_is_asymptotic : bool
        Whether method "auto" is the limit, as in its source, and not the best that is affordable.
    two_stage : bool
        Whether it declares nothing unless its overall test rejects.
    warning : str
        How it fails to hold the familywise error rate, if it does.
    safe_groups : int
        Up to so many groups, it holds that rate in spite of its `warning`.
    controls : str
        The error rate that it holds at alpha, with more groups than that.
    adjustment : str, optional
        Its default adjustment, if it has unadjusted p-values; it then takes `adjust`.
    tests : str
        The heading of those unadjusted tests.
    shares_ranks : bool
        Whether all groups are ranked together, so that one which differs moves the others' ranks.
        No adjustment then holds the familywise rate unless all groups are equal.
    target : str
        What it compares, unless it is told otherwise.
    trend : bool
        Whether it takes the groups in an order, and by default tests for a rise.
    given_ties : bool
        Whether its null distribution is conditional on the ties of all the data, unless it is the
        limit of its paper. The trials of one batch must then have the same ties.
    from_moments : callable, optional
        Does the work from each group's mean, spread and size, where that is enough.

    Examples
    --------
    >>> import cvtables as cv
    >>> dunnett = cv.PROCEDURES["dunnett"]
    >>> dunnett.familywise, "step_down" in dunnett.options
    (True, True)
    """

    name: str
    title: str
    kind: Kind
    scale: Scale
    analyse: Callable[[Batch, Plan], Outcome]
    seconds: TimeEstimate = plain_seconds
    from_means: Callable[[Estimates, Plan], Outcome] | None = None
    own_options: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    paper_is_asymptotic: bool = False
    two_stage: bool = False
    warning: str = ""
    safe_groups: int = 2
    controls: ErrorRate = "familywise"
    adjustment: str | None = None
    tests: str = ""
    shares_ranks: bool = False
    target: Target = "all-pairs"
    trend: bool = False
    given_ties: bool = False
    from_moments: Callable[[Moments, Plan], Outcome] | None = None

    @property
    def options(self) -> tuple[str, ...]:
        """The names, among `OPTIONS`, of those that this procedure takes."""
        method = ("method",) if self.methods else ()
        permuting = ("draws", "seed") if "permutation" in self.methods else ()
        adjusting = ("adjust", *["second_alpha"] * self.two_stage) if self.adjustment else ()
        return ("alpha", *method, *permuting, *self.own_options, *adjusting)

    @property
    def needs_blocks(self) -> bool:
        """Whether it is for block designs only."""
        return self.kind == "blocks"

    @property
    def takes_blocks(self) -> bool:
        """Whether it can allow for blocks."""
        return self.kind in ("blocks", "equal variances")

    @property
    def takes_summaries(self) -> bool:
        """Whether means, standard deviations and sizes are all that it needs."""
        return bool(self.from_means or self.from_moments)

    @property
    def familywise(self) -> bool:
        """Whether it holds the familywise error rate at alpha, whichever groups are equal.

        This is within its assumptions, for any number of groups of any sizes.
        """
        return self.controls == "familywise" and not self.shares_ranks

    def plan(self, names: Sequence[str], options: Mapping[str, Any], sizes: Any = None) -> Plan:
        """Check the options, for groups of these names. Contrasts pool them by their `sizes`."""
        plan = make_plan(
            given_options(self.name, self.options, options),
            names,
            np.ones(len(names)) if sizes is None else np.asarray(sizes, dtype=np.float64),
            target=self.target,
            trend=self.trend,
            methods=self.methods,
            adjustment=self.adjustment,
        )
        if self.paper_is_asymptotic and plan.method == "auto":
            for name in ("draws", "seed"):
                if getattr(plan, name) is not None:
                    raise InputError(f"{self.name} takes {name} with method 'permutation'", name)
        return plan

    def run(self, batch: Batch | Moments | Estimates, plan: Plan) -> Outcome:
        """Apply the procedure, with both its stages where there are two.

        The `batch` may hold observations, summaries of them, or estimates of the means alone.
        """
        if isinstance(batch, Batch):
            outcome = (
                self._transformed(batch, plan) if plan.transform else self.analyse(batch, plan)
            )
        elif isinstance(batch, Moments) and self.from_moments:
            outcome = self.from_moments(batch, plan)
        else:
            assert self.from_means is not None
            outcome = self.from_means(one_way(batch) if isinstance(batch, Moments) else batch, plan)
        if outcome.omnibus is None or not self.waits_for_overall_test(plan):
            return outcome
        passed = outcome.decisions.significant & outcome.omnibus.decisions.significant[:, None]
        return replace(outcome, decisions=replace(outcome.decisions, significant=passed))

    def waits_for_overall_test(self, plan: Plan) -> bool:
        """Whether, with these options, nothing is declared unless the overall test rejects."""
        return self.two_stage or plan.closure or plan.first_stage

    def error_control(self, plan: Plan, k: int) -> tuple[ErrorRate, str]:
        """The error rate that is held at alpha with these options, and the warning that is due."""
        controls, warning = self.controls, self.warning
        if plan.adjust is not None and plan.adjust != self.adjustment:
            controls = ADJUSTMENTS[plan.adjust].controls
            warning = _OF_ADJUSTMENTS.get(controls, "")
            if controls == "familywise" and self.controls == "approximate familywise":
                controls = self.controls
        elif warning and k <= self.safe_groups:
            controls = "approximate familywise" if self.paper_is_asymptotic else "familywise"
            warning = ""
        if plan.comparison_alpha > plan.alpha and k > 2:
            controls, warning = "weak familywise", PARTIAL_NULLS
        if controls.endswith("familywise") and k > 2 and (self.shares_ranks or plan.transform):
            controls = "weak familywise"
        return controls, warning if k > 2 or self.safe_groups < 2 else ""

    def heading(self, plan: Plan) -> str:
        """The title of a result, which names any option that makes it another procedure."""
        title = self.title
        if plan.adjust is not None and plan.adjust != self.adjustment:
            title = f"{self.tests or title} with {ADJUSTMENTS[plan.adjust].title}"
        title += ", step-down" * plan.step_down
        return f"{title}, on {TRANSFORMS[plan.transform].noun}" if plan.transform else title

    def scale_for(self, plan: Plan) -> Scale:
        """The scale of a result, which a transform changes."""
        if not plan.transform:
            return self.scale
        difference = f"difference of mean {TRANSFORMS[plan.transform].noun}"
        return replace(self.scale, difference=difference, centre="mean_rank")

    def description(self) -> dict[str, Any]:
        """The declaration in JSON's types."""
        facts = (
            *("name", "title", "kind", "needs_blocks", "takes_blocks", "takes_summaries"),
            *("familywise", "two_stage", "controls", "adjustment", "target", "trend"),
        )
        choices = {"method": self.methods}
        options = [
            replace(OPTIONS[name], choices=choices.get(name, OPTIONS[name].choices))
            for name in self.options
        ]
        return {name: getattr(self, name) for name in facts} | {
            "takes_means": self.from_means is not None,
            "scale": jsonable(self.scale),
            "warning": self.warning,
            "options": jsonable(options),
        }

    def _transformed(self, batch: Batch, plan: Plan) -> Outcome:
        """On ranks the tests are approximate, and an interval would estimate nothing."""
        assert plan.transform is not None
        transform = TRANSFORMS[plan.transform]
        ranks = transform.ranks(batch)
        scores: Floats = transform.scores(ranks, batch.observations)
        outcome = self.analyse(replace(batch, values=scores), plan)

        def differences() -> Differences:
            return replace(outcome.differences(), low=None, high=None)

        overall = outcome.omnibus
        return Outcome(
            asymptotic(outcome.decisions),
            differences,
            overall and replace(overall, decisions=asymptotic(overall.decisions)),
            mean_ranks=batch.sums(ranks) / batch.sizes,
            notes=outcome.notes,
        )
