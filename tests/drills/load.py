"""A feed, pushes, reads, wrong keys and a socket that resumes, and the account of all they saw."""

import itertools
import json
import secrets
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import httpx
from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

from swim.core import API_ROOT
from tests.ingest.pushing import flight
from tests.support.processes import wait_until
from tests.support.snapshots import OVER_DENVER, pilot, snapshot

HANG_SECONDS = 60
FIRST_PILOTS = 100
CHANNELS = ["flight.*", "oooi.*", "tmi.*"]
USUAL = {"push": {200}, "read": {200}, "wrong key": {401, 429}}

_airlines = ("".join(letters) for letters in itertools.product("QXZ", "ABCDEFGH", "JKLMN"))


class Call(NamedTuple):
    kind: str
    server: int
    status: int | str  # The name of the error, if no reply came.
    retry_after: str | None = None


class Load:
    """Runs from `with` until `settle()`. Each has an airline of its own, so drills share a hub."""

    def __init__(self, hub):
        self.hub, self.airline = hub, next(_airlines)
        self.calls, self.events = [], []
        self.acknowledged, self.pilots = set(), []
        self.socket_server = None
        self.first_seq = self._last_seq()
        self._numbers = itertools.count(1000)
        self._sending_ends, self._listening_ends = threading.Event(), threading.Event()
        self._threads = ThreadPoolExecutor(32)

    def __enter__(self):
        self._listener = self._threads.submit(self._listen)
        self._senders = [self._threads.submit(self._feed)]
        for server in range(len(self.hub.servers)):
            for caller in (self._push, self._read, self._try_wrong_keys):
                self._senders.append(self._threads.submit(caller, server))
        try:
            self.wait_until_all_works()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        self._sending_ends.set()
        self._listening_ends.set()
        self._threads.shutdown()

    def wait_for(self, kind, *statuses, servers=None, times=1):
        """Wait until each server has given such a call such an answer, counting from now."""
        start = len(self.calls)

        def answered():
            calls = self.calls[start:]
            counts = Counter(c.server for c in calls if c.kind == kind and c.status in statuses)
            return all(counts[n] >= times for n in servers or range(len(self.hub.servers)))

        wait_until(answered, f"a {kind} to get {statuses}")

    def wait_for_feed(self):
        """Wait until a pilot who has yet to connect has reached the socket."""
        callsign = self._pilot_callsign(max(len(self.pilots), FIRST_PILOTS))
        wait_until(lambda: callsign in self._announced(), "the feed to reach the socket")

    def wait_until_all_works(self):
        for kind, statuses in USUAL.items():
            self.wait_for(kind, *statuses)
        self.wait_for_feed()

    def settle(self, killed=None):
        """Wait for recovery, then check the account. Only server `killed` may have not replied."""
        self.wait_until_all_works()
        self._sending_ends.set()
        for sender in self._senders:
            sender.result()
        self.hub.play(self.hub.snapshot)
        last_seq = self._last_seq()
        wait_until(lambda: self._listener.done() or self._position() >= last_seq, "the last event")
        self._listening_ends.set()
        self._listener.result()

        for call in set(self.calls):
            is_refusal = call.status == 503 and int(call.retry_after) > 0
            is_cut_off = call.server == killed and call.status == "no connection"
            assert call.status in USUAL[call.kind] or is_refusal or is_cut_off, call
        seqs = [event["seq"] for event in self.events]
        assert seqs == list(range(self.first_seq + 1, self._position() + 1))
        for server in range(len(self.hub.servers)):
            # A process that has missed Redis's word of a write is a second behind.
            wait_until(lambda n=server: len(self._stored(n)) >= len(self._announced()), "flights")
            stored = self._stored(server)
            assert set(stored.values()) == {1}
            assert stored.keys() >= self.acknowledged | set(self.pilots)
            assert stored == self._announced()

    def _feed(self):
        """A pilot joins with each snapshot, so each cycle has an event to lose or to double."""
        for step in self._paced(1.05):
            count = max(len(self.pilots) + 1, FIRST_PILOTS)
            self.pilots = [self._pilot_callsign(number) for number in range(count)]
            place = OVER_DENVER | {"longitude": OVER_DENVER["longitude"] + step / 350}
            self.hub.snapshot = snapshot([pilot(name, place) for name in self.pilots])

    def _push(self, server):
        """A batch that fails is sent once more, as a client would, and then given up."""
        client = self.hub.client(server=server)
        for _ in self._paced(0.3):
            callsigns = [f"{self.airline}{next(self._numbers)}" for _ in range(2)]
            body = {"flights": [flight(name, lat=40, lon=-98) for name in callsigns]}
            for _ in range(2):
                if self._call("push", server, client.post, "/ingest/adl", json=body) == 200:
                    self.acknowledged.update(callsigns)
                    break

    def _read(self, server):
        client = self.hub.client(server=server)
        for _ in self._paced(0.1):
            self._call("read", server, client.get, "/flights", params={"per_page": 10})

    def _try_wrong_keys(self, server):
        """One with the prefix of a right key, which a process remembers, and one unknown."""
        keys = self.hub.key[:-40] + secrets.token_hex(20), "swim_sys_" + secrets.token_hex(25)
        clients = [self.hub.client(key, server) for key in keys]
        for step in self._paced(0.2):
            self._call("wrong key", server, clients[step % 2].get, "/flights")

    def _call(self, kind, server, send, path, **options):
        try:
            reply = send(path, timeout=HANG_SECONDS, **options)
            call = Call(kind, server, reply.status_code, reply.headers.get("Retry-After"))
        except httpx.TimeoutException:
            call = Call(kind, server, "hang")
        except httpx.TransportError:
            call = Call(kind, server, "no connection")
        self.calls.append(call)
        return call.status

    def _listen(self):
        for server in itertools.cycle(range(len(self.hub.servers))):
            url = (
                f"{self.hub.url(server).replace('http', 'ws')}{API_ROOT}/ws?api_key={self.hub.key}"
            )
            with (
                suppress(OSError, WebSocketException),
                connect(url, proxy=None, close_timeout=0.1) as socket,
            ):
                self.socket_server = server
                self._follow(socket)
            if self._listening_ends.wait(0.2):
                return

    def _follow(self, socket):
        request = {"action": "subscribe", "channels": CHANNELS, "since": self._position()}
        socket.send(json.dumps(request))
        while not self._listening_ends.is_set():
            with suppress(TimeoutError):
                message = json.loads(socket.recv(0.2))
                if message["type"] == "error":
                    return
                if message["type"] == "subscribed":
                    assert message["recovered"]
                elif "seq" in message:
                    self.events.append(message)

    def _paced(self, seconds):
        for step in itertools.count():
            if self._sending_ends.wait(seconds):
                return
            yield step

    def _pilot_callsign(self, number):
        return f"{self.airline}{number}F"

    def _position(self):
        return self.events[-1]["seq"] if self.events else self.first_seq

    def _last_seq(self):
        return self.hub.api.get("/ws/stats").json()["data"]["events_published"]

    def _announced(self):
        created = (e["data"]["callsign"] for e in self.events[:] if e["type"] == "flight.created")
        return Counter(callsign for callsign in created if callsign.startswith(self.airline))

    def _stored(self, server):
        client, callsigns = self.hub.client(server=server), Counter()
        query = {"callsign": self.airline, "status": "all", "format": "legacy", "per_page": 1000}
        for page in itertools.count(1):
            records = client.get("/flights", params=query | {"page": page}).json()["data"]
            if not records:
                break
            callsigns.update(record["identity"]["callsign"] for record in records)
        return callsigns
