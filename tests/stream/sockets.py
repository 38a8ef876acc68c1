"""A real WebSocket client, and ways to make a running hub publish."""

import itertools
import json
from datetime import UTC, datetime, timedelta

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from swim.core import API_ROOT
from swim.core.times import parse_time
from tests.support.processes import PATIENCE_SECONDS, wait_until

_airlines = ("".join(letters) for letters in itertools.product("QRSTUVWXYZ", repeat=3))


class Socket:
    """With the client's default limits, under which it stops reading when we do."""

    def __init__(self, hub, key=None, server=0, path=f"{API_ROOT}/ws", **options):
        url = hub.url(server).replace("http", "ws") + path
        key = hub.key if key is None else key
        options = {"open_timeout": PATIENCE_SECONDS, "close_timeout": 0.1} | options
        self.connection = connect(
            f"{url}?api_key={key}" if key else url, ping_interval=None, proxy=None, **options
        ).__enter__()
        self.greeting = self.next()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.drop()

    def drop(self):
        self.connection.close_socket()

    def send(self, action, **fields):
        self.connection.send(json.dumps({"action": action, **fields}))

    def next(self, heartbeats=False):
        while True:
            self.text = self.connection.recv(PATIENCE_SECONDS)
            message = json.loads(self.text)
            if heartbeats or message["type"] != "system.heartbeat":
                return message

    def ask(self, action, **fields):
        self.send(action, **fields)
        return self.next()

    def subscribe(self, *channels, **fields):
        reply = self.ask("subscribe", channels=channels, **fields)
        assert reply["type"] == "subscribed", reply
        return reply

    def take(self, count):
        return [self.next() for _ in range(count)]

    def through(self, seq):
        """All that is sent until the server says that it owes nothing up to `seq`."""
        messages = []

        def has_passed():
            self.send("ping")
            while (message := self.next())["type"] not in ("pong", "error"):
                messages.append(message)
            return message["type"] == "pong" and message["data"]["seq"] >= seq

        wait_until(has_passed, f"event {seq}")
        return messages

    def rest(self):
        """The remaining messages, and the close code: None if there was no close frame."""
        messages = []
        with pytest.raises(ConnectionClosed) as closed:  # noqa: PT012
            while True:
                messages.append(self.next())
        return messages, closed.value.rcvd and closed.value.rcvd.code

    def refusal(self):
        messages, code = self.rest()
        return [self.greeting, *messages][-1]["code"], code


def new_airline():
    """Tests share their hubs, and keep apart by callsign."""
    return next(_airlines)


def only(airline):
    return {"callsign_prefix": [airline]}


def push(hub, *callsigns, api=None, **values):
    values = {"dept_icao": "KLAX", "dest_icao": "KJFK", "lat": 39.8, "lon": -104.6} | values
    flights = [{"callsign": callsign, **values} for callsign in callsigns]
    reply = (api or hub.api).post("/ingest/adl", json={"flights": flights})
    assert reply.status_code == 200, reply.text
    assert not reply.json()["data"]["errors"], reply.text


def last_seq(hub):
    return hub.api.get("/ws/stats").json()["data"]["events_published"]


def callsigns(messages):
    return [message["data"]["callsign"] for message in messages]


def seqs(messages):
    return [message["seq"] for message in messages]


def in_shell(hub, code):
    return hub.shell(code)


def publish_many(hub, airline, count):
    """Events of 1 KB, from another process. One callsign in a hundred starts with airline + 00."""
    in_shell(
        hub,
        f"""
from swim.core.events import NewEvent, Subject
from swim.core.writing import writing
for start in range(0, {count}, 5000):
    with writing() as write:
        for number in range(start, min(start + 5000, {count})):
            callsign = "{airline}%02d" % (number % 100)
            data = dict(callsign=callsign, number=number, route="DCT " * 230)
            write.publish(NewEvent("flight.updated", data, Subject(callsign)))
""",
    )


def after_last_snapshot(hub, seconds):
    """The feed's clock starts before the recordings, so that the tests can run in any order."""
    last = hub.health()["checks"]["feed"]["updated_at"]
    start = parse_time(last) if last else datetime(2021, 1, 1, tzinfo=UTC)
    return start + timedelta(seconds=seconds)
