"""The one path of a comparison, from whichever entry point its groups came."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cvtables.errors import DataError, InputError
from cvtables.messages import option
from cvtables.procedures.batch import Batch
from cvtables.procedures.procedure import Procedure
from cvtables.procedures.registry import PROCEDURES
from cvtables.procedures.steps.arrange import Labelled, LabelledEstimates, arrange
from cvtables.procedures.steps.caution import caution
from cvtables.procedures.steps.report import report
from cvtables.reports.comparison import Comparison
from cvtables.samples import Samples


def compare_groups(
    procedure: Procedure, labelled: Labelled, options: Mapping[str, Any]
) -> Comparison:
    """Apply a procedure, with its own `options`, to groups that have been read."""
    require_enough(procedure, labelled, options)
    groups = arrange(procedure, labelled, options)
    plan = procedure.plan(groups.names, options, groups.weights)
    outcome = procedure.run(groups.data, plan)
    cautions = caution(procedure, plan, groups, outcome)
    return report(procedure, plan, groups, outcome, cautions)


def forecast_groups(procedure: Procedure, labelled: Labelled, options: Mapping[str, Any]) -> float:
    """About how many seconds `compare_groups` would take. Bad options are refused, as there."""
    require_enough(procedure, labelled, options)
    groups = arrange(procedure, labelled, options)
    plan = procedure.plan(groups.names, options, groups.weights)
    if isinstance(groups.data, Batch):
        return procedure.seconds(groups.data, plan)
    # Without observations, all that counts is how many of the groups differ in precision.
    sizes = 2 + np.unique(groups.weights, return_inverse=True)[1]
    return procedure.seconds(Batch(groups.names, sizes, np.zeros((1, 0))), plan)


def require_enough(procedure: Procedure, labelled: Labelled, options: Mapping[str, Any]) -> None:
    """Refuse what cannot be done without the observations."""
    if isinstance(labelled, Samples):
        return
    if isinstance(labelled, LabelledEstimates) and procedure.from_means is None:
        able = ", ".join(name for name, other in PROCEDURES.items() if other.from_means)
        need = "each group's own spread" if procedure.takes_summaries else "the observations"
        raise InputError(f"{procedure.name} needs {need}; means will do for {able}", "procedure")
    if options.get("transform") is not None:
        raise DataError(f"{option('transform')} needs the observations, not summaries", "transform")
    if not procedure.takes_summaries:
        able = ", ".join(name for name, other in PROCEDURES.items() if other.takes_summaries)
        raise DataError(
            f"{procedure.name} needs the observations, and these data are summaries of them; "
            f"summaries will do for {able}",
            "procedure",
        )
