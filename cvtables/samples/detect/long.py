"""Finds the columns of a table with one row an observation."""

from collections.abc import Sequence

from cvtables.errors import DataError
from cvtables.messages import option, quoted
from cvtables.samples.cells import label
from cvtables.samples.columns import Column, ColumnTable, names_of
from cvtables.samples.detect.column_types import (
    ROW_LABELS,
    column_role,
    holds_words,
    is_categorical,
    is_factor,
    is_patterned,
    like_codes,
    measurements,
    name_columns,
    note_unused,
    numbers_units,
    with_role,
)
from cvtables.samples.detect.names import Role
from cvtables.samples.detect.statistics import make_a_summary, statistic_of
from cvtables.samples.detect.wide import possible_groups, wide_advice
from cvtables.samples.labels import as_names
from cvtables.samples.layouts import LongLayout
from cvtables.samples.limits import MAX_GROUPS
from cvtables.samples.options import ReadingOptions

_MOST_STATISTICS = 20


def detect_long(table: ColumnTable, options: ReadingOptions) -> LongLayout:
    value, block = table.find(options.value, "value"), table.find(options.block, "block")
    groups = table.find_all(options.group, "group") or list(table.grouped_by)
    given = [column for column in (value, *groups, block) if column is not None]
    if len(set(given)) < len(given):
        named = f"{option('value')}, {option('group')} and {option('block')}"
        raise DataError(f"{named} must name different columns", "group")

    def rest() -> list[Column]:
        return [column for column in table.columns if column not in (value, *groups, block)]

    _require_two_columns(table)
    if options.layout is None:
        _refuse_listed_statistics(rest())
    if not groups:
        value_known = value is not None or bool(with_role(rest(), Role.VALUE))
        groups = [_the_one(_group_candidates(rest(), value_known), "group", table, options)]
    if value is None:
        value = _the_one(_value_candidates(rest()), "value", table, options)
    if block is None and options.blocked:
        block = _the_one(_block_candidates(rest()), "block", table, options)
    notes = note_unused(rest())
    group_names, on_groups = name_columns(groups, "group")
    block_names, on_blocks = name_columns([block] if block else [], "block")
    return LongLayout(value, group_names, block_names, (*notes, *on_groups, *on_blocks))


def check_groups_in_part(part: ColumnTable, options: ReadingOptions) -> None:
    """Refuses a table if a part of its rows already has too many groups."""
    words = [column for column in part.columns if holds_words(column)]
    sure = with_role(part.columns, Role.GROUP) or (words if len(part.columns) == 2 else [])
    sure = part.find_all(options.group, "group") or (sure if len(sure) == 1 else [])
    if options.columns:
        return
    if sure and options.layout != "wide":
        count = max(as_names(column).distinct_count for column in sure)
    else:
        may_be_wide = options.layout == "wide" or (options.layout is None and not words)
        count = len(possible_groups(part.columns)) if may_be_wide and not options.value else 0
    if count > MAX_GROUPS:
        message = f"the data have {count:,} groups or more; the limit is {MAX_GROUPS:,}"
        raise DataError(message, "group")


def _require_two_columns(table: ColumnTable) -> None:
    if not table.columns:
        raise DataError("the table has no columns", "data")
    if len(table.columns) < 2:
        message = f"the table has only the column {names_of(table.columns)}"
        raise DataError(f"{message}; give a column of groups, or one column a group", "group")


def _refuse_listed_statistics(columns: Sequence[Column]) -> None:
    """Refuses a summary that has been melted, so that its rows are means, SDs and counts."""
    for column in columns:
        names = [label(cell) for cell in column.cells[: _MOST_STATISTICS + 1]]
        few = len(names) <= _MOST_STATISTICS and holds_words(column)
        statistics = [statistic_of(name) for name in names] if few else []
        if all(each and not each.subject for each in statistics) and make_a_summary(statistics):
            raise DataError(
                f"the rows are statistics such as {quoted(names[0])}, not observations; give each "
                "statistic a column of its own",
                "data",
            )


def _the_one(
    candidates: Sequence[Column], role: str, table: ColumnTable, options: ReadingOptions
) -> Column:
    """The only candidate for the option `role`, or a refusal with the ways to choose."""
    if role != "block":
        candidates = [column for column in candidates if not numbers_units(column)] or candidates
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        message = f"any of {names_of(candidates)} may hold the {role}s"
    elif role == "block":
        message = f"this needs blocks, and none of {names_of(table.columns)} plainly holds them"
    else:
        message = f"no column among {names_of(table.columns)} plainly holds the {role}s"
    message += f"; name one with {option(role)}"
    if role == "group" and candidates:
        message += ", or several to compare their cells"
    wide = possible_groups(table.columns)
    wide = [column for column in wide if column not in with_role(wide, Role.GROUP)]
    chosen = options.value is not None or options.group or table.grouped_by
    if role != "block" and not chosen and len(wide) > 1 and not any(map(is_patterned, wide)):
        message += f", or give {wide_advice(table, wide)} if each of {names_of(wide)} is a group"
    raise DataError(message, role)


def _first_found(*searches: list[Column]) -> list[Column]:
    return next((found for found in searches if found), [])


def _group_candidates(columns: list[Column], value_known: bool) -> list[Column]:
    if named := with_role(columns, Role.GROUP):
        return named
    columns = with_role(columns, None, Role.FACTOR, Role.BLOCK, Role.GROUP_NAME, Role.IDENTIFIER)
    # An identifier that repeats may be all that there is, as in "sample, weight".
    columns = [c for c in columns if column_role(c) is not Role.IDENTIFIER or like_codes(c)]
    plain = [column for column in columns if column_role(column) not in ROW_LABELS]
    measured = measurements(plain)
    # Codes with value labels are as good as words.
    text = [c for c in plain if holds_words(c) or (is_categorical(c) and c not in measured)]
    factors = [column for column in plain if is_factor(column)]
    if len(factors) == 1 and factors[0] in text:
        return factors
    return _first_found(
        [c for c in plain if c in factors or (c in text and c.repeats and c.distinct_count > 1)],
        [c for c in text if c.repeats],
        [c for c in plain if like_codes(c)],
        [c for c in columns if like_codes(c) and (value_known or c.text_count or is_patterned(c))],
        text,
        [c for c in plain if value_known],
        # So that the error says that it is empty.
        [c for c in plain if not c.count],
    )


def _value_candidates(columns: list[Column]) -> list[Column]:
    named = with_role(columns, Role.VALUE)
    plain = [column for column in columns if not column.is_index]
    return _first_found(
        [column for column in named if column.number_count],
        named,
        measurements(columns),
        # So that the error names the row that is not a number.
        plain if len(plain) == 1 and column_role(plain[0]) not in ROW_LABELS else [],
    )


def _block_candidates(columns: list[Column]) -> list[Column]:
    repeating = [column for column in columns if like_codes(column)]
    return _first_found(
        [column for column in columns if column.name.casefold() in ("block", "blocks")],
        with_role(repeating, *ROW_LABELS),
        with_role(columns, Role.BLOCK),
        with_role(repeating, None),
    )
