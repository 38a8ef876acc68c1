"""Send a long reply at its reader's pace. Daphne would copy all of it into a buffer at once."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any

PIECE_BYTES = 256 * 2**10
MAX_STALL_SECONDS = 60

Send = Callable[[Mapping[str, Any]], Awaitable[None]]


class _Producer:
    """Twisted's IPushProducer."""

    def __init__(self) -> None:
        self.has_room = asyncio.Event()
        self.has_room.set()
        self.is_stopped = False

    def pauseProducing(self) -> None:
        self.has_room.clear()

    def resumeProducing(self) -> None:
        self.has_room.set()

    def stopProducing(self) -> None:
        self.is_stopped = True
        self.has_room.set()


async def send_body(send: Send, body: bytes) -> None:
    request: Any = send.args[0] if isinstance(send, partial) else None
    if len(body) <= 2 * PIECE_BYTES or getattr(request, "channel", None) is None:
        await send({"type": "http.response.body", "body": body})
        return
    channel, producer = request.channel, _Producer()
    channel.registerProducer(producer, True)
    try:
        for start in range(0, len(body), PIECE_BYTES):
            piece = body[start : start + PIECE_BYTES]
            await send({"type": "http.response.body", "body": piece, "more_body": True})
            await asyncio.wait_for(producer.has_room.wait(), MAX_STALL_SECONDS)
            if producer.is_stopped:
                return
    except TimeoutError:
        channel.transport.abortConnection()
        return
    finally:
        channel.unregisterProducer()
    await send({"type": "http.response.body", "body": b""})
