"""Let short reads go first. Threads share one interpreter, which long work keeps for 5 ms a time.

Long work calls `give_way` between its rows. It waits only while a much younger read is under way,
so alone it runs at nearly full speed.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

YOUNGER = 4  # A read gives way to those under a quarter of its age.
SHORT_SECONDS = 0.02
SLICE_SECONDS = 0.0003
NAP_SECONDS = 0.001
# So that it is never starved, it waits at most this many times as long as it works.
PATIENCE = 4
MAX_WAIT_SECONDS = 0.2


class Turn:
    def __init__(self) -> None:
        self.started = self.resumed = time.perf_counter()
        self.patience = 0.0
        # By its own CPU, for on a busy night every read is slow, and none should then wait more.
        self.long_from = time.thread_time() + SHORT_SECONDS


_current: ContextVar[Turn | None] = ContextVar("turn", default=None)
_under_way: list[Turn] = []  # Oldest first.


@contextmanager
def taking_turn() -> Iterator[None]:
    """Around a read, on its thread."""
    _under_way.append(turn := Turn())
    token = _current.set(turn)
    try:
        yield
    finally:
        _current.reset(token)
        _under_way.remove(turn)


def give_way() -> None:
    turn, now = _current.get(), time.perf_counter()
    if turn is None or now - turn.resumed < SLICE_SECONDS:
        return
    if time.thread_time() < turn.long_from:
        turn.resumed = now
        return
    deadline = now + min(turn.patience + (now - turn.resumed) * PATIENCE, MAX_WAIT_SECONDS)
    time.sleep(0)  # For the server's loop, which may have a request to take in.
    while (now := time.perf_counter()) < deadline and _has_much_younger(turn, now):
        time.sleep(NAP_SECONDS)
    turn.resumed, turn.patience = now, max(deadline - now, 0)


def _has_much_younger(turn: Turn, now: float) -> bool:
    return any((now - other.started) * YOUNGER < now - turn.started for other in _under_way[-1:])
