import pytest

from flights.geo.circles import point_at
from flights.reports import Kind
from flights.tracking.takeoff import earliest_takeoff
from tests.tracking.world import NOON, PLAN, Hub, Pilot, minutes

AT_NOON = 12 * 60


def wait_for(flight):
    return (flight.etd_runway_utc - flight.as_of_utc) / minutes(1)


@pytest.mark.parametrize(
    ("connected", "filed", "least", "most"),
    [
        (0, None, 20, 30),
        (0, 0, 20, 30),
        (25, -5, 10, 15),
        (25, 5, 10, 15),
        (25, -90, 16, 25),
        (120, None, 16, 25),
        (0, 60, 45, 70),
        (40, 60, 45, 70),
    ],
)
def test_a_parked_pilot_leaves_by_logon_and_filed_time(hub, connected, filed, least, most):
    pilot = Pilot(hub, fp_dept_minute=None if filed is None else AT_NOON + filed)
    pilot.logon -= minutes(connected)
    flight = pilot.send()
    assert least <= wait_for(flight) <= most
    assert hub.now < earliest_takeoff(flight) <= flight.uncontrolled_off_utc


def test_a_late_flight_is_never_due_in_the_past_and_moves_once_a_minute(hub):
    pilot = Pilot(hub, fp_dept_minute=AT_NOON - 60)
    pilot.logon -= minutes(60)
    seen = [(pilot.send().etd_utc, hub.now) for _ in range(40)]
    assert all(now < etd for etd, now in seen)
    assert len({etd for etd, _ in seen}) == 11


def test_each_step_towards_the_runway_brings_the_take_off_nearer(pilot):
    waits = [wait_for(pilot.stop(1))]
    pilot.at = point_at(*pilot.at, 0, 0.03)
    assert pilot.send().phase == "PREFLIGHT"
    waits += [wait_for(pilot.flight), wait_for(pilot.go(pilot.along(-0.8), 15))]
    assert waits[0] > 15 > waits[1] > 3 > waits[2]


def test_a_turnaround_starts_the_preparation_again(hub, pilot):
    pilot.fly()
    due = hub.now + minutes(1)
    pilot.plan |= {"fp_dept_icao": "EHAM", "fp_dest_icao": "EGLL"}
    pilot.plan["fp_dept_minute"] = due.hour * 60 + due.minute
    assert wait_for(pilot.send()) > 18


def test_the_taxi_follows_the_airports_recent_taxis(reference):
    hub = Hub(reference, restarts=True)
    for number in range(3):
        times = {"out_utc": NOON - minutes(30), "off_utc": NOON - minutes(6)}
        hub.push(Kind.FLIGHT, callsign=f"GONE{number}", **PLAN, **times)
    here, elsewhere = Pilot(hub).send(), Pilot(Hub(reference)).send()
    assert here.etd_runway_utc - here.etd_utc == minutes(24)
    assert elsewhere.etd_runway_utc - elsewhere.etd_utc == minutes(10)
    pushed = hub.push(Kind.MESSAGE, "acars", dep_stand="A1").flight
    assert pushed.etd_runway_utc - pushed.etd_utc == minutes(24)


@pytest.mark.parametrize(("late", "overdue"), [(-30, False), (14, False), (15, True), (120, True)])
def test_a_prefile_is_overdue_15_minutes_after_its_time(hub, late, overdue):
    hub.snapshot(hub.prefile(fp_dept_minute=AT_NOON - late))
    assert (hub.only.is_overdue, hub.only.is_active) == (overdue, True)
    assert wait_for(hub.only) > 30


def test_only_a_flight_with_no_pilot_is_overdue(hub):
    hub.snapshot(hub.prefile(fp_dept_minute=AT_NOON - 60))
    assert not Pilot(hub, fp_dept_minute=AT_NOON - 60).send().is_overdue
    hub.wait(0.25)
    assert hub.only.is_overdue


def test_a_scheduled_leg_becomes_overdue_unless_it_waits_for_its_edct(hub):
    hub.push(Kind.SCHEDULE, "virtual_airline", **PLAN, lgtd_utc=NOON)
    hub.wait(20, feed=False)
    assert hub.only.is_overdue
    assert not hub.push(Kind.LIVE, edct_utc=NOON + minutes(60)).flight.is_overdue


@pytest.mark.parametrize(("edct", "is_met"), [(6, True), (90, True), (-10, False)])
def test_a_flight_leaves_at_an_edct_that_it_can_still_meet(hub, pilot, edct, is_met):
    pilot.send()
    flight = hub.push(Kind.LIVE, edct_utc=NOON + minutes(edct)).flight
    assert flight.etd_runway_utc == (flight.edct_utc if is_met else flight.uncontrolled_off_utc)
    assert hub.now < flight.etd_utc < flight.etd_runway_utc


def test_a_flight_in_the_air_has_no_earliest_take_off(pilot):
    assert earliest_takeoff(pilot.depart()) is None
