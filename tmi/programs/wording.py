"""A program in words: for its advisory, the status page and chat."""

from collections.abc import Mapping
from typing import Any

from tmi.models.programs import RESTRICTIONS, Program, ProgramType
from tmi.notices import Notice, flights_between

# By a program's type, as its events spell that.
NAMES = {kind.in_events: str(kind.label).replace("-", " ") for kind in ProgramType}
FIGURES = {
    "program_rate": "{} an hour",
    "miles_in_trail": "{} nm in trail",
    "minutes_in_trail": "{} min in trail",
    "seconds_between": "{} s between take-offs",
    "affected_flights": "flights affected: {}",
    "average_delay_minutes": "average delay {} min",
    "maximum_delay_minutes": "longest {} min",
}


def program_title(program: Program) -> str:
    place = {"AREA": "an area", "DEPARTURES": "departures"}.get(program.element, program.element)
    return f"{program.get_type_display()} for {place}"


def program_notice(program: Program) -> Notice:
    flights = flights_between(
        [*program.origin_airports, *program.origin_centers], [program.airport]
    )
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


def _pace(program: Program) -> str:
    if program.miles_in_trail:
        return f"to keep them {program.miles_in_trail} nm apart"
    if gap := program.gap:
        return f"to keep them {gap.total_seconds() / 60:.3g} min apart"
    later = (each for each in program.rate_periods if each.start > program.start_time)
    rates = [f"{each.rate} from {each.start:%H:%M}" for each in later]
    return ", then ".join([f"at {program.hourly_rate} an hour", *rates])


def spacing_in_capitals(program: Program) -> str:
    if program.seconds_between:
        return f"{program.seconds_between} SECONDS BETWEEN TAKE-OFFS"
    if program.miles_in_trail:
        return f"{program.miles_in_trail} MIT"
    return f"{program.minutes_in_trail} MINIT"


def advisory_title(program: Program) -> str:
    name = NAMES[program.event_type].upper()
    return name if program.type in RESTRICTIONS else f"CDM {name}"


def figures_in_words(data: Mapping[str, Any]) -> list[str]:
    """Those that a program's event has."""
    return [words.format(round(data[name])) for name, words in FIGURES.items() if data.get(name)]
