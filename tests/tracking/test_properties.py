"""What holds for any traffic: real flights cut about, and reports that make no sense."""

import math
from datetime import timedelta

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flights.reports import Fix, Kind, Report
from flights.state import Phase
from swim.core.sources import FEED
from tests.tracking.world import NOON, PLAN, Hub, Pilot, oooi, stored


def check(flight):
    times = [time for time in oooi(flight) if time]
    assert times == sorted(times)
    assert flight.phase in list(Phase)
    assert flight.is_active == (flight.retired_utc is None) == (flight.completed_utc is None)
    for name, value in msgspec.structs.asdict(flight).items():
        if isinstance(value, float):
            assert math.isfinite(value), name
            assert value >= 0 or name in ("lat", "lon"), name
        elif name.endswith("_utc") and value:
            assert (value.microsecond, value.utcoffset()) == (0, timedelta()), name
    assert (flight.pct_complete or 0) <= 100
    assert (flight.ete_minutes or 0) >= 0
    if flight.eta_utc and flight.eta_runway_utc:
        assert flight.eta_runway_utc <= flight.eta_utc


def differences(one, other):
    return [
        (first.callsign, name, getattr(first, name), getattr(second, name))
        for first, second in zip(one.flights, other.flights, strict=True)
        if first != second
        for name in first.__struct_fields__
        if getattr(first, name) != getattr(second, name)
    ]


def check_run(reference, snapshots):
    unbroken, restarted = Hub(reference), Hub(reference, restarts=True)
    for time, reports in snapshots:
        unbroken.now = restarted.now = time
        unbroken.snapshot(*reports)
        restarted.snapshot(*reports)
        assert differences(restarted, unbroken) == []
        points = len(restarted.points)
        restarted.snapshot(*reports)
        assert (differences(restarted, unbroken), len(restarted.points)) == ([], points)
        for flight in unbroken.flights:
            check(flight)
    assert restarted.points == unbroken.points
    keys = [(uid, fix.time) for uid, fix in unbroken.points]
    assert len(keys) == len(set(keys))
    return unbroken


@pytest.fixture(scope="module")
def two_legs(reference):
    pilot = Pilot(Hub(reference), 45)
    pilot.fly()
    pilot.plan = pilot.plan | {"fp_dept_icao": "EHAM", "fp_dest_icao": "EGLL"}
    pilot.fly()
    return [(time, reports) for time, reports, _ in pilot.hub.heard]


@given(st.randoms(use_true_random=True), st.floats(0.05, 1), st.floats(0, 0.5))
def test_a_recording_with_gaps_and_dropouts(reference, two_legs, random, kept, dropped):
    snapshots = [
        (time, [] if random.random() < dropped else reports)
        for time, reports in two_legs
        if random.random() < kept
    ]
    assert all(leg.diverted_icao is None for leg in check_run(reference, snapshots).flights)


PLACES = [
    (51.4706, -0.4619),
    (51.475, -0.46),
    (52.3086, 4.7639),
    (51.9, 2.0),
    (90.0, 180.0),
    (-17.0, -180.0),
]
PLANS = [
    {},
    PLAN,
    PLAN | {"fp_dest_icao": "EGLL", "aircraft_type": "EC35"},
    PLAN | {"fp_dept_icao": "EHAM", "fp_dest_icao": "EGLL", "fp_enroute_minutes": 40},
    PLAN | {"fp_dest_icao": "ZZZZ", "aircraft_type": None, "fp_altitude_ft": 0},
]
STEPS = st.tuples(
    st.sampled_from([1, 15, 60, 400, 4000, 50_000]),
    st.sampled_from([Kind.PILOT] * 5 + [Kind.PREFILE, None]),
    st.sampled_from(PLANS),
    st.sampled_from(PLACES),
    st.sampled_from([None, -142, 0, 83, 400, 24_000, 64_635]),
    st.sampled_from([None, 0, 12, 60, 140, 1636]),
    st.sampled_from([None, 0, 90]),
)


@given(st.lists(STEPS, min_size=10, max_size=40))
def test_a_feed_that_makes_no_sense(reference, steps):
    time, snapshots = NOON, []
    for seconds, kind, plan, place, *motion in steps:
        time += timedelta(seconds=seconds)
        fix = Fix(time, *place, *motion) if kind is Kind.PILOT else None
        snapshots.append(
            (time, [Report(FEED, kind, time, "BAW1", {"cid": 1, **plan}, fix)] if kind else [])
        )
    assert sum(leg.is_connected for leg in check_run(reference, snapshots).flights) <= 1


@given(
    st.lists(
        st.tuples(STEPS, st.sampled_from(list(Kind)), st.integers(-5, 0)), min_size=10, max_size=40
    )
)
def test_pushes_that_make_no_sense(reference, steps):
    hub = Hub(reference)
    for (seconds, _, plan, place, *motion), kind, skew in steps:
        hub.wait(seconds // 60)
        fix = Fix(hub.now + timedelta(seconds=skew), *place, *motion)
        source = FEED if kind in (Kind.PILOT, Kind.PREFILE) else "vatcscc"
        hub.push(kind, source, fix=None if kind in (Kind.PREFILE, Kind.SCHEDULE) else fix, **plan)
        for flight in hub.flights:
            check(flight)
        assert stored(hub.flights) == hub.flights
