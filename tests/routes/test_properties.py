"""Any text gives a path or a named refusal, and any flight a trajectory that holds together."""

from datetime import timedelta
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.trajectories.junk import junk_route
from flights.forecast.network import Forecast
from flights.forecast.profiles import time_at
from flights.forecast.trajectory import trajectory_of
from flights.geo.areas import Region, polygon_area
from flights.geo.circles import distance_nm
from flights.routes.resolving import resolve
from flights.routes.steps import RouteRefused
from tests.routes.flying import between, expanded, flying, tracked
from tests.support.snapshots import KLAX

WORDS = """QQAAA Q901 QQDDD QQOUT2 QQINN4 QQV QQFAR J903 QQWWA QQWWE DCT KOK UL607 KONAN AA NATA
90N000E 90S180W 00N180E 00N180W 00N000E 29N80 QQV360000 KJFK/04L N0450F350 ./. <> {"""
routes = st.lists(st.sampled_from(WORDS.split()) | st.text(max_size=8), max_size=25).map(" ".join)
airports = st.sampled_from(["KDCA", "KJFK", "KLAX", "NZSP", "NFFN", "NSFA", "CYLT", "EGLL"])
aloft = st.fixed_dictionaries(
    {
        "latitude": st.floats(-90, 90),
        "longitude": st.floats(-180, 180),
        "altitude": st.integers(16_000, 60_000),
        "groundspeed": st.integers(0, 1500),
        "heading": st.integers(0, 360),
    }
)


@given(routes | st.text(), airports | st.none(), airports | st.none())
def test_any_text_gives_a_path_on_the_earth(reference, text, origin, destination):
    route = expanded(reference, text, origin, destination)
    assert np.allclose((route.points**2).sum(axis=0), 1)
    assert len(route.names) == len(route.kinds) == route.points.shape[1]
    assert origin is None or route.names[0] == origin
    assert destination is None or route.names[-1] == destination


def test_fuzzed_routes_give_a_path_or_a_named_refusal(reference):
    random, outcomes = Random(1), set()
    for _ in range(60):
        ends = (reference.airport(random.choice(["EGLL", "NZAA", None])) for _ in range(2))
        try:
            found = resolve(junk_route(random, random.choice([30, 300, 4000])), *ends, reference)
        except RouteRefused as refusal:
            outcomes.add(str(refusal))
        else:
            assert all(abs(each.lat) <= 90 and abs(each.lon) <= 180 for each in found.waypoints)
            outcomes.add(found.basis)
    assert outcomes == {"route", "great_circle", "has over 500 points"}


@given(routes, airports, airports, aloft | st.just(KLAX), st.integers(0, 2000))
def test_times_rise_to_the_eta(reference, text, origin, destination, place, minutes):
    (flight,) = tracked(
        reference, flying("UAL1", place, text, departure=origin, arrival=destination)
    )
    if not trajectory_of(flight, reference).points:
        return
    start = time_at(flight, 0)
    flight.eta_runway_utc = start + timedelta(minutes=minutes)
    found = trajectory_of(flight, reference)
    times = [point.time for point in found.points]
    assert (times[0], times[-1], found.points[-1].name) == (
        start,
        flight.eta_runway_utc,
        destination,
    )
    assert all(a < b if minutes else a == b for a, b in pairwise(times))
    assert all(-1500 < point.altitude_ft <= 60_000 for point in found.points)
    borders = [time for stay in found.airspace for time in (stay.entry_time, stay.exit_time)]
    assert [start, *borders, times[-1]] == sorted([start, *borders, times[-1]])


@pytest.mark.parametrize(
    ("ends", "route", "leg", "corners"),
    [
        (
            ("NFFN", "NSFA"),
            "17S179E 16S178W",
            ((-17, 179), (-16, -178)),
            [[179.9, -20], [-179, -20], [-179, -10], [179.9, -10]],
        ),
        (
            ("PAFA", "ENSB"),
            "80N150W 90N000E 85N030E",
            ((80, -150), (90, -150)),
            [[20, 86], [40, 86], [40, 89], [20, 89]],
        ),
    ],
    ids=["180°", "the pole"],
)
def test_the_date_line_and_the_pole(reference, ends, route, leg, corners):
    pilot = flying("UAL1", between(*leg, 0.1), route, departure=ends[0], arrival=ends[1])
    (flight,) = tracked(reference, pilot)
    points = trajectory_of(flight, reference).points
    assert [point.name for point in points if point.name] == [*route.split()[1:], ends[1]]
    places = [(point.latitude, point.longitude) for point in points]
    assert sum(distance_nm(*a, *b) for a, b in pairwise(places)) < 1.05 * flight.dist_to_dest_nm
    ((_, entry, exit_),) = Forecast([flight], reference).passages(Region(polygon_area(corners)))
    assert 0 < entry < exit_ < 1
