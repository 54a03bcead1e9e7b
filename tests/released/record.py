"""Records a release's answers: `python -m tests.released.record FOLDER`.

FOLDER holds the source of the release, as `git archive` gives it: a73fb0d for 0.1.0, and 776d0b2
for 0.2.0. Run this after adding a case. Never record from a later commit, which would hide the very
changes that the test is for.
"""

import json
import os
import sys
from pathlib import Path

from tests.released import TOPICS
from tests.released.answers import recorded


def record(release):
    sources = [str(release), str(release / "generators")]
    sys.path[:0] = sources
    os.environ.update(PYTHONPATH=os.pathsep.join(sources), CVTABLES_CACHE="off")
    from tests.released.user import cv, session

    assert Path(cv.__file__).is_relative_to(release), f"{cv.__file__} is not the release"
    with session() as evaluate:
        lines = []
        for case in dict.fromkeys(case for topic in TOPICS[cv.__version__] for case in topic()):
            lines.append(f"{json.dumps(case)}: {json.dumps(recorded(evaluate(case)))}")
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    Path(__file__).with_name(f"{cv.__version__}.json").write_text(
        text, encoding="utf-8", newline="\n"
    )


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
