"""What a request may ask for."""

from dataclasses import dataclass

QUERY_BYTES = 16_000  # room for a thousand group sizes
BODY_BYTES = 5_000_000  # some 300,000 rows of long-form text
UNPACKED_BYTES = 10 * BODY_BYTES  # of a workbook, which is a zip archive
HELD_BYTES = 32 * BODY_BYTES  # of all the bodies in memory at once
HEADER_SECONDS = 10  # for the headers to arrive
BODY_SECONDS = 30  # for a body to arrive
BATCH_ITEMS = 1_000
TABLE_CELLS = 20_000
GROUPS = 200  # their pairs fill a table of the most cells
NAME_CHARACTERS = 200  # a group's name is repeated in each of its pairs

QUICK_SECONDS = 0.25
"""Work up to this has a queue of its own, so that it never waits behind a long computation."""
QUICK_BODY_BYTES = 200_000
QUICK_PROCESSES = 2
QUICK_WAITING = 128  # a spreadsheet sends all its cells at once
WAITING_PER_JOB = 3

GRACE_SECONDS = 1.0
"""Work may go on for this long after its client has left, since a new worker costs as much."""

_SLOWEST_MACHINE = 4  # times the estimate
_COMPILE_SECONDS = 60


@dataclass(frozen=True)
class Limits:
    """The estimated `seconds` and `bytes` of one request, and how many long `jobs` run at once.

    The defaults admit any procedure with method "auto", which spends up to 4 s and 1 GB on one null
    distribution.
    """

    seconds: float = 30.0
    bytes: float = 2e9
    jobs: int = 2

    @property
    def deadline(self) -> float:
        """The seconds on the clock after which work is stopped, whatever its estimate was."""
        return _SLOWEST_MACHINE * self.seconds + _COMPILE_SECONDS
