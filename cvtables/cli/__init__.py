"""The `cvtables` command."""

import atexit
import contextlib
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

import click

from cvtables.cli.options import STORE
from cvtables.errors import CvtablesError, StoreError
from cvtables.messages import speaking, unknown_name
from cvtables.progress import showing_progress
from cvtables.version import __version__

_COMMANDS = (
    "lookup", "pvalue", "table", "book", "paper", "families", "compare", "simulate", "sample-size",
    "generate", "verify", "serve",
)  # fmt: skip


class _Commands(click.Group):
    """Each command is the `command` of its own module, which is imported only when it is used."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            raise unknown_name("command", cmd_name, _COMMANDS, "command")
        module = importlib.import_module(f"cvtables.cli.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command


@click.group(
    cls=_Commands, params=[STORE], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__)
def cvtables() -> None:
    """Critical values for multiple comparisons."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status: 2 for bad input, and 1 for any other failure."""
    try:
        with showing_progress(True), speaking("command line"):
            status = cvtables.main(arguments, "cvtables", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.ClickException as error:
        return _fail(error.format_message(), error.exit_code)
    except CvtablesError as error:
        return _fail(str(error), 1 if isinstance(error, StoreError) else 2)
    except (click.Abort, KeyboardInterrupt):
        return _fail("interrupted", 130)
    except BrokenPipeError:
        return 1
    except OSError as error:
        return _fail(str(error), 1)
    return status if isinstance(status, int) else 0


def main() -> None:
    # numba makes many objects and little garbage. Sweeping them as they load, and again at exit,
    # would be a third of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Tables hold α and ∞, which the encoding that Windows gives a pipe may lack.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status = run()
    if status:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        # Python's own last flush would report a closed pipe or a full disk a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


def _fail(message: str, status: int) -> int:
    printable = "".join(c if c.isprintable() else " " for c in message)
    click.echo(f"cvtables: {printable}", err=True)
    return status
