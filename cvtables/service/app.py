"""The one path that every request takes: limits on its size, its route, and headers for caching."""

import asyncio
import contextlib
import hashlib
from collections.abc import AsyncIterator

from starlette import requests, routing
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.responses import Response

from cvtables.errors import CvtablesError
from cvtables.messages import speaking
from cvtables.service.exchange import HttpError, Refusal, Reply, Request, Route, json_reply, refusal
from cvtables.service.limits import BODY_BYTES, BODY_SECONDS, HELD_BYTES, QUERY_BYTES, Limits
from cvtables.service.pool import Pool
from cvtables.service.routes import ROUTES

_HEADERS = {
    # A table or a plot that is opened as a document has its own styles, and needs nothing else.
    "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}
# An answer changes only with the release or the store. After an hour its ETag is checked.
_CACHED_HEADERS = _HEADERS | {"cache-control": "public, max-age=3600"}


def create_app(limits: Limits) -> Starlette:
    """The application. Its worker processes start on first need, and end with it."""
    service = _Service(limits)

    @contextlib.asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        with contextlib.closing(service.pool):
            yield

    routes = [service.bound(route) for route in ROUTES]
    return Starlette(
        routes=routes, lifespan=lifespan, exception_handlers={HTTPException: _no_route}
    )


class _Service:
    """What all requests share: the limits, the workers, and the memory that bodies take."""

    def __init__(self, limits: Limits) -> None:
        self.pool = Pool(limits)
        self._limits = limits
        self._held_bytes = 0

    def bound(self, route: Route) -> routing.Route:
        async def endpoint(http: requests.Request) -> Response:
            try:
                with speaking("http"):
                    reply = await self._reply(route, http)
            except CvtablesError as error:
                reply = refusal(error)
            except asyncio.CancelledError:  # the server would otherwise answer 500
                reply = refusal(HttpError(503, "the server is stopping", retry_after=5))
            return _response(http, reply)

        return routing.Route(route.path, endpoint, methods=[route.method])

    async def _reply(self, route: Route, http: requests.Request) -> Reply:
        query = http.scope["query_string"]
        if len(query) > QUERY_BYTES:
            raise HttpError(414, f"the query is longer than the limit of {QUERY_BYTES:,} bytes")
        posted = route.method == "POST"
        size = _greatest_size(http) if posted else 0
        if self._held_bytes + size > HELD_BYTES:
            raise HttpError(503, "the server is busy with other uploads", retry_after=2)
        self._held_bytes += size
        try:
            body = await _body(http) if posted else b""
            content_type = http.headers.get("content-type", "") if posted else ""
            name = http.path_params.get("name", "")
            request = Request(name, query, body, content_type, self._limits)
            reply = route.at_once(request) if route.at_once else None
            return reply or await self._while_connected(route, request, http)
        finally:
            self._held_bytes -= size

    async def _while_connected(
        self, route: Route, request: Request, http: requests.Request
    ) -> Reply:
        """The reply of a worker. If the client leaves first, the work is cancelled."""
        assert route.work is not None
        answer = asyncio.create_task(self.pool.perform(route.work, request))
        departure = asyncio.create_task(_departure(http))
        try:
            await asyncio.wait([answer, departure], return_when=asyncio.FIRST_COMPLETED)
            return answer.result() if answer.done() else refusal(HttpError(408, "the client left"))
        finally:
            answer.cancel()
            departure.cancel()


async def _departure(http: requests.Request) -> None:
    while (await http.receive())["type"] != "http.disconnect":
        pass


def _greatest_size(http: requests.Request) -> int:
    chunked = "transfer-encoding" in http.headers
    size = BODY_BYTES if chunked else int(http.headers.get("content-length", BODY_BYTES))
    _require_small(size)
    return size


def _require_small(size: int) -> None:
    if size > BODY_BYTES:
        raise HttpError(413, f"the body is past the limit of {BODY_BYTES / 1e6:g} MB", "data")


async def _body(http: requests.Request) -> bytes:
    """A chunked body declares no length, so the bytes are counted as they come."""
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in http.stream():
                body += chunk
                _require_small(len(body))
    except (TimeoutError, requests.ClientDisconnect):
        raise HttpError(408, f"the body did not arrive within {BODY_SECONDS} seconds") from None
    return bytes(body)


def _response(http: requests.Request, reply: Reply) -> Response:
    """An answer to GET may be cached, and is not sent again to a client that holds it."""
    if reply.status != 200 or http.method == "POST":
        return Response(reply.body, reply.status, {**_HEADERS, **reply.headers}, reply.media_type)
    tag = f'"{hashlib.blake2b(reply.body, digest_size=12).hexdigest()}"'
    headers = {**_CACHED_HEADERS, **reply.headers, "etag": tag}
    for name, value in http.scope["headers"]:
        if name == b"if-none-match" and (tag.encode() in value or value == b"*"):
            return Response(None, 304, headers)
    return Response(reply.body, 200, headers, reply.media_type)


async def _no_route(http: requests.Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    headers = error.headers or {}
    allowed = headers.get("Allow")
    message = f"this route takes {allowed}" if allowed else "no such route; see /openapi.json"
    return _response(http, json_reply(Refusal(message, None), error.status_code, headers))
