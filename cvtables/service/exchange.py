"""Routes, requests and replies as plain values, which can pass between processes."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pydantic_core import to_json

from cvtables.errors import CvtablesError, InputError, MissingExtraError, StoreError, TooCostlyError
from cvtables.results import jsonable
from cvtables.service.limits import Limits

JSON_TYPE = "application/json"

Schema = dict[str, Any]


class Request(NamedTuple):
    """What a client sent, and the `limits` that it is held to. `name` is the end of its path."""

    name: str = ""
    query: bytes = b""
    body: bytes = b""
    content_type: str = ""
    limits: Limits = Limits()


class Reply(NamedTuple):
    """An answer or a refusal, with any headers of its own."""

    body: bytes
    media_type: str = JSON_TYPE
    status: int = 200
    headers: Mapping[str, str] = {}


@dataclass(frozen=True)
class Work:
    """A request that has been checked, with the estimated `seconds` that `run` will take."""

    seconds: float
    run: Callable[[], Reply]


@dataclass(frozen=True)
class Route:
    """One address: how it is answered, and how OpenAPI describes it.

    Parameters
    ----------
    method, path : str
        The path may end in "{name}". In the description, that stands for each family.
    summary : str
        What it gives. A route without a summary belongs to the web page, and is not described.
    at_once : callable, optional
        Runs in the server's own process, and so must be instant. It gives the reply, or None to
        leave the request to `work`.
    work : callable, optional
        Runs in a worker process. It checks the request and estimates its time.
    result : type
        The type of its JSON answer. `media_types` are those of its other formats.
    query : callable, optional
        Gives the descriptions of its parameters; if the path has a name, for a given family, and
        None where that family lacks the route.
    body : callable, optional
        Gives the description of its body in each media type.
    failing : str, optional
        What a 503 means, if it then still gives its `result` and not a refusal.
    """

    method: Literal["GET", "POST"]
    path: str
    summary: str = ""
    at_once: Callable[[Request], Reply | None] | None = None
    work: Callable[[Request], Work] | None = None
    result: Any = dict
    media_types: Iterable[str] = ()
    query: Callable[..., list[Schema] | None] | None = None
    body: Callable[[], Schema] | None = None
    failing: str = ""


@dataclass(frozen=True)
class Refusal:
    """The cause of a refusal, and the parameter that is to blame if there is one."""

    error: str
    parameter: str | None

    @classmethod
    def of(cls, error: Exception) -> "Refusal":
        return cls(str(error), getattr(error, "parameter", None))


class HttpError(InputError):
    """A refusal with a status of its own. If its cause will pass, it says in how many seconds."""

    def __init__(
        self, status: int, message: str, parameter: str | None = None, retry_after: int = 0
    ) -> None:
        super().__init__(message, parameter)
        self.status = status
        self.retry_after = retry_after


def json_reply(value: Any, status: int = 200, headers: Mapping[str, str] = {}) -> Reply:
    """`value` may hold dataclasses. Infinity is written as "inf"."""
    return Reply(to_json(jsonable(value)), JSON_TYPE, status, headers)


def file_reply(content: str | bytes, media_type: str, name: str) -> Reply:
    body = content.encode() if isinstance(content, str) else content
    return Reply(body, media_type, headers={"content-disposition": f'inline; filename="{name}"'})


def refusal(error: CvtablesError) -> Reply:
    """The reply for an error, with the status that fits its kind."""
    if isinstance(error, StoreError):  # its message holds a path on the server
        logging.getLogger(__name__).error("%s", error)
        error = HttpError(503, "the server cannot read its store; its log says why")
    status, headers = 400, {}
    if isinstance(error, HttpError):
        status = error.status
        headers = {"retry-after": str(error.retry_after)} if error.retry_after else {}
    elif isinstance(error, TooCostlyError):
        status = 422
    elif isinstance(error, MissingExtraError):  # for the format of the answer, or of the body
        status = 406 if error.extra == "plot" else 415
    return json_reply(Refusal.of(error), status, headers)
