"""Serve HTTP by running each whole Django request in one hop to a thread.

Django's own ASGI handler hops several times a request, and costs three times the CPU.
"""

import io
import sys
import time
from collections.abc import Awaitable, Callable, Mapping
from contextlib import AsyncExitStack
from functools import partial
from typing import Any
from urllib.parse import unquote_to_bytes

from django.core.handlers.wsgi import WSGIHandler
from django.http import HttpResponse

from apikeys.keys import TOKEN, presented_token
from apikeys.tiers import PUBLIC, TIERS
from swim.core import API_ROOT
from swim.core.addresses import client_address, is_trusted_proxy
from swim.core.bodies import MAX_BODY_BYTES
from swim.core.errors import ApiError, too_large
from swim.core.guards import priority
from swim.core.reading.paths import plain_path
from swim.web.server import request_counts
from swim.web.server.lanes import Answer, Lane
from swim.web.server.pacing import send_body

REQUEST_OVERHEAD_BYTES = 32 * 2**10
MAX_WAITING_SECONDS = 15
READING_POSTS = {f"{API_ROOT}/routes/resolve"}
THREADS_BY_PREFIX = {tier.prefix: tier.threads for tier in TIERS.values()}

Message = Mapping[str, Any]


class Gateway:
    def __init__(self, django: WSGIHandler) -> None:
        self.django = django
        # Writes wait for the write lock, and must not take every thread from the reads.
        self.reads, self.writes = Lane("read", 8), Lane("write", 3)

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
        lane = self.reads if _is_read(scope) else self.writes
        started = time.monotonic()

        async def reply(status: int, headers: list[tuple[bytes, bytes]], content: bytes) -> None:
            request_counts.note(lane.name, status, time.monotonic() - started)
            await send({"type": "http.response.start", "status": status, "headers": headers})
            await send_body(send, content)

        work = partial(self._read if lane is self.reads else self._run, scope, body)
        try:
            if len(body) > MAX_BODY_BYTES:
                raise too_large(MAX_BODY_BYTES)
            with lane.share_of(*_caller(scope)) as share:
                async with AsyncExitStack() as unread:
                    with lane.holding(share, len(body) + REQUEST_OVERHEAD_BYTES):
                        answering = share.answering(work, MAX_WAITING_SECONDS)
                        answer = await unread.enter_async_context(answering)
                    await reply(*answer)
        except ApiError as error:
            await reply(*refusal(error))

    def _read(self, scope: Message, body: bytearray) -> Answer:
        with priority.taking_turn():
            return self._run(scope, body)

    def _run(self, scope: Message, body: bytearray) -> Answer:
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
        if isinstance(response, HttpResponse):
            response.content = b""  # A response is in that cycle too.
        if response.status_code != 304 and not response.has_header("Content-Length"):
            headers.append((b"Content-Length", b"%d" % len(content)))
        return Answer(response.status_code, headers, content)


def refusal(error: ApiError) -> Answer:
    body = error.body()
    headers = {"Content-Type": "application/json", "Content-Length": str(len(body))}
    headers |= {"Access-Control-Allow-Origin": "*", **error.headers}
    return Answer(error.status, [(k.encode(), v.encode()) for k, v in headers.items()], body)


def _is_read(scope: Message) -> bool:
    return (
        scope["method"] in ("GET", "HEAD", "OPTIONS") or plain_path(scope["path"]) in READING_POSTS
    )


def _caller(scope: Message) -> tuple[str, int]:
    """Whose share a request takes, and its size. A false key gets one too, but only for a 401."""
    named = (b"authorization", b"x-api-key", b"x-forwarded-for")
    sent: dict[bytes, str] = {}
    for name, value in scope["headers"]:
        if name in named:
            sent[name] = ",".join(filter(None, (sent.get(name), value.decode("latin-1"))))
    authorization, in_header, forwarded = (sent.get(name, "") for name in named)
    token = presented_token(authorization, in_header)
    if scope["path"].startswith("/api/") and TOKEN.fullmatch(token):
        return token, THREADS_BY_PREFIX.get(token[: len(PUBLIC.prefix)], PUBLIC.threads)
    return client_address((scope.get("client") or [""])[0], forwarded), PUBLIC.threads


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
