"""Williams' test for the least dose that differs from a control (Williams, 1971 and 1972)."""

from typing import Any

import numpy as np

from cvtables.errors import DataError, InputError
from cvtables.messages import option
from cvtables.procedures.batch import quotient
from cvtables.procedures.checks import FOR_POOLED_VARIANCE, shapes
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.forecasts import Forecast
from cvtables.procedures.means.pooled import T, pooled_outcome, pooled_procedure
from cvtables.procedures.outcome import Decisions, Differences, Outcome, PValues
from cvtables.procedures.procedure import Check
from cvtables.procedures.steps.decide import family_pvalues
from cvtables.procedures.steps.plan import Plan
from cvtables.reports.findings import Scale
from cvtables_generators.arrays import Floats

_OUT_OF_ORDER = Check("the doses' means do not follow their order", shapes.means_out_of_order)


def _from_the_top_dose(found: Estimates, plan: Plan) -> Outcome:
    """A dose differs from the control if it passes its test, and so does every higher one."""
    if not plan.direction:
        raise InputError(
            f"Williams' test is one-sided: give {option('sides', 'greater')} for a rise or "
            f"{option('sides', 'less')} for a fall, at half the level if either would count",
            "sides",
        )
    designs = _designs(found, plan)
    doses = plan.direction * found.centres[:, plan.first]
    rises = _isotonic(doses) - plan.direction * found.centres[:, plan.second]
    evidence = quotient(rises, found.standard_errors(plan))
    critical = np.array([plan.critical("williams", **design).value for design in designs])
    significant = np.logical_and.accumulate((evidence >= critical)[:, ::-1], axis=-1)[:, ::-1]

    def pvalues() -> PValues:
        own = PValues.stacked(
            [family_pvalues("williams", t, **x) for t, x in zip(evidence.T, designs, strict=True)]
        )
        value, error = (
            np.maximum.accumulate(np.asarray(x)[:, ::-1], axis=-1)[:, ::-1]
            for x in (own.value, own.error)
        )
        return PValues(value, own.method, error)

    decisions = Decisions(plan.direction * evidence, critical, significant, "integration", pvalues)
    estimate = plan.direction * rises
    differences = Differences(found.unit * estimate, effect=found.effect_sizes(estimate))
    return pooled_outcome(found, plan, decisions, lambda: differences)


def _designs(found: Estimates, plan: Plan) -> list[dict[str, Any]]:
    """For each dose, the design of the control and the doses up to it."""
    variances = found.independent_variances("williams")
    counts = range(1, found.k)
    if np.allclose(variances, variances[0], rtol=1e-12, atol=0):
        return [{"k": 1 + count, "df": found.df} for count in counts]
    if found.sizes is None or np.ptp(found.sizes[plan.first]):
        raise DataError(
            "Williams' test needs doses of equal size; for unequal ones use max-t with "
            f"{option('contrasts', 'williams')} and {option('sides', 'greater')}",
            "procedure",
        )
    control, dose = found.sizes[[plan.second[0], plan.first[0]]].tolist()
    return [{"sizes": (control, *[dose] * count), "df": found.df} for count in counts]


def _isotonic(means: Floats) -> Floats:
    """The nearest sequence that never falls, for means of equal weight along the last axis.

    Each is the largest, over starts at or before it, of the least average that runs up to it or on.
    """
    fitted = np.full(means.shape, -np.inf)
    for start in range(means.shape[-1]):
        averages = np.cumsum(means[:, start:], axis=-1) / np.arange(1, means.shape[-1] - start + 1)
        least = np.minimum.accumulate(averages[:, ::-1], axis=-1)[:, ::-1]
        fitted[:, start:] = np.maximum(fitted[:, start:], least)
    return fitted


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
        seconds=Forecast(per_comparison=0.05),
        cautions=FOR_POOLED_VARIANCE.with_check(_OUT_OF_ORDER),
        target="control",
        trend=True,
    ),
)
