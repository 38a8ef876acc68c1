from datetime import UTC, datetime
from itertools import permutations

import pytest

from flights.authority import OOOI
from flights.reports import Fix, Kind, Status
from flights.state import Phase
from tests.tracking.world import NOON, PLAN, minutes, oooi, stored

TIMES = dict(zip(OOOI, (NOON - minutes(ago) for ago in (90, 75, 20, 12)), strict=True))
PAIR = {"fp_dept_icao": "EGLL", "fp_dest_icao": "EHAM"}
CRUISING = Fix(NOON, 51.9, 2.0, 24_000, 420, 70)


def schedule(hub, *hours):
    legs = [NOON + minutes(60 * hour) for hour in hours]
    reports = [
        hub.report(
            Kind.SCHEDULE, "virtual_airline", **PAIR, lgtd_utc=due, lgta_utc=due + minutes(70)
        )
        for due in legs
    ]
    return [outcome.flight for outcome in hub.write(reports)]


@pytest.mark.parametrize("has_plan", [True, False])
@pytest.mark.parametrize("kind", [Kind.FLIGHT, Kind.SCHEDULE])
def test_a_pushed_flight_becomes_the_feeds(hub, pilot, kind, has_plan):
    hub.push(kind, **PAIR, lgtd_utc=NOON + minutes(30), **({"cid": 9} if has_plan else {}))
    pilot.plan = pilot.plan if has_plan else {}
    pilot.send()
    assert (hub.only.cid, hub.only.is_connected, hub.only.fp_dest_icao) == (1, True, "EHAM")
    outcome = hub.push(Kind.FLIGHT, **PAIR | {"fp_dest_icao": "LFPG"}, phase="ENROUTE")
    assert [refusal.field for refusal in outcome.refusals] == ["fp_dest_icao", "phase"]
    assert hub.only.fp_dest_icao == "EHAM"


def test_a_pilot_on_the_stand_takes_over_a_flight_pushed_in_the_air(hub, pilot):
    hub.push(Kind.FLIGHT, **PAIR, fix=CRUISING, phase="ENROUTE")
    assert (pilot.stop(1).phase, hub.only.pct_complete) == (Phase.PREFLIGHT, 0)


def test_a_pilot_who_files_late_still_takes_the_scheduled_leg(hub, pilot):
    [leg] = schedule(hub, 1)
    plan, pilot.plan = pilot.plan, {}
    pilot.place("LFPG").send()
    pilot.plan = plan
    assert pilot.place("EGLL").stop(1) is leg
    assert [flight for flight in hub.flights if flight.is_active] == [leg]


def test_a_callsign_has_several_scheduled_legs(hub, pilot):
    legs = schedule(hub, 1, 5, 25)
    assert schedule(hub, 1, 5, 25) == legs == hub.flights
    assert schedule(hub, 1.5)[0] is legs[0]
    assert legs[0].etd_utc == NOON + minutes(90)
    assert pilot.send() is legs[0]
    assert [leg.has_started for leg in hub.flights] == [True, False, False]


def test_a_scheduled_leg_lapses_after_its_etd_however_long_ago_it_was_sent(hub):
    schedule(hub, 72)
    hub.wait(74 * 60, feed=False)
    assert hub.only.is_active
    hub.wait(120, feed=False)
    assert not hub.only.is_active
    schedule(hub, 72)
    assert not hub.only.is_active
    schedule(hub, 77)
    assert hub.only.is_active


def test_a_withdrawn_prefile_leaves_the_schedule(hub):
    schedule(hub, 2)
    hub.snapshot(hub.prefile())
    hub.wait(30)
    assert hub.only.is_active
    hub.wait(300)
    assert not hub.only.is_active


@pytest.mark.parametrize("later", [0, 1, 20])
@pytest.mark.parametrize(
    "rows",
    [
        [{"fix": CRUISING, "phase": "ENROUTE"}],
        [TIMES],
        [{"is_active": False}],
        [{"phase": "ENROUTE"}, {"in_utc": NOON}],
        [{}, {"is_active": False}],
        [TIMES, {"fp_dept_icao": "EHAM", "fp_dest_icao": "EGLL"}],
    ],
)
def test_a_resent_batch_creates_nothing(hub, rows, later):
    def send():
        hub.write([hub.report(Kind.FLIGHT, **PAIR | row) for row in rows])
        return [(leg.flight_uid, leg.is_active, leg.phase, oooi(leg)) for leg in hub.flights]

    first = send()
    hub.now += minutes(later)
    assert send() == first


def test_an_old_file_ages_by_when_it_came_and_can_be_resent(hub):
    then = datetime(2005, 7, 13, 7, tzinfo=UTC)
    fixes = [Fix(then + minutes(step), 51.9, 2.0 + step / 6, 24_000, 420, 70) for step in range(3)]
    reports = [hub.report(Kind.FLIGHT, at=fix.time, fix=fix, **PLAN) for fix in fixes]
    hub.write(reports)
    before = stored(hub.flights)
    hub.write(reports)
    assert hub.flights == before
    hub.wait(59, feed=False)
    assert hub.only.is_active
    assert hub.only.eta_runway_utc > hub.now
    hub.wait(2, feed=False)
    assert (hub.only.is_active, hub.only.retired_utc) == (False, hub.now)
    hub.write(reports)
    assert len(hub.flights) == 1


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("order", list(permutations(OOOI)))
def test_oooi_in_any_order_reaches_one_leg(hub, order, dated):
    flight = hub.push(Kind.FLIGHT, **PAIR).flight
    schedule(hub, 24)
    for field in order:
        hub.now += minutes(0.1)
        hub.push(Kind.MESSAGE, "acars", at=TIMES[field] if dated else None, **{field: TIMES[field]})
    assert oooi(flight) == tuple(TIMES.values())
    assert (flight.phase, flight.is_active) == (Phase.ARRIVED, False)


def test_a_late_message_reaches_its_own_leg(hub, pilot):
    first = pilot.fly()
    pilot.plan |= {"fp_dept_icao": "EHAM", "fp_dest_icao": "EGLL"}
    second = pilot.stop(2)
    assert hub.push(Kind.MESSAGE, "acars", off_utc=first.off_utc).flight is first
    assert hub.push(Kind.MESSAGE, "acars", in_utc=hub.now).flight is first
    assert hub.push(Kind.MESSAGE, "acars", out_utc=hub.now + minutes(1)).flight is second


def test_the_same_flight_flown_again_is_a_new_leg(hub):
    hub.push(Kind.FLIGHT, **PAIR, **TIMES)
    assert hub.push(Kind.FLIGHT, **PAIR, out_utc=NOON).status is Status.CREATED
    hub.push(Kind.FLIGHT, **PAIR, in_utc=NOON + minutes(1))
    hub.wait(45, feed=False)
    assert hub.push(Kind.FLIGHT, **PAIR).status is Status.CREATED


def test_a_late_message_does_not_revive_a_cancelled_flight(hub):
    hub.push(Kind.FLIGHT, **PAIR, is_active=False)
    hub.push(Kind.MESSAGE, "acars", out_utc=NOON)
    assert (hub.only.out_utc, hub.only.is_active) == (NOON, False)
    hub.push(Kind.FLIGHT, **PAIR, is_active=True)
    assert (hub.only.is_active, hub.only.retired_utc) == (True, None)


def test_a_datalink_flight_outlasts_its_silent_cruise(hub):
    hub.push(Kind.FLIGHT, **PLAN | {"fp_dest_icao": "KJFK"}, off_utc=NOON)
    hub.wait(7 * 60, feed=False)
    assert hub.only.is_active
    hub.wait(3 * 60, feed=False)
    assert not hub.only.is_active


@pytest.mark.parametrize("kind", [Kind.MESSAGE, Kind.LIVE])
@pytest.mark.parametrize(
    "match", [{"gufi": "X"}, {"departure": "LFPG"}, {"destination": "LFPG"}, {"callsign": "X"}]
)
def test_an_update_must_match_what_it_names(hub, kind, match):
    hub.push(Kind.FLIGHT, **PAIR)
    assert hub.push(kind, squawk="1000", **match).status is Status.NOT_FOUND
    assert hub.push(kind, squawk="1000", departure="EGLL").status is Status.UPDATED


def test_a_pushed_phase_stands(hub):
    assert (
        hub.push(Kind.FLIGHT, **PAIR, fix=CRUISING, phase="DESCENDING").flight.phase == "DESCENDING"
    )


def test_radar_holds_the_position_for_thirty_seconds(hub, pilot):
    pilot.depart()
    hub.push(Kind.LIVE, "vnas", fix=Fix(hub.now, *pilot.at, 2100))
    assert hub.push(Kind.LIVE, "simulator", fix=Fix(hub.now, 51.5, 0.0)).status is Status.REJECTED
    assert [pilot.send().position_source for _ in range(3)] == ["vnas", "vnas", "vatsim"]


def test_a_better_source_wins_whatever_the_order(hub):
    hub.push(Kind.FLIGHT, **PAIR)
    hub.push(Kind.MESSAGE, "simulator", out_utc=NOON - minutes(3))
    hub.push(Kind.MESSAGE, "acars", out_utc=NOON - minutes(2))
    for source in ("virtual_airline", "simbrief"):
        assert hub.push(Kind.MESSAGE, source, out_utc=NOON).status is Status.REJECTED
    assert (hub.only.out_utc, hub.only.provenance["out_utc"].source) == (NOON - minutes(2), "acars")
