"""Williams' test for the least dose that differs from a control (Williams, 1971 and 1972)."""

import numpy as np

from cvtables.errors import InputError
from cvtables.families import FAMILIES
from cvtables.families.family import refusing_inaccuracy
from cvtables.messages import option
from cvtables.procedures.batch import Batch, quotient
from cvtables.procedures.checks import FOR_POOLED_VARIANCE, shapes
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.forecasts import plain_seconds
from cvtables.procedures.means.pooled import T, pooled_outcome, pooled_procedure
from cvtables.procedures.outcome import Decisions, Differences, Outcome, PValues
from cvtables.procedures.procedure import Check
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_OUT_OF_ORDER = Check("the doses' means do not follow their order", shapes.means_out_of_order)


def _from_the_top_dose(found: Estimates, plan: Plan) -> Outcome:
    """A dose differs from the control if it passes its test, and so does every higher one."""
    from cvtables_generators.normal import maxima
    from cvtables_generators.normal.williams import tail_of_sizes

    if not plan.direction:
        raise InputError(
            f"Williams' test is one-sided: give {option('sides', 'greater')} for a rise or "
            f"{option('sides', 'less')} for a fall, at half the level if either would count",
            "sides",
        )
    variances = found.independent_variances("williams")
    # Ratios of sizes that differ only by rounding are made equal, since equal doses are quicker.
    sizes = [float(f"{size:.13g}") for size in variances.min() / variances]
    control, dose_sizes = sizes[plan.second[0]], [sizes[dose] for dose in plan.first]
    doses = plan.direction * found.centres[:, plan.first]
    rises = _isotonic(doses, np.array(dose_sizes)) - plan.direction * found.centres[:, plan.second]
    evidence = quotient(rises, found.standard_errors(plan))
    with refusing_inaccuracy():  # each dose is the top one of those up to it
        tails = [tail_of_sizes((control, *dose_sizes[:top])) for top in range(1, found.k)]
        critical = np.array([maxima.quantile(plan.alpha, tail, found.df)[0] for tail in tails])
    significant = np.logical_and.accumulate((evidence >= critical)[:, ::-1], axis=-1)[:, ::-1]

    def pvalues() -> PValues:
        own = [maxima.tail(t, tail, found.df) for t, tail in zip(evidence.T, tails, strict=True)]
        value, error = np.maximum.accumulate(own[::-1], axis=0)[::-1].transpose(1, 2, 0)
        return PValues(value, "integration", error)

    decisions = Decisions(plan.direction * evidence, critical, significant, "integration", pvalues)
    estimate = plan.direction * rises
    differences = Differences(found.unit * estimate, effect=found.effect_sizes(estimate))
    return pooled_outcome(found, plan, decisions, lambda: differences)


def _isotonic(means: Floats, weights: Floats) -> Floats:
    """The nearest sequence that never falls, for means with these `weights` along the last axis.

    Each is the largest, over starts at or before it, of the least average that runs up to it or on.
    """
    fitted = np.full(means.shape, -np.inf)
    for start in range(means.shape[-1]):
        averages = np.cumsum((weights * means)[:, start:], axis=-1) / np.cumsum(weights[start:])
        least = np.minimum.accumulate(averages[:, ::-1], axis=-1)[:, ::-1]
        fitted[:, start:] = np.maximum(fitted[:, start:], least)
    return fitted


def _seconds(batch: Batch, plan: Plan) -> float:
    """Each dose has a distribution of its own."""
    family, sizes = FAMILIES["williams"], (1, *batch.sizes[plan.first].tolist())
    return plain_seconds(batch, plan) + plan.comparisons * family.setup_seconds({"sizes": sizes})


PROCEDURES = (
    pooled_procedure(
        "williams",
        "Williams' test of doses against a control",
        _from_the_top_dose,
        Scale(
            "t",
            T.meaning,
            "difference of means, once the doses' means are made monotone",
            effect=T.effect,
        ),
        own_options=("control", "sides"),
        seconds=_seconds,
        cautions=FOR_POOLED_VARIANCE.with_check(_OUT_OF_ORDER),
        target="control",
        trend=True,
    ),
)
