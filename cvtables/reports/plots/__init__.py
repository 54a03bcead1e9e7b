"""The plots of a comparison. matplotlib is imported only when one is drawn.

They are drawn on a bare Figure, without pyplot, so that a server can draw them in any thread.
"""

import io
import os
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from cvtables.errors import InputError, MissingExtraError
from cvtables.files import save_bytes
from cvtables.messages import shown
from cvtables.reports.findings import Findings
from cvtables.reports.plots.kinds import KINDS, PlotKind, kind_named, kinds_for, require_drawable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = [
    "FORMATS", "KINDS", "PlotKind", "figure", "format_of", "image", "kind_named", "kinds_for",
    "save", "save_figure",
]  # fmt: skip

FORMATS = ("svg", "png", "pdf")


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's ending stands for. Call it early, to refuse before any work."""
    figures_module()
    return _checked(Path(path).suffix.lower().removeprefix("."))


def figure(result: Findings, kind: str | None = None, ax: "Axes | None" = None) -> "Figure":
    """A new figure with the plot, or the figure of `ax` once the plot is drawn there."""
    name = kind_named(kind) or ("summary" if ax is None else kinds_for(result)[1])
    require_drawable(result, name)
    drawing: Figure = figures_module().drawn(result, name, ax)
    return drawing


def image(result: Findings, format: str, kind: str | None = None) -> bytes:
    """The plot as the content of a file."""
    _checked(format)
    return _content(figure(result, kind), format)


def save(result: Findings, path: str | os.PathLike[str], kind: str | None = None) -> None:
    """Write the plot in the format that the file's ending stands for."""
    save_bytes(path, image(result, format_of(path), kind), "plot")


def save_figure(drawing: "Figure", path: str | os.PathLike[str]) -> None:
    """Write a figure that is already drawn."""
    save_bytes(path, _content(drawing, format_of(path)), "plot")


def _content(drawing: "Figure", format: str) -> bytes:
    content = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    with figures_module().saving():
        drawing.savefig(content, format=format, dpi=150, metadata=undated)
    return content.getvalue()


def figures_module() -> ModuleType:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise MissingExtraError("a plot", "plot", "matplotlib") from None
    from cvtables.reports.plots import figures

    return figures


def _checked(format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"a plot is {', '.join(FORMATS)}; got {shown(format)}", "plot")
    return format
