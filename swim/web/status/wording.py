"""Programs, reroutes and flow measures in plain words."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from tmi.flow.measures import MeasureType
from tmi.flow.models import FlowMeasure
from tmi.flow.records import measure_record
from tmi.flow.wording import either, measure_in_words
from tmi.models import Program
from tmi.models.programs import ProgramType
from tmi.models.reroutes import Reroute


class Notice(NamedTuple):
    title: str
    effect: str
    start: datetime
    end: datetime
    reason: str
    details: list[str]
    is_stop: bool = False


def program_title(program: Program) -> str:
    place = {"AREA": "an area", "DEPARTURES": "departures"}.get(program.element, program.element)
    return f"{program.get_type_display()} for {place}"


def program_notice(program: Program) -> Notice:
    flights = _flights([*program.origin_airports, *program.origin_centers], [program.airport])
    if program.element != program.airport and program.type != ProgramType.MDI:
        flights += f" through {'the area' if program.polygon else program.element}"
    details = []
    if program.is_ground_stop:
        effect = "may not take off"
        if program.affected_flights:
            details.append(f"Flights held: {program.affected_flights}.")
        if program.probability_of_extension:
            details.append(f"Chance of an extension: {program.probability_of_extension}%.")
    else:
        effect = f"get a take-off time, {_pace(program)}"
        if program.maximum_delay_minutes:
            average, most = program.average_delay_minutes, program.maximum_delay_minutes
            details.append(f"Delays average {average} min, and the longest is {most} min.")
    return Notice(
        program_title(program),
        f"{flights} {effect}.",
        program.start_time,
        program.end_time,
        program.reason,
        list(filter(None, [*details, program.comments])),
        program.is_ground_stop,
    )


def reroute_notice(reroute: Reroute) -> Notice:
    origins = f"{reroute.origin_airports} {reroute.origin_centers}".split()
    destinations = f"{reroute.dest_airports} {reroute.dest_centers}".split()
    pairs = list(reroute.routes.all())
    flights = _flights(
        origins or [each.origin for each in pairs], destinations or [each.dest for each in pairs]
    )
    rules = {
        "Include this stretch": reroute.protected_segment,
        "Pass, in this order": reroute.protected_fixes,
        "Avoid": reroute.avoid_fixes,
    }
    details = [f"{each}: {each.route}" for each in pairs]
    details += [f"{rule}: {fixes}" for rule, fixes in rules.items() if fixes]
    return Notice(
        f"Reroute {reroute.name}",
        f"{flights} must file as follows.",
        reroute.start_time,
        reroute.end_time,
        reroute.impacting_condition,
        details,
    )


def measure_notice(measure: FlowMeasure) -> Notice:
    record = measure_record(measure)
    return Notice(
        f"{record.ident}, from {record.provider.name}",
        measure_in_words(record),
        measure.start_time,
        measure.end_time,
        record.reason,
        [],
        record.type == MeasureType.GS,
    )


def _flights(origins: Iterable[str | None], destinations: Iterable[str | None]) -> str:
    ends = {"from": either(origins), "to": either(destinations)}
    return " ".join(["Flights", *(f"{word} {codes}" for word, codes in ends.items() if codes)])


def _pace(program: Program) -> str:
    if program.miles_in_trail:
        return f"to keep them {program.miles_in_trail} nm apart"
    if gap := program.gap:
        return f"to keep them {gap.total_seconds() / 60:.3g} min apart"
    later = (each for each in program.rate_periods if each.start > program.start_time)
    rates = [f"{each.rate} from {each.start:%H:%M}" for each in later]
    return ", then ".join([f"at {program.hourly_rate} an hour", *rates])
