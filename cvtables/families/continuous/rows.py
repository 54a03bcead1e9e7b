"""Reads a continuous family's file at any df, by interpolation in 1/df between its rows."""

import math
import operator
from typing import Any, NamedTuple

import numpy as np

from cvtables.families.continuous.quantiles import integrated
from cvtables.families.parameters import Arguments
from cvtables.results import CriticalValue
from cvtables.store.format import Contents
from cvtables.store.harmonic import HarmonicRows
from cvtables_generators.arrays import Floats

INTERPOLATION_TOLERANCE = 1e-9


class _Run(NamedTuple):
    """One cell of the table at every stored df. `terms` are those of a running maximum."""

    alpha: float
    values: Floats
    logs: list[float]
    errors: Floats
    terms: Floats | None


class StoredRows:
    """A family's file, indexed. Its arrays have the axes (alpha, *names, df)."""

    def __init__(self, contents: Contents) -> None:
        self._arrays = contents.arrays
        names = contents.axes["value"].split(",")[:-1]
        self._key = operator.itemgetter(*names)
        self._places = [
            {value: place for place, value in enumerate(self._arrays[name].tolist())}
            for name in names
        ]
        self._rows = HarmonicRows(self._arrays["df"].tolist())
        self._error = float(contents.attributes["relative_error"])
        self._runs: dict[tuple[Any, ...], _Run] = {}

    def find(self, cell: Arguments) -> CriticalValue | None:
        key, df = self._key(cell), float(cell["df"])
        run = self._runs.get(key) or self._run(key)
        found = self._rows.locate(df)
        if run is None or found is None:
            return None
        if isinstance(found, int):
            value = run.values.item(found)
            return integrated(value, "table", self._error, run.alpha)
        error = run.errors.item(found.interval) + self._error
        if not error <= INTERPOLATION_TOLERANCE:
            return None
        weights = found.weights(df)
        if run.terms is None:
            value = math.exp(sum(map(operator.mul, weights, run.logs[found.rows])) / sum(weights))
        else:  # the running maximum has kinks in df, so its terms are interpolated
            logs = np.log(run.terms[:, found.rows]).dot(weights) / sum(weights)
            value = math.exp(max(logs.tolist()))
        return integrated(value, "interpolated", error, run.alpha)

    def _run(self, key: tuple[Any, ...]) -> _Run | None:
        try:
            index = tuple(places[value] for places, value in zip(self._places, key, strict=True))
        except KeyError:
            return None
        values = self._arrays["value"][index]
        if np.isnan(values[0]):
            return None
        errors = self._arrays["interpolation_error"][index]
        if "unordered" in self._arrays:
            terms = self._arrays["unordered"][index[:-1]][: index[-1] + 1]
            run = _Run(float(key[0]), values, [], errors, terms)
        else:
            run = _Run(float(key[0]), values, np.log(values).tolist(), errors, None)
        self._runs[key] = run
        return run
