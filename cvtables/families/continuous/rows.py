"""Reads a continuous family's file at any df, by interpolation in 1/df between its rows."""

import math
import operator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvtables.families.broadcasting import Columns
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue, ResultColumns, Source
from cvtables.results.single import Tail
from cvtables.store.format import Contents
from cvtables.store.harmonic import HarmonicRows
from cvtables_generators.arrays import Floats, Integers

INTERPOLATION_TOLERANCE = 1e-9

_BLOCK = 2**13
"""Cells that are interpolated at a time, which keeps the work arrays in the cache."""


class _DfSeries(NamedTuple):
    """The stored values at every df, for one choice of alpha and the other arguments.

    The value of a multiple range test is the largest of several `terms`, and has a kink in df
    wherever another term becomes the largest. So the terms are interpolated, and then the largest
    is taken. For each interval of df, `logs` holds the logarithms of the one term that is the
    largest throughout it, or None if there is no such term.
    """

    alpha: float
    values: Floats
    logs: list[list[float] | None]
    errors: Floats
    terms: Floats


class StoredRows:
    """A family's file, indexed for quick lookups. Its arrays have the axes (alpha, *names, df)."""

    def __init__(self, contents: Contents) -> None:
        self._arrays = contents.arrays
        self._names = contents.axes["value"].split(",")[:-1]
        self._axes = {name: axis_values(self._arrays[name]) for name in self._names}
        self._places = [
            {value: place for place, value in enumerate(self._axes[name].tolist())}
            for name in self._names
        ]
        self._key = operator.itemgetter(*self._names)
        self._rows = HarmonicRows(self._arrays["df"].tolist())
        self._error = float(contents.attributes["relative_error"])
        self._runs: dict[tuple[Any, ...], _DfSeries] = {}

    def find(self, cell: Arguments, tail: Tail = "upper") -> CriticalValue | None:
        """One critical value, or None if the rows cannot give it within the tolerance."""
        key, df = self._key(cell), float(cell.get("df", math.inf))
        run = self._runs.get(key) or self._run(key)
        found = self._rows.locate(df)
        if run is None or found is None:
            return None
        alpha, values, logs, errors, terms = run
        if isinstance(found, int):
            return _integrated(values.item(found), "table", self._error, alpha, tail)
        error = errors.item(found.interval) + self._error
        if not error <= INTERPOLATION_TOLERANCE:
            return None
        if dominant := logs[found.interval]:
            log_value = found.interpolate(df, dominant)
        else:
            weights = found.weights(df)
            log_value = max((np.log(terms[:, found.rows]).dot(weights) / sum(weights)).tolist())
        return _integrated(math.exp(log_value), "interpolated", error, alpha, tail)

    def fill(self, columns: Columns, results: ResultColumns) -> NDArray[np.bool_]:
        """Like `find`, for many cells at once. Writes into `results`, and says which it found."""
        df, stored = columns["df"], self._arrays["value"]
        runs, present = self._runs_of(columns)
        rows, on_row, between = self._rows.locate_all(df)
        values = stored.take(runs * stored.shape[-1] + rows)
        present &= ~np.isnan(values)
        errors = np.full(len(df), self._error)
        cells = np.flatnonzero(present & between)
        intervals = runs[cells] * (stored.shape[-1] - 1) + rows[cells]
        errors[cells] += self._arrays["interpolation_error"].take(intervals)
        found = present & (on_row | between) & (errors <= INTERPOLATION_TOLERANCE)
        cells = np.flatnonzero(found & between)
        for start in range(0, len(cells), _BLOCK):
            block = cells[start : start + _BLOCK]
            values[block] = self._interpolate(runs[block], rows[block], df[block])
        results.write(found & on_row, "table", values, values * errors)
        results.write(found & between, "interpolated", values, values * errors)
        return np.asarray(found)

    def _runs_of(self, columns: Columns) -> tuple[Integers, NDArray[np.bool_]]:
        """Each cell's place in the flattened axes before df, and whether it has one."""
        runs, present = np.zeros(len(columns["df"]), np.int64), np.ones(len(columns["df"]), bool)
        for name in self._names:
            axis = self._axes[name]
            order = np.argsort(axis)
            places = order.take(np.searchsorted(axis[order], columns[name]), mode="clip")
            runs = runs * len(axis) + places
            present &= axis[places] == columns[name]
        return runs, present

    def _interpolate(self, runs: Integers, intervals: Integers, df: Floats) -> Floats:
        rows, weights = self._rows.weights_of_all(intervals, df)
        terms = self._arrays.get("unordered", self._arrays["value"])
        places = runs * terms.shape[-1] + rows
        logs = np.einsum("rc,rc->c", weights, np.log(terms.take(places)))
        if "unordered" in self._arrays:
            earlier = runs % terms.shape[-2]
            for back in range(1, earlier.max() + 1):
                term = terms.take(places - np.minimum(back, earlier) * terms.shape[-1])
                logs = np.maximum(logs, np.einsum("rc,rc->c", weights, np.log(term)))
        return np.asarray(np.exp(logs))

    def _run(self, key: tuple[Any, ...]) -> _DfSeries | None:
        try:
            index = tuple(places[value] for places, value in zip(self._places, key, strict=True))
        except KeyError:
            return None
        values = self._arrays["value"][index]
        if np.isnan(values[0]):
            return None
        errors = self._arrays["interpolation_error"][index]
        terms = values[None]
        if "unordered" in self._arrays:
            terms = self._arrays["unordered"][index[:-1]][: index[-1] + 1]
        self._runs[key] = _DfSeries(float(key[0]), values, _dominant_logs(terms), errors, terms)
        return self._runs[key]


def axis_values(stored: NDArray[Any]) -> NDArray[Any]:
    """The values of an axis. Those of a choice are stored as ASCII."""
    return stored.astype(str) if stored.dtype.kind == "S" else stored


def _dominant_logs(terms: Floats) -> list[list[float] | None]:
    """For each interval of df, the logs of the term that is clearly the largest in it, or None.

    A term is clearly the largest if its margin over every other term is at least twice the change
    of that margin across this interval or either neighbour.
    """
    logs, count = np.log(terms), terms.shape[1] - 1
    if len(logs) == 1:
        return [logs[0].tolist()] * count
    largest = logs[:, :-1].argmax(axis=0)
    rows = np.clip(np.arange(count) + np.arange(-1, 3)[:, None], 0, count)
    margins = logs[largest, rows] - logs[:, rows]
    clear = np.all(margins[:, 1] >= 2 * np.abs(np.diff(margins, axis=1)).max(axis=1), axis=0)
    lists = {term: logs[term].tolist() for term in set(largest.tolist())}
    return [lists[term] if sure else None for term, sure in zip(largest, clear, strict=True)]


def _integrated(
    value: float, source: Source, relative_error: float, alpha: float, tail: Tail
) -> CriticalValue:
    return CriticalValue(value, "integration", source, value * relative_error, alpha, tail=tail)
