"""Follow the log and the cycle, and send each message to this process's sockets."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from swim.core.models import HubState
from swim.stream.client import Client
from swim.stream.log import RECENT_EVENTS, Log, Page, read_extent, read_page
from swim.stream.messages import Batch, log_gap, message
from swim.stream.positions import Moves
from swim.stream.socket_counts import socket_counts
from swim.stream.subscriptions import HEARTBEAT
from swim.stream.threads import Thread, set_or_timeout

K = TypeVar("K", bound=Hashable)

POLL_SECONDS = 1
HEARTBEAT_SECONDS = 30
TURN_SECONDS = 0.01  # How long a fan-out keeps the loop before requests get their turn.


class Fanout:
    def __init__(self) -> None:
        self.clients: set[Client] = set()
        self.log = Log()
        self.woken = asyncio.Event()
        self._cycle: int | None = None
        self._thread = Thread("follow")

    async def follow(self) -> None:
        state = await self._thread.run(HubState.read)
        if self._cycle is None:
            await self._start(state)
        if state.last_seq < self.log.head:  # An older copy of the database was restored.
            self._start_again(state)
        while self.log.head < state.last_seq:
            if page := await self._thread.run(read_page, self.log.head):
                await self._publish(page)
            else:
                self._start_again(state)
        if self._cycle is not None and self._cycle < state.cycle:
            await self._publish_positions(self._cycle)
        self._cycle = state.cycle
        await set_or_timeout(self.woken, POLL_SECONDS)

    async def beat(self) -> None:
        await asyncio.sleep(HEARTBEAT_SECONDS)
        totals = {
            "connected_clients": socket_counts.connected(),
            "uptime_seconds": socket_counts.uptime(),
        }
        await _fan_out(
            self.clients,
            lambda client: client.progress.seq,
            lambda seq: message(HEARTBEAT, totals | {"seq": seq}),
            lambda client, shared: client.wire.send(shared),
        )

    async def _start(self, state: HubState) -> None:
        """Start a little back: the clients of a restarted server all resume from near the end."""
        extent = await self._thread.run(read_extent)
        self.log.restart_at(min(max(extent.start, extent.end - RECENT_EVENTS), state.last_seq))
        self._cycle = state.cycle

    def _start_again(self, state: HubState) -> None:
        self.log.restart_at(state.last_seq)
        for client in list(self.clients):
            if client.progress.seq != state.last_seq:
                client.wire.close(log_gap())

    async def _publish(self, page: Page) -> None:
        self.log.advance(page)
        await _fan_out(
            self.clients,
            lambda client: client.subscription,
            page.batch_for,
            lambda client, shared: client.deliver(page, shared),
        )

    async def _publish_positions(self, after_cycle: int) -> None:
        if not any(client.wants_positions for client in self.clients):
            return
        moves = await self._thread.run(Moves, after_cycle)
        await _fan_out(
            [client for client in self.clients if client.wants_positions and client.is_live],
            lambda client: client.subscription.filters,
            moves.batch_for,
            Client.show,
        )


async def _fan_out(
    clients: Iterable[Client],
    key: Callable[[Client], K],
    encode: Callable[[K], Batch],
    send: Callable[[Client, Batch], None],
) -> None:
    """Encode once for all the clients that share a key."""
    groups: defaultdict[K, list[Client]] = defaultdict(list)
    for client in clients:
        groups[key(client)].append(client)
    turn_ends = time.monotonic() + TURN_SECONDS
    for shared_key, members in groups.items():
        shared = encode(shared_key)
        for client in members:
            # While others had their turn, the client may have asked for something else.
            send(client, shared if key(client) == shared_key else encode(key(client)))
            if time.monotonic() > turn_ends:
                await asyncio.sleep(0)
                turn_ends = time.monotonic() + TURN_SECONDS
