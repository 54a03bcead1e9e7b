"""mypy, run on a user's scripts, catches misspellings and accepts the manual's examples."""

import doctest
import inspect
import re
import subprocess
import sys
import typing

import pytest

import cvtables as cv
from cvtables.procedures import OPTIONS, READER_OPTIONS
from cvtables.procedures.steps.adjust import ADJUSTMENTS, AdjustmentName
from tests.test_docs import PAGES, ROOT, blocks

MISTAKES = """
cv.tukee
cv.tukey.critical(0.05, k=3, dof=10)
cv.tukey.critical(0.05, k=3)
cv.tukey.critical(0.05, k=3, df=10).valeu
cv.tukey.critical(0.05, k=[3, 4], df=10).valeu
cv.tukey.critical(0.05, k=3, df=10).value.shape
cv.kruskal_h.pvalue(5.0, sizes=(5, 5, 5), method="exakt")
cv.kruskal_h.pvalue(5.0, sizes=(5, 5, 5)).size
cv.dunnett.table(groups=3)
cv.compare({}, "dunn", ajust="holm")
cv.compare({}, "dunn", adjust="holmes")
cv.compare({}).pairs[0].p_value
cv.compare_means([1, 2], se=1, dof=3)
cv.compare_summaries([1, 2], sd=[1, 1])
cv.simulate("tukey", (5, 5), trails=10)
cv.simulate("tukey", (5, 5)).familywise
""".strip().splitlines()

RIGHT = """
from typing import assert_type
import numpy as np
import cvtables as cv
assert_type(cv.tukey.critical(0.05, k=np.int64(3), df=10), cv.CriticalValue)
assert_type(cv.tukey.critical([0.05], k=3, df=10), cv.ResultArray[cv.CriticalValue])
assert_type(cv.tukey.critical(k=3, df=np.ones(2))[0], cv.CriticalValue)
assert_type(cv.kruskal_wallis.pvalue(5, k=3, n=5), cv.PValue)
assert_type(cv.steel.pvalue([1, 2], sizes=[5, 5]), cv.ResultArray[cv.PValue])
assert_type(cv.welsch.table(df=[10, "inf"]), cv.Table)
assert_type(cv.compare({"a": [1, 2]}, "dunnett", control=0, sides=1), cv.Comparison)
assert_type(cv.PROCEDURES["tukey"].title, str)
"""


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    """mypy's errors, as (script, line, message)."""
    folder = tmp_path_factory.mktemp("scripts")
    scripts = {"right": RIGHT, "wrong": "\n".join(["import cvtables as cv", *MISTAKES])}
    for page in PAGES:
        examples = doctest.DocTestParser().get_examples("\n".join(blocks(page, "pycon")))
        name = re.sub(r"\W", "_", page.relative_to(ROOT).as_posix())
        scripts[name] = "".join(example.source for example in examples if not example.exc_msg)
    for name, source in scripts.items():
        (folder / f"{name}.py").write_text(source, encoding="utf-8")
    (folder / "mypy.ini").write_text(
        f"[mypy]\nmypy_path = {ROOT},{ROOT / 'generators'}\nfollow_imports = silent\n"
        "ignore_missing_imports = True\n"
        "[mypy-numba.*,matplotlib.*,polars.*,rich.*,scipy.*,distributed.*]\nfollow_imports = skip\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "."], cwd=folder, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 1, done.stdout + done.stderr
    return re.findall(r"^(\w+)\.py:(\d+): error: (.*)", done.stdout, re.M)


def test_each_mistake_is_caught(complaints):
    caught = {int(line) for script, line, _ in complaints if script == "wrong"}
    assert [text for line, text in enumerate(MISTAKES, 2) if line not in caught] == []


def test_right_calls_and_the_manuals_examples_pass(complaints):
    assert [complaint for complaint in complaints if complaint[0] != "wrong"] == []


def keywords(function):
    return set(inspect.signature(function).parameters)


def test_the_signatures_have_the_declared_options():
    assert keywords(cv.compare) == {"data", "procedure", *OPTIONS, *READER_OPTIONS}
    assert keywords(cv.simulate) >= set(OPTIONS)
    assert set(typing.get_args(AdjustmentName)) == set(ADJUSTMENTS)
    for function, able in [
        (cv.compare_summaries, lambda procedure: procedure.takes_summaries),
        (cv.compare_means, lambda procedure: procedure.from_means),
        (cv.compare_estimates, lambda procedure: procedure.from_means),
        (cv.compare_model, lambda procedure: procedure.from_means),
    ]:
        taken = {name for p in filter(able, cv.PROCEDURES.values()) for name in p.options}
        assert keywords(function) & set(OPTIONS) == taken - {"transform"}
