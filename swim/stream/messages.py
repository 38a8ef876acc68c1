"""Messages as WebSocket frames, encoded once however many sockets get them."""

import struct
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any, NamedTuple

import msgspec

from swim.core.events import event_timestamp

CHUNK_BYTES = 64 * 1024
FINAL_TEXT_FRAME = 0x81
# The errors that end a socket. Never 1000 or 1001, after which clients do not reconnect.
CLOSE_CODES = {
    "AUTH_FAILED": 4001,
    "CONNECTION_LIMIT": 4002,
    "SERVICE_UNAVAILABLE": 4003,
    "SLOW_READER": 4004,
    "LOG_GAP": 4005,
}


class Batch(NamedTuple):
    """Messages on their way out. No frame is split between two chunks."""

    chunks: tuple[bytes, ...]
    messages: int


class StreamError(Exception):
    def __init__(self, code: str, text: str, close_code: int | None = None) -> None:
        super().__init__(text)
        self.code = code
        self.close_code = close_code or CLOSE_CODES.get(code)

    def as_message(self) -> Batch:
        return reply("error", code=self.code, message=str(self))


def unavailable(cause: str) -> StreamError:
    return StreamError("SERVICE_UNAVAILABLE", f"{cause}. Connect again, and resume.")


def log_gap() -> StreamError:
    text = "The log no longer holds this socket's next event. Connect again, and resume."
    return StreamError("LOG_GAP", text)


def message(type_: str, data: Any, /, **beside: Any) -> Batch:
    return Batch((frame(encode(type_, data, **beside)),), 1)


def reply(type_: str, /, **fields: Any) -> Batch:
    """Some clients read a reply's fields at the top level, and others in `data`."""
    return message(type_, fields, **fields)


def encode(type_: str, data: Any, /, **beside: Any) -> bytes:
    timestamp = event_timestamp(datetime.now(UTC))
    return msgspec.json.encode({"type": type_, "timestamp": timestamp, **beside, "data": data})


def frame(text: bytes) -> bytes:
    """RFC 6455, section 5.2. A server does not mask, so a frame is the same for every socket."""
    size = len(text)
    if size < 126:
        return struct.pack("!BB", FINAL_TEXT_FRAME, size) + text
    if size < 2**16:
        return struct.pack("!BBH", FINAL_TEXT_FRAME, 126, size) + text
    return struct.pack("!BBQ", FINAL_TEXT_FRAME, 127, size) + text


def unframed(framed: bytes) -> bytes:
    return framed[{126: 4, 127: 10}.get(framed[1], 2) :]


def batch(frames: list[bytes]) -> Batch:
    return Batch(tuple(b"".join(run) for run in runs(frames, CHUNK_BYTES)), len(frames))


def runs(pieces: Iterable[bytes], most_bytes: int) -> Iterator[list[bytes]]:
    """Group pieces in order, with room for a separator after each."""
    run: list[bytes] = []
    size = 0
    for piece in pieces:
        if run and size + len(piece) > most_bytes:
            yield run
            run, size = [], 0
        run.append(piece)
        size += len(piece) + 1
    if run:
        yield run
