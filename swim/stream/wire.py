"""Write to one of Daphne's sockets at its reader's pace. ASGI's `send` has no backpressure.

All that the stream knows of Daphne, Autobahn and Twisted is here, pinned by test_readers.py.
"""

import asyncio
import socket
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from twisted.internet.abstract import FileDescriptor
from twisted.internet.tcp import Port

from swim.stream.messages import Batch, StreamError

MAX_WAITING_BYTES = 8 * 2**20
KERNEL_UNSENT_BYTES = 128 * 2**10
ACCEPTS_PER_TURN = 20


def pace_accepts() -> None:
    """Twisted would accept a whole burst at once, and its handshakes would hold up the loop."""
    fixed = property(lambda port: ACCEPTS_PER_TURN, lambda port, wanted: None)
    Port.numberAccepts = fixed  # type: ignore


class Wire:
    """Chunks wait here, where sockets share them, and not in Twisted, which copies them."""

    messages_sent_by_all = 0

    def __init__(self, send: object) -> None:
        if not isinstance(send, partial):
            raise ImproperlyConfigured("The stream needs Daphne's own `send`, with no middleware")
        self._protocol: Any = send.args[0]
        self._transport = self._protocol.transport
        self._is_plain = isinstance(self._transport, FileDescriptor)  # Not Daphne's own TLS.
        self._waiting: deque[bytes] = deque()
        self._waiting_bytes = 0
        self._is_paused = False
        self._room: asyncio.Future[None] | None = None
        self.messages_sent = 0
        # Daphne would close every socket after a day, with 1000.
        self._protocol.server.websocket_timeout = -1
        if self.is_open:
            self._transport.unregisterProducer()  # The HTTP channel that was upgraded.
            self._transport.registerProducer(self, True)
            # Or the kernel would hold megabytes for a slow reader, with pings behind them.
            with suppress(AttributeError, OSError):
                option = socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT
                self._transport.getHandle().setsockopt(*option, KERNEL_UNSENT_BYTES)

    @property
    def is_open(self) -> bool:
        return bool(self._protocol.state == self._protocol.STATE_OPEN)

    def send(self, batch: Batch) -> None:
        if not batch.messages or not self.is_open:
            return
        if self._waiting_bytes > MAX_WAITING_BYTES:
            text = f"Over {MAX_WAITING_BYTES // 2**20} MB wait unread. Connect again, and resume."
            self.close(StreamError("SLOW_READER", text))
            return
        self.messages_sent += batch.messages
        Wire.messages_sent_by_all += batch.messages
        for chunk in batch.chunks:
            if self._is_paused:
                self._waiting.append(chunk)
                self._waiting_bytes += len(chunk)
            else:
                self._write(chunk)

    def close(self, error: StreamError) -> None:
        """Drop what waits and say why. Autobahn aborts a second later if the reader is silent."""
        self.stopProducing()
        if self.is_open:
            self._write(*error.as_message().chunks)
            self._protocol.sendClose(error.close_code, error.code)

    async def room(self) -> None:
        """Wait until the reader has taken nearly all that was sent."""
        if self._is_paused:
            self._room = asyncio.get_running_loop().create_future()
            await self._room

    @contextmanager
    def patience(self) -> Iterator[None]:
        """Set no deadline for a pong: the ping is behind all that the reader has yet to read."""
        protocol = self._protocol
        seconds, protocol.autoPingTimeout = protocol.autoPingTimeout, 0
        if protocol.autoPingTimeoutCall:
            protocol.autoPingTimeoutCall.cancel()
            protocol.autoPingTimeoutCall = None
        try:
            yield
        finally:
            protocol.autoPingTimeout = seconds

    def stop_reading(self, seconds: float) -> None:
        self._transport.pauseProducing()
        asyncio.get_running_loop().call_later(seconds, self._transport.resumeProducing)

    def _write(self, chunk: bytes) -> None:
        transport = self._transport
        if self._is_plain and not (transport.dataBuffer or transport._tempDataLen):
            # Twisted would first ask the loop whether it may write, at several times the cost.
            written = transport.writeSomeData(chunk)
            chunk = chunk[written:] if isinstance(written, int) else chunk
        if chunk:
            transport.write(chunk)

    # Twisted's IPushProducer.

    def pauseProducing(self) -> None:
        self._is_paused = True

    def resumeProducing(self) -> None:
        self._is_paused = False
        while self._waiting and not self._is_paused and self.is_open:
            chunk = self._waiting.popleft()
            self._waiting_bytes -= len(chunk)
            self._write(chunk)
        if not self._is_paused and self._room and not self._room.done():
            self._room.set_result(None)

    def stopProducing(self) -> None:
        self._waiting.clear()
        self._waiting_bytes = 0
