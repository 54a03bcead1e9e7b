"""Reads users' files, frames and mappings into groups of observations, or into their summaries."""

from cvtables.samples.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_GROUPS,
    MAX_READER_BYTES,
    MAX_UNPACKED_BYTES,
)
from cvtables.samples.means import read_means
from cvtables.samples.observations import Samples, Summaries
from cvtables.samples.options import READING_OPTIONS
from cvtables.samples.reading import read_data, read_samples
from cvtables.samples.summaries import summaries_of

__all__ = [
    "MAX_CELLS",
    "MAX_COLUMNS",
    "MAX_FILE_BYTES",
    "MAX_GROUPS",
    "MAX_READER_BYTES",
    "MAX_UNPACKED_BYTES",
    "READING_OPTIONS",
    "Samples",
    "Summaries",
    "read_data",
    "read_means",
    "read_samples",
    "summaries_of",
]
