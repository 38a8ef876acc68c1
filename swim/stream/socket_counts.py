"""Who holds sockets, in every process. Each reports to Redis on a lease, so none can leak."""

import asyncio
import secrets
import time
from collections import Counter
from collections.abc import Iterable

import msgspec
from redis import RedisError

from swim.core.counters import RedisCounters, counters
from swim.stream.threads import Thread, set_or_timeout
from swim.stream.wire import Wire

REPORT_SECONDS = 1
PAUSE_SECONDS = 0.02
LEASE_SECONDS = 5
PROCESSES = "swim:stream"
# Stores one process's report, if given, and returns those of the others, in one atomic step.
EXCHANGE = """
local own, others = KEYS[1] .. ':' .. ARGV[1], {}
if ARGV[2] ~= '' then
    redis.call('SET', own, ARGV[2], 'EX', ARGV[3])
    redis.call('SADD', KEYS[1], own)
end
for _, name in ipairs(redis.call('SMEMBERS', KEYS[1])) do
    local report = redis.call('GET', name)
    if not report then redis.call('SREM', KEYS[1], name)
    elseif name ~= own then table.insert(others, report) end
end
return others
"""


class ProcessCounts(msgspec.Struct):
    places: dict[str, int]
    tiers: dict[str, int]
    subscriptions: dict[str, int]
    messages_sent: int
    uptime_seconds: int


class SocketCounts:
    """The counters change on the event loop alone. Any thread may ask for `everyone()`."""

    def __init__(self) -> None:
        self.places: Counter[str] = Counter()
        self.tiers: Counter[str] = Counter()
        self.subscriptions: Counter[str] = Counter()
        self.changed = asyncio.Event()
        self._others: list[ProcessCounts] = []
        self._name = secrets.token_hex(8)
        self._started = time.monotonic()
        self._thread = Thread("socket_counts")

    def count(self, counter: Counter[str], names: Iterable[str], change: int) -> None:
        for name in names:
            counter[name] += change
            if not counter[name]:
                del counter[name]
        self.changed.set()

    def held_elsewhere(self, holder: str) -> int:
        return sum(report.places.get(holder, 0) for report in self._others)

    def connected(self) -> int:
        return self.tiers.total() + sum(sum(report.tiers.values()) for report in self._others)

    def uptime(self) -> int:
        return int(time.monotonic() - self._started)

    def everyone(self) -> list[ProcessCounts]:
        return [self._report(), *self._exchange(b"")]

    async def exchange(self) -> None:
        self._others = await self._thread.run(self._exchange, msgspec.json.encode(self._report()))

    async def keep_lease(self) -> None:
        await self.exchange()
        await asyncio.sleep(PAUSE_SECONDS)
        await set_or_timeout(self.changed, REPORT_SECONDS)

    def _report(self) -> ProcessCounts:
        counts = dict(self.places), dict(self.tiers), dict(self.subscriptions)
        return ProcessCounts(*counts, Wire.messages_sent_by_all, self.uptime())

    def _exchange(self, report: bytes) -> list[ProcessCounts]:
        """While Redis is away each process counts alone, so limits loosen and nothing stops."""
        shared = counters()
        if not isinstance(shared, RedisCounters):
            return []
        try:
            others = shared.client.execute_command(
                "EVAL", EXCHANGE, 1, PROCESSES, self._name, report, LEASE_SECONDS
            )
        except RedisError:
            return []
        return [msgspec.json.decode(other, type=ProcessCounts) for other in others]


socket_counts = SocketCounts()
