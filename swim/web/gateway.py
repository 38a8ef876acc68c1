"""Serve HTTP by running each whole Django request in one hop to a thread.

Django's own ASGI handler hops several times a request, and costs three times the CPU.
"""

import asyncio
import io
import sys
import time
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple
from urllib.parse import unquote_to_bytes

from django.core.handlers.wsgi import WSGIHandler

from swim.core.addresses import is_trusted_proxy
from swim.core.bodies import MAX_BODY_BYTES
from swim.core.errors import ApiError, too_large, unavailable
from swim.web import request_counts

REQUEST_OVERHEAD_BYTES = 32 * 2**10
MAX_WAITING_BYTES = 64 * 2**20
MAX_WAITING_SECONDS = 15
BUSY = "The hub has too many requests waiting"

Message = Mapping[str, Any]


class Answer(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes


class Lane:
    """Threads, and the weight of the requests that run on them or wait for them."""

    def __init__(self, name: str, threads: int) -> None:
        self.name = name
        self.threads = ThreadPoolExecutor(threads, name)
        self.bytes = 0


class Gateway:
    def __init__(self, django: WSGIHandler) -> None:
        self.django = django
        # Writes wait for the write lock, and must not take every thread from the reads.
        self.reads, self.writes = Lane("read", 6), Lane("write", 3)

    async def __call__(
        self,
        scope: Message,
        receive: Callable[[], Awaitable[Message]],
        send: Callable[[Message], Awaitable[None]],
    ) -> None:
        body = bytearray()
        more = True
        while more and len(body) <= MAX_BODY_BYTES:
            message = await receive()
            if message["type"] == "http.disconnect":
                return
            body += message.get("body", b"")
            more = message.get("more_body", False)
        lane = self.reads if scope["method"] in ("GET", "HEAD", "OPTIONS") else self.writes
        started = time.monotonic()
        status, headers, content = await self._answer(lane, scope, body)
        request_counts.note(lane.name, status, time.monotonic() - started)
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": content})

    async def _answer(self, lane: Lane, scope: Message, body: bytearray) -> Answer:
        if len(body) > MAX_BODY_BYTES:
            return refusal(too_large(MAX_BODY_BYTES))
        weight = len(body) + REQUEST_OVERHEAD_BYTES
        if lane.bytes + weight > MAX_WAITING_BYTES:
            return refusal(unavailable(BUSY))
        lane.bytes += weight
        try:
            loop, deadline = asyncio.get_running_loop(), time.monotonic() + MAX_WAITING_SECONDS
            return await loop.run_in_executor(lane.threads, self._run, scope, body, deadline)
        finally:
            lane.bytes -= weight

    def _run(self, scope: Message, body: bytearray, deadline: float) -> Answer:
        if time.monotonic() > deadline:  # Or each in the queue would add its own wait for a lock.
            return refusal(unavailable(BUSY))
        headers: list[tuple[bytes, bytes]] = []

        def start_response(status: str, sent: list[tuple[str, str]], exc_info: Any = None) -> Any:
            headers.extend((name.encode(), value.strip().encode("latin-1")) for name, value in sent)

        environ = _environ(scope, body)
        # A request is a reference cycle, which would keep its body until the collector next runs.
        body.clear()
        with environ["wsgi.input"]:
            response = self.django(environ, start_response)
        try:
            content = b"".join(response)
        finally:
            response.close()
        if response.status_code != 304 and not response.has_header("Content-Length"):
            headers.append((b"Content-Length", b"%d" % len(content)))
        return Answer(response.status_code, headers, content)


def refusal(error: ApiError) -> Answer:
    body = error.body()
    headers = {"Content-Type": "application/json", "Content-Length": str(len(body))}
    headers |= {"Access-Control-Allow-Origin": "*", **error.headers}
    return Answer(error.status, [(k.encode(), v.encode()) for k, v in headers.items()], body)


def _environ(scope: Message, body: bytearray) -> dict[str, Any]:
    environ: dict[str, Any] = {}
    for name, value in scope["headers"]:
        key, text = f"HTTP_{name.decode().upper().replace('-', '_')}", value.decode("latin-1")
        separator = "; " if key == "HTTP_COOKIE" else ","
        environ[key] = environ[key] + separator + text if key in environ else text
    peer = (scope.get("client") or [""])[0]
    host, port = scope.get("server") or ("localhost", 80)
    secured = environ.get("HTTP_X_FORWARDED_PROTO") == "https" and is_trusted_proxy(peer)
    return environ | {
        "REQUEST_METHOD": scope["method"],
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "CONTENT_TYPE": environ.get("HTTP_CONTENT_TYPE", ""),
        "CONTENT_LENGTH": str(len(body)),
        "REMOTE_ADDR": peer,
        "SERVER_NAME": host,
        "SERVER_PORT": str(port),
        "wsgi.url_scheme": "https" if secured else scope["scheme"],
        "wsgi.input": io.BytesIO(body),
        "wsgi.errors": sys.stderr,
    }
