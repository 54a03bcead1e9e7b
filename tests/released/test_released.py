import inspect
import json
from pathlib import Path

import pytest

from tests.released import TOPICS
from tests.released.answers import differences, recorded
from tests.released.user import session

RELEASED = {
    (release, case): answer
    for release in TOPICS
    for case, answer in json.loads(Path(__file__).with_name(f"{release}.json").read_bytes()).items()
}
CASES = {
    (release, case): f"{release} {topic.__name__}: {case}"
    for release, topics in TOPICS.items()
    for topic in topics
    for case in topic()
}


@pytest.fixture(scope="module")
def evaluate():
    with session() as function:
        yield function


def tolerance(release, case):
    """Twice the promised 1e-9, but for the limits of the largest W and B of the pairs.

    Those are a coarser integral, of which 0.1.0 stated relative errors up to about 1e-4.
    """
    pairwise = any(name in case for name in ("steel_dwass", "steel-dwass", "'w'", "bws", "'b'"))
    return 1e-4 if release == "0.1.0" and pairwise and "asymptotic" in case else 2e-9


@pytest.mark.parametrize(("release", "case"), CASES, ids=CASES.values())
def test_as_released(release, case, evaluate):
    answer, released = evaluate(case), RELEASED[release, case]
    if case.startswith("columns(cv.simulate"):  # a row is a rate, and further rates may follow
        answer["rows"] = answer["rows"][: len(released["rows"])]
    faults = list(differences(released, answer, tolerance(release, case)))
    if release == "0.1.0" and "dunnett" in case:  # equal groups have since been stored
        faults = [fault for fault in faults if "source was 'computed', and is 'table'" not in fault]
    assert not faults, "\n".join([case, *faults])


def test_no_recorded_case_is_dropped():
    assert RELEASED.keys() == CASES.keys()


@pytest.mark.parametrize(
    ("later", "agrees"),
    [
        (lambda a, b=1, *, c=None, d=2: None, True),
        (lambda b, a=1, *, c=None: None, False),
        (lambda a, b=2, *, c=None: None, False),
        (lambda a, *, b=1, c=None: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_a_signature_may_only_grow(later, agrees):
    released = recorded(inspect.signature(lambda a, b=1, *, c=None, **options: None))
    assert (not list(differences(released, inspect.signature(later), 0))) == agrees


@pytest.mark.parametrize(
    ("later", "agrees"),
    [
        ({"value": [1.0], "title": "other", "new": 2}, True),
        ({"value": [1.00001], "title": "T"}, False),
        ({"value": [1.0, 2.0], "title": "T"}, False),
        ({"value": [True], "title": "T"}, False),
        ({"value": [1.0]}, False),
    ],
)
def test_an_answer_may_only_grow(later, agrees):
    released = recorded({"value": [1.0], "title": "T"})
    assert (not list(differences(released, later, 1e-9))) == agrees
