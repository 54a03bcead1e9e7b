"""Progress of long work, and notices that explain a wait, on standard error."""

import contextlib
import logging
import math
import sys
import time
from collections.abc import Iterator
from contextvars import ContextVar

from cvtables_generators.work import Progress, unobserved

_LONG_SECONDS = 2.0

_wanted: ContextVar[bool | None] = ContextVar("progress", default=None)
_inside_bar: ContextVar[bool] = ContextVar("inside a progress bar", default=False)

# The settings of all open `showing_progress` blocks. A thread does not inherit the context of the
# code that starts it, so a notice from a worker thread follows the latest of these.
_open_settings: dict[object, bool] = {}


@contextlib.contextmanager
def showing_progress(wanted: bool) -> Iterator[None]:
    """Turn progress bars, and notices that explain a wait, on or off within a `with` block.

    They go to standard error. By default they are shown where that is a terminal, and notices
    (such as that of the first compilation) are shown in a notebook too.

    Parameters
    ----------
    wanted : bool
        Whether to show them.

    Returns
    -------
    context manager
        For a `with` statement.

    Examples
    --------
    >>> import cvtables as cv
    >>> with cv.showing_progress(False):
    ...     cv.kruskal_h.critical(0.05, sizes=(5, 5, 5)).value
    5.78
    """
    token, block = _wanted.set(wanted), object()
    _open_settings[block] = wanted
    try:
        yield
    finally:
        del _open_settings[block]
        _wanted.reset(token)


def notice(text: str) -> bool:
    """Explain a wait in one line, if progress is being shown. Returns whether it was written."""
    wanted = _wanted.get()
    if wanted is None:
        by_default = _on_terminal() or "ipykernel" in sys.modules
        wanted = [by_default, *_open_settings.copy().values()][-1]
    if wanted and sys.stderr is not None:
        print(text, file=sys.stderr, flush=True)
    return wanted


@contextlib.contextmanager
def watching(description: str, seconds: float) -> Iterator[Progress]:
    """A progress bar for work that is expected to take `seconds`, if that is long.

    Work inside it shows no bar of its own. Off a terminal, a line is written now and then instead.
    """
    terminal, wanted = _on_terminal(), _wanted.get()
    if seconds < _LONG_SECONDS or _inside_bar.get() or not (terminal if wanted is None else wanted):
        yield unobserved
        return
    token = _inside_bar.set(True)
    try:
        with (_bar if terminal else _lines)(description) as progress:
            yield progress
    finally:
        _inside_bar.reset(token)


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextlib.contextmanager
def _bar(description: str) -> Iterator[Progress]:
    import rich.console
    import rich.markup
    import rich.progress

    columns = (*rich.progress.Progress.get_default_columns(), rich.progress.TimeElapsedColumn())
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(
        *columns, console=console, transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(rich.markup.escape(description), total=1.0)
        yield lambda fraction: bar.update(task, completed=fraction)


@contextlib.contextmanager
def _lines(description: str) -> Iterator[Progress]:
    due = -math.inf

    def progress(fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            # Ever rarer, so that an hour's log stays short.
            due = time.monotonic() + _LONG_SECONDS + (time.monotonic() - start) / 4
            print(f"{description}: {fraction:.0%}", file=sys.stderr, flush=True)

    start = time.monotonic()
    progress(0.0)
    yield progress


class _CompileNotice(logging.Filter):
    """Explains the first wait for the compiler, which the generators log, once in a process."""

    told = False

    def filter(self, record: logging.LogRecord) -> bool:
        if not self.told:
            self.told = notice("Compiling the numerical kernels; later runs reuse them...")
        # The record goes on only to an application that has asked for records of its level.
        return logging.getLogger("cvtables_generators").isEnabledFor(record.levelno)


_compilations = logging.getLogger("cvtables_generators.jit")
_compilations.setLevel(logging.INFO)
_compilations.addFilter(_CompileNotice())
