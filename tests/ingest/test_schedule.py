from datetime import timedelta

import pytest

from flights.adl import editing
from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, counts, data_of, flight, push_flights
from tests.support.api import Api
from tests.support.snapshots import KJFK, feed, logged_events, pilot, plan

DAY = 24 * 60


def leg(callsign="BA123M", start="LHR", end="LFBO", stands=("B01", "101"), **times):
    times = {"etd": ahead(60), "eta": ahead(400)} | times
    first, last = ({"name": name, "type": "PLB stand"} for name in stands)
    return {
        "flightId": callsign,
        "flightNumber": "1234",
        "from": {"ETD": times["etd"], "icao": start, "stand": first},
        "to": {"ETA": times["eta"], "icao": end, "iata": "TLS", "stand": last},
    }


def update(*legs, **changes):
    return {
        "timestamp": ago(1),
        "name": "Polaris update",
        "stand": {"name": "C02", "type": "PLB stand"},
        "fwot": {"reg": "G-ABCD"},
        "schedule": legs,
    } | changes


def send(api, *legs, **changes):
    return data_of(api.post("/ingest/schedule", update(*legs, **changes)))


@pytest.fixture
def api(db):
    return Api("partner")


def test_a_leg_is_filed_with_its_times_stands_and_registration(api):
    etd, eta = ahead(60), ahead(400)
    assert counts(send(api, leg(etd=etd, eta=eta))) == {"created": 1}
    record = api.flight("BA123M")
    ends = ("departure", "destination", "departure_stand", "arrival_stand")
    assert [record["flight_plan"][name] for name in ends] == ["EGLL", "LFBO", "B01", "101"]
    assert (record["times"]["lgtd"], record["times"]["lgta"]) == (etd, eta)
    assert (record["identity"]["registration"], record["progress"]["phase"]) == (
        "G-ABCD",
        "PREFLIGHT",
    )
    assert counts(send(api, leg(etd=etd, eta=eta))) == {"updated": 1}
    assert [event["type"] for event in logged_events()] == ["flight.filed"]


@pytest.mark.parametrize("is_old", [True, False], ids=["old", "low"])
@pytest.mark.parametrize("moves_time", [True, False], ids=["time", "airport"])
def test_an_older_or_outranked_update_overwrites_nothing(api, is_old, moves_time):
    etd = ahead(60)
    worse = {"timestamp": ago(30)} if is_old else {"source": "simbrief"}
    change = {"etd": ahead(90)} if moves_time else {"etd": etd, "end": "KJFK"}
    send(api, leg(etd=etd))
    before = api.data("/flights")
    data = send(api, leg(stands=("X", "Y"), **change), fwot={"reg": "G-ZZZZ"}, **worse)
    assert counts(data) == {"rejected": 1}
    assert api.data("/flights") == before


def test_the_leg_becomes_the_live_flight(api):
    send(api, leg(start="KJFK", end="KLAX"))
    uid = api.flight("BA123M")["flight_uid"]
    feed(pilot("BA123M", KJFK, flight_plan=plan("KJFK", "KLAX")))
    (record,) = api.data("/flights", status="all", format="legacy")
    assert (record["flight_uid"], record["progress"]["is_connected"]) == (uid, True)
    assert record["flight_plan"]["departure_stand"] == "B01"


def test_the_updates_stand_is_that_of_the_turnaround(api):
    inbound = leg("BA1", "LFBO", "EGLL", stands=("101", None))
    send(api, inbound, leg("BA2", etd=ahead(460), eta=ahead(560), stands=(None, None)))
    assert api.flight("BA1")["flight_plan"]["arrival_stand"] == "C02"
    assert api.flight("BA2")["flight_plan"]["departure_stand"] == "C02"


def test_a_source_without_a_schedule_files_nothing(db):
    radar = Api(source="vnas")
    assert counts(send(radar, leg())) == {"rejected": 1}
    assert radar.data("/flights") == []


def test_what_is_missing_is_named(api):
    (fault,) = send(api, leg(etd=None), leg("BA2"))["error_details"]
    assert fault == {"index": 0, "callsign": "BA123M", "error": "from.ETD is required"}
    reply = api.post("/ingest/schedule", update(leg(), fwot={})).json()
    assert (reply["code"], reply["message"]) == ("MISSING_PARAM", "fwot.reg is required")


def test_a_leg_is_dated_by_its_receipt_however_old_the_update_is(api):
    before = ago(0)
    send(api, leg(), timestamp="2019-01-01T00:00:00Z")
    record = api.flight("BA123M")
    assert record["_first_seen"] >= before
    assert record["gufi"] == f"VAT-{record['_first_seen'][:10].replace('-', '')}-BA123M-EGLL-LFBO"


def test_the_estimates_are_the_schedules_until_the_feed_has_the_flight(api):
    etd, eta = ahead(60), ahead(400)
    send(api, leg(start="KJFK", end="KBOS", etd=etd, eta=eta))
    times = api.flight("BA123M")["times"]
    assert (times["etd"], times["eta"]) == (etd, eta)
    feed(pilot("BA123M", KJFK, flight_plan=plan("KJFK", "KBOS", enroute_time="0045")))
    assert api.flight("BA123M")["times"]["eta_method"] == "filed_time"


def test_a_leg_past_the_horizon_is_refused_on_each_route(api):
    far, next_year = "2099-01-01T10:00Z", ahead(366 * DAY)
    data = send(api, leg(etd=far, eta=far), leg("BA2", etd=next_year, eta=next_year))
    assert counts(data) == {"created": 1, "errors": 1}
    assert data["error_details"][0]["error"] == "from.ETD must be at most 400 days ahead"
    assert counts(push_flights(api, flight(etd_utc=far))) == {"errors": 1}


def cycle_at(**later):
    with editing(utc_now() + timedelta(**later)) as adl:
        adl.age(None)
    return {each.callsign for each in adl.flights.values()}


def test_a_cycle_loads_no_leg_that_is_days_away(api):
    send(api, leg("SOON1"), leg("FAR1", etd=ahead(5 * DAY), eta=ahead(6 * DAY)))
    push_flights(api, flight("FAR2", etd_utc=ahead(40 * 60)))
    assert cycle_at() == {"SOON1"}
    assert len(api.data("/flights")) == 3
    push_flights(api, flight("FAR2", etd_utc=ahead(30 * 60)))
    assert cycle_at() == {"SOON1", "FAR2"}
    assert cycle_at(days=4) == {"SOON1", "FAR1", "FAR2"}
    cycle_at(days=6)
    assert api.data("/flights") == []
