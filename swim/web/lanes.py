"""Share a process's threads and memory among callers, so that none can take them all."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, contextmanager

from swim.core.errors import unavailable

MAX_WAITING_BYTES = 64 * 2**20
CALLERS_WAITING_BYTES = 52 * 2**20
CALLERS_UNREAD_BYTES = 64 * 2**20
UNREAD_POLL_SECONDS = 0.05
BUSY = "The hub has too many requests waiting"
OVER_SHARE = "This caller has too many requests waiting, or replies unread"


class Share:
    """What one key, or one address with no key, holds of a lane."""

    def __init__(self, threads: int) -> None:
        self.requests = 0
        self.bytes = 0
        self.unread_bytes = 0
        self._threads = asyncio.Semaphore(threads)

    @asynccontextmanager
    async def thread(self, seconds: float) -> AsyncIterator[None]:
        if self._threads.locked() or self.unread_bytes > CALLERS_UNREAD_BYTES:
            try:
                async with asyncio.timeout(seconds):
                    await self._wait()
            except TimeoutError:
                raise unavailable(OVER_SHARE) from None
        else:
            await self._threads.acquire()
        try:
            yield
        finally:
            self._threads.release()

    async def _wait(self) -> None:
        while True:
            await self._threads.acquire()
            if self.unread_bytes <= CALLERS_UNREAD_BYTES:
                return
            self._threads.release()
            await asyncio.sleep(UNREAD_POLL_SECONDS)


class Lane:
    """Threads, and the weight of the requests that run on them or wait for them."""

    def __init__(self, name: str, threads: int) -> None:
        self.name = name
        self.threads = ThreadPoolExecutor(threads, name)
        self.bytes = 0
        self._most_for_one = max(threads - 1, 1)
        self._shares: dict[str, Share] = {}

    @contextmanager
    def share_of(self, caller: str, threads: int) -> Iterator[Share]:
        share = self._shares.get(caller) or Share(min(threads, self._most_for_one))
        self._shares[caller] = share
        share.requests += 1
        try:
            yield share
        finally:
            share.requests -= 1
            if not share.requests:
                del self._shares[caller]

    @contextmanager
    def holding(self, share: Share, weight: int) -> Iterator[None]:
        if share.bytes + weight > CALLERS_WAITING_BYTES:
            raise unavailable(OVER_SHARE)
        if self.bytes + weight > MAX_WAITING_BYTES:
            raise unavailable(BUSY)
        self.bytes += weight
        share.bytes += weight
        try:
            yield
        finally:
            self.bytes -= weight
            share.bytes -= weight
