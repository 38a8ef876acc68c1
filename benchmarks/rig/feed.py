"""A feed that holds each poll until it is given a snapshot, so cycles run when they are timed."""

import asyncio
import time
from datetime import datetime, timedelta
from queue import SimpleQueue
from typing import Any

import msgspec

from ingest.demo.traffic import Fleet
from ingest.feed.local import serve_locally
from ingest.parsers.vatsim import read_records
from swim.core.times import utc_now

PERIOD = timedelta(seconds=15)
# The hub gives a poll 10 s. One that is nearly over is left to lapse.
FRESH_SECONDS = 7
TRACK_BATCH = 1000


class Feed:
    """Its clock starts `backlog` snapshots ago, since the hub refuses those of the future."""

    def __init__(self, flights: int, backlog: int) -> None:
        self.clock = utc_now() - backlog * PERIOD
        self.fleet = Fleet(flights, self.clock)
        self._batches = max(flights // TRACK_BATCH, 1)
        self._poll: tuple[float, SimpleQueue[bytes]] | None = None
        self._last = b""
        self._fresh: SimpleQueue[bytes] = SimpleQueue()
        self._is_holding = True
        self._fetched_at = 0.0
        self.url = serve_locally(self._answer)

    async def publish(self, snapshot: bytes) -> float:
        """Answer the hub's poll. Return the Unix time at which that began."""
        if not self._is_holding:
            self._fresh.put(snapshot)
            while not self._fresh.empty():
                await asyncio.sleep(0.01)
            return self._fetched_at
        self._last = snapshot
        while not self._poll or time.monotonic() - self._poll[0] > FRESH_SECONDS:
            await asyncio.sleep(0.01)
        (_, reply), self._poll = self._poll, None
        started = time.time()
        reply.put(snapshot)
        return started

    def next_snapshot(self) -> bytes:
        self.clock += PERIOD
        return self.fleet.snapshot(self.clock)

    def tracks(self, at: datetime, batch: int) -> list[dict[str, Any]]:
        """Where a thousand flights are. Each `batch` has the next thousand."""
        # A smaller fleet is the start of a larger one.
        fleet = Fleet((batch % self._batches + 1) * TRACK_BATCH, self.fleet.start)
        return [
            {
                "callsign": pilot["callsign"],
                "latitude": pilot["latitude"],
                "longitude": pilot["longitude"],
                "altitude_ft": pilot["altitude"],
                "ground_speed_kts": pilot["groundspeed"],
                "heading_deg": pilot["heading"],
                "timestamp": pilot["last_updated"],
            }
            for pilot in read_records(fleet.snapshot(at)).pilots[-TRACK_BATCH:]
        ]

    def stop_holding(self) -> None:
        """From now on a poll is answered at once, as the real feed answers it."""
        self._is_holding = False

    def _answer(self) -> bytes:
        if self._is_holding:
            return self._hold()
        if not self._fresh.empty():
            self._fetched_at = time.time()
            self._last = self._fresh.get()
        return self._last

    def _hold(self) -> bytes:
        reply: SimpleQueue[bytes] = SimpleQueue()
        self._poll = time.monotonic(), reply
        return reply.get()


def track_body(tracks: list[dict[str, Any]]) -> bytes:
    return msgspec.json.encode({"tracks": tracks})
