"""WebSocket clients light enough that ten thousand of them do not hide the server's time."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from typing import Any

import msgspec

from swim.core import API_ROOT

TEXT, PING, PONG = 1, 9, 10
PATIENCE_SECONDS = 300
OPENED_TOGETHER = 40  # Under Daphne's listen backlog.
EVENTS = ["flight.created", "flight.deleted", "flight.departed", "flight.arrived", "oooi.*"]

Hear = Callable[["Listener", bytes], None]


class Listener(asyncio.Protocol):
    """Subscribes, and then passes each message to `hear`."""

    def __init__(self, key: str, subscription: dict[str, Any], hear: Hear) -> None:
        self.key, self.subscription, self.hear = key, subscription, hear
        self.subscribed: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.is_lost = False
        self._is_upgraded = False
        self._unread = b""

    def connection_made(self, transport: Any) -> None:
        self.transport = transport
        transport.write(
            f"GET {API_ROOT}/ws?api_key={self.key} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n".encode()
        )

    def connection_lost(self, error: Exception | None) -> None:
        self.is_lost = True
        if not self.subscribed.done():
            self.subscribed.set_exception(ConnectionError("The server refused a socket"))

    def data_received(self, data: bytes) -> None:
        data, start = self._unread + data, 0
        if not self._is_upgraded and b"\r\n\r\n" in data:
            self._is_upgraded, data = True, data.partition(b"\r\n\r\n")[2]
            self._send(TEXT, msgspec.json.encode({"action": "subscribe", **self.subscription}))
        while self._is_upgraded and start + 2 <= len(data):
            size = data[start + 1]
            body = start + 2 + {126: 2, 127: 8}.get(size, 0)
            end = body + (size if size < 126 else int.from_bytes(data[start + 2 : body]))
            if end > len(data):
                break
            self._take(data[start] & 0x0F, data[body:end])
            start = end
        self._unread = data[start:]

    def _take(self, opcode: int, payload: bytes) -> None:
        if opcode == PING:
            self._send(PONG, payload)
        elif opcode == TEXT and self.subscribed.done():
            self.hear(self, payload)
        elif opcode == TEXT and b'"subscribed"' in payload:
            self.subscribed.set_result(None)

    def _send(self, opcode: int, payload: bytes) -> None:
        size = len(payload)
        length = bytes([0x80 | size]) if size < 126 else b"\xfe" + size.to_bytes(2)
        self.transport.write(bytes([0x80 | opcode]) + length + bytes(4) + payload)  # A zero mask.


@asynccontextmanager
async def listening(
    port: int, key: str, subscriptions: Sequence[dict[str, Any]], hear: Hear
) -> AsyncIterator[list[Listener]]:
    listeners: list[Listener] = []

    async def listen(subscription: dict[str, Any]) -> None:
        listener = Listener(key, subscription, hear)
        await asyncio.get_running_loop().create_connection(lambda: listener, "127.0.0.1", port)
        listeners.append(listener)
        await listener.subscribed

    try:
        async with asyncio.timeout(PATIENCE_SECONDS):
            for first in range(0, len(subscriptions), OPENED_TOGETHER):
                await asyncio.gather(*map(listen, subscriptions[first : first + OPENED_TOGETHER]))
        yield listeners
    finally:
        for listener in listeners:
            listener.transport.abort()


async def until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"A message did not arrive in {PATIENCE_SECONDS} s")
        await asyncio.sleep(0.02)
