"""What must survive the passage to another process."""

import multiprocessing
import os
import pickle
import shutil
import sys

import pytest

import cvtables as cv
from cvtables import errors
from cvtables.store.location import served_folder, shipped_folder
from tests.processes import start

ERRORS = [value for name, value in vars(errors).items() if name.endswith("Error")]
PROGRAM = """
import multiprocessing, sys
import cvtables as cv

def source():
    return cv.duncan.critical(k=3, df=10).source

def report():
    from cvtables.store.location import served_folder
    print(served_folder().name, source(), flush=True)

source()  # a child does this too as it starts, before it is told of the store
if __name__ == "__main__":
    for folder in [*sys.argv[2:], None]:
        cv.use_store(folder)
        child = multiprocessing.get_context(sys.argv[1]).Process(target=report)
        child.start()
        child.join()
"""


@pytest.fixture
def stores(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
        shutil.copy(shipped_folder() / "duncan.h5", tmp_path / name)
    return tmp_path / "a", tmp_path / "b"


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_children_serve_what_their_parent_serves_when_they_start(method, stores, tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    child = start(tmp_path / "program.py", method, *stores, command=[sys.executable])
    output, messages = child.communicate(timeout=240)
    assert output.splitlines() == ["a table", "b table", "data table"], messages


def test_none_goes_back_to_the_users_own_variable(stores, monkeypatch, serve):
    own, other = stores
    with monkeypatch.context() as patch:
        patch.setenv("CVTABLES_STORE", str(own))
        serve(other)
        serve(shipped_folder())
        with pytest.raises(cv.StoreError):
            serve(other / "absent")
        assert served_folder() == shipped_folder()
        serve(None)
        assert (served_folder(), os.environ["CVTABLES_STORE"]) == (own, str(own))


@pytest.mark.parametrize("kind", ERRORS)
def test_every_error_can_be_pickled(kind):
    if issubclass(kind, cv.MissingExtraError):
        error = kind("a plot", "plot", "matplotlib")
    else:
        error = kind("wrong", "k") if issubclass(kind, cv.InputError) else kind("wrong")
    error.add_note("while testing")
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))
