"""A move that the aircraft could not have flown invents nothing."""

import pytest

from flights.geo.circles import point_at
from flights.state import Phase
from tests.tracking.world import minutes, oooi


def on_approach(pilot):
    pilot.at, pilot.altitude, pilot.speed = (52.2, 4.0), 6000, 250
    pilot.send()
    return pilot.approach()


def landings(hub):
    return [(leg.on_utc, leg.diverted_icao) for leg in hub.flights if leg.on_utc]


@pytest.mark.parametrize("gap", [0, 30, 120])
@pytest.mark.parametrize("speed", [0, 20, 50, 130])
def test_a_jump_from_final_to_a_far_runway_is_no_diversion(hub, pilot, speed, gap):
    on_approach(pilot)
    hub.now += minutes(gap)
    pilot.place("HECA").speed = speed
    pilot.send()
    pilot.speed = 15
    pilot.park(1)
    assert landings(hub) == []


def test_a_jump_to_final_at_a_far_airport_is_no_diversion(hub, pilot):
    on_approach(pilot)
    pilot.use("LIRF")
    pilot.at, pilot.altitude = pilot.along(-12), 3500
    pilot.approach("LIRF")
    pilot.land()
    assert landings(hub) == []


@pytest.mark.parametrize(("nm", "has_landed"), [(12, True), (1.2, False)])
def test_after_a_jump_only_an_approach_that_it_flew_is_its_landing(hub, pilot, nm, has_landed):
    pilot.depart()
    pilot.use("EHAM")
    pilot.at, pilot.altitude, pilot.speed = pilot.along(-nm), nm * 200, 140
    pilot.send()
    pilot.land()
    assert bool(landings(hub)) == has_landed


@pytest.mark.parametrize("has_flown", [False, True])
@pytest.mark.parametrize(("fixes", "speed"), [(1, 70), (4, 70), (3, 250)])
def test_a_slew_over_the_terminal_is_no_flight(hub, pilot, fixes, speed, has_flown):
    before = pilot.fly() if has_flown else pilot.stop(1)
    phase, times = before.phase, oooi(before)
    pilot.altitude, pilot.speed = pilot.ground + 500, speed
    for _ in range(fixes):
        pilot.at = point_at(*pilot.at, 90, 0.25)
        pilot.send()
    pilot.altitude = pilot.ground
    pilot.stop(2)
    assert (hub.only.phase, oooi(hub.only)) == (phase, times)


def test_a_jump_into_the_air_and_back_is_the_same_flight_still_to_leave(hub, pilot):
    pilot.stop(1)
    pilot.at, pilot.altitude, pilot.speed = (55.0, -20.0), 24_000, 420
    pilot.send()
    pilot.place("EGLL").stop(1)
    assert (hub.only.phase, oooi(hub.only)) == (Phase.PREFLIGHT, (None,) * 4)
    assert pilot.depart().off_utc


def test_a_jump_from_the_taxiway_to_the_cruise_has_no_take_off(pilot):
    pilot.taxi_out()
    pilot.at, pilot.altitude, pilot.speed = (51.9, 2.0), 24_000, 420
    assert (pilot.send().phase, pilot.flight.off_utc) == (Phase.ENROUTE, None)


def test_an_arrived_aircraft_moved_to_another_airport_is_no_second_flight(hub, pilot):
    times = oooi(pilot.fly())
    pilot.place("LIRF").stop(1)
    assert (hub.only.phase, oooi(hub.only), hub.only.diverted_icao) == (Phase.ARRIVED, times, None)


@pytest.mark.parametrize(("filed", "legs"), [(None, 1), (15 * 60, 2)])
def test_the_plan_that_a_pilot_leaves_behind_is_no_new_flight(hub, pilot, filed, legs):
    on_approach(pilot)
    pilot.land()
    pilot.park()
    for _ in range(8):
        hub.now += minutes(10)
        hub.snapshot(hub.prefile(fp_dept_minute=filed))
    assert len(hub.flights) == legs
