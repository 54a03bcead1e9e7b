"""The declaration of a procedure, from which its options, its form and its simulation follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from cvtables.errors import InputError
from cvtables.procedures.batch import Batch, Bools
from cvtables.procedures.estimates import Data, Estimates, Moments, one_way
from cvtables.procedures.forecasts import plain_seconds
from cvtables.procedures.options import OPTIONS, given_options
from cvtables.procedures.outcome import Differences, Outcome
from cvtables.procedures.ranking import TRANSFORMS
from cvtables.procedures.steps.adjust import ADJUSTMENTS
from cvtables.procedures.steps.comparisons import ORDERED_SETS, SETS_WITH_CONTROL, Target, named_set
from cvtables.procedures.steps.decide import asymptotic
from cvtables.procedures.steps.plan import Plan, make_plan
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


Estimand = Literal["difference of means", "median difference", "shift", "pseudomedian", "chance"]


def _always(situation: Any) -> bool:
    return True


@dataclass(frozen=True)
class Check:
    """A kind of data on which a procedure may not hold its error rate.

    `fails` tells for each trial whether the data give this `cause` for a note. The check is made
    only where it `applies`. Both take a `checks.situation.Situation`. `remedy` names the procedure
    to advise, where one is known to be free of this fault.
    """

    cause: str
    fails: Callable[[Any], Bools]
    applies: Callable[[Any], bool] = _always
    remedy: str | None = None


@dataclass(frozen=True)
class Cautions:
    """What a procedure's result warns of.

    Parameters
    ----------
    checks : tuple of Check
        Its checks. A note gives the cause of the first that fails.
    if_transformed : tuple of Check, optional
        Those that take their place when the option `transform` puts ranks for the values.
    null_variance : bool
        Whether it scales ranks by the variance of them all, and not by that within the groups.
    withholds_pairs : bool
        Whether a pair that passes its own test can be blocked by a wider range that does not.
    """

    checks: tuple[Check, ...] = ()
    if_transformed: tuple[Check, ...] | None = None
    null_variance: bool = False
    withholds_pairs: bool = False

    def with_check(self, check: Check) -> "Cautions":
        """These cautions, and one more check whether or not there is a transform."""
        transformed = None if self.if_transformed is None else (*self.if_transformed, check)
        return replace(self, checks=(*self.checks, check), if_transformed=transformed)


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
    cautions : Cautions
        The checks of the data that its result reports on.
    estimand : str
        What its intervals are for. A "shift" is the median difference of independent values, a
        "pseudomedian" the median of the average of two differences within blocks, and a "chance"
        that of a larger value less that of a smaller.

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
    cautions: Cautions = field(default_factory=Cautions)
    estimand: Estimand = "difference of means"

    @property
    def options(self) -> tuple[str, ...]:
        """The names, among `OPTIONS`, of those that this procedure takes."""
        names = ["alpha"]
        if self.methods:
            names.append("method")
        if "permutation" in self.methods:
            names += ["draws", "seed"]
        names += self.own_options
        if self.needs_blocks:
            names.append("best")
        if self.adjustment:
            names.append("adjust")
        if self.adjustment and self.two_stage:
            names.append("second_alpha")
        return tuple(names)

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

    def has_order(self, options: Mapping[str, Any]) -> bool:
        """Whether, with these options, the order of the groups is part of the question."""
        return self.trend or named_set(options) in ORDERED_SETS

    def has_control(self, options: Mapping[str, Any]) -> bool:
        """Whether, with these options, the other groups are compared with one."""
        is_named = options.get("control") is not None
        return is_named or self.target == "control" or named_set(options) in SETS_WITH_CONTROL

    def ranks_values(self, options: Mapping[str, Any]) -> bool:
        """Whether, with these options, only the order of the values counts, and so ties do."""
        return self.scale.centre != "mean" or options.get("transform") is not None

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

    def run(self, batch: Data, plan: Plan) -> Outcome:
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
        if (
            controls in ("familywise", "approximate familywise")
            and k > 2
            and (self.shares_ranks or plan.transform)
        ):
            controls = "weak familywise"
        return controls, warning if k > 2 or self.safe_groups < 2 else ""

    def heading(self, plan: Plan) -> str:
        """The title of a result, which names any option that makes it another procedure."""
        title = self.title
        if plan.adjust is not None and plan.adjust != self.adjustment:
            title = f"{self.tests or title} with {ADJUSTMENTS[plan.adjust].title}"
        if plan.step_down:
            title += ", step-down"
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
            "name", "title", "kind", "needs_blocks", "takes_blocks", "takes_summaries",
            "familywise", "two_stage", "controls", "adjustment", "target", "trend",
        )  # fmt: skip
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
