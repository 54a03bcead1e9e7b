"""Checks an installed cvtables through its command. Run it with that environment's Python.

Each extra must either work, or name the command that installs it.
"""

import importlib.util
import json
import math
import os
import subprocess
import sysconfig
import tempfile
from pathlib import Path

COMMAND = Path(sysconfig.get_path("scripts"), "cvtables.exe" if os.name == "nt" else "cvtables")


def cvtables(line, folder):
    return subprocess.run(
        [COMMAND, *line.split()], cwd=folder, capture_output=True, encoding="utf-8"
    )


def check(folder):
    for line, value, source in [
        ("studentized-range --k 2 --df inf", 2.7718076486993558, "table"),  # sqrt(2) z
        ("studentized-range --alpha 0.5 --k 2 --df 1", math.sqrt(2), "computed"),  # Cauchy
        ("kruskal-h --sizes 5,5,5", 5.78, "table"),
        ("kruskal-h --alpha 0.049 --sizes 5,5,5", 5.78, "computed"),
    ]:
        done = cvtables(f"lookup {line} --json", folder)
        assert done.returncode == 0, done.stderr
        found = json.loads(done.stdout)
        assert (math.isclose(found["value"], value), found["source"]) == (True, source), found

    (folder / "data.csv").write_text("a,b,c\n1,2,7\n2,4,9\n3,3,8\n")
    for line in (
        "table welsch --df 30 -o table.xlsx",
        "compare data.csv --procedure tukey",
        "--help",
    ):
        done = cvtables(line, folder)
        assert done.returncode == 0, done.stderr

    if importlib.util.find_spec("matplotlib"):
        cvtables("compare data.csv --procedure tukey --plot plot.png", folder).check_returncode()
        assert (folder / "plot.png").stat().st_size > 1000
    if importlib.util.find_spec("uvicorn"):
        assert (
            Path(importlib.util.find_spec("cvtables").origin).parent / "service/static"
        ).is_dir()
    for module, line in {
        "matplotlib": "compare data.csv --procedure tukey --plot plot.png",
        "uvicorn": "serve",
        "distributed": "generate --quick --out store --scheduler tcp://127.0.0.1:1",
    }.items():
        if not importlib.util.find_spec(module):
            done = cvtables(line, folder)
            assert (done.returncode, "pip install" in done.stderr) == (2, True), done.stderr


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch))
    print(f"{COMMAND} works.")
