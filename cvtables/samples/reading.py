"""Reads observations or summaries from any source.

`formats` turns the source into named columns. `detect` turns those and the user's options into an
explicit description, which `layouts` then follows.
"""

from dataclasses import replace
from typing import Any

from cvtables.errors import DataError
from cvtables.messages import option
from cvtables.samples.columns import ColumnTable
from cvtables.samples.detect.header import table_of
from cvtables.samples.detect.layout import describe
from cvtables.samples.detect.long import check_groups_in_part
from cvtables.samples.detect.margins import frame_without_footer
from cvtables.samples.detect.wide import is_all_words
from cvtables.samples.detect.writing import detect_delimiter, detect_encoding, detect_sheet
from cvtables.samples.formats.files import content_of, format_of, is_file
from cvtables.samples.formats.objects import from_object
from cvtables.samples.formats.spss_and_stata import read_variables
from cvtables.samples.formats.text import check_size, decoded_pieces, read_delimited, some_lines
from cvtables.samples.formats.workbooks import grid_of_sheet, read_sheets
from cvtables.samples.layouts import SummaryLayout, read_observations, read_summaries
from cvtables.samples.observations import Samples, Summaries
from cvtables.samples.options import Names, ReadingOptions, checked_options

# Smaller text is read so soon that it is not worth checking against the limits first.
_LARGE_TEXT_BYTES = 5 * 10**6


def read_data(
    source: Any,
    *,
    value: str | None = None,
    group: Names | None = None,
    block: str | None = None,
    blocked: bool | None = False,
    unit: Names | None = None,
    layout: str | None = None,
    columns: Names | None = None,
    order: Names | None = None,
    drop_incomplete: bool | None = False,
    spread: str | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Samples | Summaries:
    """Read observations, or the means, spreads and sizes of groups.

    What the options leave open is detected where the data show it plainly. Otherwise the data are
    refused, with a message that gives the option for each way of reading them.

    Parameters
    ----------
    source : path, bytes, file, frame, groupby, series, mapping, list or array
        The data. A file may be delimited text, a workbook (xlsx, ods, xls), or from SPSS or Stata.
        A str is always taken as a path.
    value : str, optional
        The column of values, in a long table.
    group : str or list of str, optional
        The column that names the groups. Several columns make cells, named as in "juice:0.5".
    block : str, optional
        The column of blocks, or of row labels in a wide table.
    blocked : bool
        Whether there are blocks, even if `block` is not given.
    unit : str or list of str, optional
        The column that names the experimental unit, such as a subject, plot or tank; or several
        that do so together. A unit's values within a group are averaged.
    layout : {"long", "wide", "rows", "summary"}, optional
        One row an observation; one column a group; one row a group; or means with their sizes
        and spreads, by rows or by columns.
    columns : list of str, optional
        The columns that hold the values, in any layout but the long one.
    order : list of str, optional
        All the groups, in the order wanted. By default they come as they first appear.
    drop_incomplete : bool
        Whether to drop the blocks that lack a value for some group.
    spread : {"sd", "se", "variance"}, optional
        What the spreads in a summary are, where its headings do not say.
    header : bool, optional
        Whether a file's first row names its columns.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark.

    Returns
    -------
    Samples or Summaries
        Its `source` says what was read, and its `notes` what was detected or dropped.

    Raises
    ------
    DataError
        If the data cannot be read, or can be read in more than one way.

    Examples
    --------
    >>> from cvtables.samples import read_data
    >>> read_data(b"diet,Rep1,Rep2\\nhay,4.1,4.4\\noats,5.0,5.6\\n").names
    ('hay', 'oats')
    >>> read_data(b",hay,oats\\nMean,4.25,5.3\\nSD,0.2,0.4\\nN,8,9\\n").sizes.tolist()
    [8, 9]
    """
    options = checked_options(**locals())
    return read_table(table_from(source, options), options)


def read_table(table: ColumnTable, options: ReadingOptions) -> Samples | Summaries:
    description = describe(table, options)
    if isinstance(description.layout, SummaryLayout):
        return read_summaries(description, description.layout)
    return read_observations(description, description.layout)


def read_samples(
    source: Any,
    *,
    value: str | None = None,
    group: Names | None = None,
    block: str | None = None,
    blocked: bool | None = False,
    unit: Names | None = None,
    layout: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    columns: Names | None = None,
    order: Names | None = None,
    drop_incomplete: bool | None = False,
    spread: str | None = None,
) -> Samples:
    """Read observations. This is `read_data`, except that it refuses a table of summaries.

    Parameters
    ----------
    source : path, bytes, file, frame, groupby, series, mapping, list or array
        The data.
    value, group, block, blocked, unit, layout, sheet, encoding, decimal, header, columns, \
order, drop_incomplete, spread
        As in `read_data`.

    Returns
    -------
    Samples
        The values, each with its group and perhaps its block.

    Examples
    --------
    >>> from cvtables.samples import read_samples
    >>> read_samples(b"weight,diet\\n4.1,hay\\n4.4,hay\\n5.0,oats\\n5.6,oats\\n").source
    "Read 4 values, 'weight' by 'diet': 2 groups ('hay', 'oats')."
    """
    data = read_data(**locals())
    if isinstance(data, Summaries):
        raise DataError(
            "the table holds the means, spreads and sizes of groups, not observations; pass it to "
            "compare as it is, or read it with read_data",
            "data",
        )
    return data


def table_from(source: Any, options: ReadingOptions) -> ColumnTable:
    if not is_file(source):
        return frame_without_footer(_as_table(from_object(source, options.layout)), options)
    content, was_text = content_of(source)
    file_format = "text" if was_text and content[:2] == b"PK" else format_of(content)
    if file_format in ("xlsx", "ods", "xls"):
        return _from_workbook(content, file_format, options)
    if options.sheet is not None:
        kind = {"text": "text", "spss": "from SPSS", "stata": "from Stata"}[file_format]
        raise DataError(f"{option('sheet')} is for workbooks, and this file is {kind}", "data")
    if file_format == "text":
        return _from_text(content, "utf-8" if was_text else options.encoding, options)
    return frame_without_footer(read_variables(content, file_format), options)


def _as_table(table: ColumnTable) -> ColumnTable:
    """A mapping with a list of words is a table, since its keys cannot all be groups."""
    if table.kind != "mapping" or not table.is_rectangular:
        return table
    has_words = any(len(column) > 1 and is_all_words(column) for column in table.columns)
    return replace(table, kind="table") if has_words else table


def _from_workbook(content: bytes, file_format: str, options: ReadingOptions) -> ColumnTable:
    sheet, notes = detect_sheet(read_sheets(content, file_format, options.sheet))
    table = table_of(grid_of_sheet(content, file_format, sheet), options)
    return replace(table, sheet=sheet.name).with_notes(notes)


def _from_text(content: bytes, declared: str | None, options: ReadingOptions) -> ColumnTable:
    encoding, notes = detect_encoding(content, declared)
    pieces = decoded_pieces(content, encoding)
    delimiter = detect_delimiter(next(filter(str.strip, pieces), ""))
    if len(content) > _LARGE_TEXT_BYTES:
        check_size(decoded_pieces(content, encoding), delimiter)
        _check_groups(some_lines(decoded_pieces(content, encoding)), delimiter, options)
    grid = read_delimited("".join(decoded_pieces(content, encoding)), delimiter)
    return table_of(grid, options).with_notes(notes)


def _check_groups(lines: str, delimiter: str, options: ReadingOptions) -> None:
    try:
        part = table_of(read_delimited(lines, delimiter), options)
        part.find_all(options.group, "group")
    except DataError:  # the whole text will say what is wrong, with the right row
        return
    check_groups_in_part(part, options)
