"""Every change to a program leaves a record of who made it, and an event."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from flights.adl import Adl
from swim.core.events import NewEvent, Subject
from tmi.models import Program, ProgramChange

Action: TypeAlias = ProgramChange.Action

CLOCK = "the clock"
_EVENTS = {
    Action.ISSUED: "tmi.issued",
    Action.RELEASED: "tmi.released",
    Action.EXPIRED: "tmi.released",
}
_AS_STORED = (
    "airport", "artcc", "element", "start_time", "end_time", "reason", "advisory_number", "status",
    "program_rate", "delay_limit_minutes", "probability_of_extension", "miles_in_trail",
    "minutes_in_trail", "total_flights", "affected_flights", "average_delay_minutes",
    "maximum_delay_minutes", "ended_at",
)  # fmt: skip


def record(
    adl: Adl, program: Program, action: Action, actor: str, details: Mapping[str, Any] | None = None
) -> None:
    program.changes.create(time=adl.now, actor=actor, action=action, details=details or {})
    data = {
        "program_id": program.name,
        "program_type": "GROUND_STOP" if program.is_ground_stop else program.type,
        "action": action.value,
        # Typed clients cannot read a null number, so what does not apply is left out.
        **{name: value for name in _AS_STORED if (value := getattr(program, name)) is not None},
    }
    if action is Action.REVISED:
        data["changed"] = list(details or ())
    subject = Subject(
        airports=(program.airport,) if program.airport else None,
        artccs=(program.artcc,) if program.artcc else None,
    )
    adl.write.publish(NewEvent(_EVENTS.get(action, "tmi.modified"), data, subject))
