"""One pass follows a write, over just what it concerns."""

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.reports import Kind, Report
from flights.routes import filed
from ingest.cycle import run_cycle
from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, data_of
from tests.support.snapshots import KLAX, feed, pilot
from tests.tmi import as_manager
from tests.tmi.test_program_properties import all_flights, flying, piles, traffic
from tests.tmi.traffic import EN_ROUTE, MINUTE, cycle, gdp, noon, stored, waiting
from tmi.programs.engine import run_programs
from tmi.settle import settling

pytestmark = pytest.mark.django_db


def ready(api, callsign, **values):
    assert data_of(api.post("/ingest/cdm", [{"callsign": callsign, **values}]))["updated"] == 1


def reroute_and_measure(api, start, end):
    api.post("/tmi/reroutes", {"name": "Late", "start_time": start, "end_time": end})
    measure = {"external_id": "M1", "ctl_element": "KJFK", "measure_type": "GS"}
    data_of(api.post("/tmi/flow/ingest", [measure | {"start_utc": start, "end_utc": end}]))


def marks(callsign):
    flight = stored(callsign)
    return [each.name for each in flight.reroutes], list(flight.flow_measures)


def test_a_ready_time_brings_reroutes_and_measures_with_it(api):
    feed(pilot(place=KLAX))
    reroute_and_measure(api, ahead(300), ahead(400))
    assert marks("UAL123") == ([], [])
    ready(api, "UAL123", tobt=ahead(330))
    assert marks("UAL123") == (["Late"], ["M1"])


def test_an_edct_brings_them_too_and_its_release_takes_them_away(api):
    for callsign in ("AAL1", "AAL2"):
        waiting(callsign, start := noon())
    reroute_and_measure(api, start - 30 * MINUTE, start + 30 * MINUTE)
    name = api.post("/tmi/programs", gdp(start, program_rate=1)).json()["data"]["program_id"]
    assert (marks("AAL1"), marks("AAL2")) == (([], []), (["Late"], ["M1"]))
    data_of(api.post(f"/tmi/programs/{name}/release"))
    assert marks("AAL2") == ([], [])


def test_a_write_runs_no_program_and_no_flight_that_it_does_not_concern(api):
    start = noon()
    waiting("AAL1", start)
    for airport in ("KJFK", "KBOS"):
        as_manager.issue(gdp(start, airport=airport), "test")
    waiting("AAL2", start)
    waiting("AAL3", start, dest="KBOS")
    ready(api, "AAL1", tobt=start - EN_ROUTE + 20 * MINUTE)
    api.post("/tmi/programs", gdp(start, airport="KORD"))
    measure = {"external_id": "1", "ctl_element": "EGLL", "measure_type": "GS"}
    data_of(api.post("/tmi/flow/ingest", [measure | {"start_utc": ago(), "end_utc": ahead(9)}]))
    assert stored("AAL1").edct_utc > start - EN_ROUTE + 20 * MINUTE
    assert (stored("AAL2").edct_utc, stored("AAL3").edct_utc) == (None, None)
    cycle()
    assert None not in (stored("AAL2").edct_utc, stored("AAL3").edct_utc)


def test_a_flight_that_is_ready_takes_the_slot_that_another_gives_up(api):
    feed(pilot("UAL1", KLAX), pilot("UAL2", KLAX))
    for callsign in ("UAL1", "UAL2"):
        ready(api, callsign, readiness="READY")
    as_manager.issue(gdp(utc_now(), program_rate=1, end_time=ahead(900)), "test")
    first, second = sorted(("UAL1", "UAL2"), key=lambda callsign: stored(callsign).edct_utc)
    slot = stored(first).slot_time_utc
    assert stored(second).slot_time_utc > slot
    ready(api, first, readiness="CANCELLED")
    assert stored(second).slot_time_utc == slot


@settings(max_examples=100)
@given(traffic, piles, st.integers(0, 2), st.integers(-90, 90), st.booleans())
def test_pilots_are_told_what_running_every_program_would_tell_them(
    flights, pile, number, minutes, cancels
):
    start, now = noon(), utc_now()
    values = {"readiness_state": "CANCELLED"} if cancels else {"tobt_utc": start + minutes * MINUTE}

    def outcome(is_whole):
        with transaction.atomic():
            with settling(now) as adl:
                adl.apply([Report("vacdm", Kind.LIVE, now, f"AAL{number}", values)])
                if is_whole:
                    run_programs(adl)
                    adl.concerned.clear()
            found = [(each.edct_utc, each.gs_held, each.ctl_prgm) for each in all_flights()]
            transaction.set_rollback(True)
        return found

    with flying(flights, start, now):
        for terms in pile:
            period = {"start_time": now, "end_time": start + 60 * MINUTE}
            as_manager.issue(gdp(start) | period | terms, "test", now)
        for _ in pile:  # Each program learns of the others' EDCTs a cycle later.
            cycle(now)
        assert outcome(is_whole=False) == outcome(is_whole=True)


@pytest.mark.parametrize(
    ("was_ready", "pushed", "order"),
    [
        ("12", {"UAL1": "CANCELLED", "UAL3": "READY"}, {"UAL2": 0, "UAL3": 1}),
        ("123", {"UAL2": "CANCELLED", "UAL3": "BOARDING"}, {"UAL1": 0, "UAL3": 2}),
    ],
    ids=["a newcomer does not jump", "one that is no longer ready stays"],
)
def test_ready_flights_move_up_in_the_order_of_their_slots(api, was_ready, pushed, order):
    feed(*(pilot(f"UAL{number}", KLAX) for number in "123"))
    for number in was_ready:
        ready(api, f"UAL{number}", readiness="READY")
    as_manager.issue(gdp(utc_now(), program_rate=1, end_time=ahead(900), freeze_minutes=0), "test")
    first = stored("UAL1").slot_time_utc
    rows = [{"callsign": callsign, "readiness": state} for callsign, state in pushed.items()]
    data_of(api.post("/ingest/cdm", rows))
    hours = {callsign: (stored(callsign).slot_time_utc - first) / EN_ROUTE for callsign in order}
    assert hours == order


def test_a_plan_that_the_hub_fails_on_costs_no_other_flight_its_measure_or_slot(api, monkeypatch):
    def expand(text, *others, real=filed.expand):
        return 1 / 0 if "FAULT" in text else real(text, *others)

    monkeypatch.setattr(filed, "expand", expand)
    waiting("AAL1", start := noon(), fp_route="DCT LENDY")
    measure = {"external_id": "M1", "ctl_element": "KJFK", "measure_type": "GS"}
    measure |= {"start_utc": ago(), "end_utc": ahead(600), "filters_json": {"waypoints": "LENDY"}}
    data_of(api.post("/tmi/flow/ingest", [measure]))
    period = {"start_time": utc_now(), "end_time": start + EN_ROUTE}
    as_manager.issue({"type": "MINIT", "fix": "LENDY", "minutes_in_trail": 5} | period, "test")
    waiting("BAD1", start, fp_route="FAULT LENDY")
    waiting("AAL2", start, fp_route="DCT LENDY")
    run_cycle()
    assert (marks("AAL1")[1], marks("AAL2")[1]) == (["M1"], ["M1"])
    assert stored("AAL2").ctl_type == "MINIT"
    named = api.get("/health").json()["checks"]["records"]["message"]
    assert named == "The flight BAD1 could not be matched. See the log."
