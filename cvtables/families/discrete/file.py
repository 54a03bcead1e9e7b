"""Converts between the arrays of a rank family's file and a `Reading` for each design."""

from collections.abc import Mapping, Sequence

import numpy as np

from cvtables.families.discrete.readings import Reading
from cvtables.store.format import Attributes, Contents

_AXES = {
    "design": "design,entry",
    "value": "design,alpha,depth",
    "size": "design,alpha,depth",
    "size_interval": "design,alpha,depth,end",
    "error": "design,alpha,rule",
    "draws": "design",
    "seed": "design",
}


Row = tuple[int, ...]
"""A design, as its `DesignKind` writes it."""


class RankFile:
    """The readings of a file by design."""

    def __init__(self, contents: Contents) -> None:
        self._arrays = contents.arrays
        self.alphas: list[float] = self._arrays["alpha"].tolist()
        methods = [m for m in ("permutation", "exact") if f"{m}/design" in self._arrays]
        self._brackets = {
            method: np.stack([self._arrays[f"{method}/{name}"] for name in ("value", "size")], -1)
            for method in methods
        }
        self._places = {
            tuple(filter(None, row)): (method, place)
            for method in methods
            for place, row in enumerate(self._arrays[f"{method}/design"].tolist())
        }
        self._readings: dict[Row, Reading] = {}

    def rows(self) -> list[Row]:
        return list(self._places)

    def reading(self, row: Row) -> Reading | None:
        reading = self._readings.get(row)
        if reading is None and row in self._places:
            reading = self._readings[row] = self._read(*self._places[row])
        return reading

    def _read(self, method: str, place: int) -> Reading:
        brackets = self._brackets[method][place]
        if method == "exact":
            return Reading(self.alphas, brackets, "table")
        intervals, errors, draws, seed = (
            self._arrays[f"{method}/{name}"][place]
            for name in ("size_interval", "error", "draws", "seed")
        )
        return Reading(self.alphas, brackets, "table", intervals, errors, int(draws), int(seed))


def pack(
    attributes: Attributes, alphas: Sequence[float], readings: Mapping[Row, Reading]
) -> Contents:
    arrays, axes = {"alpha": np.array(alphas)}, {"alpha": "alpha"}
    for method in ("exact", "permutation"):
        rows = {row: reading for row, reading in readings.items() if reading.method == method}
        if not rows:
            continue
        order = sorted(rows, key=lambda row: (len(row), row))
        chosen = [rows[row] for row in order]
        width = len(order[-1])
        group = {
            "design": np.array([row + (0,) * (width - len(row)) for row in order], dtype=np.int32),
            "value": np.array([reading.brackets[..., 0] for reading in chosen]),
            "size": np.array([reading.brackets[..., 1] for reading in chosen]),
        }
        if method == "permutation":
            group["size_interval"] = np.array([reading.intervals for reading in chosen])
            group["error"] = np.array([reading.errors for reading in chosen])
            group["draws"] = np.array([reading.draws for reading in chosen], dtype=np.int64)
            group["seed"] = np.array([reading.seed for reading in chosen], dtype=np.uint64)
        arrays |= {f"{method}/{name}": array for name, array in group.items()}
        axes |= {f"{method}/{name}": _AXES[name] for name in group}
    return Contents(attributes, arrays, axes)
