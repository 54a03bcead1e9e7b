"""A table's records as flat columns, for CSV, spreadsheets and pandas."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cvtables.errors import MissingExtraError
from cvtables.tables.columnar import RecordColumns

# The fields of a result that hold two numbers. They keep both columns even where they are None.
_PARTS = {"size_interval": ("low", "high"), "below": ("value", "size")}
_SAMPLE = 100  # values, which show whether a column repeats itself
_BATCH = 20_000

Records = RecordColumns | Sequence[Mapping[str, Any]]


def flattened(records: Records) -> Mapping[str, Sequence[Any]]:
    """Each column by its name. It holds numbers, text, truth values and None."""
    if isinstance(records, RecordColumns):
        return dict(records.columns)
    rows = [
        dict(field for item in record.items() for field in _fields(*item)) for record in records
    ]
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def data_frame(records: Records) -> Any:
    """The records as a pandas DataFrame."""
    try:
        import pandas
    except ImportError:
        raise MissingExtraError("to_pandas", "pandas", "pandas") from None
    return pandas.DataFrame(flattened(records))


def written(values: Sequence[Any], write: Callable[[Any], str]) -> list[str]:
    """Each value of a column as `write` gives it, which for a finite float must be its `repr`."""
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) > 1:  # 1, 1.0 and True are equal, but are not written alike
        return list(map(write, values))
    if kinds == {float} and len(set(values[:_SAMPLE])) > _SAMPLE // 2:
        texts = list(map(repr, values))
        for place in np.flatnonzero(~np.isfinite(np.array(values, dtype=float))).tolist():
            texts[place] = write(values[place])
        return texts
    text_of = {value: write(value) for value in set(values)}
    return list(map(text_of.__getitem__, values))


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if name in _PARTS:
        for place, part in enumerate(_PARTS[name]):
            item = value[place] if isinstance(value, list | tuple) else getattr(value, part, None)
            yield f"{name}_{part}", item
    elif isinstance(value, list | tuple):
        yield name, ",".join(map(str, value))
    else:
        yield name, str(value) if isinstance(value, Mapping | set) else value


def in_batches(columns: Mapping[str, Sequence[Any]]) -> Iterator[list[Sequence[Any]]]:
    """The columns, some thousands of rows at a time, so that their texts take little memory."""
    for start in range(0, max(map(len, columns.values()), default=0), _BATCH):
        yield [column[start : start + _BATCH] for column in columns.values()]
