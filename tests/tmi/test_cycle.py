import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from flights.adl import editing
from flights.models import SwimFlight
from ingest.cycle import run_cycle
from swim.core.times import utc_now
from tests.support.snapshots import logged_events
from tests.tmi import as_manager
from tests.tmi.traffic import (
    EN_ROUTE,
    MINUTE,
    change,
    cycle,
    gdp,
    ground_stop,
    noon,
    stored,
    waiting,
    worked_example,
)
from tmi.models import Program
from tmi.programs.engine import run_programs

pytestmark = pytest.mark.django_db


@pytest.fixture
def start():
    start = noon()
    worked_example(start)
    return start


def issue(terms):
    return as_manager.issue(terms, "test").name


def minutes(callsign, start):
    return (stored(callsign).slot_time_utc - start) / MINUTE


def statements(action):
    with editing() as adl:
        adl.active()
        with CaptureQueriesContext(connection) as queries:
            action(adl)
    return adl.write, [query["sql"].split()[0] for query in queries]


def test_a_quiet_cycle_writes_nothing_and_no_program_costs_one_query(start):
    assert statements(run_programs)[1] == ["SELECT"]
    issue(gdp(start))
    issue(ground_stop(start, scope={"origin_airports": ["KDCA"]}))
    write, verbs = statements(run_programs)
    assert (write.changed, write.events, verbs) == (False, [], ["SELECT", "SELECT"])


def test_the_hubs_cycle_takes_in_a_late_filer_and_frees_a_slot(start, settings):
    settings.SWIM_FEED_URL = None
    issue(gdp(start))
    waiting("DAL1", start)
    run_cycle()
    assert (minutes("DAL1", start), minutes("CPA1", start)) == (30, 25)
    change("AAL2", is_active=False)
    waiting("DAL2", start)
    run_cycle()
    assert (minutes("DAL2", start), stored("AAL2").is_controlled) == (15, False)
    assert Program.objects.get().total_flights == 7


def test_past_the_limit_a_flight_gets_the_limit(start):
    program = as_manager.issue(gdp(start, delay_limit_minutes=10), "test")
    assert (program.flights_at_limit, program.maximum_delay_minutes) == (1, 10)
    capped = stored("BAW2")
    assert (capped.cta_utc, capped.slot_status) == (start + 18 * MINUTE, "AT_LIMIT")
    assert minutes("CPA1", start) == 20


def test_flights_from_outside_the_scope_go_first_with_no_edct(start):
    waiting("DAL1", start + 9 * MINUTE, origin="KBOS")
    issue(gdp(start, scope={"origin_centers": ["ZDC"]}))
    exempt = stored("DAL1")
    assert (exempt.exempt_reason, exempt.edct_utc) == ("OUT_OF_SCOPE", None)
    assert (minutes("DAL1", start), minutes("BAW1", start)) == (10, 15)


def test_slots_run_past_the_end_and_an_extension_moves_no_one(start):
    name = issue(gdp(start, end_time=start + 9 * MINUTE))
    assert (minutes("BAW2", start), stored("CPA1").is_controlled) == (20, False)
    change("BAW1", is_active=False)
    as_manager.revise(name, {"end_time": start + 60 * MINUTE}, "test")
    assert (minutes("BAW2", start), minutes("CPA1", start)) == (20, 10)


def test_an_edct_holds_while_the_clock_pushes_a_parked_flight_until_its_window_closes(start):
    issue(gdp(start))
    given, events = stored("CPA1"), len(logged_events("flight.updated"))
    for wait in range(-25, 6, 3):
        cycle(given.edct_utc + wait * MINUTE)
        held = stored("CPA1")
        assert (held.edct_utc, held.delay_minutes) == (given.edct_utc, 15)
    assert held.uncontrolled_off_utc > given.edct_utc
    assert "CPA1" not in {
        each["data"]["callsign"] for each in logged_events("flight.updated")[events:]
    }
    cycle(given.edct_utc + 6 * MINUTE)
    assert (stored("CPA1").edct_utc, stored("CPA1").slot_status) == (None, "SUSPENDED")


def test_a_new_time_en_route_keeps_the_edct_and_moves_the_slot(start):
    issue(gdp(start))
    edct = stored("CPA1").edct_utc
    change("CPA1", erta_utc=start + 30 * MINUTE)
    cycle()
    assert (stored("CPA1").edct_utc, minutes("CPA1", start)) == (edct, 45)


@pytest.mark.parametrize(
    ("late", "status"), [(-6, "EARLY"), (-5, "ON_TIME"), (5, "ON_TIME"), (6, "LATE")]
)
def test_delay_status_tells_whether_the_take_off_met_the_edct(start, late, status):
    name = issue(gdp(start))
    edct = stored("CPA1").edct_utc
    assert stored("CPA1").delay_status is None
    off = edct + late * MINUTE
    change("CPA1", off, off_utc=off)
    cycle(off)
    assert (stored("CPA1").delay_status, minutes("CPA1", start)) == (status, 25)
    as_manager.revise(name, {"program_rate": 4}, "test", off)
    flying = stored("CPA1")
    assert (flying.edct_utc, flying.delay_status) == (edct, status)
    assert flying.eta_runway_utc == off + EN_ROUTE


def test_a_flight_that_lands_has_flown_its_slot_and_one_sent_elsewhere_frees_it(start):
    issue(gdp(start))
    change("XAA1", on_utc=utc_now())
    with editing() as adl:
        adl.get([stored("AAL2").flight_uid])[0].fp_dest_icao = "KBOS"
    cycle()
    allocation = Program.objects.get().allocation
    assert [slot.callsign for slot in allocation.flown] == ["XAA1"]
    assert allocation.vacancies == ((start + 15 * MINUTE, "AAL"),)
    assert not stored("XAA1").is_controlled
    assert not stored("AAL2").is_controlled


def test_a_ground_stop_starts_extends_and_ends_on_time(start):
    waiting("DAL1", start, origin="KBOS")
    begins, ends = utc_now() + 10 * MINUTE, start
    name = issue(ground_stop(ends, start_time=begins, scope={"origin_centers": ["ZDC"]}))
    assert (Program.objects.get().status, stored("AAL1").gs_held) == ("SCHEDULED", False)
    cycle(begins)
    held = SwimFlight.objects.filter(gs_held=True).values_list("callsign", flat=True)
    assert list(held) == ["AAL1", "AAL2", "BAW1", "BAW2", "CPA1"]
    assert (stored("AAL1").etd_runway_utc, stored("AAL1").delay_minutes) == (ends, 60)

    ends += 20 * MINUTE
    as_manager.revise(name, {"end_time": ends}, "test", begins)
    assert (stored("AAL1").gs_release_utc, stored("AAL1").delay_minutes) == (ends, 80)
    cycle(ends)
    assert not SwimFlight.objects.filter(is_controlled=True).exists()
    events = logged_events("tmi.issued", "tmi.modified", "tmi.released")
    assert [each["data"]["action"] for each in events] == [
        "ISSUED",
        "STARTED",
        "REVISED",
        "EXPIRED",
    ]
    assert events[-1]["type"] == "tmi.released"


def test_where_programs_overlap_a_stop_wins_and_else_the_latest_edct(start):
    issue(gdp(start))
    issue(gdp(start, type="MINIT", minutes_in_trail=1))
    assert stored("CPA1").ctl_type == "GDP"
    tight = issue(gdp(start, type="MIT", miles_in_trail=140))
    assert (stored("CPA1").ctl_type, stored("XAA1").ctl_type) == ("MIT", "GDP")
    stop = issue(ground_stop(start + 120 * MINUTE))
    assert (stored("CPA1").ctl_type, stored("CPA1").edct_utc) == ("GS", None)
    for name in (tight, stop):
        as_manager.release(name, "test")
    assert (stored("CPA1").ctl_type, minutes("CPA1", start)) == ("GDP", 25)


def test_waiting_for_one_program_does_not_cost_a_flight_its_slot_in_another(start):
    issue(gdp(start))
    tight = issue(gdp(start, type="MINIT", minutes_in_trail=20))
    edct = stored("CPA1").edct_utc
    for number in range(30):  # Were its GDP slot taken away, it would queue behind these.
        waiting(f"DAL{number}", start + 100 * MINUTE)
    for early in (60, 40, 20, 10):
        cycle(edct - early * MINUTE)
        assert (stored("CPA1").ctl_type, stored("CPA1").edct_utc) == ("MINIT", edct)
    change("CPA1", edct, off_utc=edct)
    cycle(edct)
    assert stored("CPA1").delay_status == "ON_TIME"
    as_manager.release(tight, "test", edct)
    flying = stored("CPA1")
    assert (flying.ctl_type, flying.edct_utc, flying.delay_status) == ("GDP", None, None)


def test_slots_that_a_stop_made_flights_miss_are_replaced_as_it_ends(start):
    issue(gdp(start))
    issue(ground_stop(start))
    cycle(start - MINUTE)
    cycle(start)
    flights = [stored(callsign) for callsign in ("AAL1", "BAW1", "AAL2", "BAW2", "CPA1")]
    assert all(flight.edct_utc >= flight.uncontrolled_off_utc > start for flight in flights)
    assert len({flight.slot_id for flight in flights}) == 5


def test_a_pushed_control_outlasts_programs(start):
    pushed = {"ctl_type": "GDP", "edct_utc": start, "delay_minutes": 45}
    change("AAL2", **pushed)
    names = [issue(gdp(start))]
    change("BAW2", **pushed)
    names.append(issue(ground_stop(start)))
    assert stored("AAL2").gs_held
    for name in reversed(names):
        as_manager.release(name, "test")
        for flight in (stored("AAL2"), stored("BAW2")):
            assert {field: getattr(flight, field) for field in pushed} == pushed
            assert (flight.gs_held, flight.program_id, flight.slot_time_utc) == (False, None, None)


def test_a_push_of_no_control_does_not_shield_a_flight(start):
    change("CPA1", gs_held=False, delay_minutes=0)
    name = issue(gdp(start))
    cycle()
    assert stored("CPA1").delay_minutes == 15
    as_manager.release(name, "test")
    assert stored("CPA1").delay_minutes is None


def test_a_landed_flight_still_tells_whether_it_met_its_edct(start):
    name = issue(gdp(start))
    edct = stored("CPA1").edct_utc
    off = edct + 10 * MINUTE
    change("CPA1", off, off_utc=off)
    cycle(off)
    change("CPA1", off + EN_ROUTE, on_utc=off + EN_ROUTE)
    cycle(off + EN_ROUTE)
    as_manager.release(name, "test", off + EN_ROUTE)
    landed = stored("CPA1")
    assert (landed.is_controlled, landed.edct_utc, landed.delay_status) == (False, edct, "LATE")


def test_a_cancelled_flight_is_not_heard_of_again_when_its_slot_is_freed(start):
    issue(gdp(start))
    change("BAW1", is_active=False)
    cycle()
    assert not stored("BAW1").is_controlled
    told = [event["type"] for event in logged_events() if event["data"].get("callsign") == "BAW1"]
    assert told[-1] == "flight.deleted"
