"""What the advisory of each kind of program, and of a reroute, says."""

from datetime import datetime, timedelta

from tmi.advisories.text import Wording, labelled, period, route_table
from tmi.models.programs import Program, ProgramType
from tmi.models.reroutes import Reroute

HOUR = timedelta(hours=1)
Pairs = list[tuple[str, object]]
_TITLES: dict[str, str] = {
    ProgramType.GS: "CDM GROUND STOP",
    ProgramType.GDP: "CDM GROUND DELAY PROGRAM",
    ProgramType.AFP: "CDM AIRSPACE FLOW PROGRAM",
    ProgramType.MIT: "MILES IN TRAIL",
    ProgramType.MINIT: "MINUTES IN TRAIL",
    ProgramType.MDI: "MINIMUM DEPARTURE INTERVAL",
}


def short_code(airport: str) -> str:
    """JFK for KJFK. Elsewhere an airport goes by its four letters."""
    return airport.removeprefix("K") if len(airport) == 4 else airport


def program_wording(program: Program, now: datetime) -> Wording:
    own = _ground_stop(program) if program.is_ground_stop else _slots(program, now)
    return _framed(program, _TITLES[program.type], own, program.start_time, now)


def program_cancellation(program: Program, now: datetime) -> Wording:
    own: Pairs = [(f"{program.type} CNX PERIOD", period(now, program.end_time))]
    return _framed(program, f"CDM {program.type} CNX", own, now, now)


def reroute_wording(reroute: Reroute) -> Wording:
    origins, destinations = _ends(reroute)
    lines = labelled(
        *_reroute_heading(reroute),
        ("INCLUDE TRAFFIC", f"{origins} DEPARTURES TO {destinations}"),
        ("VALID", period(reroute.start_time, reroute.end_time)),
        ("AVOID", reroute.avoid_fixes or None),
        ("REMARKS", reroute.advisory_text or None),
    )
    rows = [
        (each.origin, each.dest, _marked(each.route, reroute.protected_segment))
        for each in reroute.routes.all()
    ]
    if not rows and reroute.protected_segment:
        rows.append((origins, destinations, f">{reroute.protected_segment}<"))
    if reroute.protected_fixes:
        marked = " ".join(f">{fix}<" for fix in reroute.protected_fixes.split())
        rows.append((origins, destinations, marked))
    lines += ["", *route_table(rows)] if rows else []
    return Wording("DCC", "ROUTE RQD", lines, reroute.start_time, reroute.end_time)


def reroute_cancellation(reroute: Reroute, now: datetime) -> Wording:
    lines = labelled(*_reroute_heading(reroute), ("CNX PERIOD", period(now, reroute.end_time)))
    return Wording("DCC", "ROUTE CNX", lines, now, reroute.end_time)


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
        opening: Pairs = [("RESTRICTION PERIOD", whole), ("RESTRICTION", _spacing(program))]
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


def _spacing(program: Program) -> str:
    if program.seconds_between:
        return f"{program.seconds_between} SECONDS BETWEEN TAKE-OFFS"
    if program.miles_in_trail:
        return f"{program.miles_in_trail} MIT"
    return f"{program.minutes_in_trail} MINIT"


def _scope(program: Program) -> str:
    return " ".join([*program.origin_centers, *program.origin_airports]) or "ALL"


def _likelihood(percent: int) -> str:
    return "LOW" if percent < 30 else "MEDIUM" if percent <= 60 else "HIGH"


def _reroute_heading(reroute: Reroute) -> Pairs:
    area = f"{reroute.dest_centers} {reroute.dest_airports}".strip() or _ends(reroute)[1]
    return [
        ("NAME", reroute.name),
        ("CONSTRAINED AREA", area),
        ("REASON", reroute.impacting_condition),
    ]


def _ends(reroute: Reroute) -> tuple[str, str]:
    """With no scope of its own, its city pairs are its scope."""
    origins = f"{reroute.origin_airports} {reroute.origin_centers}".split()
    destinations = f"{reroute.dest_airports} {reroute.dest_centers}".split()
    if not (origins or destinations):
        origins = [each.origin for each in reroute.routes.all()]
        destinations = [each.dest for each in reroute.routes.all()]
    first, second = (" ".join(dict.fromkeys(end)) or "ALL" for end in (origins, destinations))
    return first, second


def _marked(route: str, segment: str) -> str:
    """The mandatory part is the protected segment where the route has it, and else all of it."""
    if segment and f" {segment} " in f" {route} ":
        return f" {route} ".replace(f" {segment} ", f" >{segment}< ", 1).strip()
    return f">{route}<"
