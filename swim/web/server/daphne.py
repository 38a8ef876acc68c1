"""What Daphne has no option for: limits on bodies and connections, and a log without keys."""

import asyncio
import selectors
from collections.abc import Callable
from http import HTTPStatus
from typing import Any
from weakref import WeakSet

from daphne import access, http_protocol
from twisted.internet.protocol import Protocol

from apikeys.redaction import redact
from swim.core.bodies import MAX_BODY_BYTES
from swim.core.errors import ApiError, too_large, unavailable
from swim.web.server.gateway import refusal
from swim.web.server.lanes import BUSY

# A client that is still sending would get a reset in place of the 413, were we to close at once.
LINGER_SECONDS = 5
# An upload waits on disk, but is read into memory as it ends, before the gateway can refuse it.
MAX_HELD_BYTES = 3 * MAX_BODY_BYTES
# Windows has only select(), which fails past 512 sockets and takes the process with it.
SELECT_CONNECTIONS = 450
SELECT_REFUSALS = 40  # Further connections that are told so. Any more are just closed.

_build_protocol: Callable[..., Any] = http_protocol.HTTPFactory.buildProtocol
_transports: WeakSet[Any] = WeakSet()
_write_entry: Callable[..., None] = access.AccessLogGenerator.write_entry


class BoundedRequest(http_protocol.WebRequest):
    """Daphne stores a whole body before the application sees it, so the limit has to be here."""

    received = 0
    refused = False
    held: dict[object, int] = {}  # The size of each body in memory, by its request.

    def gotLength(self, length: int | None) -> None:
        super().gotLength(length)
        if length is not None and length > MAX_BODY_BYTES:
            self._refuse(too_large(MAX_BODY_BYTES))

    def handleContentChunk(self, data: bytes) -> None:
        self.received += len(data)
        if self.received > MAX_BODY_BYTES and not self.refused:
            self._refuse(too_large(MAX_BODY_BYTES))
        if not self.refused:
            super().handleContentChunk(data)

    def requestReceived(self, command: bytes, path: bytes, version: bytes) -> None:
        if self.received and not self.refused:
            self._make_room()
        if self.refused:
            self.channel.transport.loseConnection()
        else:
            # Django reads forms itself. Twisted's own reading would block the event loop.
            self._parsePOSTFormSubmission = False
            super().requestReceived(command, path, version)

    def _make_room(self) -> None:
        for request in list(self.held):
            known = self.server.connections.get(request)
            if known is None or "disconnected" in known:  # Answered, lost, or now a socket.
                del self.held[request]
        if self.received + sum(self.held.values()) > MAX_HELD_BYTES:
            self._refuse(unavailable(BUSY))
        else:
            self.held[self] = self.received

    def _refuse(self, error: ApiError) -> None:
        self.refused = True
        _refuse(self.channel.transport, error)


class _TurnedAway(Protocol):
    def connectionMade(self) -> None:
        cause = f"The hub has the {SELECT_CONNECTIONS} connections that this platform allows"
        _refuse(self.transport, unavailable(cause))


def _refuse(transport: Any, error: ApiError) -> None:
    status, headers, body = refusal(error)
    lines = [f"HTTP/1.1 {status} {HTTPStatus(status).phrase}".encode(), b"Connection: close"]
    lines += [b"%s: %s" % header for header in headers]
    transport.write(b"\r\n".join([*lines, b"", body]))
    asyncio.get_running_loop().call_later(LINGER_SECONDS, transport.abortConnection)


def _build_within_select(factory: object, address: object) -> Any:
    count = sum(getattr(transport, "connected", True) for transport in _transports)
    if count >= SELECT_CONNECTIONS + SELECT_REFUSALS:
        return None
    protocol = _build_protocol(factory, address) if count < SELECT_CONNECTIONS else _TurnedAway()
    connect = protocol.makeConnection

    def counted(transport: Any) -> None:
        _transports.add(transport)
        connect(transport)

    protocol.makeConnection = counted  # type: ignore[method-assign]
    return protocol


def _write_redacted_entry(self: object, *, request: str, **details: Any) -> None:
    _write_entry(self, request=redact(request), **details)


def harden_daphne() -> None:
    http_protocol.WebRequest = BoundedRequest
    access.AccessLogGenerator.write_entry = _write_redacted_entry
    if issubclass(selectors.DefaultSelector, selectors.SelectSelector):
        http_protocol.HTTPFactory.buildProtocol = _build_within_select
