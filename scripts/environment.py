"""Makes or refreshes the checkout's virtual environment. Needs nothing but Python.

Extras are written as pip takes them, such as "serve,plot". Those that were once installed stay.
"""

import contextlib
import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
USER_EXTRAS = "serve,plot,cluster,pandas,statfiles"
ALL_EXTRAS = f"{USER_EXTRAS},dev"
DOCS_EXTRAS = "docs"


class SetupError(Exception):
    """The environment could not be made."""


def run(extras, *arguments):
    """Hand over to the environment's Python, once it has the package with these extras."""
    try:
        require(extras)
    except SetupError as error:
        sys.exit(str(error))
    command = [str(PYTHON), *arguments]
    if os.name == "nt":  # which cannot replace a process; Ctrl-C reaches the child by itself
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def require(extras):
    """Install the package with these extras, unless that has been done."""
    wanted = set(filter(None, extras.split(",")))
    if not _has(wanted):
        with _locked():
            if not _has(wanted):
                _install(wanted | _installed()[1])


def _digest():
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()


def _installed():
    """The digest of the project that was last installed, and its extras."""
    try:
        digest, _, extras = (VENV / "installed").read_text().partition(" ")
    except OSError:
        return None, set()
    return digest, set(filter(None, extras.split(",")))


def _has(extras):
    digest, installed = _installed()
    return PYTHON.exists() and digest == _digest() and extras <= installed


@contextlib.contextmanager
def _locked():
    with (ROOT / ".venv.lock").open("a") as file:
        if os.name == "nt":
            import errno
            import msvcrt

            while True:
                try:
                    msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
                    break
                except OSError as error:
                    if error.errno != errno.EDEADLOCK:  # which only says that ten seconds passed
                        raise
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _install(extras):
    if sys.version_info < (3, 11):  # noqa: UP036 (any Python may start this script)
        raise SetupError(f"cvtables needs Python 3.11 or later; this is {sys.version.split()[0]}")
    listed = ",".join(sorted(extras))
    target = f".[{listed}]" if extras else "."
    print(f"Installing {target} in {VENV}; this can take a minute.", file=sys.stderr, flush=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--quiet"]
    steps = [[*pip, "install", "--editable", target]]
    quietly = {"stdin": subprocess.DEVNULL, "capture_output": True}
    if not PYTHON.exists() or subprocess.run([*pip, "--version"], **quietly).returncode:
        steps.insert(0, [sys.executable, "-m", "venv", "--clear", str(VENV)])
    for step in steps:
        if subprocess.run(step, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
            raise SetupError(f"The set-up failed at: {' '.join(step)}")
    (VENV / "installed").write_text(f"{_digest()} {listed}")
