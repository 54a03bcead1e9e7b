"""A route whose work is long but takes no processor time, for the tests of the queues."""

import os
import tempfile
import time
from pathlib import Path

from cvtables.service.exchange import Route, Work

ADDED = "from cvtables.service.routes import ROUTES; from tests.service.sleeping import ROUTE; "
ADDED += "ROUTES.append(ROUTE)"


def work(request):
    return Work(10, _sleep)


def _sleep():
    """It leaves a file that names its process."""
    Path(tempfile.gettempdir(), f"{os.getpid()}.sleeping").touch()
    time.sleep(600)


ROUTE = Route("GET", "/sleep", work=work)
