"""Adopt a measure as programs, which then follow its edits and end when it does."""

from contextlib import suppress
from math import ceil
from typing import Any

from flights.adl import Adl
from flights.forecast.index import FlightIndex
from flights.reference import Reference
from tmi.flow.marks import flights_by_measure
from tmi.flow.matching import filters_of
from tmi.flow.measures import Measure, MeasureType, Test
from tmi.flow.models import LIVE, FlowMeasure
from tmi.models.programs import Program, ProgramType
from tmi.programs.actions import issue, release, revise
from tmi.scope.airports import ANYWHERE, airports_named
from tmi.terms import Refused

MAX_REASON = 500
SECONDS_IN = {"SEC": 1, "MIN": 60}

Terms = dict[str, Any]
Key = tuple[str, str | None, str | None]  # What no revision of a program can change.


def adopt_measure(adl: Adl, pk: int, actor: str) -> list[Program]:
    """Call it within `tmi.settle.settling()`. Raises `Refused`, and has then changed nothing."""
    row = FlowMeasure.objects.get(pk=pk)
    if row.status not in LIVE:
        raise Refused(row.ident, f"is {row.status.lower()}")
    if program := row.programs.live().first():
        raise Refused(row.ident, f"is already adopted, as {program}")
    wanted = _programs_for(row.measure, adl.reference)
    uids = _uids_under(adl, row)
    return [_issue(adl, row, terms, actor, uids) for terms in wanted.values()]


def follow(adl: Adl, row: FlowMeasure) -> None:
    """After an edit or a withdrawal. A program that can no longer stand for it is released."""
    present, programs = adl.reference.present_code, row.programs.order_by("pk")
    adopted = {(each.type, present(each.airport), each.fix): each for each in programs}
    live = {key: program for key, program in adopted.items() if program.is_live}
    if not live:
        return
    actor = f"flow measure {row.ident}"
    try:
        wanted = _programs_for(row.measure, adl.reference) if row.status in LIVE else {}
    except Refused:
        wanted = {}
    for key, program in live.items():
        if key not in wanted or not _revise(adl, program, wanted[key], actor):
            release(adl, program.name, actor)
    if new := wanted.keys() - adopted.keys():
        uids = _uids_under(adl, row)
        for key in new:
            with suppress(Refused):
                _issue(adl, row, wanted[key], actor, uids)


def _uids_under(adl: Adl, row: FlowMeasure) -> list[int]:
    index = FlightIndex(adl.active(), adl.reference, adl.set_aside)
    flights = flights_by_measure(adl, {row.pk: row.measure}, index).get(row.pk, ())
    return sorted(flight.flight_uid for flight in flights)


def _issue(adl: Adl, row: FlowMeasure, terms: Terms, actor: str, uids: list[int]) -> Program:
    program = issue(adl, terms, actor, uids)
    row.programs.add(program)
    return program


def _revise(adl: Adl, program: Program, terms: Terms, actor: str) -> bool:
    """It keeps its airport's code, for the measure may now use another."""
    try:
        revise(adl, program.name, terms | {"airport": program.airport}, actor)
    except Refused:
        return False
    return True


def _programs_for(measure: Measure, reference: Reference) -> dict[Key, Terms]:
    filters = filters_of(measure)
    if unknown := [each.test for each in filters if each.test not in list(Test)]:
        raise Refused(measure.ident, f"has a filter that the hub does not know: {unknown[0]}")
    origins, destinations = (
        [code for each in filters if each.test == test for code in each.codes]
        for test in (Test.ADEP, Test.ADES)
    )
    named = (
        [] if any("*" in code for code in destinations) else airports_named(destinations, reference)
    )
    airports = [airport.as_written(*destinations) for airport in named]
    shared = {
        "start_time": measure.start,
        "end_time": measure.end,
        "reason": f"{measure.ident} {measure.reason}"[:MAX_REASON],
    }
    sole = airports[0] if len(airports) == 1 and all(map(reference.airport, destinations)) else None
    each_one: list[Terms]
    if measure.type == MeasureType.GS and airports:
        each_one = [{"type": ProgramType.GS, "airport": airport} for airport in airports]
    elif measure.type == MeasureType.GS:
        raise Refused(measure.ident, "names no destination by its code, which a ground stop needs")
    elif measure.type == MeasureType.MIT:
        fixes = measure.codes(Test.WAYPOINT)
        fix = fixes[0] if len(fixes) == 1 and fixes[0].isalnum() else None
        if not (fix or sole):
            raise Refused(measure.ident, "names no one fix or destination to be in trail at")
        trail = {"airport": sole, "fix": fix, "miles_in_trail": ceil(measure.value or 0)}
        each_one = [{"type": ProgramType.MIT, **trail}]
    else:
        known = [code for code in origins if "*" in code or reference.airport(code)]
        interval = {"origin_airports": known or [ANYWHERE], "seconds_between": _seconds(measure)}
        each_one = [{"type": ProgramType.MDI, "airport": sole, **interval}]
    return {
        (each["type"], reference.present_code(each["airport"]), each.get("fix")): each | shared
        for each in each_one
    }


def _seconds(measure: Measure) -> int:
    """An even interval also keeps to an average one, and to a rate."""
    if measure.type not in (MeasureType.MDI, MeasureType.ADI, MeasureType.RATE):
        raise Refused(measure.ident, f"is a {measure.provider_type}, which no program can apply")
    if measure.value and measure.type == MeasureType.RATE:
        return ceil(3600 / measure.value)
    if not measure.value or measure.unit not in SECONDS_IN:
        raise Refused(measure.ident, "has no value in seconds or minutes")
    return ceil(measure.value * SECONDS_IN[measure.unit])
