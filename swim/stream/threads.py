"""Keep blocking work off the event loop, and the stream's loops alive."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

from django.db import Error, close_old_connections

logger = logging.getLogger(__name__)

T = TypeVar("T")
RETRY_SECONDS = 1


class Thread:
    """One thread, and so one database connection, that runs calls in order."""

    def __init__(self, name: str) -> None:
        self._executor = ThreadPoolExecutor(1, f"stream-{name}")

    async def run(self, call: Callable[..., T], *arguments: object) -> T:
        def on_sound_connection() -> T:
            close_old_connections()
            return call(*arguments)

        return await asyncio.get_running_loop().run_in_executor(self._executor, on_sound_connection)


class SharedRead(Generic[T]):
    """Callers that wait together share one read, which starts after the last of them asked."""

    def __init__(self, thread: Thread, read: Callable[[], T]) -> None:
        self._thread, self._read = thread, read
        self._turn = asyncio.Lock()
        self._next: asyncio.Task[T] | None = None

    async def __call__(self) -> T:
        self._next = self._next or asyncio.create_task(self._run())
        return await asyncio.shield(self._next)

    async def _run(self) -> T:
        async with self._turn:
            self._next = None
            return await self._thread.run(self._read)


async def forever(step: Callable[[], Awaitable[None]]) -> None:
    was_away = False
    while True:
        try:
            await step()
            was_away = False
            continue
        except Error as error:
            if not was_away:
                logger.warning("The stream waits for the database: %s", error)
            was_away = True
        except Exception:
            logger.exception("A step of the stream failed")
        await asyncio.sleep(RETRY_SECONDS)


async def set_or_timeout(event: asyncio.Event, seconds: float) -> None:
    timer = asyncio.get_running_loop().call_later(seconds, event.set)
    await event.wait()
    timer.cancel()
    event.clear()
