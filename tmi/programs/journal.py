"""Every change to a program leaves a record of who made it, an event, and most an advisory."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from flights.adl import Adl
from swim.core.event_types import EventType
from swim.core.events import NewEvent, Subject
from tmi.models import Program, ProgramChange
from tmi.programs.advisory import advise_program

Action: TypeAlias = ProgramChange.Action

CLOCK = "the clock"
_EVENTS = {
    Action.ISSUED: EventType.TMI_ISSUED,
    Action.RELEASED: EventType.TMI_RELEASED,
    Action.EXPIRED: EventType.TMI_RELEASED,
}
_ADVISED = (Action.ISSUED, Action.REVISED, Action.RELEASED)
_AS_STORED = (
    "airport", "artcc", "element", "start_time", "end_time", "reason", "advisory_number", "status",
    "program_rate", "delay_limit_minutes", "probability_of_extension", "miles_in_trail",
    "minutes_in_trail", "seconds_between", "total_flights", "affected_flights",
    "average_delay_minutes", "maximum_delay_minutes", "ended_at",
)  # fmt: skip


def record(
    adl: Adl, program: Program, action: Action, actor: str, details: Mapping[str, Any] | None = None
) -> None:
    program.changes.create(time=adl.now, actor=actor, action=action, details=details or {})
    if action in _ADVISED:
        advise_program(program, adl.now)
    data = {
        "program_id": program.name,
        "program_type": program.event_type,
        "action": action.value,
        # Typed clients cannot read a null number, so what does not apply is left out.
        **{name: value for name in _AS_STORED if (value := getattr(program, name)) is not None},
    }
    if program.rates:
        data["program_rate"] = program.hourly_rate
    if action is Action.REVISED:
        data["changed"] = list(details or ())
    has_pattern = any("*" in code for code in program.airports)
    subject = Subject(
        airports=None if has_pattern else tuple(program.airports) or None,
        artccs=(program.artcc,) if program.artcc else None,
    )
    adl.write.publish(NewEvent(_EVENTS.get(action, EventType.TMI_MODIFIED), data, subject))
