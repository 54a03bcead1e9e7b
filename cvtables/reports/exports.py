"""A comparison as data for other programs: columns, JSON and a matrix."""

import dataclasses
from typing import Any, Literal, get_args

import numpy as np

from cvtables.errors import InputError
from cvtables.messages import unknown_name
from cvtables.reports.findings import RATIO_FIELDS, Findings, Pair
from cvtables.tables.records import pandas_module

MatrixField = Literal["pvalue", "significant", "difference"]


def pair_records(result: Findings) -> list[dict[str, Any]]:
    return [pair.record() for pair in result.pairs]


def verdict_records(result: Findings) -> list[dict[str, Any]]:
    """A row for each pair, or one for the overall test where that is all that there is."""
    if result.pairs or result.omnibus is None:
        return pair_records(result)
    record = dataclasses.asdict(result.omnibus)
    if df := record.pop("df"):  # a test for a trend has none
        record["df"] = df[0]
    return [record]


def group_records(result: Findings) -> list[dict[str, Any]]:
    return [dataclasses.asdict(group) for group in result.groups]


def pair_frame(result: Findings) -> Any:
    """The pairs as a DataFrame, which has its columns even where there are no pairs."""
    left_out = () if result.scale.ratio else RATIO_FIELDS
    names = [field.name for field in dataclasses.fields(Pair) if field.name not in left_out]
    return pandas_module().DataFrame(pair_records(result), columns=names)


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
    frame = pandas_module().DataFrame(square, index=list(place), columns=list(place))
    if field != "significant":
        return frame
    return frame.astype("boolean" if np.isnan(square).any() else bool)
