"""Share a process's threads and memory among callers, so that none can take them all."""

import asyncio
import threading
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import asynccontextmanager, contextmanager
from typing import NamedTuple

from swim.core.errors import unavailable

MAX_WAITING_BYTES = 64 * 2**20
CALLERS_WAITING_BYTES = 52 * 2**20
CALLERS_UNREAD_BYTES = 64 * 2**20
BUSY = "The hub has too many requests waiting"
OVER_SHARE = "This caller has too many requests waiting, or replies unread"


class Answer(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes


class Share:
    """What one key, or one address with no key, holds of a lane.

    A thread that ends one request starts the next. On a busy loop, a semaphore would leave the
    threads idle for a turn of that loop each time.
    """

    def __init__(self, pool: ThreadPoolExecutor, threads: int) -> None:
        self.requests = 0
        self.bytes = 0
        self._pool = pool
        self._lock = threading.Lock()
        self._idle_threads = threads
        self._unread_bytes = 0
        self._waiting: deque[tuple[Callable[[], Answer], Future[Answer]]] = deque()

    @asynccontextmanager
    async def answering(self, work: Callable[[], Answer], seconds: float) -> AsyncIterator[Answer]:
        """`work` must start within `seconds`. Its answer is unread until the block ends."""
        job: Future[Answer] = Future()
        done = asyncio.wrap_future(job)
        self._waiting.append((work, job))
        self._advance()
        try:
            try:
                await asyncio.wait([done], timeout=seconds)
            finally:
                if not job.cancel() and not done.done():
                    await asyncio.wait([done])  # A caller who hangs up still has the thread.
            if job.cancelled():
                raise unavailable(OVER_SHARE if self._is_held_back() else BUSY)
            yield done.result()
        finally:
            if job.cancelled():
                self._withdraw(job)
            elif job.done() and not job.exception():
                self._advance(unread_bytes=-len(job.result().body))

    def _is_held_back(self) -> bool:
        return not self._idle_threads or self._unread_bytes > CALLERS_UNREAD_BYTES

    def _advance(self, *, idle_threads: int = 0, unread_bytes: int = 0) -> None:
        with self._lock:
            self._idle_threads += idle_threads
            self._unread_bytes += unread_bytes
            while self._waiting and not self._is_held_back():
                self._idle_threads -= 1
                self._pool.submit(self._run, *self._waiting.popleft())

    def _withdraw(self, job: Future[Answer]) -> None:
        with self._lock:
            self._waiting = deque(each for each in self._waiting if each[1] is not job)

    def _run(self, work: Callable[[], Answer], job: Future[Answer]) -> None:
        size = 0
        try:
            if job.set_running_or_notify_cancel():
                answer = work()
                size = len(answer.body)
                job.set_result(answer)
        except Exception as error:
            job.set_exception(error)
        finally:
            self._advance(idle_threads=1, unread_bytes=size)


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
        share = self._shares.get(caller) or Share(self.threads, min(threads, self._most_for_one))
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
