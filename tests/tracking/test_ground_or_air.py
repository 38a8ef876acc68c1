"""Height, and how the aircraft got there, decide."""

import pytest

from flights.geo.circles import point_at
from flights.state import AIRBORNE, Phase
from tests.tracking.world import Hub, Pilot, minutes


def aloft(hub, aircraft, nm, altitude, speed, step=15):
    """West of Amsterdam, where 10 nm and more is the North Sea."""
    pilot = Pilot(hub, step, aircraft_type=aircraft, fp_dept_icao="EHAM", fp_dest_icao="EHAM")
    pilot.at, pilot.altitude, pilot.speed = point_at(*pilot.field, 270, nm), altitude, speed
    pilot.go(ahead(pilot, 2), speed)
    return pilot


def ahead(pilot, nm):
    return point_at(*pilot.at, 0, nm)


@pytest.mark.parametrize("nm", [1, 20])
@pytest.mark.parametrize("altitude", [800, 4000])
@pytest.mark.parametrize(("aircraft", "speed"), [("AS21", 15), ("AS21", 0), ("EC35", 0)])
def test_slow_or_still_at_height_with_no_descent_is_flying(hub, aircraft, speed, altitude, nm):
    pilot = aloft(hub, aircraft, nm, altitude, 55)
    pilot.go(ahead(pilot, 0.5), 15)
    flight = pilot.go(ahead(pilot, 1), speed) if speed else pilot.stop(5)
    assert flight.phase in AIRBORNE
    assert flight.on_utc is None


def test_a_descent_long_ago_makes_no_hover_a_landing(hub):
    pilot = aloft(hub, "EC35", 20, 3000, 100)
    pilot.go(ahead(pilot, 3), 100, 1500)
    pilot.go(ahead(pilot, 10), 100)
    assert pilot.stop(3).phase in AIRBORNE


@pytest.mark.parametrize("step", [1, 15, 60])
@pytest.mark.parametrize("nm", [3.5, 25])
def test_a_floatplane_that_taxis_has_landed_at_no_airport(hub, nm, step):
    pilot = aloft(hub, "DHC2", nm, 900, 70, step)
    pilot.plan["fp_dept_icao"] = pilot.plan["fp_dest_icao"] = "EHLE"
    pilot.go(point_at(*pilot.at, 180, 2), 70, 0)
    touched, pilot.speed = hub.now, 10
    flight = pilot.go(ahead(pilot, 0.3), 10)
    assert (flight.phase, flight.diverted_icao) == (Phase.LANDED, None)
    assert abs(flight.on_utc - touched) <= minutes(1)


@pytest.mark.parametrize("ground", [0, 3500])
def test_half_a_minute_in_a_field_is_a_landing(reference, ground):
    pilot = aloft(Hub(reference), "EC35", 20, ground + 800, 80)
    pilot.go(ahead(pilot, 1), 10, ground)
    assert pilot.stop(0.5).phase == Phase.LANDED


def test_wheels_off_at_flying_speed_is_a_take_off(pilot):
    pilot.taxi_out()
    pilot.go(pilot.along(0), 140)
    assert pilot.go(pilot.along(0.8), 215, pilot.ground + 70).phase == Phase.CLIMBING
