"""Right answers from outside the project. README.md gives the source of each file."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parent


def rows(name):
    with (FOLDER / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def dataset(name):
    """The path of a public data set."""
    return FOLDER / "datasets" / f"{name}.csv"
