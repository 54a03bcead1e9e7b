"""Records the release's answers: `python -m tests.released.record FOLDER`.

FOLDER holds the source of release 0.1.0, as `git archive a73fb0d` gives it. Run this after adding a
case. Never record from a later version, which would hide the very changes that the test is for.
"""

import json
import os
import sys
from pathlib import Path

from tests.released.answers import recorded
from tests.released.cases import TOPICS


def record(release):
    sources = [str(release), str(release / "generators")]
    sys.path[:0] = sources
    os.environ.update(PYTHONPATH=os.pathsep.join(sources), CVTABLES_CACHE="off")
    from tests.released.user import cv, session

    assert cv.__version__ == "0.1.0", f"{cv.__file__} is not the release"
    with session() as evaluate:
        lines = []
        for case in dict.fromkeys(case for topic in TOPICS for case in topic()):
            lines.append(f"{json.dumps(case)}: {json.dumps(recorded(evaluate(case)))}")
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    Path(__file__).with_name("0.1.0.json").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
