"""Runs the application on uvicorn, in one process or several."""

import asyncio
import dataclasses
import json
import os
import signal
import socket
import sys
from typing import Any

import uvicorn
from starlette.applications import Starlette
from uvicorn.protocols.http.auto import AutoHTTPProtocol

from cvtables.errors import InputError
from cvtables.service import snapshot
from cvtables.service.app import create_app
from cvtables.service.exchange import HttpError, refusal
from cvtables.service.limits import HEADER_SECONDS, Limits
from cvtables.service.worker import when_orphaned

_LIMITS_VARIABLE = "CVTABLES_SERVICE_LIMITS"  # uvicorn's processes inherit only the environment
_STOPPING_SECONDS = 2  # for replies under way


def serve(host: str, port: int, workers: int, limits: Limits) -> None:
    """Serve until interrupted, in `workers` server processes."""
    port = _free_port(host, port)
    with snapshot.taken():
        os.environ[_LIMITS_VARIABLE] = json.dumps(dataclasses.asdict(limits))
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its buffers would count against workers' memory
        # uvicorn raises the signal again once it has stopped. The snapshot must still be removed.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        uvicorn.run(
            f"{__name__}:{configured_app.__name__}",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            http=HeaderTimeoutProtocol,
            access_log=False,
            ws="none",
            timeout_graceful_shutdown=_STOPPING_SECONDS,
        )


def configured_app() -> Starlette:
    """The application of one server process."""
    when_orphaned(lambda: os.kill(os.getpid(), signal.SIGTERM))
    snapshot.load()
    return create_app(Limits(**json.loads(os.environ[_LIMITS_VARIABLE])))


class HeaderTimeoutProtocol(AutoHTTPProtocol):  # type: ignore[valid-type, misc]
    """Closes a connection on which the headers of the next request do not arrive in time.

    uvicorn's own timer covers only silence after an answer, and one byte stops it.
    """

    _timer: asyncio.TimerHandle

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._timer = self.loop.call_later(HEADER_SECONDS, self._time_out)

    def on_response_complete(self) -> None:
        super().on_response_complete()
        self._timer.cancel()
        self._timer = self.loop.call_later(HEADER_SECONDS, self._time_out)

    def connection_lost(self, error: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(error)

    def _time_out(self) -> None:
        if self.transport.is_closing() or (self.cycle and not self.cycle.response_complete):
            return
        late = HttpError(408, f"the headers did not arrive within {HEADER_SECONDS} seconds")
        self.transport.write(
            b"HTTP/1.1 408 Request Timeout\r\ncontent-type: application/json\r\n"
            b"connection: close\r\n\r\n" + refusal(late).body
        )
        self.transport.close()


def _free_port(host: str, port: int) -> int:
    """Tried here, so that a failure is one line and not a log. Port 0 becomes a free one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except (OSError, TypeError, ValueError) as error:
        cause = str(getattr(error, "strerror", None) or error).split(" (while")[0]
        raise InputError(
            f"cannot listen on {host}:{port}: {cause}; choose another --host or --port", "port"
        ) from None
