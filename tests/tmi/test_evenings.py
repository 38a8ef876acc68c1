"""What must hold on any evening: pilots of every habit, through the real cycle."""

from datetime import timedelta
from itertools import pairwise, permutations

import pytest
from django.db import transaction

from benchmarks.event.evening import START, compress, play, whole_event
from benchmarks.event.pilots import MINUTE, Habit
from benchmarks.event.score import broken_promises, edct_changes, is_queue_jump, missed_edcts, score
from tests.support.snapshots import logged_events
from tests.tmi import as_manager
from tests.tmi.traffic import ground_stop
from tmi.models import Program

STOP = START - 25 * MINUTE, START + 25 * MINUTE


def slow_down(name, now):
    as_manager.revise(name, {"program_rate": 12}, "test", now)


def stop(name, now):
    as_manager.issue(ground_stop(STOP[1]), "test", now)


# The seed, what the manager does, and the terms.
EVENINGS = {
    "revised": (1, {START - 20 * MINUTE: slow_down, START + 10 * MINUTE: compress}, {}),
    "stopped": (2, {STOP[0]: stop}, {}),
    "in trail": (3, {}, {"type": "MDI", "seconds_between": 200, "start_time": START - 90 * MINUTE}),
}


@pytest.fixture(scope="module")
def evenings(django_db_setup, django_db_blocker):
    """Each evening, with its programs as they ended and its events."""
    played = {}
    for name, (seed, steps, terms) in EVENINGS.items():
        with django_db_blocker.unblock(), transaction.atomic():
            terms = {"end_time": START + timedelta(hours=4)} | terms
            evening = play(24, 50 * MINUTE, seed, MINUTE, steps, **terms)
            played[name] = evening, list(Program.objects.order_by("pk")), logged_events()
            transaction.set_rollback(True)
    return played


@pytest.fixture(params=EVENINGS)
def evening(request, evenings):
    return evenings[request.param][0]


def told_to(evening, *habits):
    """Each pilot of these habits, at each moment."""
    for pilot in evening.pilots:
        for moment in evening.moments if pilot.habit in (habits or Habit) else ():
            if pilot.callsign in moment.told:
                yield pilot, moment, moment.told[pilot.callsign]


def test_an_edct_is_a_whole_minute_and_a_promise(evening):
    assert {told.edct_utc.second for *_, told in told_to(evening) if told.edct_utc} == {0}
    assert broken_promises(evening) == []


def test_a_revision_or_compression_moves_no_frozen_flight(evenings):
    moved = [each for each in edct_changes(evenings["revised"][0]) if each.after.is_managed]
    assert moved
    for change in moved:
        assert change.old.phase == "PREFLIGHT"
        assert change.old.edct_utc - change.after.time > 15 * MINUTE


def test_a_no_show_holds_no_slot_past_its_window(evening):
    rows = list(told_to(evening, Habit.NO_SHOW))
    assert "SUSPENDED" in {told.slot_status for *_, told in rows}
    for _, moment, told in rows:
        assert told.edct_utc is None or moment.time <= told.edct_utc + 5 * MINUTE


def test_a_pilot_who_disconnects_while_waiting_comes_back_to_the_same_edct(evenings):
    evening, *_ = evenings["in trail"]
    away = [
        (pilot, told)
        for pilot, moment, told in told_to(evening, Habit.DISCONNECTS)
        if moment.time > pilot.connects_at and pilot.callsign not in moment.online
    ]
    assert away
    assert all(told.edct_utc == pilot.first_edct == pilot.edct for pilot, told in away)


def test_missing_an_edct_never_pays(evenings):
    missed = [
        (each, evening) for evening, *_ in evenings.values() for each in missed_edcts(evening)
    ]
    assert missed
    for change, evening in missed:
        assert change.new.edct_utc > change.old.edct_utc
        assert not is_queue_jump(change, evening)


def test_delay_moves_with_the_edct_unless_the_pilot_refiles(evening):
    refiled = {pilot.callsign for pilot in evening.pilots if pilot.refiled_at}
    starts = {}
    for pilot, _, told in told_to(evening):
        if told.edct_utc and told.delay_minutes and pilot.callsign not in refiled:
            counted_from = told.edct_utc - told.delay_minutes * MINUTE
            assert starts.setdefault(pilot.callsign, counted_from) == counted_from
    assert len(starts) > 10


def test_an_airborne_flights_slot_is_never_over_ten_minutes_before_its_eta(evenings):
    evening, *_ = evenings["revised"]
    flying = [
        told for *_, told in told_to(evening) if told.phase == "ENROUTE" and told.slot_time_utc
    ]
    assert len(flying) > 100
    assert max(told.eta_runway_utc - told.slot_time_utc for told in flying) <= 10.5 * MINUTE


def test_a_new_edct_is_spaced_from_every_take_off_so_far(evenings):
    evening, *_ = evenings["in trail"]
    offs = {each.callsign: each.off for each in evening.pilots if each.off}
    (program,) = evenings["in trail"][1]
    flown = program.allocation.flown
    assert len(flown) == len(offs)
    assert all(abs(slot.time - offs[slot.callsign]) <= 1.5 * MINUTE for slot in flown)
    for before, after in pairwise(evening.moments):
        gone = [slot.time for slot in flown if slot.time < before.time - MINUTE]
        for callsign, told in after.told.items():
            if told.edct_utc and told.edct_utc != getattr(before.told.get(callsign), "edct_utc", 0):
                assert all(told.edct_utc - time >= program.gap for time in gone)


def test_a_stop_holds_in_its_period_keeps_the_order_and_lists_who_broke_it(evenings):
    evening, (_, ended), _ = evenings["stopped"]
    held = {pilot.callsign for pilot, _, told in told_to(evening) if told.gs_held}
    assert all(STOP[0] <= moment.time < STOP[1] for _, moment, t in told_to(evening) if t.gs_held)
    left = {p.callsign for p in evening.pilots if p.callsign in held and p.off and p.off < STOP[1]}
    assert {slot.callsign for slot in ended.allocation.violated} == left
    earlier, before = (each.told for each in evening.moments if each.time == STOP[0])
    after = next(each for each in evening.moments if each.time == STOP[1]).told
    steady = [p for p in evening.pilots if p.habit is Habit.KEEPS and before.get(p.callsign)]
    pairs = [
        (one.callsign, other.callsign)
        for one, other in permutations((p for p in steady if before[p.callsign].gs_held), 2)
        if one.path is other.path
    ]
    lifted = [pair for pair in pairs if all(after[each].phase == "PREFLIGHT" for each in pair)]
    assert lifted
    for pair in lifted:
        one, other = (earlier[each].edct_utc for each in pair)
        assert (one < other) == (after[pair[0]].edct_utc < after[pair[1]].edct_utc)


@pytest.mark.parametrize("name", EVENINGS)
def test_the_stream_announces_every_edct_of_a_connected_pilot(evenings, name):
    evening, _, events = evenings[name]
    announced = {(e["data"]["callsign"], e["data"]["edct"]) for e in events if "edct" in e["data"]}
    for pilot, moment, told in told_to(evening):
        if told.edct_utc and pilot.callsign in moment.online:
            assert (pilot.callsign, f"{told.edct_utc:%Y-%m-%dT%H:%M:%SZ}") in announced


def test_an_event_of_200_flights(db):
    result = score(whole_event(seed=1, step=2 * MINUTE))
    assert (result.broken_promises, result.queue_jumps) == (0, 0)
    assert result.changes_per_flight < 1
    assert 0.85 < sum(result.landings) / len(result.landings) / result.rate <= 1.02
    assert result.delay_complied < result.delay_missed
