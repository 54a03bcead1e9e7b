"""What lookups would cost, and the refusal of those that cost too much."""

from collections.abc import Iterable
from typing import Any

from cvtables.errors import TooCostlyError
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.service.limits import Limits
from cvtables_generators.work import Cost

CELL_SECONDS = 1e-4
"""To check, look up and print one stored value."""

# The least that is charged for a rank design. Estimating takes time too, and this bounds it.
_DESIGN_SECONDS = 0.02
_READING_SECONDS = 2e-3  # for a further level or statistic of a distribution that is known


def stored_value(family: Family, cell: Arguments) -> CriticalValue | None:
    """The critical value, where the store surely holds it. Unlike an estimate, this is instant."""
    return family.stored.find(cell) if family.stored else None


def _cell_cost(family: Family, cell: Arguments) -> Cost:
    """Of a critical value, or of p-values if the cell holds no level."""
    seconds = family.seconds(cell)
    if seconds == 0 or not family.discrete:
        return Cost(seconds, 0.0)
    return Cost(max(seconds, _DESIGN_SECONDS), family.memory(cell))


class TimeEstimate:
    """Adds up the seconds of cells, and refuses as soon as they pass the limits."""

    def __init__(self, limits: Limits) -> None:
        self.seconds = 0.0
        self._limits = limits
        self._designs: set[tuple[Any, ...]] = set()

    def add(self, family: Family, cell: Arguments) -> None:
        """One discrete distribution serves every level and statistic, so it is charged once."""
        design = (family.name, *(cell[name] for name in family.pvalue_parameters))
        if design in self._designs:
            self.seconds += _READING_SECONDS
            return
        cost = _cell_cost(family, cell)
        require_affordable(cost, self._limits, cell)
        self.seconds += CELL_SECONDS + cost.seconds
        if family.discrete and cost.seconds:
            self._designs.add(design)

    def require_affordable(self) -> None:
        if self.seconds > self._limits.seconds:
            raise TooCostlyError(
                f"these values would take more than this server's limit of "
                f"{self._limits.seconds:g} seconds; ask for fewer at a time"
            )


def total_seconds(family: Family, cells: Iterable[Arguments], limits: Limits) -> float:
    estimate = TimeEstimate(limits)
    for cell in cells:
        estimate.add(family, cell)
        estimate.require_affordable()
    return estimate.seconds


def require_affordable(cost: Cost, limits: Limits, options: Arguments) -> None:
    if cost.seconds > limits.seconds:
        excess = f"take about {cost.seconds:.3g} seconds", f"{limits.seconds:g}"
    elif cost.bytes > limits.bytes:
        excess = f"need about {cost.bytes / 1e9:.2g} GB", f"{limits.bytes / 1e9:g}"
    else:
        return
    parameter = next((name for name in ("draws", "method") if options.get(name)), None)
    advice = {"draws": "use fewer draws", "method": "use another method"}.get(parameter or "")
    raise TooCostlyError(
        "this would {}, and this server's limit is {}; ".format(*excess)
        + (f"{advice}, or " if advice else "")
        + "run it with the cvtables command",
        parameter,
    )
