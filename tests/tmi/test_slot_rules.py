"""Each rule of a slot, on pilots in the feed."""

import pytest

from ingest.cycle import run_cycle
from tests.support.snapshots import logged_events, prefile
from tests.tmi import as_manager
from tests.tmi.pilots import GATE, Ramp, edcts
from tests.tmi.traffic import (
    MINUTE,
    airborne,
    change,
    cycle,
    gdp,
    ground_stop,
    noon,
    stored,
    waiting,
)
from tmi.models import Program

pytestmark = pytest.mark.django_db
FOUR = ("AAL1", "BAW2", "CPA3", "DAL4")


@pytest.fixture
def ramp():
    ramp = Ramp(*FOUR)
    ramp.issue()
    return ramp


def test_an_edct_is_a_whole_minute_at_any_rate():
    Ramp(*FOUR).issue(program_rate=37)
    assert [edct.second for edct in edcts(*FOUR)] == [0] * 4


def test_an_edct_stands_for_a_pilot_who_taxis_late_and_leaves_on_time(ramp):
    edct = stored("BAW2").edct_utc
    ramp.until(edct - 2 * MINUTE)
    ramp.taxi("BAW2")
    ramp.take_off("BAW2")
    assert (stored("BAW2").edct_utc, stored("BAW2").delay_status) == (edct, "ON_TIME")
    assert ramp.program.figures.compliance.on_time == 1


@pytest.mark.parametrize(("taxis", "window"), [(False, 5), (True, 15)])
def test_who_misses_the_window_queues_behind_those_who_wait(ramp, taxis, window):
    given = stored("AAL1")
    ramp.leave("CPA3")
    as_manager.compress(ramp.name, "test", ramp.now)
    if taxis:
        ramp.taxi("AAL1")
    ramp.until(given.edct_utc + window * MINUTE)
    assert stored("AAL1").edct_utc == given.edct_utc
    ramp.wait(0.25)
    missed = stored("AAL1")
    assert missed.edct_utc > stored("DAL4").edct_utc
    assert missed.delay_minutes - given.delay_minutes == (missed.edct_utc - given.edct_utc) / MINUTE


def test_missing_edcts_does_not_wear_out_the_delay_limit():
    ramp = Ramp(*(f"AAL{number}" for number in range(6)))
    ramp.issue(delay_limit_minutes=70)
    ramp.until(stored("AAL0").edct_utc + 6 * MINUTE)
    assert stored("AAL0").edct_utc > stored("AAL5").edct_utc


def test_no_window_closes_while_the_feed_is_down(ramp):
    edct = stored("AAL1").edct_utc
    cycle(edct + 10 * MINUTE)
    assert stored("AAL1").edct_utc == edct


def test_a_later_ready_time_costs_the_edct_only_if_it_cannot_meet_it(ramp):
    given = stored("CPA3")
    minutes = (given.edct_utc - ramp.start) // MINUTE
    ramp.file("CPA3", minutes)
    ramp.wait()
    assert (stored("CPA3").edct_utc, stored("CPA3").delay_minutes) == (given.edct_utc, 0)
    ramp.file("CPA3", minutes + 10)
    ramp.wait()
    assert stored("CPA3").edct_utc > given.edct_utc + 10 * MINUTE


def test_no_edct_asks_a_pilot_to_leave_before_the_time_filed():
    ramp = Ramp()
    ramp.file("AAL1", 90)
    ramp.wait()
    ramp.issue(program_rate=600)
    assert stored("AAL1").edct_utc > ramp.start + 90 * MINUTE


def test_a_revision_moves_no_flight_that_taxis_or_is_near_its_edct(ramp):
    ramp.until(stored("AAL1").edct_utc - 2 * MINUTE)
    ramp.taxi("DAL4")
    before = edcts(*FOUR)
    as_manager.revise(ramp.name, {"program_rate": 1}, "test", ramp.now)
    ramp.wait(0.25)
    assert [old == new for old, new in zip(before, edcts(*FOUR), strict=True)] == [1, 0, 0, 1]


@pytest.mark.parametrize(("freeze", "moves"), [(15, True), (240, False)])
def test_compression_respects_the_freeze(freeze, moves):
    ramp = Ramp(*FOUR)
    ramp.issue(freeze_minutes=freeze)
    edct = stored("DAL4").edct_utc
    ramp.plans["CPA3"]["arrival"] = "KBOS"
    ramp.wait()
    as_manager.compress(ramp.name, "test", ramp.now)
    assert (stored("DAL4").edct_utc < edct) == moves


def test_only_a_flight_that_taxis_when_the_program_is_issued_is_exempt():
    ramp = Ramp(*FOUR)
    ramp.taxi("DAL4")
    ramp.issue()
    ramp.file("EZY5")
    ramp.taxi("EZY5")
    assert (stored("DAL4").exempt_reason, stored("DAL4").edct_utc) == ("DEPARTING", None)
    assert stored("EZY5").edct_utc > stored("CPA3").edct_utc


def test_an_overdue_prefile_is_no_demand_and_has_no_slot_until_it_connects(api):
    ramp = Ramp("AAL1")
    ramp.file("BAW2", -120, place=None)
    ramp.wait()
    ramp.issue()
    assert not stored("BAW2").is_controlled
    assert sum(each["arrivals"] for each in api.data("/demand/KJFK")["bins"]) == 1
    ramp.places["BAW2"] = GATE
    ramp.wait()
    assert stored("BAW2").edct_utc > stored("AAL1").edct_utc


def test_a_prefile_may_wait_offline_and_is_suspended_if_it_never_comes(ramp):
    ramp.file("EZY5", 5, place=None)
    ramp.wait()
    edct = stored("EZY5").edct_utc
    ramp.until(edct + 5 * MINUTE)
    assert stored("EZY5").edct_utc == edct
    ramp.wait()
    assert (stored("EZY5").slot_status, stored("EZY5").edct_utc) == ("SUSPENDED", None)
    assert ramp.program.figures.suspended_flights == 1
    ramp.places["EZY5"] = GATE
    ramp.wait()
    assert stored("EZY5").edct_utc > max(edcts(*FOUR))


@pytest.mark.parametrize("changes", [{}, {"latitude": 38.75, "longitude": -77.3}])
def test_a_pilot_who_disconnects_keeps_the_slot_and_can_read_it(api, ramp, changes):
    given = stored("DAL4")
    ramp.leave("DAL4")
    ramp.wait(7)
    ramp.file("EZY5")
    ramp.wait()
    assert not stored("DAL4").is_active
    for pilot in ({"callsign": "dal4"}, {"cid": prefile("DAL4")["cid"]}):
        (row,) = api.data("/tmi/controlled", **pilot)
        assert (row["tmi"]["is_controlled"], row["tmi"]["control_type"]) == (True, "GDP")
        assert row["tmi"]["edct"] == f"{given.edct_utc:%Y-%m-%dT%H:%M:%SZ}"
    ramp.places["DAL4"] = GATE | changes
    ramp.wait()
    assert stored("DAL4").edct_utc == given.edct_utc < stored("EZY5").edct_utc


@pytest.mark.parametrize("member", [{}, {"cid": 1_999_999}])
def test_the_slot_passes_to_a_new_flight_of_the_same_member_only(member):
    ramp = Ramp(*FOUR)
    ramp.issue(program_rate=1)
    given = stored("DAL4")
    ramp.leave("DAL4")
    ramp.wait(125)
    ramp.file("DAL4", place=GATE | member)
    ramp.wait()
    assert stored("DAL4").flight_uid != given.flight_uid
    assert (stored("DAL4").edct_utc == given.edct_utc) == (not member)


def test_compression_frees_the_slot_of_a_pilot_who_has_left(ramp):
    edct = stored("CPA3").edct_utc
    ramp.leave("CPA3")
    ramp.wait(6)
    as_manager.compress(ramp.name, "test", ramp.now)
    assert edcts("CPA3", "DAL4") == [None, edct]


def test_a_late_filer_past_the_end_queues_while_others_wait():
    start = noon()
    for callsign in FOUR:
        waiting(callsign, start)
    program = as_manager.issue(gdp(start, program_rate=4, end_time=start + 10 * MINUTE), "test")
    assert program.figures.slots_past_end == 3
    waiting("EZY5", start + 20 * MINUTE)
    waiting("FIN6", start + 90 * MINUTE)
    cycle()
    assert (stored("EZY5").cta_utc, stored("FIN6").is_controlled) == (start + 60 * MINUTE, False)


def test_an_airborne_flight_is_charged_where_it_will_land_and_moves_no_edct():
    start = noon()
    crowd = [f"AAL{number}" for number in range(12)]
    for callsign in crowd:
        waiting(callsign, start + 30 * MINUTE)
    airborne("XAA1", start)
    as_manager.issue(gdp(start), "test")
    promised = edcts(*crowd)
    for eta, slot in ((10, 0), (11, 15), (40, 40)):
        change("XAA1", reported_eta_utc=start + eta * MINUTE)
        cycle()
        assert (stored("XAA1").slot_time_utc, edcts(*crowd)) == (start + slot * MINUTE, promised)
    waiting("DAL1", start + 30 * MINUTE)
    cycle()
    assert stored("DAL1").cta_utc == start + 95 * MINUTE, "one slot stays empty in return"


def test_airborne_flights_above_the_rate_show_as_holding(api):
    for number in range(4):
        airborne(f"XAA{number}", noon())
    name = as_manager.issue(gdp(noon(), program_rate=6), "test").name
    holding = api.data(f"/tmi/programs/{name}")["airborne_holding"]
    assert holding == {"flights": 3, "total_minutes": 60, "maximum_minutes": 30}


@pytest.mark.parametrize(
    "terms",
    [
        {"type": "MINIT", "fix": "SWANN", "minutes_in_trail": 40},
        {"type": "MDI", "airport": None, "origin_airports": ["KD**"], "seconds_between": 2400},
    ],
)
@pytest.mark.parametrize("issued_first", [True, False])
def test_a_follower_is_spaced_behind_when_the_leader_really_went(terms, issued_first):
    ramp = Ramp("AAL1", **terms)
    if issued_first:
        ramp.issue()
    ramp.taxi("AAL1")
    ramp.take_off("AAL1")
    ramp.file("BAW2")
    ramp.wait()
    if not issued_first:
        ramp.issue(start_time=ramp.now)
    # A restriction spaces them at the fix, which the leader's own speed decides.
    least = 39 if "fix" in terms else 40
    assert least <= (stored("BAW2").edct_utc - stored("AAL1").off_utc) / MINUTE < 41
    allocation = Program.objects.get().allocation
    leader, follower = sorted(slot.time for slot in (*allocation.flown, *allocation.slots))
    assert follower - leader >= 40 * MINUTE


def test_a_stop_holds_only_who_would_leave_and_lists_who_left_anyway(api):
    ramp = Ramp("AAL1", "BAW2")
    ramp.file("CPA3", 150)
    ramp.wait()
    name = as_manager.issue(ground_stop(ramp.now + 45 * MINUTE), "test", ramp.now).name
    assert [stored(callsign).gs_held for callsign in FOUR[:3]] == [True, True, False]
    ramp.taxi("AAL1")
    ramp.take_off("AAL1")
    ramp.wait(40)
    assert (stored("AAL1").slot_status, stored("AAL1").gs_held) == ("VIOLATED", False)
    assert stored("BAW2").gs_held, "though it could no longer leave before the end"
    ramp.wait(5)
    stop = api.data(f"/tmi/programs/{name}")
    statuses = {slot["callsign"]: slot["status"] for slot in stop["slots"]}
    assert (statuses, stop["violations"]) == ({"AAL1": "VIOLATED", "BAW2": "HELD"}, 1)


@pytest.mark.parametrize("gdp_comes", ["before", "during", "after"])
def test_flights_keep_their_order_when_a_stop_lifts(gdp_comes):
    ramp = Ramp()
    for callsign, minutes in zip(FOUR, (70, 60, 50, 40), strict=True):
        ramp.file(callsign, minutes)
    ramp.wait()
    if gdp_comes == "before":
        ramp.issue()
    as_manager.issue(ground_stop(ramp.start + 120 * MINUTE), "test", ramp.now)
    ramp.wait(100)
    if gdp_comes == "during":
        ramp.issue()
    ramp.wait(20)
    if gdp_comes == "after":
        ramp.issue()
    assert edcts(*FOUR) == sorted(edcts(*FOUR), reverse=True)
    assert min(edcts(*FOUR)) > ramp.now


def test_a_flight_that_appears_under_a_program_is_told_its_control(ramp):
    ramp.file("EZY5")
    ramp.file("FIN6", 30, place=None)
    ramp.wait()
    for callsign, first in (("EZY5", "flight.created"), ("FIN6", "flight.filed")):
        events = [each for each in logged_events() if each["data"].get("callsign") == callsign]
        assert [each["type"] for each in events] == [first, "flight.updated", "cdm.edct"]
        assert events[1]["data"]["control_program"] == ramp.name
        assert "edct" in events[1]["data"]["changed"]


def test_a_program_that_fails_leaves_its_flights_and_stops_no_other(api, ramp, settings):
    stop = as_manager.issue(ground_stop(ramp.now + MINUTE, airport="KBOS"), "test", ramp.now)
    Program.objects.filter(name=ramp.name).update(stored_allocation={"slots": "damaged"})
    before = edcts(*FOUR)
    ramp.wait(2)
    assert edcts(*FOUR) == before
    assert Program.objects.get(pk=stop.pk).status == "EXPIRED"
    settings.SWIM_FEED_URL = None
    run_cycle()
    assert ramp.name in api.get("/health").text


def test_a_flight_that_cannot_be_controlled_stops_no_other(ramp, monkeypatch):
    def failing(flight, reference):
        assert flight.callsign != "EZY5"

    monkeypatch.setattr("tmi.programs.controls.estimate", failing)
    ramp.file("EZY5")
    ramp.file("FIN6")
    ramp.wait()
    assert stored("FIN6").edct_utc > stored("DAL4").edct_utc


def test_slots_stored_by_the_first_release_carry_on(ramp):
    known = (
        "flight_uid", "callsign", "due", "time", "number", "edct", "cta", "airline", "origin",
        "delay_minutes",
    )  # fmt: skip
    slots = ramp.program.stored_allocation["slots"]
    old = [{name: slot[name] for name in known if name in slot} for slot in slots]
    Program.objects.update(
        stored_allocation={"slots": old, "flown": [], "vacancies": []}, stored_figures={}
    )
    before = [(stored(each).edct_utc, stored(each).delay_minutes) for each in FOUR]
    ramp.wait()
    assert [(stored(each).edct_utc, stored(each).delay_minutes) for each in FOUR] == before
