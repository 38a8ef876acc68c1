"""Two things that Daphne has no option for: limits on bodies, and an access log without keys."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from daphne import access, http_protocol

from apikeys.redaction import redact
from swim.core.bodies import MAX_BODY_BYTES
from swim.core.errors import ApiError, too_large, unavailable
from swim.web.gateway import BUSY, refusal

# A client that is still sending would get a reset in place of the 413, were we to close at once.
LINGER_SECONDS = 5
# An upload waits on disk, but is read into memory as it ends, before the gateway can refuse it.
MAX_HELD_BYTES = 3 * MAX_BODY_BYTES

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
        status, headers, body = refusal(error)
        lines = [f"HTTP/1.1 {status} {HTTPStatus(status).phrase}".encode(), b"Connection: close"]
        lines += [b"%s: %s" % header for header in headers]
        transport = self.channel.transport
        transport.write(b"\r\n".join([*lines, b"", body]))
        self.channel.callLater(LINGER_SECONDS, transport.abortConnection)


def _write_redacted_entry(self: object, *, request: str, **details: Any) -> None:
    _write_entry(self, request=redact(request), **details)


def harden_daphne() -> None:
    http_protocol.WebRequest = BoundedRequest
    access.AccessLogGenerator.write_entry = _write_redacted_entry
