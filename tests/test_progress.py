import logging
import math
import sys
import threading

import pytest

import cvtables as cv
from cvtables.progress import watching
from tests.processes import start

LOG = logging.getLogger("cvtables_generators.jit")


def compile_in_a_thread():
    thread = threading.Thread(target=LOG.info, args=["compiling"])
    thread.start()
    thread.join()


@pytest.fixture
def notices(monkeypatch, capsys):
    monkeypatch.setattr(LOG.filters[0], "told", False)
    return lambda: capsys.readouterr().err.count("Compiling")


@pytest.mark.parametrize("compile", [lambda: LOG.info("compiling"), compile_in_a_thread])
@pytest.mark.parametrize("terminal", [False, True])
def test_the_notice_follows_showing_progress_and_comes_once(
    compile, terminal, notices, monkeypatch
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with cv.showing_progress(False):
        compile()
    assert notices() == 0
    compile()
    assert notices() == terminal
    with cv.showing_progress(True):
        compile()
        compile()
    assert notices() == (not terminal)


def test_work_inside_a_bar_shows_the_notice_but_no_bar(notices, capsys):
    with cv.showing_progress(True), watching("outer", math.inf):
        with watching("inner", math.inf):
            assert capsys.readouterr().err == "outer: 0%\n"
        LOG.info("compiling")
    assert notices() == 1


def test_an_applications_log_gets_compilations_only_if_it_asks(caplog):
    LOG.info("unasked")
    with caplog.at_level(logging.INFO):
        LOG.info("asked")
    assert caplog.messages == ["asked"]


def test_a_real_compilation_is_announced():
    program = """
import cvtables as cv
from cvtables_generators.jit import kernel
def twice(x): return 2 * x
twice.__module__ = "cvtables_generators.example"
with cv.showing_progress(True): print(kernel(twice)(2))
"""
    output, messages = start("-c", program, command=[sys.executable]).communicate(timeout=240)
    assert (output, messages.count("Compiling")) == ("4\n", 1), messages
