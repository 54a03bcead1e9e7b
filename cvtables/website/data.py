"""The store as small JSON files, for `cvtables.mjs` and other programs. See docs/static-tables.md.

A family's table maps keys to entries. A key is alpha and the design, as texts. The entries are
divided among files by the first texts of their keys, so that no lookup needs a large download.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from cvtables.families import FAMILIES
from cvtables.families.continuous.rows import INTERPOLATION_TOLERANCE, axis_values
from cvtables.families.discrete.table import RankFile, RankTable
from cvtables.families.family import Family
from cvtables.results import jsonable
from cvtables.store import harmonic
from cvtables.store.format import Contents
from cvtables.store.location import file_of, read_family, served_folder
from cvtables.version import __version__
from cvtables_generators.ranks.statistics import control_first

Key = tuple[str, ...]
Entries = dict[Key, Any]

_FORMAT = 1
_LARGEST_FILE = 400_000  # bytes
_DIGITS = 13
_ROUNDING = 5 * 10.0**-_DIGITS  # relative


def is_stored(family: Family) -> bool:
    """Whether the store that is served has a file of this family."""
    return family.stored is not None and file_of(served_folder(), family.name).exists()


def data_files(families: Iterable[Family]) -> Iterator[tuple[str, str]]:
    """The path and the text of each file, for those of the `families` that are stored."""
    stored = list(filter(is_stored, families))
    for family in stored:
        yield from _family_files(family)
    index = {
        "format": _FORMAT,
        "version": __version__,
        "names": {name: each.name for each in stored for name in (each.name, *each.aliases)},
        "computed": [
            name
            for each in FAMILIES.values()
            if not is_stored(each)
            for name in (each.name, *each.aliases)
        ],
    }
    yield "data/index.json", _json(index)


def _family_files(family: Family) -> Iterator[tuple[str, str]]:
    contents = read_family(served_folder(), family.name)
    if isinstance(family.stored, RankTable):
        facts, entries = _discrete(family.stored, contents)
    else:
        facts, entries = _continuous(family, contents)
    # The terms of a multiple range test must share a file, so the last text never names one.
    for depth in range(1, min(map(len, entries))):
        files = _divided(entries, depth)
        if max(map(len, files.values())) <= _LARGEST_FILE:
            break
    for name, text in files.items():
        yield f"data/{family.name}/{name}.json", text
    description = {
        "family": family.name,
        "symbol": family.symbol,
        "signed": family.signed,
        "small_rejects": family.small_rejects,
        "parameters": list(_parameters(family, facts["key"], entries)),
        "file_depth": depth,
        "files": list(files),
    }
    yield f"data/{family.name}/index.json", _json(description | facts)


def _divided(entries: Entries, depth: int) -> dict[str, str]:
    files: dict[str, dict[str, Any]] = {}
    for key, entry in entries.items():
        files.setdefault("_".join(key[:depth]), {})[",".join(key)] = entry
    return {name: _json(own) for name, own in files.items()}


def _parameters(family: Family, key: list[str], entries: Entries) -> Iterator[dict[str, Any]]:
    """Those that the table answers to, each with the values that are `held` if it has a list."""
    for parameter in family.description()["parameters"]:
        name = parameter["name"]
        if name not in (*key, "df", "rule"):
            continue
        held = parameter["choices"] if name == "rule" else None
        if name in key and name != "sizes":
            held = list(dict.fromkeys(each[key.index(name)] for each in entries))
            if parameter["kind"] == "integer":
                held.sort(key=int)
        example = family.example.get(name, parameter["default"])
        yield {
            **{field: parameter[field] for field in ("name", "description", "kind", "default")},
            "choices": parameter["choices"],
            "held": held,
            "example": ",".join(map(str, np.atleast_1d(example))),
        }


def _continuous(family: Family, contents: Contents) -> tuple[dict[str, Any], Entries]:
    """An entry has the terms at all the rows, and the intervals where interpolation is too poor."""
    arrays, key = contents.arrays, contents.axes["value"].split(",")[:-1]
    terms, error = arrays.get("unordered", arrays["value"]), contents.attributes["relative_error"]
    is_poor = ~(arrays["interpolation_error"].astype(float) + error <= INTERPOLATION_TOLERANCE)
    texts = [list(map(str, axis_values(arrays[name]).tolist())) for name in key]
    entries: Entries = {}
    for place in map(tuple, np.argwhere(~np.isnan(terms[..., 0]))):
        entries[tuple(axis[at] for axis, at in zip(texts, place, strict=True))] = [
            [float(f"{term:.{_DIGITS}g}") for term in terms[place].tolist()],
            np.flatnonzero(is_poor[place]).tolist(),
        ]
    facts = {
        "key": key,
        "equal_sizes": "sizes" in family.critical_parameters,
        "rows": jsonable(arrays["df"].tolist()),
        "order": harmonic.ORDER,
        "running_maximum": "unordered" in arrays,
        "relative_error": float(error) + _ROUNDING,
        "interpolated_error": INTERPOLATION_TOLERANCE,
    }
    return facts, entries


def _discrete(table: RankTable, contents: Contents) -> tuple[dict[str, Any], Entries]:
    """An entry has the method, the conservative value, and the nearest one if that is another."""
    file = RankFile(contents)
    entries: Entries = {}
    for row in file.rows():
        reading = file.reading(row)
        assert reading is not None
        for alpha in file.alphas:
            found = (reading.critical(alpha, rule) for rule in ("conservative", "nearest"))
            both = dict.fromkeys((each.value, each.size, each.error) for each in found)
            entries[str(alpha), *map(str, row)] = [reading.method, *jsonable(list(both))]
    key = ["alpha", *table.kind.columns.split(",")]
    return {"key": key, "control": table.statistic.order is control_first}, entries


def _json(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"), allow_nan=False)
