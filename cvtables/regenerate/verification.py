"""Checks a store: checksums, order, and sampled cells against independent methods."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cvtables.errors import StoreError
from cvtables.families import FAMILIES
from cvtables.store import location


@dataclass(frozen=True)
class Verdict:
    """What `verify` found in one file.

    Attributes
    ----------
    file : Path
        The file.
    faults : tuple of str
        What is wrong with it; empty if nothing is.

    Examples
    --------
    >>> from cvtables.regenerate import generate, verify
    >>> files = generate("my-store", ["tukey"], k="2..4")
    >>> next(verify("my-store", samples=0)).faults
    ()
    """

    file: Path
    faults: tuple[str, ...]


def verify(
    folder: str | os.PathLike[str] | None = None, *, samples: int = 2, seed: int = 0
) -> Iterator[Verdict]:
    """Check a store: its checksums, the order of its values, and some cells computed afresh.

    Parameters
    ----------
    folder : path, optional
        The store. By default, the one that is served.
    samples : int
        How many cells of each kind, in each file, are computed again by an independent method.
    seed : int
        Chooses those cells.

    Returns
    -------
    iterator of Verdict
        One for each file, as it is checked.

    Examples
    --------
    >>> from cvtables.regenerate import generate, verify
    >>> files = generate("my-store", ["tukey"], k="2..4")
    >>> [verdict.faults for verdict in verify("my-store", samples=0)]
    [()]
    """
    store = location.checked_folder(Path(folder) if folder else location.served_folder())
    paths = set(store.glob("*.h5"))
    if store.resolve() == location.shipped_folder():  # other stores may leave families out
        paths |= {location.file_of(store, name) for name, f in FAMILIES.items() if f.stored}
    for path in sorted(paths):
        yield Verdict(path, tuple(_faults(path, samples, np.random.default_rng(seed))))


def _faults(path: Path, samples: int, generator: np.random.Generator) -> list[str]:
    family = FAMILIES.get(path.stem)
    if family is None or family.stored is None:
        return ["it is not named after a stored family"]
    try:
        contents = location.read_family(path.parent, family.name)
        return list(family.stored.disorder(contents)) or list(
            family.stored.disagreements(contents, samples, generator)
        )
    except StoreError as error:
        return [str(error)]
    except (KeyError, IndexError, ValueError) as error:
        return [f"its arrays do not have the layout of {family.name} ({error})"]
