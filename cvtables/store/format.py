"""Reads and writes one file of a store: its attributes, its arrays, and a checksum of both.

docs/store.md describes the format, for those who read the files with other programs.
"""

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvtables.errors import StoreError
from cvtables.files import replace_file

FORMAT_VERSION = 1

Arrays = Mapping[str, NDArray[Any]]
Attributes = Mapping[str, str | int | float]


@dataclass(frozen=True, eq=False)
class Contents:
    """All that a file holds. `axes` maps an array's name to its axes' names, joined by commas."""

    attributes: Attributes
    arrays: Arrays
    axes: Mapping[str, str] = field(default_factory=dict)

    def checksum(self) -> str:
        """A SHA-256 digest of the contents, which does not depend on how HDF5 lays them out."""
        digest = hashlib.sha256()
        for name, value in sorted(self.attributes.items()):
            digest.update(f"{name}={value}\n".encode())
        for name, array in sorted(self.arrays.items()):
            little = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
            shape = ",".join(map(str, array.shape))
            digest.update(f"{name};{self.axes.get(name, '')};{little.dtype.str};{shape}\n".encode())
            digest.update(little.ravel().data)
        return digest.hexdigest()


def write(path: Path, contents: Contents, compress: bool = True) -> None:
    """Replace `path` atomically. The same contents give the same bytes."""
    import h5py

    attributes = {**contents.attributes, "format_version": FORMAT_VERSION}
    attributes["sha256"] = Contents(attributes, contents.arrays, contents.axes).checksum()
    image = io.BytesIO()
    # From version 1.10, HDF5 checksums its own structures, so damage raises an error, not a crash.
    with h5py.File(image, "w", libver=("v110", "v110")) as file:
        for name, value in sorted(attributes.items()):
            file.attrs[name] = _fixed_length(value)
        for name, array in sorted(contents.arrays.items()):
            filters = {"compression": "gzip", "shuffle": True, "chunks": array.shape}
            packed = compress and array.size > 256
            dataset = file.create_dataset(
                name, data=array, track_times=False, **(filters if packed else {})
            )
            if name in contents.axes:
                dataset.attrs["axes"] = _fixed_length(contents.axes[name])
    try:
        replace_file(path, image.getvalue())
    except OSError as error:
        raise StoreError(f"cannot write {path}: {error.strerror or error}") from error


def read(path: Path) -> Contents:
    """Read a whole file and verify its checksum. No lock or open file is held afterwards."""
    try:
        image = path.read_bytes()
    except OSError as error:
        raise StoreError(f"cannot read {path}: {error.strerror or error}") from error
    try:
        contents, recorded = _parse(path, image)
        intact = contents.checksum() == recorded
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, MemoryError) as error:
        raise _damaged(path, "it is truncated, or not a readable cvtables file") from error
    if not intact:
        raise _damaged(path, "its checksum does not match")
    return contents


def _parse(path: Path, image: bytes) -> tuple[Contents, object]:
    import h5py

    arrays, axes = {}, {}

    def collect(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            arrays[name] = np.asarray(item[()])
            arrays[name].flags.writeable = False
            if "axes" in item.attrs:
                axes[name] = _plain(item.attrs["axes"])

    with h5py.File(io.BytesIO(image), "r") as file:
        attributes = {name: _plain(value) for name, value in file.attrs.items()}
        version = int(attributes["format_version"])
        if version > FORMAT_VERSION:
            raise StoreError(
                f"{path} has format version {version}, newer than the version {FORMAT_VERSION} "
                "that this cvtables reads; upgrade cvtables"
            )
        file.visititems(collect)
    recorded = attributes.pop("sha256")
    return Contents(attributes, arrays, axes), recorded


def _damaged(path: Path, how: str) -> StoreError:
    return StoreError(f"{path} is damaged: {how}; reinstall it, or run `cvtables generate`")


def _fixed_length(value: str | int | float) -> Any:
    """Store text at a fixed length, since HDF5 does not checksum text of variable length."""
    import h5py

    if not isinstance(value, str):
        return value
    encoded = value.encode()
    return np.array(encoded, dtype=h5py.string_dtype("utf-8", max(len(encoded), 1)))


def _plain(value: Any) -> Any:
    value = np.asarray(value).item()
    return value.decode() if isinstance(value, bytes) else value
