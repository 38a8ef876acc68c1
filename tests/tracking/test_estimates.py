import pytest

from flights.reports import Kind
from flights.tracking.estimates import estimate
from tests.tracking.world import NOON, PLAN, Hub, Pilot, minutes


def test_a_prefile_has_every_estimate(hub):
    hub.snapshot(hub.prefile(fp_dept_minute=12 * 60 + 30, fp_enroute_minutes=45))
    flight = hub.only
    times = (flight.etd_utc, flight.etd_runway_utc, flight.eta_runway_utc, flight.eta_utc)
    assert times == tuple(NOON + minutes(count) for count in (30, 42, 87, 92))
    assert (flight.eta_source, flight.eta_method, flight.ete_minutes) == (
        "calculated",
        "filed_time",
        45,
    )
    assert (flight.pct_complete, flight.dist_to_dest_nm) == (0, flight.gcd_nm)


@pytest.mark.parametrize("filed", [None, 2, 900])
def test_an_incredible_filed_time_gives_way_to_the_model(hub, filed):
    hub.snapshot(hub.prefile(fp_enroute_minutes=filed))
    assert hub.only.eta_method == "trip_profile"
    assert 38 <= hub.only.ete_minutes <= 48


def test_five_past_midnight_is_the_next_day(reference):
    hub = Hub(reference, NOON.replace(hour=23, minute=56))
    hub.snapshot(hub.prefile(fp_dept_minute=5, fp_remarks="DOF/250301"))
    assert hub.only.etd_utc == hub.now + minutes(9)


def test_the_date_of_flight_can_name_tomorrow(hub):
    hub.snapshot(hub.prefile(fp_dept_minute=8 * 60, fp_remarks="DOF/250302"))
    assert hub.only.etd_utc == NOON + minutes(20 * 60)


def test_a_pushed_flight_slides_with_our_clock(hub):
    hub.push(Kind.FLIGHT, **PLAN)
    hub.wait(30, feed=False)
    assert hub.only.etd_utc == hub.now + minutes(1)


@pytest.mark.parametrize(
    "control",
    [{"edct_utc": NOON + minutes(90)}, {"gs_held": True, "gs_release_utc": NOON + minutes(90)}],
)
def test_control_moves_the_estimates_but_not_the_uncontrolled_times(hub, pilot, control):
    flight = pilot.send()
    free = (flight.etd_runway_utc, flight.eta_runway_utc)
    hub.push(Kind.LIVE, **control)
    assert (flight.uncontrolled_off_utc, flight.uncontrolled_on_utc) == free
    assert flight.etd_runway_utc == NOON + minutes(90)
    assert flight.eta_runway_utc - flight.etd_runway_utc == free[1] - free[0]
    flight.edct_utc, flight.gs_held = None, False
    estimate(flight, hub.reference)
    assert (flight.etd_runway_utc, flight.eta_runway_utc) == free


def test_a_schedule_gives_both_block_times(hub):
    block = {"lgtd_utc": NOON + minutes(60), "lgta_utc": NOON + minutes(130)}
    flight = hub.push(Kind.SCHEDULE, "virtual_airline", **PLAN, **block).flight
    assert (flight.etd_utc, flight.eta_utc, flight.eta_method) == (*block.values(), "schedule")


def test_a_reported_eta_stands_while_it_is_fresh(hub, pilot):
    pilot.depart()
    eta = hub.now + minutes(120)
    hub.push(Kind.MESSAGE, "acars", reported_eta_utc=eta)
    assert (pilot.freeze(29).eta_utc, hub.only.eta_source) == (eta, "acars")
    assert (pilot.freeze(2).eta_source, hub.only.eta_method) == ("calculated", "flight_profile")


@pytest.mark.parametrize(
    "plan", [{}, {"aircraft_type": "C172", "fp_altitude_ft": 5000, "fp_tas_kts": 110}]
)
def test_the_eta_is_near_for_a_jet_and_for_a_cessna(hub, plan):
    pilot = Pilot(hub, **plan)
    etas = [pilot.depart().eta_runway_utc, pilot.cruise().eta_runway_utc]
    final = pilot.approach().eta_runway_utc
    flight = pilot.land()
    assert all(abs(eta - flight.on_utc) < (flight.on_utc - flight.off_utc) / 8 for eta in etas)
    assert abs(final - flight.on_utc) < minutes(1)
    assert (flight.eta_runway_utc, flight.pct_complete) == (flight.on_utc, 100)


def test_an_accelerated_simulator_arrives_sooner(reference):
    def minutes_left(rate):
        pilot = Pilot(Hub(reference), fp_dest_icao="KJFK")
        pilot.at, pilot.altitude, pilot.speed = (55.0, -20.0), 24_000, 420
        return pilot.go((55.0, -28.0), 420, rate=rate).time_to_dest_min

    assert 0.25 < minutes_left(4) / minutes_left(1) < 0.35


def test_unknown_airports_leave_only_the_filed_time(hub):
    hub.snapshot(hub.prefile(fp_dest_icao="ZZZZ"))
    assert (hub.only.eta_utc, hub.only.gcd_nm, hub.only.pct_complete) == (None, None, None)
    hub.snapshot(hub.prefile(fp_dest_icao="ZZZZ", fp_enroute_minutes=50))
    assert hub.only.eta_runway_utc == hub.only.etd_runway_utc + minutes(50)
