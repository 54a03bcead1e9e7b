"""Waller and Duncan's Bayes rule."""

import math
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.procedures.estimates import Estimates
from cvtables.procedures.means.pooled import ratio_procedure
from cvtables.procedures.outcome import Decisions
from cvtables.procedures.procedure import NOT_HELD
from cvtables.procedures.steps.plan import Plan
from cvtables_generators.arrays import Floats

_LEAST_F = 1e-12  # stands for an F of 0, where no mean differs from any other
_MOST_COMPUTED = 50  # values of the Bayes t; more are interpolated
_SPLINE_DOUBT = 1e-3  # over ten times the relative error of the spline through the Bayes t


def _bayes_rule(found: Estimates, plan: Plan, t: Floats) -> Decisions:
    """The Bayes t depends on each trial's F.

    For many trials it is interpolated, and computed where that leaves a verdict in doubt.
    """
    f, evidence = np.maximum(found.f_ratio, _LEAST_F), np.abs(t)
    design: dict[str, Any] = {"k": found.k, "df": found.df}
    critical, to_compute = np.full(len(f), np.nan), ~np.isnan(f)
    if (smooth := np.isfinite(f)).sum() > _MOST_COMPUTED and plan.ratio != 1:
        from scipy.interpolate import CubicSpline

        logs, step = np.log(f[smooth]), 0.25 / math.sqrt(found.k)  # log F narrows in this way
        knots = step * np.arange(logs.min() // step - 2, logs.max() // step + 4)
        values = [plan.critical("waller-duncan", f=x, **design).value for x in np.exp(knots)]
        critical[smooth] = np.exp(CubicSpline(knots, np.log(values))(logs))
        to_compute &= ~(np.abs(evidence / critical[:, None] - 1) >= _SPLINE_DOUBT).all(axis=-1)
    family = FAMILIES["waller-duncan"]
    critical[to_compute] = family.criticals(plan.ratio, f=f[to_compute], **design).value
    return Decisions(t, critical[:, None], evidence >= critical[:, None], "integration", None)


PROCEDURES = (
    ratio_procedure(
        "waller-duncan",
        "Waller and Duncan's Bayes rule",
        _bayes_rule,
        intervals=False,
        own_options=("ratio",),
        controls="none",
        warning=f"{NOT_HELD}. Its verdicts follow from the ratio; alpha serves F alone.",
        safe_groups=0,
    ),
)
