import json
from collections import Counter
from datetime import timedelta

import pytest

from benchmarks.trajectories.positions import position_at
from flights.adl import editing
from flights.forecast.trajectory import trajectory_of
from flights.geo.circles import distance_nm
from flights.models import SwimFlight
from flights.reference import load_reference
from flights.reference.current import current_reference
from flights.state import BEFORE_TAKEOFF, Phase
from flights.traffic import Traffic
from ingest.cycle import advance, run_cycle
from ingest.demo.programs import issue_demo_programs, releases
from ingest.demo.reference import write_reference
from ingest.demo.traffic import DEMO_FLIGHTS, GDP_AIRPORT, GROUND_STOP_AIRPORT, Fleet, demo_source
from ingest.feed.local import serve_locally
from ingest.models import FeedState
from ingest.parsers.vatsim import parse_snapshot
from tests.feed.snapshots import NOON
from tmi.models import Program


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("invented")
    write_reference(folder)
    return load_reference(folder)


def tracked(reference, count, minutes, step_s):
    fleet, traffic = Fleet(count, NOON), Traffic(reference, NOON)
    for seconds in range(0, minutes * 60, step_s):
        traffic.now = NOON + timedelta(seconds=seconds)
        traffic.apply(parse_snapshot(fleet.snapshot(traffic.now), reference).reports)
        traffic.age(traffic.now)
    return list(traffic.flights.values())


def test_a_fleet_depends_on_its_arguments_alone():
    at = NOON + timedelta(days=400)
    used = Fleet(500, NOON, seed=1)
    used.snapshot(NOON)
    assert used.snapshot(at) == Fleet(500, NOON, seed=1).snapshot(at)
    assert used.snapshot(at) != Fleet(500, NOON, seed=2).snapshot(at)
    assert len({pilot["callsign"] for pilot in json.loads(used.snapshot(at))["pilots"]}) == 500


def test_the_first_minutes_show_every_phase(reference):
    flights = tracked(reference, DEMO_FLIGHTS, minutes=8, step_s=15)
    assert {flight.phase for flight in flights} == set(Phase)
    assert sum(flight.off_utc is not None for flight in flights) >= 10
    assert sum(flight.in_utc is not None for flight in flights) >= 3
    waiting = Counter(each.fp_dest_icao for each in flights if each.phase in BEFORE_TAKEOFF)
    assert waiting[GDP_AIRPORT] >= 40
    assert waiting[GROUND_STOP_AIRPORT] >= 15
    assert reference.problems == []
    assert all(flight.current_artcc for flight in flights if flight.lat is not None)


def test_each_later_leg_is_one_flight_from_gate_to_gate(reference):
    flights = tracked(reference, 12, minutes=14 * 60, step_s=45)
    flown = [each for each in flights if each.first_seen_utc > NOON and not each.is_active]
    assert len(flown) >= 20
    for flight in flown:
        assert flight.out_utc < flight.off_utc < flight.on_utc < flight.in_utc
        assert flight.diverted_icao is None


def test_the_demo_takes_the_feeds_path_and_is_marked(api, settings):
    settings.SWIM_FEED_URL, settings.SWIM_TRAFFIC = serve_locally(demo_source()), "generated"
    run_cycle()
    feed = api.get("/health").json()["checks"]["feed"]
    assert (feed["traffic"], feed["pilots"]) == ("generated", DEMO_FLIGHTS)
    rows = api.data("/flights", format="legacy", per_page=1000)
    assert sum("GENERATED" in json.dumps(row) for row in rows) == len(rows) >= DEMO_FLIGHTS


def test_generated_pilots_wait_for_their_edcts_and_ground_stops(db):
    fleet = Fleet(40, NOON)
    issue_demo_programs(NOON)
    for minute in range(75):
        now = NOON + timedelta(minutes=minute)
        snapshot = parse_snapshot(fleet.snapshot(now, releases()), current_reference())
        with editing(now) as adl:
            advance(adl, FeedState.read(), snapshot)
    delay, stop = Program.objects.order_by("pk")
    met = delay.figures.compliance
    assert met.on_time >= 3
    assert (met.early, met.late, met.missed, stop.figures.violations) == (0, 0, 0, 0)
    held = SwimFlight.objects.filter(pk__in=stop.allocation.uids)
    assert held
    assert all(flight.off_utc >= stop.end_time for flight in held)


def test_the_demo_files_real_airways_and_flies_them(reference):
    flights = tracked(reference, 60, minutes=1, step_s=30)
    assert any(" J" in flight.fp_route for flight in flights)
    cruising = [flight for flight in flights if (flight.altitude_ft or 0) > 30_000]
    assert len(cruising) > 10
    later = {flight.callsign: flight for flight in tracked(reference, 60, minutes=11, step_s=210)}
    for flight in flights:
        trajectory = trajectory_of(flight, reference)
        assert (trajectory.basis, trajectory.unresolved) == ("route", [])
        if flight in cruising and flight.dist_to_dest_nm > 250:
            real = later[flight.callsign]
            foreseen = position_at(trajectory.points, real.as_of_utc)
            assert distance_nm(*foreseen, real.lat, real.lon) < 4
