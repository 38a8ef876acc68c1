"""What an evening adds up to."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

import msgspec

from benchmarks.event.evening import HOUR, START, Evening, Moment, Told
from benchmarks.event.pilots import MINUTE, Habit, Pilot

QUARTER = HOUR / 4


class Change(NamedTuple):
    callsign: str
    old: Told
    new: Told
    before: Moment
    after: Moment


class Score(msgspec.Struct):
    broken_promises: int  # EDCTs changed on a pilot who was keeping theirs, by no manager or stop.
    changes_per_flight: float
    rate: float  # This and the next are by the quarter of an hour.
    landings: list[int]
    slots_wasted: int
    delay_complied: float  # These three are in minutes.
    delay_missed: float
    delay_left_early: float
    queue_jumps: int  # A missed EDCT was followed by none, or by one ahead of a pilot who waited.


def edct_changes(evening: Evening) -> Iterator[Change]:
    """Each time that an EDCT was changed or taken away before its flight had left."""
    offs = {pilot.callsign: pilot.off for pilot in evening.pilots}
    for before, after in pairwise(evening.moments):
        for callsign, old in before.told.items():
            new, off = after.told[callsign], offs.get(callsign)
            is_waiting = off is None or after.time <= off + MINUTE * 2
            if old.edct_utc and new.edct_utc != old.edct_utc and is_waiting:
                yield Change(callsign, old, new, before, after)


def broken_promises(evening: Evening) -> list[Change]:
    return [
        change
        for change in edct_changes(evening)
        if change.callsign in change.after.keeping
        and not change.after.is_managed
        and not any(told.gs_held for each in change[3:] for told in each.told.values())
    ]


def missed_edcts(evening: Evening) -> list[Change]:
    """Of pilots who were connected, and still on the ground."""
    offs = {pilot.callsign: pilot.off for pilot in evening.pilots}
    return [
        change
        for change in edct_changes(evening)
        if change.callsign in change.after.online - change.after.keeping
        and change.old.edct_utc
        and change.old.edct_utc < change.after.time < (offs[change.callsign] or START)
        and not change.new.gs_held
        and not change.after.is_managed
    ]


def is_queue_jump(change: Change, evening: Evening) -> bool:
    """Whether it will now land before a delayed pilot who wanted to leave before it missed."""
    lands = change.new.slot_time_utc or change.new.eta_runway_utc
    waiting = (
        change.after.told[pilot.callsign]
        for pilot in evening.pilots
        if pilot.callsign in change.after.keeping and pilot.filed < change.after.time - MINUTE * 30
    )
    return any(
        lands and told.slot_time_utc and lands < told.slot_time_utc
        for told in waiting
        if told.delay_minutes and told.phase == "PREFLIGHT"
    )


def score(evening: Evening) -> Score:
    flew = [pilot for pilot in evening.pilots if pilot.on]
    counts = Counter((pilot.on - START) // QUARTER for pilot in flew if pilot.on)
    # From the second hour on, and to the last full quarter, someone is always waiting.
    landings = [counts[quarter] for quarter in range(4, max(counts))]
    early = [pilot for pilot in flew if pilot.habit is Habit.EARLY]
    missed = [pilot for pilot in flew if pilot.habit is Habit.LATE]
    return Score(
        broken_promises=len(broken_promises(evening)),
        changes_per_flight=len(list(edct_changes(evening))) / len(evening.pilots),
        rate=evening.rate / 4,
        landings=landings,
        slots_wasted=max(round(len(landings) * evening.rate / 4 - sum(landings)), 0),
        delay_complied=_delay(
            [each for each in flew if each.habit not in (Habit.EARLY, Habit.LATE)]
        ),
        delay_missed=_delay(missed),
        delay_left_early=_delay(early),
        queue_jumps=sum(is_queue_jump(change, evening) for change in missed_edcts(evening)),
    )


def _delay(pilots: list[Pilot]) -> float:
    return mean(pilot.delay_minutes for pilot in pilots)
