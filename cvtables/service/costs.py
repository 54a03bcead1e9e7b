"""What lookups would cost, and the refusal of those that cost too much."""

from collections.abc import Iterable
from typing import Any

from cvtables.errors import TooCostlyError
from cvtables.families import FAMILIES
from cvtables.families.family import Family
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.service.limits import Limits
from cvtables_generators.work import Cost

CELL_SECONDS = 1e-4
"""To check, look up and print one stored value."""

# The least that is charged for a rank design. It bounds how many one request can have estimated.
_LAW_SECONDS = 0.02
_READING_SECONDS = 2e-3  # for a further level or statistic of a law that is known


def stored_value(family: Family, cell: Arguments) -> CriticalValue | None:
    """The critical value, where the store surely holds it. Unlike an estimate, this is instant."""
    return family.stored.find(cell) if family.stored else None


def example(family: Family) -> dict[str, str]:
    """A query that the family answers: its required design, or else the first of its choices."""
    shown = [p for p in family.design if p.default is not None or p is family.design[0]]
    return {p.name: p.example for p in (family.level, *shown)}


def load_store() -> None:
    """Read every file now, so that no request waits for the disk or is first to find damage."""
    for family in FAMILIES.values():
        stored_value(family, family.check(example(family), family.critical_parameters, text=True))


def _cell_cost(family: Family, cell: Arguments) -> Cost:
    """Of a critical value, or of p-values if the cell holds no level."""
    seconds = family.seconds(cell)
    if seconds == 0 or not family.discrete:
        return Cost(seconds, 0.0)
    return Cost(max(seconds, _LAW_SECONDS), family.memory(cell))


class Bill:
    """Adds up the seconds of cells, and refuses as soon as they pass the limits."""

    def __init__(self, limits: Limits) -> None:
        self.seconds = 0.0
        self._limits = limits
        self._laws: set[tuple[Any, ...]] = set()

    def add(self, family: Family, cell: Arguments) -> None:
        """One discrete law serves every level and statistic, so it is charged once."""
        law = (family.name, *(cell[name] for name in family.pvalue_parameters))
        if law in self._laws:
            self.seconds += _READING_SECONDS
            return
        cost = _cell_cost(family, cell)
        require_affordable(cost, self._limits, cell)
        self.seconds += CELL_SECONDS + cost.seconds
        if family.discrete and cost.seconds:
            self._laws.add(law)

    def require_affordable(self) -> None:
        if self.seconds > self._limits.seconds:
            raise TooCostlyError(
                f"these values would take more than this server's limit of "
                f"{self._limits.seconds:g} seconds; ask for fewer at a time"
            )


def total_seconds(family: Family, cells: Iterable[Arguments], limits: Limits) -> float:
    bill = Bill(limits)
    for cell in cells:
        bill.add(family, cell)
        bill.require_affordable()
    return bill.seconds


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
