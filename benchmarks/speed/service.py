"""The service under load on the loopback: stored lookups, by wrk."""

import itertools
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.measuring import Row
from tests.service.servers import running

CONNECTIONS = 64
SECONDS = 1
ROUNDS = 5

# Thousands of different addresses, so that no cache of replies could help.
_LOOKUPS = {
    "studentized range": [
        f"/v1/critical/studentized-range?alpha=0.05&k={k}&df={df}"
        for k, df in itertools.product(range(2, 51), range(1, 121))
    ],
    "Kruskal-Wallis": [
        "/v1/critical/kruskal-h?alpha=0.05&sizes={},{},{}".format(*sizes)
        for sizes in itertools.product(range(2, 16), repeat=3)
    ],
}
_SCRIPT = """
local requests, place = {{}}, 0
function init() for n, path in ipairs({{{paths}}}) do requests[n] = wrk.format(nil, path) end end
function request() place = place % #requests + 1; return requests[place] end
"""


def _load(url: str, paths: list[str]) -> tuple[float, int]:
    """Requests a second, and how many failed."""
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "paths.lua"
        script.write_text(_SCRIPT.format(paths=",".join(f'"{path}"' for path in paths)))
        command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{SECONDS}s", "-s", str(script), url]
        report = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    rate = float(re.findall(r"Requests/sec:\s*(\S+)", report.stdout)[0])
    failures = "".join(re.findall(r"(?:Socket errors|3xx responses):(.*)", report.stdout))
    return rate, sum(map(int, re.findall(r"\d+", failures)))


def measure() -> Iterator[Row]:
    if shutil.which("wrk") is None:
        return
    with running() as server:
        memory = psutil.Process(server.process.pid).memory_info
        for name, paths in _LOOKUPS.items():
            if server.client.get(paths[-1]).json()["source"] == "computed":
                continue  # the store that is served leaves this family out
            _load(server.url, paths)
            before = memory().rss
            rates, errors = zip(*(_load(server.url, paths) for _ in range(ROUNDS)), strict=True)
            ours, failures = max(rates), sum(errors)
            note = (
                f"{ours:,.0f} a second at {CONNECTIONS} connections; {failures} errors; "
                f"memory {before / 1e6:.0f} MB, then {memory().rss / 1e6:.0f} MB"
            )
            yield Row(f"HTTP, stored {name}", 1 / ours, note=note)
