"""The kinds of plot, and which of them a result can have. This needs no matplotlib."""

from typing import Literal

from cvtables.errors import InputError
from cvtables.messages import option, unknown_name
from cvtables.reports.findings import Findings

PlotKind = Literal["summary", "intervals", "letters", "critical-difference", "anom"]

KINDS = {
    "summary": "letters and intervals",
    "intervals": "intervals of the differences",
    "letters": "the data with their letters",
    "critical-difference": "critical-difference diagram",
    "anom": "ANOM chart",
}
"""A few words for each kind, by its name. The first is the default."""


def kind_named(kind: str | None) -> str | None:
    """One of `KINDS`, or None for the default. Call it early, to refuse before any work."""
    name = None if kind is None else str(kind).lower().replace("_", "-")
    if name is not None and name not in KINDS:
        raise unknown_name("kind of plot", kind, KINDS, "kind")
    return name


def kinds_for(result: Findings) -> list[str]:
    """The kinds that can be drawn of this result."""
    return [kind for kind in KINDS if not _lacking(result, kind)]


def require_drawable(result: Findings, kind: str) -> None:
    """Refuse a kind of plot for which the result does not have the numbers."""
    if lacking := _lacking(result, kind):
        raise InputError(
            f"the plot {kind!r} needs {lacking}. This result of {result.procedure} can be drawn as "
            f"{', '.join(kinds_for(result))}",
            "kind",
        )


def _lacking(result: Findings, kind: str) -> str:
    names = {group.name for group in result.groups}
    if kind == "intervals" and not result.pairs:
        return "pairs, and an overall test has none"
    if kind == "critical-difference" and not any({p.a, p.b} <= names for p in result.pairs):
        return "comparisons of one group with another"
    if kind == "anom" and (
        not result.against_grand_mean or any(p.low is None for p in result.pairs)
    ):
        return f"the intervals about the grand mean that {option('procedure', 'anom')} gives"
    return ""
