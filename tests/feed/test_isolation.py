"""One flight that the hub fails on costs only itself, at whatever step, and shows in /health."""

from datetime import timedelta

import pytest
from django.db import OperationalError, connection

from flights import adl, traffic
from flights.models import AdlFlight, TrackPoint
from flights.tracking import activity
from ingest.models import SourceActivity
from swim.core.events import NewEvent, Subject
from swim.core.guards.isolation import in_halves
from swim.core.times import utc_now
from tests.feed.snapshots import NOON, pilot, snapshot
from tests.ingest.pushing import ago, counts, flight, push_flights
from tests.support.snapshots import logged_events

LATER = NOON + timedelta(seconds=15)
REFUSAL = "CREATE UNIQUE INDEX refusal ON flights_swimflight ((1)) WHERE callsign IN ('X1', 'UAL2')"
STEPS = [
    (traffic, "observe", "applied"),
    (activity, "age", "aged"),
    (adl, "flight_events", "stored"),
]


def three(latitude=39.85):
    return [pilot(f"UAL{n}", cid=n, latitude=latitude) for n in (1, 2, 3)]


def latitudes(api):
    rows = api.data("/flights", format="legacy")
    return {row["identity"]["callsign"]: row["position"]["latitude"] for row in rows}


def records_check(api):
    return api.get("/health").json()["checks"]["records"]


def tripping(work, error=ZeroDivisionError):
    def call(*arguments, **options):
        if any(getattr(each, "callsign", None) == "UAL2" for each in arguments):
            raise error
        return work(*arguments, **options)

    return call


@pytest.mark.parametrize(("module", "name", "step"), STEPS)
def test_a_failing_flight_is_set_aside_until_it_works(api, play, monkeypatch, module, name, step):
    play(snapshot(*three()))
    with monkeypatch.context() as patch:
        patch.setattr(module, name, tripping(getattr(module, name)))
        play(snapshot(*three(39.86), at=LATER))
    assert latitudes(api).items() >= {"UAL1": 39.86, "UAL3": 39.86}.items()
    check = records_check(api)
    assert (check["status"], check["set_aside"]) == ("failing", 1)
    assert f"UAL2 could not be {step}" in check["message"]
    play(snapshot(*three(39.87), at=LATER + timedelta(seconds=15)))
    assert set(latitudes(api).values()) == {39.87}
    assert records_check(api)["status"] == "ok"


def test_a_row_that_the_database_refuses_leaves_nothing_behind(api, play):
    connection.cursor().execute(REFUSAL)
    push_flights(api, flight("X1"))
    play(snapshot(*three()))
    assert list(latitudes(api)) == ["UAL1", "UAL3", "X1"]
    assert (AdlFlight.objects.count(), TrackPoint.objects.count()) == (3, 2)
    assert [event["data"]["callsign"] for event in logged_events()] == ["X1", "UAL1", "UAL3"]
    assert "UAL2 could not be stored" in records_check(api)["message"]

    data = push_flights(api, flight("VPA1", out_utc=ago(1)), flight("UAL2"))
    assert counts(data) == {"created": 1, "errors": 1}
    assert data["error_details"][0]["callsign"] == "UAL2"
    assert [event["data"]["callsign"] for event in logged_events("oooi.out")] == ["VPA1"]


def test_programs_that_fail_do_not_stop_the_feed(api, play, monkeypatch):
    monkeypatch.setattr("tmi.settle.run_programs", lambda *_: 1 / 0)
    play(snapshot(*three()))
    assert len(latitudes(api)) == 3
    assert "traffic management could not be run" in records_check(api)["message"]


def test_a_fault_in_no_record_fails_the_whole_cycle(api, play, monkeypatch):
    monkeypatch.setattr(adl, "sync", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        play(snapshot(*three()))
    assert api.get("/health").json()["checks"]["feed"]["updated_at"] is None


def test_a_failed_step_leaves_no_row_and_no_event(db):
    with adl.editing() as write:
        write.write.publish(NewEvent("tmi.issued", {}, Subject()))
        with write.isolating("step", "one", "run"):
            SourceActivity.objects.create(source="vnas", reported_at=write.now)
            write.write.publish(NewEvent("tmi.released", {}, Subject()))
            raise ZeroDivisionError
    assert [event["type"] for event in logged_events()] == ["tmi.issued"]
    assert not SourceActivity.objects.exists()


@pytest.mark.parametrize(("module", "name", "step"), STEPS)
def test_an_outage_is_no_records_fault_and_ends_the_write(
    api, play, monkeypatch, module, name, step
):
    play(snapshot(*three()))
    monkeypatch.setattr(module, name, tripping(getattr(module, name), OperationalError))
    with pytest.raises(OperationalError):
        play(snapshot(*three(39.86), at=LATER))
    assert set(latitudes(api).values()) == {39.85}
    assert records_check(api)["set_aside"] == 0


def test_an_outage_is_not_sought_by_halving():
    tries = []

    def work(part):
        tries.append(part)
        if part:
            raise OperationalError

    with pytest.raises(OperationalError):
        in_halves(work, [1, 2, 3, 4])
    assert tries == [[1, 2, 3, 4]]


def test_a_pushed_callsign_cannot_take_the_name_of_a_later_leg(api, play):
    push_flights(api, flight("VPA7-KBOS", dept_icao="KJFK", dest_icao="10"))
    now = utc_now()
    for number in range(11):
        leg = pilot("VPA7", {"departure": "KBOS", "arrival": "KJFK"}, cid=number + 1)
        play(snapshot(leg, at=now + timedelta(seconds=number)))
    assert len({row["gufi"] for row in api.data("/flights", status="all")}) == 12
    assert records_check(api)["status"] == "ok"
