"""What the feed's cycles put on the stream."""

import gzip
import random

import pytest

from tests.stream.sockets import Socket, after_last_snapshot, last_seq
from tests.support.data import data_path
from tests.support.snapshots import pilot, plan, snapshot

PAIRS = [("KLAX", "KJFK"), ("KJFK", "EGLL"), ("EGLL", "EHAM")]
PACIFIC = {"north": 40, "south": -40, "west": 150, "east": -160}
EUROPE = {"north": 60, "south": 35, "west": -10, "east": 30}
FILTERS = [
    ({}, lambda row: True),
    ({"airports": ["KJFK"]}, lambda row: "KJFK" in (row["dep"], row["arr"])),
    (
        {"artccs": ["ZLA", "ZDV"]},
        lambda row: row["dep"] == "KLAX" or row["current_artcc"] in ("ZLA", "ZDV"),
    ),
    (
        {"callsign_prefix": ["BAW", "DAL1"]},
        lambda row: row["callsign"].startswith(("BAW", "DAL1")),
    ),
    ({"bbox": EUROPE}, lambda row: 35 <= row["latitude"] <= 60 and -10 <= row["longitude"] <= 30),
    (
        {"bbox": PACIFIC, "airports": ["EHAM"]},
        lambda row: (
            abs(row["latitude"]) <= 40
            and not -160 < row["longitude"] < 150
            and row["arr"] == "EHAM"
        ),
    ),
]


@pytest.fixture
def hub(hub):
    """Ends the test's flights afterwards, or every later cycle would carry them."""
    yield hub
    hub.play(snapshot([pilot("LAST1")], time=after_last_snapshot(hub, 3600)))


def positions(socket, count):
    rows = {}
    while len(rows) < count:
        message = socket.next()
        assert "seq" not in message
        assert len(socket.text.encode()) < 60_000
        assert 0 < message["data"]["count"] == len(message["data"]["positions"])
        rows |= {row["callsign"]: row for row in message["data"]["positions"]}
    return rows


def test_six_thousand_positions_arrive_and_each_filter_picks_its_rows(hub):
    chance = random.Random(6)
    pilots = [
        pilot(
            f"{chance.choice(['UAL', 'DAL', 'BAW'])}{number}",
            cid=2_000_000 + number,
            latitude=round(chance.uniform(-60, 70), 4),
            longitude=round(chance.uniform(-180, 180), 4),
            flight_plan=plan(*chance.choice(PAIRS)),
        )
        for number in range(6000)
    ]
    sockets = [Socket(hub, server=number % len(hub.servers)) for number in range(len(FILTERS))]
    for socket, (filters, _) in zip(sockets, FILTERS, strict=True):
        socket.subscribe("flight.positions", filters=filters)
    hub.play(snapshot(pilots, time=after_last_snapshot(hub, 15)))

    rows = positions(sockets[0], 6000)
    assert {name: (row["latitude"], row["longitude"]) for name, row in rows.items()} == {
        each["callsign"]: (each["latitude"], each["longitude"]) for each in pilots
    }
    assert all(isinstance(row["vertical_rate_fpm"], int) for row in rows.values())
    for socket, (_, passes) in zip(sockets[1:], FILTERS[1:], strict=True):
        expected = {name: row for name, row in rows.items() if passes(row)}
        with socket:
            assert 20 < len(expected) < 6000
            assert positions(socket, len(expected)) == expected
            assert socket.ask("ping")["type"] == "pong"

    pilots[7]["latitude"] += 0.03
    hub.play(snapshot(pilots, time=after_last_snapshot(hub, 15)))
    with sockets[0] as socket:
        assert list(positions(socket, 1)) == [pilots[7]["callsign"]]


def read_flights(hub):
    """The seq, the active flights, and those of any status that have departed and arrived."""

    def read(status):
        pages = []
        while not pages or pages[-1]["data"]:
            query = {"status": status, "per_page": 1000, "page": len(pages) + 1, "format": "legacy"}
            query["from"] = "2022-06-01T00:00:00Z"
            pages.append(hub.api.get("/flights", params=query).json())
        return pages

    active, every = read("active"), read("all")
    (seq,) = {page["meta"]["seq"] for page in active + every}
    flights = [flight for page in every for flight in page["data"]]
    return seq, {
        "active": {flight["flight_uid"] for page in active for flight in page["data"]},
        "departed": {flight["flight_uid"] for flight in flights if flight["times"]["off"]},
        "arrived": {flight["flight_uid"] for flight in flights if flight["times"]["in"]},
    }


def test_a_read_and_the_events_after_it_agree_with_a_later_read(hub):
    first, *later = sorted(data_path("feed", "2022-06-24").iterdir())[4:]
    hub.play(gzip.decompress(first.read_bytes()))
    seq, state = read_flights(hub)
    before = {name: set(uids) for name, uids in state.items()}
    hub.play(gzip.decompress(later[0].read_bytes()))
    with Socket(hub, server=-1) as socket:
        assert socket.subscribe("flight.*", since=seq)["recovered"]
        events = []
        for path in later[1:]:
            hub.play(gzip.decompress(path.read_bytes()))
            events += socket.through(last_seq(hub))
        seq, expected = read_flights(hub)
        events += socket.through(seq)

    for event in events:
        kind, uid = event["type"].removeprefix("flight."), event["data"].get("flight_uid")
        if kind in ("filed", "created"):
            state["active"].add(uid)
        elif kind == "deleted":
            state["active"].remove(uid)
        elif kind in ("departed", "arrived"):
            assert uid not in state[kind]
            state[kind].add(uid)
    assert state == expected
    assert all(state[name] != before[name] for name in state)
