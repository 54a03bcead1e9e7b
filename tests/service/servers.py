"""A real server on a free port of the loopback, for the tests and the benchmark."""

import contextlib
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

from cvtables.service.neighbourhoods import as_query
from tests.processes import COMMAND, wait_until


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    client: httpx.Client
    log: Path

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)


def example(family):
    """The query of the family's example."""
    return {family.level.name: family.level.example} | as_query(family.example)


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextlib.contextmanager
def running(*options, first="", **environment):
    """`first` is Python for the server to run before it starts."""
    root = f"import sys; sys.path.append({str(Path(__file__).parents[2])!r})"
    program = [sys.executable, "-c", f"{root}\n{first}\nfrom cvtables.cli import main; main()"]
    # On Windows, a worker may still hold the log when the server has ended.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "log"
        with log.open("w") as output:
            command = [*(program if first else COMMAND), "serve", "--port", "0", *map(str, options)]
            environment["TMPDIR"] = folder  # a server that is killed leaves its snapshot behind
            process = subprocess.Popen(command, env=os.environ | environment, stderr=output)
        try:
            wait_until(
                lambda: "Uvicorn running" in log.read_text("utf-8") or process.poll() is not None
            )
            assert process.poll() is None, log.read_text("utf-8")
            url = re.search(r"http://127\.0\.0\.1:\d+", log.read_text("utf-8"))[0]
            with httpx.Client(base_url=url, timeout=240, trust_env=False) as client:
                wait_until(lambda: _answers(client))
                yield Server(process, url, client, log)
        finally:
            process.terminate()
            process.wait(60)


def _answers(client):
    try:
        return client.get("/healthz").is_success
    except httpx.ConnectError:
        return False
