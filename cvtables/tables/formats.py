"""The formats in which a table prints."""

import importlib
import os
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING

from cvtables.errors import InputError
from cvtables.messages import unknown_name

if TYPE_CHECKING:
    from cvtables.tables.table import Table


@dataclass(frozen=True)
class Format:
    """The first of the `endings` is the usual one. Each also serves as a name."""

    name: str
    endings: tuple[str, ...]
    media_type: str

    def render(self, table: "Table") -> str | bytes:
        """The renderer is the module of this name, which is imported only when it is used."""
        renderer = importlib.import_module(f"cvtables.tables.renderers.{self.name}")
        content: str | bytes = renderer.render(table)
        return content


FORMATS = {
    format.name: format
    for format in (
        Format("text", (".txt",), "text/plain"),
        Format("markdown", (".md", ".markdown"), "text/markdown"),
        Format("latex", (".tex",), "application/x-latex"),
        Format("html", (".html", ".htm"), "text/html"),
        Format("csv", (".csv",), "text/csv"),
        Format("json", (".json",), "application/json"),
        Format(
            "xlsx", (".xlsx",), "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        ),
    )
}

_BY_ENDING = {ending: format for format in FORMATS.values() for ending in format.endings}


def format_named(name: str) -> Format:
    key = str(name).lower()
    format = FORMATS.get(key) or _BY_ENDING.get(f".{key}")
    if format is None:
        raise unknown_name("format", name, FORMATS, "format")
    return format


def format_of(path: str | os.PathLike[str]) -> Format:
    file = PurePath(path)
    format = _BY_ENDING.get(file.suffix.lower())
    if format is None:
        endings = ", ".join(format.endings[0] for format in FORMATS.values())
        raise InputError(
            f"the ending of {file.name!r} names no format; use one of {endings}, or name a format",
            "format",
        )
    return format
