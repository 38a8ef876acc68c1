"""Read a program's terms as the API and the admin send them, and refuse what makes no sense."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from typing import Any
from unicodedata import normalize

from flights.reference import Reference
from swim.core.params import one_of, shown
from tmi import readers
from tmi.models.programs import Program, ProgramType

LONGEST = timedelta(hours=48)
FURTHEST_AHEAD = timedelta(days=30)
TRAIL_SPEED_KTS = 420
SCOPE = ("origin_centers", "origin_airports")

_SHARED = ("airport", "start_time", "end_time", "reason", "advisory_number", *SCOPE)
TERMS_OF: dict[str, tuple[str, ...]] = {
    ProgramType.GS: (*_SHARED, "probability_of_extension"),
    ProgramType.GDP: (
        *_SHARED, "program_rate", "default_rate", "delay_limit_minutes", "probability_of_extension"
    ),
    ProgramType.AFP: (
        *_SHARED, "fir", "polygon", "program_rate", "default_rate", "delay_limit_minutes",
        "probability_of_extension",
    ),
    ProgramType.MIT: (*_SHARED, "fix", "miles_in_trail", "speed_kts", "delay_limit_minutes"),
    ProgramType.MINIT: (*_SHARED, "fix", "minutes_in_trail", "delay_limit_minutes"),
}  # fmt: skip
# Each entry needs one of its terms.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    ProgramType.GS: [("airport",)],
    ProgramType.GDP: [("airport",), ("program_rate",)],
    ProgramType.AFP: [("fir", "polygon"), ("program_rate",)],
    ProgramType.MIT: [("airport", "fix"), ("miles_in_trail",)],
    ProgramType.MINIT: [("airport", "fix"), ("minutes_in_trail",)],
}
FIXED = ("type", "airport", "fir", "polygon", "fix")


class Refused(Exception):
    """Nothing was changed. The message starts with the term at fault."""

    def __init__(self, term: str, problem: str) -> None:
        super().__init__(f"{term} {problem}")
        self.term, self.problem = term, problem


class Missing(Refused):
    pass


def new_program(given: Mapping[str, Any], reference: Reference, now: datetime) -> Program:
    """An unsaved program. Terms that its type has no use for are dropped."""
    values = _read(given, reference)
    if not values.get("type"):
        raise Missing("type", f"is required: one of {', '.join(ProgramType.values)}")
    program = Program(type=values["type"], start_time=now.replace(second=0))
    for term in TERMS_OF[program.type]:
        if values.get(term) is not None:
            setattr(program, term, values[term])
    airport = reference.airport(program.airport)
    program.airport_name = airport.name if airport else None
    program.artcc = program.fir or (airport.artcc if airport else None)
    _complete(program, now)
    return program


def amend(
    program: Program, given: Mapping[str, Any], reference: Reference, now: datetime
) -> dict[str, Any]:
    """Change the program in memory. Return each term that changed, with its old and new value."""
    changes = {}
    for term, value in _read(given, reference).items():
        if term not in ("type", *TERMS_OF[program.type]):
            continue
        old = getattr(program, term)
        if value is None:
            kept = {"advisory_number": old, "speed_kts": TRAIL_SPEED_KTS}
            value = kept.get(term, Program._meta.get_field(term).get_default())  # type: ignore[union-attr]
        if value != old:
            if term in FIXED:
                raise Refused(term, "cannot be revised: release the program and issue another")
            changes[term] = {"from": old, "to": value}
            setattr(program, term, value)
    _complete(program, now)
    return changes


def _complete(program: Program, now: datetime) -> None:
    for choice in (*_NEEDS[program.type], ("start_time",), ("end_time",)):
        if not any(getattr(program, term) for term in choice):
            others = "".join(f"or {term} " for term in choice[1:])
            raise Missing(choice[0], f"{others}is required for this {program.type}")
    if program.fir and program.polygon:
        raise Refused("polygon", "cannot be given beside fir")
    if program.end_time <= program.start_time:
        raise Refused("end_time", "must be after start_time")
    if program.end_time <= now:
        raise Refused("end_time", "must be in the future")
    if program.end_time - program.start_time > LONGEST:
        raise Refused("end_time", f"must be within {LONGEST // timedelta(hours=1)} h of start_time")
    if program.start_time - now > FURTHEST_AHEAD:
        raise Refused("start_time", f"must be within {FURTHEST_AHEAD.days} days from now")
    if program.type == ProgramType.MIT:
        program.speed_kts = program.speed_kts or TRAIL_SPEED_KTS


def _read(given: Mapping[str, Any], reference: Reference) -> dict[str, Any]:
    """Null and blank are read as None."""
    known = _readers(reference)
    values = {}
    for term, value in _flattened(given).items():
        if term not in known:
            raise Refused(shown(term), f"is not a term of a program. They are {', '.join(known)}")
        try:
            is_blank = value is None or (isinstance(value, str) and not value.strip())
            values[term] = None if is_blank else known[term](value)
        except ValueError as error:
            raise Refused(term, str(error)) from None
    return values


def _flattened(given: Mapping[str, Any]) -> dict[str, Any]:
    terms = dict(given)
    if "scope" in terms:
        scope = terms.pop("scope") or dict.fromkeys(SCOPE)
        if not isinstance(scope, dict) or scope.keys() - SCOPE:
            raise Refused("scope", f"must be an object with {' or '.join(SCOPE)}")
        terms |= scope
    return terms


def _readers(reference: Reference) -> dict[str, Callable[[Any], Any]]:
    return {
        "type": _program_type,
        "airport": readers.airport(reference),
        "fir": readers.fir(reference),
        "polygon": readers.polygon,
        "fix": readers.fix,
        "start_time": readers.moment,
        "end_time": readers.moment,
        "reason": readers.text(500),
        "advisory_number": readers.text(32),
        "program_rate": readers.whole(1, 1000),
        "default_rate": readers.whole(1, 1000),
        "delay_limit_minutes": readers.whole(0, 1440),
        "probability_of_extension": readers.whole(0, 100),
        "miles_in_trail": readers.whole(1, 500),
        "minutes_in_trail": readers.whole(1, 60),
        "speed_kts": readers.whole(60, 700),
        "origin_centers": readers.codes(readers.center(reference)),
        "origin_airports": readers.codes(readers.airport(reference)),
    }


def _program_type(value: Any) -> str:
    name = re.sub(r"(?i)^ground[ _]stop$", "GS", normalize("NFKC", readers.text(40)(value)))
    return one_of(ProgramType.values)(name)
