"""How many requests the hub has answered, and how fast, summed over its processes in Redis."""

import threading
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from functools import cache

from redis import RedisError

from swim.core.counters import RedisCounters, counters
from swim.core.periodic import every

BOUNDS_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)
SHARE_SECONDS = 2
TOTALS = "swim:requests"

# By kind of request: "read status 200", "read bucket 3", "read microseconds".
Counts = Counter[str]

_unshared: Counts = Counter()
_lock = threading.Lock()


def note(kind: str, status: int, seconds: float) -> None:
    with _lock:
        _unshared[f"{kind} status {status}"] += 1
        _unshared[f"{kind} bucket {bisect_left(BOUNDS_SECONDS, seconds)}"] += 1
        _unshared[f"{kind} microseconds"] += round(seconds * 1e6)


def totals() -> Counts:
    """Empty while Redis is away: one process's share would look like a counter that was reset."""
    shared = counters()
    with _lock:
        counts = _unshared.copy()
        if not isinstance(shared, RedisCounters):
            return counts
        _unshared.clear()
    with suppress(RedisError), shared.client.pipeline() as transaction:
        for name, count in counts.items():
            transaction.hincrby(TOTALS, name, count)
        transaction.hgetall(TOTALS)
        stored = transaction.execute()[-1]
        return Counter({name.decode(): int(count) for name, count in stored.items()})
    with _lock:
        _unshared.update(counts)
    return Counter()


@cache
def start_sharing() -> None:
    if isinstance(counters(), RedisCounters):
        every(SHARE_SECONDS, totals, "request-counts")
