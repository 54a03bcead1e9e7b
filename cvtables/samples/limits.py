"""The largest input that is read. Each limit is far above real use, and bounds time and memory."""

from cvtables.errors import DataError

# Some ten million rows of long-form text.
MAX_FILE_BYTES = 200 * 10**6
# A full sheet of three columns. A workbook is a zip archive, so its own size says little.
MAX_UNPACKED_BYTES = 200 * 10**6
# The memory that a library may use to open a workbook, or an SPSS or Stata file.
MAX_READER_BYTES = 400 * 10**6
# Half a million pairs.
MAX_GROUPS = 1_000
# A wide table of the most groups, with as much room again for other columns.
MAX_COLUMNS = 2 * MAX_GROUPS
# Rows times columns. Empty cells count, since one stray cell far out costs a file almost nothing.
MAX_CELLS = 30 * 10**6


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise DataError(f"the table has {columns:,} columns; the limit is {MAX_COLUMNS:,}", "data")
    if rows * max(columns, 1) > MAX_CELLS:
        raise DataError(f"the table has more than the limit of {MAX_CELLS:,} cells", "data")


def check_groups(count: int) -> None:
    if count > MAX_GROUPS:
        raise DataError(f"the data have {count:,} groups; the limit is {MAX_GROUPS:,}", "group")
