"""A report that fails leaves its flight exactly as it was, and creates none."""

from datetime import timedelta

import pytest
from msgspec.structs import replace

from flights import adl, store, traffic
from flights.models import AdlFlight, TrackPoint
from flights.reference import Reference
from flights.reports import Fix, Kind, Report
from flights.tracking import activity
from swim.core.times import utc_now
from tests.feed.snapshots import NOON, pilot, snapshot
from tests.feed.test_isolation import tripping
from tests.ingest.pushing import ago, counts, flight, push_flights
from tests.support.snapshots import logged_events

LATER = NOON + timedelta(minutes=2)
BAD_LATITUDE = 40.25


def all_of(callsign):
    uids = list(AdlFlight.objects.filter(callsign=callsign).values_list("pk", flat=True))
    events = [each for each in logged_events() if each["data"]["callsign"] == callsign]
    return store.load(uids), list(TrackPoint.objects.filter(flight_uid__in=uids)), events


@pytest.fixture(params=["observe", "heard", "estimate", "locate", "store"])
def fail(request, monkeypatch):
    """From the call on, UAL2 fails at one step. Those before it have changed the flight by then."""

    def airspaces(reference, points, real=Reference.airspaces):
        if any(lat == BAD_LATITUDE for lat, _ in points):
            raise ZeroDivisionError
        return real(reference, points)

    def events(before, after, real=adl.flight_events):
        if after.lat == BAD_LATITUDE:
            raise ZeroDivisionError
        return real(before, after)

    def start():
        if request.param == "locate":
            monkeypatch.setattr(Reference, "airspaces", airspaces)
        elif request.param == "store":
            monkeypatch.setattr(adl, "flight_events", events)
        else:
            module, name = activity if request.param == "heard" else traffic, request.param
            monkeypatch.setattr(module, name, tripping(getattr(module, name)))

    return start


@pytest.mark.parametrize("cid", [2, 9], ids=["its pilot", "another, whose leg would close it"])
def test_a_flight_of_the_feed_stays_as_it_was(play, fail, cid):
    play(snapshot(pilot("UAL1", cid=1), pilot("UAL2", cid=2)))
    before = all_of("UAL2")
    fail()
    refiled = pilot("UAL2", {"arrival": "KBOS"}, cid=cid, latitude=BAD_LATITUDE)
    play(snapshot(pilot("UAL1", cid=1, latitude=39.9), refiled, at=LATER))
    assert all_of("UAL2") == before
    assert all_of("UAL1")[0][0].lat == 39.9


def test_a_push_changes_nothing_and_creates_nothing(api, fail):
    push_flights(api, flight("UAL2"))
    before = all_of("UAL2")
    fail()
    moved = {"lat": BAD_LATITUDE, "lon": -98, "altitude": 20000, "route": "J80", "out_utc": ago(30)}
    rows = flight("UAL2", **moved), flight("UAL2", dept_icao="EGLL", dest_icao="EDDF", **moved)
    assert counts(push_flights(api, *rows, flight("UAL3"))) == {"created": 1, "errors": 2}
    assert all_of("UAL2") == before


def test_two_that_fail_together_each_lose_their_track_points(db, monkeypatch):
    monkeypatch.setattr(Reference, "airspaces", lambda _, points: [1 / 0 for _ in points])
    now = utc_now()
    plan = {"fp_dept_icao": "KJFK", "fp_dest_icao": "KLAX"}
    reports = [Report("vatcscc", Kind.FLIGHT, now, callsign, plan) for callsign in ("A1", "A2")]
    with adl.editing() as write:
        write.apply(reports)
        write.apply([replace(each, fix=Fix(now, 40, -98, 35000, 450)) for each in reports])
    assert (AdlFlight.objects.count(), TrackPoint.objects.count()) == (2, 0)
