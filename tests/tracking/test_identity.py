import pytest

from flights.geo.circles import point_at
from flights.state import Phase
from tests.tracking.world import NOON, Pilot, minutes, oooi

RETURN_LEG = {"fp_dept_icao": "EHAM", "fp_dest_icao": "EGLL"}


@pytest.mark.parametrize("away", [3, 20, 180])
def test_a_dropped_connection_is_the_same_flight(hub, pilot, away):
    pilot.depart()
    before = oooi(pilot.cruise())
    track = list(hub.points)
    pilot.drop(away)
    pilot.at = point_at(*pilot.at, pilot.heading, 15)
    pilot.send()
    assert (hub.only.is_active, hub.only.is_connected, hub.only.retired_utc) == (True, True, None)
    assert oooi(hub.only) == before
    assert hub.points[: len(track)] == track


def test_a_missing_flight_ends_after_five_minutes(hub, pilot):
    pilot.depart()
    last_seen = hub.now
    hub.wait(5)
    assert (hub.only.is_active, hub.only.is_connected) == (True, False)
    hub.wait(0.25)
    assert not hub.only.is_active
    assert (hub.only.completed_utc, hub.only.retired_utc) == (last_seen, hub.now)
    assert oooi(hub.only)[2:] == (None, None)


def test_a_stalled_feed_ends_nothing(hub, pilot):
    eta = pilot.depart().eta_utc
    hub.wait(600, feed=False)
    assert (hub.only.is_active, hub.only.is_connected, hub.only.eta_utc) == (True, True, eta)


def test_a_blank_plan_erases_nothing(hub, pilot):
    pilot.depart()
    pilot.plan = {}
    pilot.send()
    assert (hub.only.fp_dest_icao, hub.only.aircraft_icao) == ("EHAM", "A320")


@pytest.mark.parametrize(
    ("away", "change"),
    [
        (2, {"callsign": "BAW2"}),
        (2, {"cid": 2}),
        (2, {"plan": {"fp_dept_icao": "EGLL", "fp_dest_icao": "LFPG"}}),
        (720, {}),
    ],
)
def test_another_callsign_member_plan_or_day_is_a_new_flight(hub, pilot, away, change):
    first = pilot.stop(1)
    pilot.drop(away)
    vars(pilot).update(change)
    second = pilot.stop(6)
    assert hub.flights == [first, second]
    assert (first.is_active, second.is_active) == (False, True)


def test_twelve_hours_without_a_snapshot_is_a_new_flight_too(hub, pilot):
    pilot.depart()
    hub.now += minutes(720)
    pilot.send()
    assert [flight.is_active for flight in hub.flights] == [False, True]


def test_a_plan_changed_on_the_stand_is_an_amendment(hub, pilot):
    pilot.stop(1)
    pilot.plan["fp_dest_icao"] = "LFPG"
    pilot.send()
    assert hub.only.fp_dest_icao == "LFPG"


def test_a_new_plan_after_landing_starts_the_next_leg(hub, pilot):
    pilot.fly_to_landing()
    first = pilot.park(1)
    pilot.plan |= RETURN_LEG
    second = pilot.stop(10)
    assert (first.is_active, first.is_closed, first.in_utc) == (False, True, pilot.stopped)
    assert (second.phase, oooi(second)) == (Phase.PREFLIGHT, (None,) * 4)
    assert all(oooi(pilot.fly()))
    assert hub.flights == [first, second]


def test_the_taxi_in_is_not_the_next_legs_taxi_out(hub, pilot):
    pilot.fly_to_landing()
    pilot.plan |= RETURN_LEG
    second = pilot.park(10)
    assert (second.phase, second.out_utc) == (Phase.PREFLIGHT, None)
    assert pilot.depart().out_utc > pilot.stopped + minutes(10)


def test_the_next_plan_filed_in_the_air_waits_for_the_landing(hub, pilot):
    pilot.depart()
    first = pilot.cruise()
    pilot.plan |= RETURN_LEG
    pilot.approach("EHAM")
    pilot.land()
    second = pilot.park()
    assert (first.fp_dest_icao, first.diverted_icao, bool(first.on_utc)) == ("EHAM", None, True)
    assert hub.flights == [first, second]


def test_leaving_again_on_the_old_plan_is_a_new_leg(hub, pilot):
    first = pilot.fly()
    times = oooi(first)
    second = pilot.depart()
    assert (oooi(first), first.is_active) == (times, False)
    assert first.in_utc < second.out_utc < second.off_utc


@pytest.mark.parametrize("away", [0, 2, 30])
@pytest.mark.parametrize(("airport", "phase"), [("EGLL", Phase.PREFLIGHT), ("EHAM", Phase.ARRIVED)])
def test_a_restarted_simulator_invents_no_landing(hub, pilot, away, airport, phase):
    pilot.depart()
    first = pilot.cruise()
    if away:
        pilot.drop(away)
    second = pilot.place(airport).stop(1)
    assert hub.flights == [first, second]
    assert (first.is_active, first.on_utc, first.in_utc) == (False, None, None)
    assert (second.phase, oooi(second)) == (phase, (None,) * 4)


def test_a_restart_from_final_invents_no_landing(hub, pilot):
    pilot.depart()
    pilot.cruise()
    first = pilot.approach()
    pilot.drop(4)
    assert pilot.place("EHAM").stop(1) is not first
    assert first.on_utc is None


def test_a_connection_that_drops_on_final_and_returns_taxiing_has_landed(hub, pilot):
    pilot.depart()
    pilot.cruise()
    last_seen = pilot.approach().last_seen_utc
    pilot.drop(2)
    pilot.place("EHAM").speed = 12
    pilot.send()
    assert last_seen < hub.only.on_utc < last_seen + minutes(1)


def test_a_restart_just_after_takeoff_invents_no_landing(hub, pilot):
    first = pilot.depart()
    hub.now += minutes(3)
    assert pilot.place("EGLL").stop(1) is not first
    assert first.on_utc is None


def test_a_destination_amended_in_the_air_is_the_same_flight(hub, pilot):
    pilot.depart()
    pilot.cruise()
    pilot.plan["fp_dest_icao"] = "EBBR"
    pilot.approach()
    pilot.land()
    assert (hub.only.fp_dest_icao, hub.only.diverted_icao) == ("EBBR", None)


def test_a_prefile_becomes_the_flight(hub, pilot):
    hub.snapshot(hub.prefile())
    assert (hub.only.phase, hub.only.has_started, hub.only.lat) == (Phase.PREFLIGHT, False, None)
    pilot.send()
    assert (hub.only.has_started, hub.only.is_connected, hub.only.first_seen_utc) == (
        True,
        True,
        NOON,
    )


def test_a_prefile_that_no_one_flies_lapses(hub):
    hub.snapshot(hub.prefile())
    hub.wait(6)
    assert (hub.only.is_active, hub.only.has_started) == (False, False)


@pytest.mark.parametrize("plan", [{"fp_altitude_ft": 10_000}, RETURN_LEG])
def test_a_prefile_beside_its_pilot_neither_twins_nor_amends(hub, pilot, plan):
    pilot.depart()
    pilot.send(hub.prefile(**plan))
    assert (hub.only.fp_dest_icao, hub.only.fp_altitude_ft) == ("EHAM", 24_000)


def test_another_members_prefile_is_another_flight(hub):
    hub.snapshot(hub.prefile(cid=2))
    Pilot(hub).send(hub.prefile(cid=2))
    assert [(leg.cid, leg.is_active) for leg in hub.flights] == [(2, True), (1, True)]
