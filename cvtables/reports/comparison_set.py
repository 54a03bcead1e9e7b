"""What `compare_each` returns."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.messages import Note, counted, listed, shown
from cvtables.reports.comparison import Comparison
from cvtables.reports.findings import ErrorRate, Scale
from cvtables.reports.table import CONTROLS, pvalue_cell
from cvtables.samples.formats.objects import name_of
from cvtables.samples.labels import matching_name
from cvtables.tables import Cell, Column, Format, Notation, Number, Panel, PrintOptions, Table
from cvtables.tables.records import pandas_module
from cvtables.tables.table import Printable

_SHOWN_ROWS = 60  # at a prompt or in a notebook
_MOST_REASONS = 5
_NUMBERS = {"difference": "a − b", "low": "low", "high": "high"}


@dataclass(frozen=True, repr=False, eq=False)
class ComparisonSet(Printable, Mapping[Any, Comparison]):
    """The comparisons of many responses, in each of some strata.

    `results[response]` is one `Comparison`, and with strata `results[response, stratum]` is. For a
    response that could not be tested, that raises the reason. The columns of an array are numbered
    from 0. `render` and `save` give the long table in any format.

    Attributes
    ----------
    procedure, title, alpha, scale
        As in `Comparison`.
    controls : str
        The error rate that is held at alpha over the pairs of one response, in one stratum.
    across, across_controls : str or None
        The adjustment of the overall p-values, and the error rate that it holds over them all.
    responses, by, strata : tuple
        The names of the responses, those of the columns of strata, and each stratum's labels.
    columns : mapping of str to ndarray
        The long table, which `to_pandas` describes.
    notes : tuple of Note
        What holds for many of the comparisons. Each `Comparison` has all its own.
    compare_one : callable
        Makes a `Comparison`, given the places of a response and a stratum.

    Examples
    --------
    >>> import numpy as np
    >>> import cvtables as cv
    >>> values = np.array([[1, 2, 3, 4, 6, 8], [5, 5, 5, 5, 5, 5]]).T
    >>> results = cv.compare_each(values, group=list("aaabbb"), across="bh")
    >>> len(results), results.across_controls, list(results.untested)
    (2, 'false discovery', [1])
    """

    procedure: str
    alpha: float
    title: str
    scale: Scale
    controls: ErrorRate
    across: str | None
    across_controls: ErrorRate | None
    responses: tuple[Any, ...]
    by: tuple[str, ...]
    strata: tuple[tuple[str, ...], ...]
    columns: Mapping[str, NDArray[Any]]
    notes: tuple[Note, ...]
    compare_one: Callable[[int, int], Comparison]

    def __len__(self) -> int:
        return len(self.responses) * len(self.strata)

    def __iter__(self) -> Iterator[Any]:
        return itertools.starmap(self._key, itertools.product(self.responses, self.strata))

    def __getitem__(self, key: Any) -> Comparison:
        return self.compare_one(*self._places(key))

    def __contains__(self, key: object) -> bool:
        try:
            return bool(self._places(key))
        except KeyError:
            return False

    def __repr__(self) -> str:
        return repr(self.table(_SHOWN_ROWS))

    def _repr_html_(self) -> str:
        return self.table(_SHOWN_ROWS).html_fragment()

    def _printed(self, format: Format, options: PrintOptions) -> str | bytes:
        if format.name in ("csv", "json"):  # these need no panels
            return format.render(Table(self.title, (), records=self._records(None)))
        return format.render(self.table(), options)

    @property
    def untested(self) -> dict[Any, str]:
        """The reason for each comparison that could not be made, by its key.

        Examples
        --------
        >>> import cvtables as cv
        >>> data = {"line": list("aabb"), "height": [1, 2, 4, 6], "mass": [5, 7, None, None]}
        >>> cv.compare_each(data, value=["height", "mass"], group="line").untested
        {'mass': "only one group, 'a', has values; comparisons need at least two"}
        """
        return self._by_key("reason")

    def to_pandas(self) -> Any:
        """The long table as a data frame. This needs the `pandas` extra.

        Returns
        -------
        pandas.DataFrame
            A row for each pair: its `response`, its stratum under the names of `by`, and the fields
            of `Pair`. Then come `overall_statistic` and `overall_pvalue` where there is an overall
            test, and with `across`, `overall_pvalue_adjusted`. `caution` says why the error rate
            may not hold for that response, or that its order or control is not the first one's.
            `reason` says why it could not be tested; one that was refused has a single row.

        Examples
        --------
        >>> import cvtables as cv
        >>> data = {"line": list("aabb"), "height": [1, 2, 4, 6], "mass": [5, 7, 6, 9]}
        >>> cv.compare_each(data, value=["height", "mass"], group="line").to_pandas().shape
        (2, 18)
        """
        return pandas_module().DataFrame(self.columns)

    def table(self, rows: int | None = None) -> Table:
        """The long table for print.

        Parameters
        ----------
        rows : int, optional
            Only so many of its first rows.

        Returns
        -------
        Table
            Its notes say which error rates are held, and over what.

        Examples
        --------
        >>> import cvtables as cv
        >>> data = {"line": list("aabb"), "height": [1, 2, 4, 6], "mass": [5, 7, 6, 9]}
        >>> len(cv.compare_each(data, value=["height", "mass"], group="line").table(1).records)
        1
        """
        records, symbol = self._records(rows), self.scale.symbol
        stubs = [name for name in ("response", *self.by, "a", "b") if name in self.columns]
        body: dict[str, list[Cell]] = {}
        if "statistic" in self.columns:
            for name, heading in (*_NUMBERS.items(), ("statistic", symbol)):
                body[heading] = [_number(record[name]) for record in records]
            body["p"] = [
                pvalue_cell(r["pvalue"], r["pvalue_error"], r["pvalue_draws"]) for r in records
            ]
            body["differ"] = [
                "" if r["reason"] else "yes" if r["significant"] else "no" for r in records
            ]
        for name, heading in (
            ("overall_pvalue", "overall p"),
            ("overall_pvalue_adjusted", "adjusted"),
        ):
            if name in self.columns:
                body[heading] = [pvalue_cell(record[name]) for record in records]
        body["caution"] = ["yes" if record["caution"] else "" for record in records]
        body = {
            heading: cells for heading, cells in body.items() if any(cell != "" for cell in cells)
        }
        labels = [[name_of(record[name]) for record in records] for name in stubs]
        columns = [
            *(Column(name, stub=True) for name in stubs),
            *(Column(Notation(x)) for x in body),
        ]
        panel = Panel(columns, list(zip(*labels, *body.values(), strict=True)))
        subtitle = Notation(f"α = {self.alpha:g}; {counted(len(self), 'result')}")
        return Table(self.title, [panel], list(self._explanations(len(records))), records, subtitle)

    def _explanations(self, rows: int) -> Iterator[str]:
        one = "one response in one stratum" if self.by else "one response"
        if rows < (length := len(self.columns["reason"])):
            yield f"These are the first {rows:,} of {length:,} rows."
        if "statistic" in self.columns:
            scale = self.scale
            yield Notation(
                f"a − b is the {scale.difference}, and {scale.symbol} is {scale.meaning}."
            )
            yield (
                f"Over the pairs of {one}, the procedure {CONTROLS[self.controls]}. Their p-values "
                "and verdicts do not allow for the other results."
            )
        if self.across_controls:
            tests = counted(len(self._by_key("overall_pvalue")), "overall test")
            yield (
                f"The overall p-values are adjusted by {self.across}, which over the {tests} "
                f"{CONTROLS[self.across_controls]}."
            )
        for cause, count in Counter(self._by_key("caution").values()).most_common():
            if cause not in self.notes:
                yield f"In {counted(count, 'result')} {cause}."
        keys: dict[str, list[str]] = {}
        for key, reason in self.untested.items():
            keys.setdefault(reason, []).append(name_of(key))
        for reason, names in itertools.islice(keys.items(), _MOST_REASONS):
            yield f"Not tested: {listed(names)}, since {reason}."
        if len(keys) > _MOST_REASONS:
            yield f"In all, {len(self.untested):,} were not tested. The column `reason` says why."
        yield from self.notes

    def _records(self, rows: int | None) -> list[dict[str, Any]]:
        lists = (
            [None if x != x else x for x in column[:rows].tolist()]
            for column in self.columns.values()
        )
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def _by_key(self, name: str) -> dict[Any, Any]:
        """The entries of a column that is the same for all the rows of a comparison."""
        column = self.columns[name]
        rows = np.flatnonzero(np.not_equal(column, np.array(None)) & (column == column))
        labels = zip(*(self.columns[each][rows] for each in ("response", *self.by)), strict=True)
        return {self._key(key[0], key[1:]): x for key, x in zip(labels, column[rows], strict=True)}

    def _key(self, response: Any, stratum: tuple[str, ...]) -> Any:
        return (response, *stratum) if stratum else response

    def _places(self, key: Any) -> tuple[int, int]:
        """Of the response and of the stratum. The only response need not be named."""
        labels = [name_of(part) for part in (key if isinstance(key, tuple) else (key,))]
        if len(self.responses) == 1 and len(labels) == len(self.by):
            labels.insert(0, name_of(self.responses[0]))
        if labels[0] in self._response_places and len(labels) == 1 + len(self.by):
            known = (list(dict.fromkeys(column)) for column in zip(*self.strata, strict=True))
            stratum = tuple(map(matching_name, labels[1:], known))
            if stratum in self.strata:
                return self._response_places[labels[0]], self.strata.index(stratum)
        raise KeyError(f"there is no {shown(key)}; a key is such as {next(iter(self))!r}")

    @cached_property
    def _response_places(self) -> dict[str, int]:
        return {name_of(name): place for place, name in enumerate(self.responses)}


def _number(value: float | None) -> Cell:
    """Responses differ in their units, so each number has four digits of its own."""
    return "" if value is None else Number(f"{value:#.4g}".removesuffix(".").replace("inf", "∞"))
