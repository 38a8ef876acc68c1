"""Two things that Daphne has no option for: a limit on bodies, and an access log without keys."""

from collections.abc import Callable
from typing import Any

from daphne import access, http_protocol

from apikeys.redaction import redact
from swim.core.errors import too_large
from swim.web.gateway import MAX_BODY_BYTES, refusal

# A client that is still sending would get a reset in place of the 413, were we to close at once.
LINGER_SECONDS = 5

_write_entry: Callable[..., None] = access.AccessLogGenerator.write_entry


class BoundedRequest(http_protocol.WebRequest):
    """Daphne stores a whole body before the application sees it, so the limit has to be here."""

    received = 0
    refused = False

    def gotLength(self, length: int | None) -> None:
        super().gotLength(length)
        if length is not None and length > MAX_BODY_BYTES:
            self._refuse()

    def handleContentChunk(self, data: bytes) -> None:
        self.received += len(data)
        if self.received > MAX_BODY_BYTES and not self.refused:
            self._refuse()
        if not self.refused:
            super().handleContentChunk(data)

    def requestReceived(self, command: bytes, path: bytes, version: bytes) -> None:
        if self.refused:
            self.channel.transport.loseConnection()
        else:
            # Django reads forms itself. Twisted's own reading would block the event loop.
            self._parsePOSTFormSubmission = False
            super().requestReceived(command, path, version)

    def _refuse(self) -> None:
        self.refused = True
        _, headers, body = refusal(too_large(MAX_BODY_BYTES))
        lines = [b"HTTP/1.1 413 Content Too Large", b"Connection: close"]
        lines += [b"%s: %s" % header for header in headers]
        transport = self.channel.transport
        transport.write(b"\r\n".join([*lines, b"", body]))
        self.channel.callLater(LINGER_SECONDS, transport.abortConnection)


def _write_redacted_entry(self: object, *, request: str, **details: Any) -> None:
    _write_entry(self, request=redact(request), **details)


def harden_daphne() -> None:
    http_protocol.WebRequest = BoundedRequest
    access.AccessLogGenerator.write_entry = _write_redacted_entry
