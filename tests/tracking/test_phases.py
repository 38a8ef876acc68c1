from datetime import timedelta

import pytest

from flights.geo.circles import distance_nm, point_at
from flights.reports import Fix, Kind
from flights.state import Phase
from tests.tracking.world import PLAN, Pilot, minutes, oooi


def near(time, expected, seconds=20):
    return abs(time - expected) <= timedelta(seconds=seconds)


@pytest.mark.parametrize(("step", "source"), [(1, "vnas"), (15, "vatsim"), (60, "vatsim")])
def test_a_flight_passes_through_each_phase_once(hub, step, source):
    pilot = Pilot(hub, step, source)
    pilot.depart()
    pilot.cruise(0.6)
    pilot.approach()
    pilot.land()
    pilot.park()
    assert pilot.phases == list(Phase)
    assert near(hub.only.off_utc, pilot.lifted, max(step, 10))
    assert near(hub.only.on_utc, pilot.touched, max(step, 10))
    assert hub.only.in_utc == pilot.stopped
    assert (hub.only.dep_runway, hub.only.arr_runway) == ("09", "09")
    assert not set(hub.only.provenance) & {"out_utc", "off_utc", "on_utc", "in_utc"}


def test_zones(pilot):
    assert pilot.stop(1).current_zone == "PARKING"
    assert pilot.go(point_at(*pilot.field, 0, 0.045), 12).current_zone == "TAXIWAY"
    assert pilot.stop(1).current_zone == "HOLD"
    assert pilot.go(pilot.field, 8).current_zone == "RUNWAY"
    assert pilot.go(pilot.along(4), 180, 2000).current_zone is None


def test_first_seen_parked_at_the_destination(pilot):
    flight = pilot.place("EHAM").stop(10)
    assert (flight.phase, oooi(flight), flight.eta_utc) == (Phase.ARRIVED, (None,) * 4, None)


def test_first_seen_in_the_air(hub, pilot):
    pilot.at, pilot.altitude, pilot.speed = (51.9, 2.0), 24_000, 420
    assert pilot.send().phase == Phase.ENROUTE
    assert hub.only.pct_complete == pytest.approx(48, abs=2)
    pilot.approach()
    pilot.land()
    assert [bool(time) for time in oooi(pilot.park())] == [False, False, True, True]


def test_a_whole_departure_between_two_fixes_is_placed_between_them(hub, pilot):
    parked = pilot.stop(1).last_seen_utc
    hub.now += minutes(40)
    pilot.at, pilot.altitude, pilot.speed = (51.9, 2.0), 24_000, 420
    flight = pilot.send()
    assert parked < flight.out_utc < flight.off_utc
    assert near(flight.off_utc, hub.now - minutes(15), 120)


def test_a_landing_elsewhere_is_a_diversion(pilot):
    pilot.depart()
    pilot.cruise()
    assert pilot.approach("EBBR").phase == Phase.APPROACH
    flight = pilot.land()
    assert (flight.phase, flight.fp_dest_icao, flight.diverted_icao) == (
        Phase.LANDED,
        "EHAM",
        "EBBR",
    )


def test_circuits_are_one_departure_and_one_arrival(hub):
    pilot = Pilot(
        hub, aircraft_type="C172", fp_dest_icao="EGLL", fp_altitude_ft=2000, fp_tas_kts=110
    )
    off = pilot.depart().off_utc
    for _ in range(2):
        pilot.approach()
        pilot.touch()
        assert pilot.take_off().on_utc is None
    pilot.approach()
    pilot.land()
    assert oooi(pilot.park())[1::2] == (off, pilot.stopped)
    assert near(hub.only.on_utc, pilot.touched)


def test_a_stop_and_go_is_the_same_flight(hub):
    pilot = Pilot(
        hub, aircraft_type="C172", fp_dest_icao="EGLL", fp_altitude_ft=2000, fp_tas_kts=110
    )
    pilot.depart()
    pilot.approach()
    pilot.land()
    pilot.go(pilot.along(4), 90, 2000)
    pilot.approach()
    pilot.land()
    assert near(hub.only.on_utc, pilot.touched)


def test_a_go_around_stays_on_approach(hub, pilot):
    pilot.depart()
    pilot.cruise()
    pilot.approach()
    pilot.go(pilot.along(6), 200, 3000)
    assert pilot.approach().on_utc is None
    pilot.land()
    assert pilot.phases[-3:] == [Phase.DESCENDING, Phase.APPROACH, Phase.LANDED]
    assert near(hub.only.on_utc, pilot.touched)


def test_a_helicopter_sets_down_away_from_the_airfield(hub):
    pilot = Pilot(hub, aircraft_type="EC35", fp_dept_icao="EHAM", fp_altitude_ft=1000)
    pilot.stop(1)
    pilot.go(point_at(*pilot.at, 270, 0.3), 20, 500)
    pilot.go(point_at(*pilot.field, 270, 4), 100, 1000)
    pilot.go(point_at(*pilot.field, 270, 5), 10, 20)
    flight = pilot.stop(2)
    assert (flight.phase, flight.current_zone, flight.arr_runway) == (Phase.LANDED, None, None)
    assert flight.off_utc < flight.on_utc
    assert flight.diverted_icao is None


@pytest.mark.parametrize(
    ("origin", "destination", "elevations"),
    [
        ("SLCB", "SLLP", (None, None)),
        ("SLLP", "SLCB", (None, None)),
        ("ZPLJ", "ZPDQ", (7359, 10_790)),
        ("ZPDQ", "ZPLJ", (10_790, 7359)),
        ("EHAM", "EGLL", (None, None)),
    ],
)
def test_height_above_the_field_decides(hub, origin, destination, elevations):
    pilot = Pilot(hub, fp_dept_icao=origin, fp_dest_icao=destination, fp_altitude_ft=24_000)
    assert pilot.place(origin, elevations[0]).taxi_out().phase == Phase.DEPARTING
    assert near(pilot.take_off().off_utc, pilot.lifted)
    pilot.cruise()
    assert pilot.approach(elevation=elevations[1]).on_utc is None
    pilot.land()
    assert near(pilot.park().on_utc, pilot.touched)
    assert hub.only.phase == Phase.ARRIVED


def test_a_stop_while_taxiing_changes_no_phase(pilot):
    pilot.taxi_out()
    assert pilot.stop(15).phase == Phase.DEPARTING
    pilot.take_off()
    pilot.cruise()
    pilot.approach()
    pilot.land()
    pilot.go(point_at(*pilot.field, 0, 0.045), 12)
    assert pilot.stop(6).phase == Phase.LANDED
    pilot.go(point_at(*pilot.field, 0, 0.2), 12)
    assert pilot.stop(3).phase == Phase.LANDED
    assert pilot.park().in_utc == pilot.stopped


def test_a_disconnection_after_landing_is_in_at_the_last_stop(hub, pilot):
    pilot.fly_to_landing()
    pilot.park(0.5)
    hub.wait(6)
    assert (hub.only.phase, hub.only.in_utc, hub.only.eta_utc) == (
        Phase.ARRIVED,
        *[pilot.stopped] * 2,
    )


@pytest.mark.parametrize("speed", [None, 0])
@pytest.mark.parametrize("on_final", [False, True])
def test_a_pause_holds_the_phase_and_slides_the_eta(hub, pilot, speed, on_final):
    pilot.depart()
    pilot.approach() if on_final else pilot.send()
    pilot.speed = pilot.speed if speed is None else speed
    phase, eta = pilot.send().phase, hub.only.eta_runway_utc
    flight = pilot.freeze(20)
    assert (flight.phase, flight.on_utc) == (phase, None)
    assert near(flight.eta_runway_utc, eta + minutes(20))


def test_a_rejected_takeoff_is_no_takeoff(pilot):
    pilot.taxi_out()
    pilot.go(pilot.along(0), 120)
    assert (pilot.go(pilot.along(0.6), 10).phase, pilot.flight.off_utc) == (Phase.DEPARTING, None)


def test_loading_scenery_and_changing_stand_are_not_leaving(pilot):
    pilot.stop(1)
    pilot.altitude += 900
    pilot.send()
    pilot.altitude -= 900
    pilot.at = point_at(*pilot.at, 90, 0.3)
    assert (pilot.stop(1).phase, oooi(pilot.flight)) == (Phase.PREFLIGHT, (None,) * 4)


def test_step_climbs_and_steps_down_are_en_route(hub):
    pilot = Pilot(hub, 60, fp_dest_icao="LGAV", fp_altitude_ft=33_000)
    pilot.at, pilot.altitude, pilot.speed = (50.0, 4.0), 33_000, 450
    for altitude in (33_000, 35_000, 35_000, 37_000, 35_000, 35_000):
        pilot.go(point_at(*pilot.at, 120, 20), 450, altitude)
    assert pilot.phases == [Phase.ENROUTE]


def test_crossing_the_date_line(hub):
    pilot = Pilot(hub, fp_dept_icao="NFFN", fp_dest_icao="NFTF")
    flight = pilot.fly()
    assert flight.gcd_nm == pytest.approx(465, abs=10)
    assert flight.gcd_nm < flight.dist_flown_nm < flight.gcd_nm + 15
    assert pilot.phases == list(Phase)


def test_the_track_keeps_its_bends_and_few_points_of_cruise(hub, pilot):
    pilot.at, pilot.altitude, pilot.speed = (45.0, 0.0), 24_000, 420
    corner = (48.0, 9.0)
    pilot.go(corner, 420)
    pilot.go((52.0, 8.0), 420)
    assert len(hub.heard) > 350
    assert len(hub.points) <= 10
    assert min(distance_nm(fix.lat, fix.lon, *corner) for _, fix in hub.points) < 0.1


def test_vertical_rate_is_measured_unless_pushed(hub, pilot):
    assert pilot.taxi_out().vertical_rate_fpm == 0
    assert pilot.take_off().vertical_rate_fpm == pytest.approx(1400, abs=250)
    fix = Fix(hub.now + timedelta(seconds=1), *pilot.at, vertical_rate_fpm=-64)
    assert hub.push(Kind.LIVE, "vnas", fix=fix).flight.vertical_rate_fpm == -64
    assert (hub.only.altitude_ft, hub.only.phase) == (pilot.altitude, Phase.CLIMBING)


def test_a_bare_position_repeated_over_an_airport_is_no_landing(hub):
    brussels = hub.reference.airport("EBBR")
    hub.push(Kind.FLIGHT, fix=Fix(hub.now, brussels.lat, brussels.lon, 24_000, 420), **PLAN)
    for _ in range(3):
        hub.now += minutes(1)
        hub.push(Kind.LIVE, fix=Fix(hub.now, brussels.lat, brussels.lon))
    assert (hub.only.phase, hub.only.on_utc) == (Phase.ENROUTE, None)


def test_altitude_zero_is_the_ground_at_any_airport(hub):
    denver = hub.reference.airport("KDEN")
    fix = Fix(hub.now, denver.lat, denver.lon, 0, 130, 28)
    flight = hub.push(Kind.FLIGHT, fix=fix, **PLAN | {"fp_dept_icao": "KDEN"}).flight
    assert (flight.phase, flight.off_utc) == (Phase.DEPARTING, None)


def test_detection_never_overwrites_a_source(hub, pilot):
    pilot.taxi_out()
    off = hub.now
    assert hub.push(Kind.MESSAGE, "generic", off_utc=off).flight.phase == Phase.CLIMBING
    assert pilot.send().phase == Phase.CLIMBING
    assert pilot.take_off().off_utc == off
    out = hub.only.out_utc - minutes(2)
    assert hub.push(Kind.MESSAGE, "generic", out_utc=out).flight.out_utc == out


def test_an_aircraft_that_jumps_from_the_taxiway_into_the_air_has_departed(pilot):
    taxiing = pilot.taxi_out().last_seen_utc
    pilot.at, pilot.altitude, pilot.speed = pilot.along(30), 12_000, 300
    flight = pilot.send()
    assert taxiing < flight.off_utc <= flight.last_seen_utc
