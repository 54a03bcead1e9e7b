"""A comparison as data for other programs: columns, JSON and a matrix."""

import dataclasses
import json
import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, get_args

import numpy as np

from cvtables.errors import InputError
from cvtables.messages import unknown_name
from cvtables.reports.findings import Findings, Group, Omnibus, Pair
from cvtables.results import jsonable
from cvtables.tables.columnar import RecordColumns
from cvtables.tables.records import data_frame
from cvtables.tables.renderers.json import objects

MatrixField = Literal["pvalue", "significant", "difference"]

_INFINITIES: dict[Any, str] = {math.inf: "inf", -math.inf: "-inf"}


class _Fields(Mapping[str, Sequence[Any]]):
    """Each field of many groups or pairs as a list, which is made when it is asked for."""

    def __init__(self, kind: type[Group | Pair | Omnibus], items: Sequence[object]) -> None:
        self._names = [field.name for field in dataclasses.fields(kind)]
        self._items = items

    def __getitem__(self, name: str) -> Sequence[Any]:
        if name not in self._names:
            raise KeyError(name)
        return list(map(operator.attrgetter(name), self._items))

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def pair_records(result: Findings) -> RecordColumns:
    return RecordColumns(_Fields(Pair, result.pairs))


def verdict_records(result: Findings) -> RecordColumns:
    """A row for each pair, or one for the overall test where that is all that there is."""
    if result.pairs or result.omnibus is None:
        return pair_records(result)
    fields = _Fields(Omnibus, [result.omnibus])
    return RecordColumns({name: fields[name] for name in fields if name != "df"})  # it has none


def group_records(result: Findings) -> RecordColumns:
    return RecordColumns(_Fields(Group, result.groups))


def plain_fields(result: Findings) -> dict[str, Any]:
    """The fields in JSON's types."""
    fields = _fields_but_pairs(result)
    # This is quicker than `jsonable`, and there may be half a million.
    fields["pairs"] = [
        {name: _INFINITIES.get(x, x) for name, x in pair.record().items()} for pair in result.pairs
    ]
    return fields


def json_text(result: Findings) -> str:
    """The `plain_fields` as indented JSON, written without making an object of each pair."""
    text = json.dumps(_fields_but_pairs(result), indent=2, allow_nan=False, ensure_ascii=False)
    if not result.pairs:
        return f"{text}\n"
    before, key, after = text.partition('\n  "pairs": [')
    pairs = objects(pair_records(result), "\n    {\n      ", ",\n      ", "\n    }", False)
    return "".join([before, key, *pairs, "\n  ", after, "\n"])


def matrix(result: Findings, field: str) -> Any:
    """One field of the pairs as a square DataFrame, with a row and a column for each group."""
    if field not in get_args(MatrixField):
        raise unknown_name("matrix of the field", field, get_args(MatrixField), "field")
    place = {group.name: n for n, group in enumerate(result.groups)}
    pairs = [pair for pair in result.pairs if pair.a in place and pair.b in place]
    if not pairs:
        raise InputError(f"this result of {result.procedure} compares no two groups", "field")
    values = np.array([getattr(pair, field) for pair in pairs], dtype=float)
    if field == "pvalue" and np.isnan(values).all():
        raise InputError(f'{result.procedure} gave no p-values; use matrix("significant")', "field")
    a, b = [place[pair.a] for pair in pairs], [place[pair.b] for pair in pairs]
    square = np.full((len(place), len(place)), np.nan)
    np.fill_diagonal(square, {"pvalue": 1.0, "significant": 0.0, "difference": 0.0}[field])
    square[b, a] = 0.0 - values if field == "difference" else values
    square[a, b] = values
    frame = data_frame(RecordColumns(dict(zip(place, square.T, strict=True))))
    frame.index = list(place)
    if field != "significant":
        return frame
    return frame.astype("boolean" if np.isnan(square).any() else bool)


def _fields_but_pairs(result: Findings) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(result) if field.name != "observations")
    return {name: [] if name == "pairs" else jsonable(getattr(result, name)) for name in names}
