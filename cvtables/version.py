"""The release, and which numerics it holds."""

import functools
import hashlib
from pathlib import Path

import cvtables_generators

__version__ = "0.3.0"


@functools.cache
def generators_fingerprint() -> str:
    """A digest of the generators' source. Cached laws and checkpoints hold for one digest only."""
    digest = hashlib.sha256(__version__.encode())
    for path in sorted(Path(cvtables_generators.__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
