from datetime import timedelta

import pytest

from benchmarks.trajectories.positions import position_at
from flights.forecast.network import Forecast, artcc_region
from flights.forecast.passages import Levels
from flights.forecast.profiles import time_at
from flights.forecast.trajectory import trajectory_of
from flights.geo.areas import Region, polygon_area
from flights.geo.circles import bearing_deg, distance_nm, point_at
from tests.routes.flying import NOON, A, B, C, D, between, flying, tracked
from tests.support.snapshots import KLAX

MINUTE = timedelta(minutes=1)


def trajectory(reference, place, **filed):
    (flight,) = tracked(reference, flying("UAL1", place, **filed))
    return flight, trajectory_of(flight, reference)


def named(trajectory):
    return " ".join(point.name for point in trajectory.points if point.name)


def test_before_take_off_it_runs_from_the_origin_between_the_flights_own_times(reference):
    flight, found = trajectory(reference, KLAX)
    first, climbed, *cruise, descending, _, last = found.points
    assert named(found) == "KLAX QQWWA QQWWB QQWWC QQWWD QQWWE KJFK"
    assert (first.time, last.time) == (flight.etd_runway_utc, flight.eta_runway_utc)
    assert (first.altitude_ft, last.altitude_ft) == pytest.approx((128, 13), abs=5)
    assert {point.altitude_ft for point in (climbed, *cruise, descending)} == {35_000}
    tops = [point for point in found.points if point.name is None]
    assert len(tops) == 2
    assert 12 * MINUTE < tops[0].time - first.time < 25 * MINUTE
    assert distance_nm(tops[1].latitude, tops[1].longitude, 40.64, -73.78) == pytest.approx(
        110, 0.1
    )


def test_a_short_flight_turns_down_before_its_filed_level(reference):
    at_dca = KLAX | {"latitude": 38.85, "longitude": -77.04}
    _, found = trajectory(reference, at_dca, departure="KDCA", arrival="KPHL", route="DCT")
    assert [point.name for point in found.points] == ["KDCA", None, "KPHL"]
    assert 10_000 < found.points[1].altitude_ft < 20_000


@pytest.mark.parametrize(
    ("place", "ahead"),
    [
        (between(A, B), "QQWWB QQWWC QQWWD QQWWE KJFK"),
        (between(A, B, heading=80), "QQWWB QQWWC QQWWD QQWWE KJFK"),
        (between(B, C, 0.02), "QQWWC QQWWD QQWWE KJFK"),
        (between(B, D, 0.4), "QQWWD QQWWE KJFK"),
        (between(B, C, heading=240), "QQWWC QQWWD QQWWE KJFK"),
        (between(B, C, heading=None), "QQWWC QQWWD QQWWE KJFK"),
        (between((41, -76), (40.64, -73.78), altitude=15_000), "KJFK"),
    ],
    ids=["on the line", "crabbing", "just past", "a shortcut", "holding", "no heading", "last"],
)
def test_the_waypoints_that_an_aircraft_has_ahead(reference, place, ahead):
    flight, found = trajectory(reference, place)
    assert named(found) == ahead
    assert (found.points[0].latitude, found.points[0].time) == (pytest.approx(flight.lat), NOON)
    assert found.points[-1].time == flight.eta_runway_utc


def test_one_that_faces_no_waypoint_keeps_its_course_for_a_while(reference):
    place = between(B, C, 0.2, latitude=40.5, heading=30)
    _, found = trajectory(reference, place)
    there = position_at(found.points, NOON + 5 * MINUTE)
    assert bearing_deg(place["latitude"], place["longitude"], *there) == pytest.approx(30, abs=0.5)
    assert named(found).startswith("QQWWC")


@pytest.mark.parametrize("speed", [380, 560])
def test_its_present_speed_decides_the_next_minutes_whatever_the_eta(reference, speed):
    place = between(B, C, 0.1, groundspeed=speed)
    flight, _ = trajectory(reference, place)
    flight.eta_runway_utc += 25 * MINUTE
    points = trajectory_of(flight, reference).points
    here = place["latitude"], place["longitude"]
    expected = point_at(*here, bearing_deg(*here, *C), speed / 3)
    assert distance_nm(*position_at(points, NOON + 20 * MINUTE), *expected) < 2.5
    assert points[-1].time == flight.eta_runway_utc


def test_the_artccs_agree_with_the_points(reference):
    _, found = trajectory(reference, KLAX)
    assert [stay.artcc for stay in found.airspace] == ["ZLA", "ZDV", "ZAU", "ZNY"]
    assert found.airspace[0].entry_time == found.points[0].time
    assert found.airspace[-1].exit_time == found.points[-1].time
    chicago = found.airspace[2]
    assert position_at(found.points, chicago.entry_time)[1] == pytest.approx(-93, abs=0.05)
    assert position_at(found.points, chicago.exit_time)[1] == pytest.approx(-85, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"phase": "LANDED"}, "It has landed"),
        ({"is_active": False}, "It is no longer active"),
        ({"fp_dest_icao": "ZZZZ"}, "Its destination is not known"),
        ({"fp_dept_icao": None}, "Neither its origin nor"),
        ({"eta_runway_utc": None}, "It has no estimated time"),
    ],
)
def test_a_flight_with_no_trajectory_says_why(reference, changes, reason):
    flight, _ = trajectory(reference, KLAX)
    for name, value in changes.items():
        setattr(flight, name, value)
    found = trajectory_of(flight, reference)
    assert (found.points, found.airspace) == ([], [])
    assert found.reason.startswith(reason)


def test_many_flights_at_once_are_timed_as_each_is_alone(reference):
    places = [KLAX, between(A, B, 0.1), between(A, B, 0.9), between(C, D)]
    flights = tracked(reference, *(flying(f"UAL{n}", place) for n, place in enumerate(places)))
    found = Forecast(flights, reference).passages(artcc_region(reference, "ZDV"))
    assert [each.flight for each in found] == flights[:3]
    at_fix = Forecast(flights, reference).shares_to_fix(flights, "QQWWB")
    assert list(at_fix) == [flight.flight_uid for flight in flights[:3]]
    for flight, entry, exit_ in found:
        alone = trajectory_of(flight, reference)
        (stay,) = (each for each in alone.airspace if each.artcc == "ZDV")
        assert abs(time_at(flight, entry) - stay.entry_time) < MINUTE / 20
        assert abs(time_at(flight, exit_) - stay.exit_time) < MINUTE / 20
        (point,) = (each for each in alone.points if each.name == "QQWWB")
        assert time_at(flight, at_fix[flight.flight_uid]) == point.time
    assert found[2].entry == 0


def test_a_filed_fix_that_we_cannot_place_is_timed_between_its_neighbours(reference):
    route = "QQWWA QQWWB QQNEW QQWWC"
    places = [KLAX, between(B, C, 0.3), between(B, C, 0.7)]
    flights = tracked(reference, *(flying(f"UAL{n}", at, route) for n, at in enumerate(places)))
    before, at, after = (
        Forecast(flights, reference).shares_to_fix(flights, f"QQ{x}") for x in ("WWB", "NEW", "WWC")
    )
    assert list(at) == [1, 2]
    assert at[1] == pytest.approx((before[1] + after[1]) / 2, abs=0.005)


def test_a_band_of_levels_is_entered_and_left_in_the_climb_and_descent(reference):
    route = "3415N11745W QQWWC 4045N07500W"
    flight, found = trajectory(reference, KLAX, route=route)
    off, climbing, _, descending, on = (point for point in found.points if point.name)
    country = polygon_area([[-125, 25], [-65, 25], [-65, 50], [-125, 50]])

    def stays(*levels):
        found = Forecast([flight], reference).passages(Region(country), Levels(*levels))
        return [time_at(flight, share) for _, *ends in found for share in ends]

    def is_at(time, point):
        return abs(time - point.time) < MINUTE / 6

    low, high = round(climbing.altitude_ft / 100), round(descending.altitude_ft / 100)
    assert stays() == stays(0, 350) == [off.time, on.time]
    assert stays(360, None) == []
    # A band takes in 500 ft more on either side.
    assert is_at(stays(low + 5, None)[0], climbing)
    assert is_at(stays(high + 5, 350)[1], descending)
    up, above, below, down = stays(low + 5, high - 5)
    assert is_at(up, climbing)
    assert is_at(below, descending)
    assert up < above < below < down < on.time
