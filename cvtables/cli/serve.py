"""`cvtables serve`."""

import importlib.util
import math

import click

from cvtables.cli.options import STORE
from cvtables.errors import InputError, MissingExtraError
from cvtables.service.limits import Limits

_POSITIVE = click.FloatRange(0, 1e5, min_open=True)


@click.command("serve", params=[STORE], context_settings={"show_default": True})
@click.option("--host", default="127.0.0.1", help="0.0.0.0 opens it to other machines.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="0 takes a free one.")
@click.option("--workers", type=click.IntRange(1, 256), default=1, help="Server processes.")
@click.option(
    "--jobs",
    type=click.IntRange(1, 256),
    default=Limits.jobs,
    help="Long computations at once, in each server process.",
)
@click.option(
    "--max-seconds", type=_POSITIVE, default=Limits.seconds, help="Estimated time of one request."
)
@click.option(
    "--max-gb", type=_POSITIVE, default=Limits.bytes / 1e9, help="Estimated memory of one request."
)
def command(
    host: str, port: int, workers: int, jobs: int, max_seconds: float, max_gb: float
) -> None:
    """Serve the HTTP API and the web page."""
    if not all(map(importlib.util.find_spec, ("pydantic", "starlette", "uvicorn"))):
        raise MissingExtraError("cvtables serve", "serve", 'pydantic starlette "uvicorn[standard]"')
    if math.isnan(max_seconds + max_gb):
        raise InputError("--max-seconds and --max-gb must be numbers; got nan")
    if not host:  # as from an unset variable; the socket would take it for every address
        raise InputError("--host is empty; use 127.0.0.1, or 0.0.0.0 for every address", "host")
    from cvtables.service.server import serve

    serve(host, port, workers, Limits(max_seconds, max_gb * 1e9, jobs))
