"""Finds the names, means, spreads and sizes in a table of summaries."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.samples.cells import label
from cvtables.samples.columns import Column, ColumnTable, approximate_numbers, column_of, names_of
from cvtables.samples.detect.column_types import (
    holds_words,
    is_patterned,
    name_columns,
    note_unused,
    numbers_rows,
    tell_rows_apart,
    with_role,
)
from cvtables.samples.detect.margins import is_total
from cvtables.samples.detect.names import TREATMENTS, WHOLES, Role, has_word
from cvtables.samples.detect.rows import row_labels
from cvtables.samples.detect.statistics import Statistic, split_mean, split_size, statistic_of
from cvtables.samples.detect.summary_shapes import (
    holds_means_and_spreads,
    one_row_a_group,
    statistics_are_rows,
    statistics_of,
    transposed,
    without_signs,
)
from cvtables.samples.layouts import SummaryLayout
from cvtables.samples.limits import check_groups
from cvtables.samples.options import SPREADS, ReadingOptions, together

Statistics = dict[Column, Statistic]


def detect_summary(table: ColumnTable, options: ReadingOptions) -> SummaryLayout:
    if options.blocked:
        message = "the table holds means, spreads and sizes, and blocks need the observations"
        raise DataError(message, "block")
    if not table.columns:
        raise DataError("the table has no columns", "data")
    check_groups(len(table.columns[0]))
    chosen = table.find_all(options.columns, "columns")
    names = table.find_all(options.group, "group")
    if statistics_are_rows(table):
        table, chosen, names = transposed(table, chosen), [], []
    elif not chosen and len(table.columns[0]) == 1 and (by_group := one_row_a_group(table)):
        table, names = by_group, []
    columns = chosen or [column for column in table.columns if column not in names]
    statistics = statistics_of(columns)
    if len(chosen) == 3 and not any(map(holds_means_and_spreads, chosen)):
        statistics = _by_position(chosen, statistics, options.spread)
    means = table.find(options.value, "value") or _detect_means(columns, statistics, table)
    statistics = _of_these_means(means, statistics)
    sizes = _detect_sizes(statistics, table)
    if not names:
        used = [means, sizes, *(c for c, each in statistics.items() if each.plain or c in chosen)]
        names = _detect_names([column for column in table.columns if column not in used], table)
    unused = [column for column in table.columns if column not in (*names, means, sizes)]
    if holds_means_and_spreads(means):
        spread = _spread_in_cells(means, options.spread)
        means, spreads, sizes_in_cells = _split_cells(means)
        sizes = sizes or sizes_in_cells
    else:
        unknown = [c for c in unused if c in columns and c not in statistics and c.is_numeric]
        spreads, spread = _detect_spreads(statistics, unknown, options.spread, table)
    if sizes is None:
        names, sizes = _sizes_from_headings(names, means)
    groups, notes = name_columns([replace(column, rows=None) for column in names], "group")
    notes += note_unused([column for column in unused if column is not spreads])
    layout = SummaryLayout(groups, means, without_signs(spreads), sizes, spread, tuple(notes))
    return _without_overall_rows(layout)


def _without_overall_rows(layout: SummaryLayout) -> SummaryLayout:
    """Leaves out subtotals, and a row such as "All" if its size is the sum of the others'."""
    if len(layout.means) < 3 or not layout.groups:
        return layout
    names = [list(map(label, column.row_cells())) for column in layout.groups]
    sizes = approximate_numbers(layout.sizes).tolist()
    whole = sum(filter(math.isfinite, sizes)) / 2
    left_out = {
        row: ":".join(parts)
        for row, parts in enumerate(zip(*names, strict=True))
        if (sizes[row] == whole and has_word(parts[0], WHOLES))
        or (len(parts) > 1 and any(map(is_total, parts)))
    }
    if not left_out:
        last = quoted(names[0][-1])
        note = f"{last} is as large as the other groups together; delete it if it is their total."
        return replace(layout, notes=(*layout.notes, note)) if sizes[-1] == whole else layout
    keep = ~np.isin(np.arange(len(sizes)), list(left_out))
    groups = tuple(column.only_rows(keep) for column in layout.groups)
    means, spreads, counts = (column.only_rows(keep) for column in layout.number_columns)
    notes = (*layout.notes, f"Left out the totals in {listed(list(left_out.values()))}.")
    return SummaryLayout(groups, means, spreads, counts, layout.spread, notes)


def _lacking(what: str, table: ColumnTable) -> DataError:
    found = listed([column.name for column in table.columns if column.name])
    message = (
        f"the table looks like a summary of groups, but has no {what} among {found}; a summary "
        "needs a mean, an n, and an sd, se or variance, each named so in its row or column"
    )
    numbers = [c for c in table.columns if c.is_numeric and not c.is_index and not c.row_names]
    if len(numbers) - len(statistics_of(numbers)) > 1:
        layout, columns = option("layout", "summary"), option("columns")
        message += f". Or give {layout}, and list the mean, the spread and n in {columns}"
    return DataError(message, "data")


def _by_position(chosen: list[Column], statistics: Statistics, spread: str | None) -> Statistics:
    """Three chosen columns are the means, spreads and sizes, unless their names say otherwise."""
    kinds = ("mean", spread or "spread", "size")
    for column, kind in zip(chosen, kinds, strict=True):
        named = statistics.get(column)
        is_spread = named is not None and named.kind in SPREADS and column is chosen[1]
        if named is not None and named.plain and named.kind != kind and not is_spread:
            return statistics
    if spread is None and (
        chosen[1] not in statistics or statistics[chosen[1]].kind not in SPREADS
    ):
        raise _unknown_spread(f"the column {quoted(chosen[1].name)}")
    found = {column: Statistic(kind) for column, kind in zip(chosen, kinds, strict=True)}
    return found if spread else found | {chosen[1]: Statistic(statistics[chosen[1]].kind)}


def _of_kind(statistics: Statistics, kind: str) -> list[Column]:
    """The columns that are plainly of this kind, or else those that may be."""
    found = [column for column, each in statistics.items() if each.kind == kind]
    return [column for column in found if statistics[column].plain] or found


def _detect_means(columns: list[Column], statistics: Statistics, table: ColumnTable) -> Column:
    found = [c for c in columns if holds_means_and_spreads(c)] or _of_kind(statistics, "mean")
    if not found:  # they may be named by what was measured
        others = [c for c in columns if c not in statistics and c is not table.columns[0]]
        found = [c for c in others if c.is_numeric and not c.is_index and not is_patterned(c)]
        if len(found) != 1:
            raise _lacking("means", table)
    if len(found) > 1:
        message = (
            f"{names_of(found)} each hold means, with their spreads, for several rows; they are "
            "not observations. Give one mean, spread and size for each group"
        )
        first = table.columns[0]
        rows_are_variables = found[0].row_names or any(split_size(c.name)[1] for c in found)
        if (holds_words(first) or first.is_index) and first not in found and not rows_are_variables:
            choice = together(layout="summary", value=found[0].name)
            message += f", or compare the rows on one of them, as with {choice}"
        raise DataError(message, "data")
    return found[0]


def _of_these_means(means: Column, statistics: Statistics) -> Statistics:
    """Where several variables are summarised, the others' spreads and sizes count as "other"."""
    subjects = {each.subject for each in statistics.values() if each.kind == "mean"}
    own = statistics[means].subject if means in statistics else ""
    return {
        column: Statistic("other") if each.subject in subjects - {own, ""} else each
        for column, each in statistics.items()
    }


def _detect_sizes(statistics: Statistics, table: ColumnTable) -> Column | None:
    found = [c for c in _of_kind(statistics, "size") if statistics[c].plain or not numbers_rows(c)]
    if len(found) > 1 and found[0] is table.columns[0]:  # N is also nitrogen, which names groups
        del statistics[found.pop(0)]
    # SAS prints "N Obs", which counts the missing values too, beside "N".
    found = [column for column in found if column.name.casefold() == "n"] or found
    if any(column.row_cells() != found[0].row_cells() for column in found):
        raise DataError(f"any of {names_of(found)} may hold the sizes; keep only one", "data")
    return found[0] if found else None


def _detect_spreads(
    statistics: Statistics, unknown: list[Column], wanted: str | None, table: ColumnTable
) -> tuple[Column, str]:
    """Standard errors are printed with the fewest digits, so they are the last choice.

    `unknown` are the columns of numbers whose names say nothing.
    """
    kinds = [wanted] if wanted else ["sd", "variance", "se"]
    for plain in True, False:
        for kind in kinds:
            found = [c for c in _of_kind(statistics, kind) if statistics[c].plain == plain]
            if len(found) > 1:
                message = f"any of {names_of(found)} may hold the spreads; keep only one"
                raise DataError(message, "data")
            if found:
                return found[0], kind
    if len(unknown) != 1 or any(each.kind in SPREADS for each in statistics.values()):
        raise _lacking(wanted or "spreads", table)
    if wanted is None:
        raise _unknown_spread(quoted(unknown[0].name))
    return unknown[0], wanted


def _unknown_spread(place: str) -> DataError:
    sd, se = option("spread", "sd"), option("spread", "se")
    return DataError(
        f"nothing says what kind of spread {place} holds; give {sd} for standard deviations, or "
        f"{se} for standard errors",
        "data",
    )


def _spread_in_cells(means: Column, given: str | None) -> str:
    statistic = statistic_of(means.name)
    named = statistic.kind if statistic and statistic.kind in SPREADS else None
    if given is None and statistic is not None and statistic.kind == "other":
        raise DataError(f"{quoted(means.name)} gives no mean with an SD, SE or variance", "data")
    if spread := given or named:
        return spread
    raise _unknown_spread(means.cite(means.first_row(means.text_cells)))


def _split_cells(column: Column) -> tuple[Column, Column, Column | None]:
    """The means, the spreads and perhaps the sizes in cells such as "41.3 ± 5.2 (n = 12)"."""
    parts = [split_mean(cell) or (cell, "", "") for cell in column.cells]
    means, spreads, sizes = (column.with_cells(cells) for cells in zip(*parts, strict=True))
    return means, spreads, sizes if sizes.count else None


def _sizes_from_headings(names: list[Column], means: Column) -> tuple[list[Column], Column]:
    """The sizes in names such as "sham (n = 12)", or in the heading of the means."""
    if len(names) == 1:
        parts = [split_size(label(cell)) for cell in names[0].cells]
        if any(size for _, size in parts):
            declared = [split_size(name)[0] for name in names[0].categories.values()]
            plain = names[0].with_cells([name for name, _ in parts])
            sizes = replace(names[0].with_cells([size for _, size in parts]), name="n")
            return [replace(plain, categories={name: name for name in declared})], sizes
    if size := split_size(means.name)[1]:
        return names, column_of("n", [size] * len(means))
    raise DataError(
        "the table holds means and their spreads, but not the sizes of the groups; add them in a "
        "row or column named n",
        "data",
    )


def _detect_names(columns: Sequence[Column], table: ColumnTable) -> list[Column]:
    """The columns that name the groups. Without any, the groups are numbered."""
    index = [column for column in columns if column.is_index]
    if index and (tell_rows_apart(index) or not index[0].name):
        return index
    leading = [
        c for place, c in enumerate(table.columns) if list(columns[place : place + 1]) == [c]
    ]
    labels = [column for column in columns if column in leading or holds_words(column)]
    labels = row_labels([c for c in labels if c not in with_role(labels, Role.REMARK)])
    if not labels:
        return [] if table.row_numbers is None else [table.row_numbers]
    unique = [column for column in labels if not column.repeats]
    named = [column for column in unique if has_word(column.name, TREATMENTS)]
    if named or unique:
        return (named or unique)[:1]
    advice = "give one row a group"
    if len(labels) > 1 and tell_rows_apart(labels):
        cells = together(layout="summary", group=[column.name for column in labels])
        advice = f"give {cells} to compare their cells"
    raise DataError(
        f"the table holds means and their spreads, but {names_of(labels)} name several rows alike; "
        f"{advice}. If each row's mean is one observation, name its column with {option('value')}",
        "group",
    )
