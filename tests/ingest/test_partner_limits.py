import pytest

from tests.ingest.pushing import (
    ago,
    ahead,
    counts,
    flight,
    ignored,
    oooi,
    push_flights,
    push_messages,
    push_metering,
    push_tracks,
    track,
)
from tests.ingest.test_schedule import leg, send
from tests.support.api import Api
from tests.support.snapshots import feed, pilot

ROUTES = ("adl", "track", "metering", "acars", "schedule", "trx")


@pytest.fixture
def airline(db):
    return Api("partner", callsign_prefixes=["VPA"])


@pytest.mark.parametrize("route", ROUTES)
def test_a_reading_key_cannot_write(db, route):
    response = Api("developer").post(f"/ingest/{route}", {})
    assert (response.status_code, response.json()["code"]) == (403, "WRITE_FORBIDDEN")


def test_it_cannot_write_controls_or_metering(airline):
    push_flights(airline, flight())
    before = airline.flight("VPA123")
    controls = {"edct": ahead(9), "gs_held": True, "controlledTimeOfArrival": ahead(9)}
    assert ignored(push_flights(airline, flight(**controls))).keys() == controls.keys()
    row = {"callsign": "VPA123", "sequence_number": 1, "arrival_runway": "24R"}
    assert counts(push_metering(airline, row)) == {"rejected": 1}
    after = airline.flight("VPA123")
    assert all(after[block] == before[block] for block in ("tmi", "metering", "flight_plan"))
    assert after["times"]["edct"] is None


@pytest.mark.parametrize("route", ROUTES[:-1])
@pytest.mark.parametrize("source", ["hoppie", "vatcscc"])
def test_it_cannot_borrow_a_name(airline, route, source):
    in_body = airline.post(f"/ingest/{route}", {"source": source})
    in_header = airline.post(
        f"/ingest/{route}", {"source": "vam"}, headers={"X-SWIM-Source": source}
    )
    assert in_body.json()["code"] == in_header.json()["code"] == "NOT_AUTHORITATIVE"


def test_it_cannot_change_the_feeds_identity_or_plan(airline):
    feed(pilot("VPA123"))
    before = airline.flight("VPA123")
    changes = {"cid": 1, "aircraft_type": "H/A388/L", "route": "DCT", "is_active": False}
    data = push_flights(
        airline,
        flight(dept_icao="KLAX", dest_icao="KDEN", lat=0, lon=0, phase="DESCENDING", **changes),
    )
    assert ignored(data).keys() == {"dest_icao", "position", "phase", *changes}
    assert airline.data("/flights", format="legacy") == [before]


def test_it_cannot_go_outside_its_prefixes(airline):
    feed(pilot("UAL123"))
    before = airline.flight("UAL123")
    replies = [
        push_flights(airline, flight("UAL123", out_utc=ago())),
        push_tracks(airline, track("ual123")),
        push_messages(airline, oooi("IN", ago(), "UAL123"), source="phpvms"),
        push_metering(airline, {"gufi": before["gufi"], "arrival_runway": "4R"}, airport="KJFK"),
        send(airline, leg("UAL123")),
    ]
    for data in replies:
        assert counts(data) == {"errors": 1}
        assert "outside this key's prefixes: VPA" in data["error_details"][0]["error"]
    borrowed = {"callsign": "VPA1", "gufi": before["gufi"], "arrival_runway": "4R"}
    assert counts(push_metering(airline, borrowed, airport="KJFK")) == {"not_found": 1}
    assert airline.data("/flights", format="legacy") == [before]


def test_it_reads_only_its_own_messages(api, airline):
    other = Api("partner")
    for sender in (airline, other):
        push_messages(sender, {"type": "telex", "callsign": "VPA1", "body": "Hi"}, source="vam")
    own, others = (sender.data("/acars/messages") for sender in (airline, other))
    assert len(own) == len(others) == 1
    assert api.data("/acars/messages", callsign="VPA1") == others + own
    assert Api("developer").data("/acars/messages") == []
