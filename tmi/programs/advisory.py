"""The advisories of each kind of program."""

from datetime import datetime, timedelta

from tmi.advisories.issuing import issue_advisory, spaced_airports
from tmi.advisories.text import Pairs, Wording, labelled, period, short_code
from tmi.models.advisories import Advisory, AdvisoryStatus
from tmi.models.programs import Program, ProgramType
from tmi.programs.wording import advisory_title, spacing_in_capitals

HOUR = timedelta(hours=1)


def program_wording(program: Program, now: datetime) -> Wording:
    own = _ground_stop(program) if program.is_ground_stop else _slots(program, now)
    return _framed(program, advisory_title(program), own, program.start_time, now)


def program_cancellation(program: Program, now: datetime) -> Wording:
    own: Pairs = [(f"{program.type} CNX PERIOD", period(now, program.end_time))]
    return _framed(program, f"CDM {program.type} CNX", own, now, now)


def _framed(program: Program, title: str, own: Pairs, start: datetime, now: datetime) -> Wording:
    is_airport = program.element == program.airport
    element = short_code(program.element) if is_airport else program.element
    kind = "APT" if is_airport or program.type == ProgramType.MDI else "FCA"
    lines = labelled(
        ("CTL ELEMENT", element),
        ("ELEMENT TYPE", "FIX" if program.fix else kind),
        ("ALTITUDES INCLUDED", program.band or None),
        ("ADL TIME", f"{now:%H%M}Z"),
        *own,
        ("IMPACTING CONDITION", program.reason),
        ("COMMENTS", program.comments),
    )
    place = "/".join(dict.fromkeys(filter(None, (element, program.artcc))))
    return Wording(place, title, lines, start, program.end_time)


def _ground_stop(stop: Program) -> Pairs:
    total = sum(slot.delay_minutes for slot in stop.allocation.slots)
    delays = f"{total} / {stop.maximum_delay_minutes} / {stop.average_delay_minutes}"
    return [
        ("GROUND STOP PERIOD", period(stop.start_time, stop.end_time)),
        ("DEP FACILITIES INCLUDED", _scope(stop)),
        ("NEW TOTAL, MAXIMUM, AVERAGE DELAYS", delays),
        ("PROBABILITY OF EXTENSION", _likelihood(stop.probability_of_extension or 0)),
    ]


def _slots(program: Program, now: datetime) -> Pairs:
    whole = period(program.start_time, program.end_time)
    if program.gap:
        opening: Pairs = [
            ("RESTRICTION PERIOD", whole),
            ("RESTRICTION", spacing_in_capitals(program)),
        ]
    else:
        opening = [
            ("ARRIVALS ESTIMATED FOR", period(max(program.start_time, now), program.end_time)),
            ("CUMULATIVE PROGRAM PERIOD", whole),
            ("PROGRAM RATE", "/".join(map(str, _by_hour(program)))),
        ]
    flights = f"ALL FLIGHTS TO {short_code(program.airport)}" if program.airport else "ALL FLIGHTS"
    return [
        *opening,
        ("FLT INCL", flights),
        ("DEP SCOPE", _scope(program)),
        ("MAXIMUM DELAY", program.maximum_delay_minutes),
        ("AVERAGE DELAY", program.average_delay_minutes),
    ]


def _by_hour(program: Program) -> list[int]:
    """The slots in each hour from the start."""
    capacity, start = program.capacity, program.start_time
    hours = [start + HOUR * hour for hour in range(-((start - program.end_time) // HOUR))]
    minutes = [timedelta(minutes=minute) for minute in range(60)]
    return [round(sum(capacity.per_hour_at(hour + m) for m in minutes) / 60) for hour in hours]


def _scope(program: Program) -> str:
    return " ".join([*program.origin_centers, *program.origin_airports]) or "ALL"


def _likelihood(percent: int) -> str:
    return "LOW" if percent < 30 else "MEDIUM" if percent <= 60 else "HIGH"


def advise_program(program: Program, now: datetime) -> Advisory:
    """Of the program as it now stands, or of its release."""
    word = program_wording if program.is_live else program_cancellation
    advisory = Advisory(
        type=program.type,
        status=AdvisoryStatus.ACTIVE if program.is_live else AdvisoryStatus.CANCELLED,
        program=program,
        control_element=program.element,
        airports=spaced_airports(program.airports),
        reason=program.reason,
        program_rate=None if program.gap or program.is_ground_stop else program.hourly_rate,
        delay_cap=program.delay_limit_minutes,
    )
    return issue_advisory(advisory, word(program, now), program.advisories.first(), now)
