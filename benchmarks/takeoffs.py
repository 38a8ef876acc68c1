"""Score take-off estimates, by phase and horizon. Take-offs come from the raw positions."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from statistics import fmean
from typing import NamedTuple

from flights.reference import Airport, Reference
from flights.reports import Fix, Report
from flights.state import BEFORE_TAKEOFF, Flight, Phase
from flights.tracking import timetable
from flights.tracking.airfield import FIELD_RADIUS_NM, distance_to
from flights.tracking.timetable import MINUTE

STATES = ("prefiled", "parked", "taxiing")
HORIZONS = {"0-15": (0, 15), "15-30": (15, 30), "30+": (30, 1440), "all": (0, 1440)}
SOON = 15 * MINUTE
LONGEST_GAP = 20 * MINUTE
FLYING_KTS = 50
CLIMB_FPM = 2200
MEAN_KTS_SHARE = 0.75


class Question(NamedTuple):
    state: str
    asked: datetime
    hub: datetime
    filed: datetime  # The filed time, or now if that has passed, plus a fixed taxi.
    habit: datetime  # Halfway between logon plus 30 minutes and now plus 20.


class Answer(NamedTuple):
    question: Question
    takeoff: datetime | None  # None if it had not left when we lost sight of it.
    watched_until: datetime


ESTIMATES: dict[str, Callable[[Question], datetime]] = {
    "hub": lambda question: question.hub,
    "filed": lambda question: question.filed,
    "habit": lambda question: question.habit,
}


class Takeoffs:
    """Follows one recording. A long gap in it ends every question that is open."""

    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._open: defaultdict[object, list[Question]] = defaultdict(list)
        self._grounded: dict[object, Fix] = {}
        self._left: list[tuple[Question, datetime]] = []
        self._closed: list[Answer] = []
        self._time: datetime | None = None

    def answers(self) -> list[Answer]:
        if self._time is None:
            return []
        waiting = [(question, None) for asked in self._open.values() for question in asked]
        return self._closed + [Answer(*pair, self._time) for pair in (*self._left, *waiting)]

    def hear(self, report: Report, flight: Flight) -> None:
        if self._time and report.time - self._time > LONGEST_GAP:
            self._closed = self.answers()
            for state in (self._open, self._grounded, self._left):
                state.clear()
        self._time = report.time
        origin = self._reference.airport(report.values.get("fp_dept_icao"))
        if origin is None:
            return
        leg, fix = (report.callsign, report.values.get("cid"), origin.icao), report.fix
        if fix is None or _is_at(origin, fix):
            if question := _question(report, flight):
                self._open[leg].append(question)
            if fix is not None:
                self._grounded[leg] = fix
        elif (fix.groundspeed_kts or 0) >= FLYING_KTS and leg in self._open:
            asked, ground = self._open.pop(leg), self._grounded.pop(leg, None)
            if takeoff := _takeoff(origin, ground, fix, asked[-1].asked):
                self._left += [(question, takeoff) for question in asked]


def _is_at(airport: Airport, fix: Fix) -> bool:
    height = (fix.altitude_ft or 0) - (airport.elevation_ft or 0)
    is_down = (fix.groundspeed_kts or 0) < FLYING_KTS or height < 50
    return is_down and distance_to(airport, fix) <= FIELD_RADIUS_NM


def _takeoff(origin: Airport, ground: Fix | None, flying: Fix, asked: datetime) -> datetime | None:
    """Count back from the first fix in the air, by height or by distance: whichever is longer."""
    field_ft = (ground.altitude_ft if ground else origin.elevation_ft) or 0
    climbing = ((flying.altitude_ft or 0) - field_ft) / CLIMB_FPM
    speed = (flying.groundspeed_kts or FLYING_KTS) * MEAN_KTS_SHARE
    takeoff = flying.time - MINUTE * max(climbing, (distance_to(origin, flying) - 1) / speed * 60)
    was_moved = takeoff < asked - 5 * MINUTE
    return None if was_moved else max(takeoff, asked)


def _question(report: Report, flight: Flight) -> Question | None:
    if flight.phase not in BEFORE_TAKEOFF or flight.etd_runway_utc is None:
        return None
    if report.fix is None and flight.is_connected:  # The prefile beside its pilot.
        return None
    now, taxi = report.time, timetable.taxi_out(flight)
    soonest = timetable.next_minute(flight)
    if flight.phase == Phase.DEPARTING:
        left = flight.out_utc or flight.first_seen_utc - taxi / 2
        filed = max(left + taxi, soonest + MINUTE)
        return Question("taxiing", now, flight.etd_runway_utc, filed, now + 5 * MINUTE)
    filed = max(timetable.filed_off_block(flight) or soonest, soonest) + taxi
    connected = now - (flight.logon_time_utc or now)
    habit = now + (20 * MINUTE + max(30 * MINUTE - connected, timedelta())) / 2
    state = "parked" if flight.is_connected else "prefiled"
    return Question(state, now, flight.etd_runway_utc, filed, habit)


def errors_min(answers: Sequence[Answer], state: str, horizon: str, estimate: str) -> list[float]:
    """The absolute error of each estimate for a flight that was seen to leave."""
    nearest, furthest = HORIZONS[horizon]
    return [
        abs(ESTIMATES[estimate](question) - takeoff) / MINUTE
        for question, takeoff, _ in answers
        if takeoff and question.state == state
        if nearest <= (takeoff - question.asked) / MINUTE < furthest
    ]


def said_and_did(answers: Sequence[Answer], state: str, estimate: str) -> tuple[int, int]:
    """How many were said to leave within 15 minutes, and did, where the recording can tell."""
    said = did = 0
    for question, takeoff, watched_until in answers:
        soon = question.asked + SOON
        if question.state == state and soon <= watched_until:
            said += ESTIMATES[estimate](question) <= soon
            did += takeoff is not None and takeoff <= soon
    return said, did


def table(answers: Sequence[Answer]) -> Iterator[str]:
    names = "".join(f"{name:>7}" for name in ESTIMATES)
    yield "\nTake-offs derived from the recording: mean error in minutes"
    yield f"state     minutes out  questions{names}"
    for state in STATES:
        for horizon in HORIZONS:
            errors = [errors_min(answers, state, horizon, name) for name in ESTIMATES]
            if errors[0]:
                means = "".join(f"{fmean(column):7.1f}" for column in errors)
                yield f"{state:9} {horizon:>11}  {len(errors[0]):9}{means}"
    yield "\nTake-offs within 15 minutes: how many did, and how many each estimate said"
    yield f"state         did{names}"
    for state in STATES:
        counts = [said_and_did(answers, state, name) for name in ESTIMATES]
        yield f"{state:9} {counts[0][1]:7}" + "".join(f"{said:7}" for said, _ in counts)
