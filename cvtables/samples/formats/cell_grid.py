"""The cells of a file, before anything is known of its header."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cvtables.samples.cells import Cell


@dataclass(frozen=True)
class CellGrid:
    """The rows and columns of a text file or a sheet that are not blank.

    Parameters
    ----------
    cells : ndarray
        The cells, by row and column.
    rows : ndarray of int
        The number of each row, as a spreadsheet shows it.
    lengths : ndarray of int
        How many of the columns each row reached in the file, counting its empty fields.
    delimiter : str, optional
        That of a text file. It is None for a workbook.
    notes : tuple of str
        What the user should know of the file, such as that some of its rows are hidden.
    """

    cells: NDArray[np.object_]
    rows: NDArray[np.int64]
    lengths: NDArray[np.int64]
    delimiter: str | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: slice) -> "CellGrid":
        return replace(
            self, cells=self.cells[rows], rows=self.rows[rows], lengths=self.lengths[rows]
        )

    def row(self, index: int) -> list[Cell]:
        return list(self.cells[index])

    def follows_blank(self, index: int) -> bool:
        return index > 0 and bool(self.rows[index] - self.rows[index - 1] > 1)

    def without_blanks(self) -> "CellGrid":
        """The grid without its empty rows and columns."""
        filled = self.cells != ""
        rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
        lengths = np.searchsorted(columns, self.lengths[rows]).astype(np.int64)
        cells = self.cells[np.ix_(rows, columns)]
        return replace(self, cells=cells, rows=self.rows[rows], lengths=lengths)
