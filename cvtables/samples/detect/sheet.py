"""Which sheet of a workbook holds the data."""

from cvtables.errors import DataError
from cvtables.messages import listed, option, quoted
from cvtables.samples.detect.plus_minus import holds_number
from cvtables.samples.formats.workbooks import Sheet

# How far down a sheet is searched for numbers.
_SEARCHED_ROWS = 200


def detect_sheet(sheets: list[Sheet]) -> tuple[Sheet, list[str]]:
    """The only sheet that holds numbers, and a note if it was chosen among several."""
    if len(sheets) == 1:
        return sheets[0], []
    found = [sheet for sheet in sheets if _holds_numbers(sheet)] or sheets[:1]
    if len(found) > 1:
        names = listed([sheet.name for sheet in found])
        message = f"the sheets {names} all hold numbers; choose one with {option('sheet')}"
        raise DataError(message, "data")
    return found[0], [f"Read the sheet {quoted(found[0].name)}."]


def _holds_numbers(sheet: Sheet) -> bool:
    """More than one, since a cover sheet may give a year or a version."""
    return sum(map(holds_number, sheet.cells[: _SEARCHED_ROWS * sheet.width])) > 1
