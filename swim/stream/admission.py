"""Let sockets in, in batches so that a burst costs few queries, and put out those that lapse."""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from django.db import Error

from apikeys.models import ApiKey
from swim.core.models import HubState
from swim.stream.handshakes import Handshake
from swim.stream.messages import StreamError, unavailable
from swim.stream.socket_counts import socket_counts
from swim.stream.threads import Thread
from swim.stream.wire import Wire

logger = logging.getLogger(__name__)

BATCH_SOCKETS = 200
RECHECK_SECONDS = 1
RECHECK_SHARE = 0.1  # Of one thread's time, however many credentials there are.


class NotAdmitted(Exception):
    """The credential is not, or is no longer, good. The socket closes with 4001."""

    def __init__(self, message: str = "", key: ApiKey | None = None) -> None:
        super().__init__(message)
        self.key = key  # One that has ended, or may not be used from there.


class Admission(NamedTuple):
    holder: str  # Sockets with the same holder share the limit, across processes.
    tier: str  # What the statistics count it under.
    limit: int
    key: ApiKey | None = None  # With a key, the connection goes into the audit log.


class Ticket(NamedTuple):
    admit: Callable[[str, str], Admission]
    credential: str
    address: str


class Entrance(NamedTuple):
    admission: Admission
    seq: int  # The newest event.


class _Arrival(NamedTuple):
    wire: Wire
    ticket: Ticket
    outcome: asyncio.Future[Entrance | None]
    handshake: Handshake | None

    def settle(self, verdict: Entrance | StreamError) -> None:
        refusal = verdict if isinstance(verdict, StreamError) else None
        if self.handshake:
            self.handshake.audit(refusal)
        if refusal:
            self.wire.close(refusal)
        if not self.outcome.done():
            self.outcome.set_result(verdict if isinstance(verdict, Entrance) else None)


class Door:
    def __init__(self) -> None:
        self._arrivals: asyncio.Queue[_Arrival] = asyncio.Queue()
        self._inside: dict[Wire, Admission] = {}
        self._by_ticket: defaultdict[Ticket, set[Wire]] = defaultdict(set)
        self._thread, self._recheck_thread = Thread("door"), Thread("recheck")

    async def enter(
        self, wire: Wire, ticket: Ticket, handshake: Handshake | None = None
    ) -> Entrance | None:
        """None if the socket was turned away, and so is closed."""
        arrival = _Arrival(wire, ticket, asyncio.get_running_loop().create_future(), handshake)
        self._arrivals.put_nowait(arrival)
        return await arrival.outcome

    def leave(self, wire: Wire, ticket: Ticket) -> None:
        if admission := self._inside.pop(wire, None):
            socket_counts.count(socket_counts.places, [admission.holder], -1)
            socket_counts.count(socket_counts.tiers, [admission.tier], -1)
            self._by_ticket[ticket].remove(wire)
            if not self._by_ticket[ticket]:
                del self._by_ticket[ticket]

    async def let_in(self) -> None:
        arrivals = [await self._arrivals.get()]
        while len(arrivals) < BATCH_SOCKETS and not self._arrivals.empty():
            arrivals.append(self._arrivals.get_nowait())
        try:
            verdicts = await self._thread.run(_judge_arrivals, arrivals)
            seq = (await self._thread.run(HubState.read)).last_seq
            await self._give_places(arrivals, verdicts, seq)
        except Error:
            pass  # They are turned away below. Waiting would only hold up the next batch.
        finally:
            for arrival in arrivals:
                if not arrival.outcome.done():
                    arrival.settle(unavailable("The database is unavailable"))

    async def recheck(self) -> None:
        started = time.monotonic()
        verdicts = await self._recheck_thread.run(_judge, list(self._by_ticket))
        for ticket, verdict in verdicts.items():
            if isinstance(verdict, NotAdmitted):
                for wire in list(self._by_ticket.get(ticket, ())):
                    wire.close(StreamError("AUTH_FAILED", str(verdict)))
        await asyncio.sleep(max(RECHECK_SECONDS, (time.monotonic() - started) / RECHECK_SHARE))

    async def _give_places(
        self, arrivals: list[_Arrival], verdicts: list[Admission | StreamError], seq: int
    ) -> None:
        claims: list[tuple[_Arrival, Admission]] = []
        for arrival, verdict in zip(arrivals, verdicts, strict=True):
            if isinstance(verdict, StreamError):
                arrival.settle(verdict)
            else:
                claims.append((arrival, verdict))
        # Claim first and look second: of two processes that race, the later sees the other.
        holders = [admission.holder for _, admission in claims]
        socket_counts.count(socket_counts.places, holders, +1)
        try:
            await socket_counts.exchange()
        finally:
            socket_counts.count(socket_counts.places, holders, -1)
        for arrival, admission in claims:
            wire, ticket, outcome, _ = arrival
            holder, tier, limit, _ = admission
            if socket_counts.places[holder] + socket_counts.held_elsewhere(holder) >= limit:
                text = f"All {limit:,} sockets that the {tier} tier allows are in use"
                arrival.settle(StreamError("CONNECTION_LIMIT", text))
            elif not outcome.done():
                socket_counts.count(socket_counts.places, [holder], +1)
                socket_counts.count(socket_counts.tiers, [tier], +1)
                self._inside[wire] = admission
                self._by_ticket[ticket].add(wire)
                arrival.settle(Entrance(admission, seq))


def _judge_arrivals(arrivals: list[_Arrival]) -> list[Admission | StreamError]:
    """A credential is checked once, but each handshake is counted."""
    checked = _judge({arrival.ticket for arrival in arrivals})
    verdicts: list[Admission | StreamError] = []
    for _, ticket, _, handshake in arrivals:
        verdict, too_many = checked[ticket], None
        if handshake and not isinstance(verdict, StreamError):
            holder = verdict.holder if isinstance(verdict, Admission) else None
            too_many = handshake.charge(verdict.key, holder)
        if isinstance(verdict, NotAdmitted):
            verdict = StreamError("AUTH_FAILED", str(verdict))
        verdicts.append(too_many or verdict)
    return verdicts


def _judge(tickets: Iterable[Ticket]) -> dict[Ticket, Admission | NotAdmitted | StreamError]:
    verdicts: dict[Ticket, Admission | NotAdmitted | StreamError] = {}
    for ticket in tickets:
        try:
            verdicts[ticket] = ticket.admit(ticket.credential, ticket.address)
        except NotAdmitted as refusal:
            verdicts[ticket] = refusal
        except Error:
            raise
        except Exception:
            logger.exception("A socket's credential could not be checked")
            verdicts[ticket] = unavailable("The hub failed, and has logged why")
    return verdicts
