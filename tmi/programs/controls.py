"""Write onto a flight what the programs that hold it require."""

from collections.abc import Container, Iterator, Sequence
from datetime import datetime
from operator import attrgetter
from typing import Any, NamedTuple

from flights.authority import CONTROL
from flights.reference import Reference
from flights.state import AFTER_LANDING, BEFORE_TAKEOFF, Flight
from flights.tracking.estimates import estimate
from tmi.models.programs import Program, ProgramType
from tmi.slots.allocation import Allocation, Slot, compliance

UNCONTROLLED: dict[str, Any] = {
    **dict.fromkeys((*CONTROL, "slot_status", "program_id", "slot_id")),
    "gs_held": False,
    "is_exempt": False,
}
VIOLATED = "VIOLATED"
_CONTROL = frozenset(CONTROL)
_controls = attrgetter(*UNCONTROLLED)
_PRECEDENCE = {name: rank for rank, name in enumerate(ProgramType.values)}


class Hold(NamedTuple):
    program: Program
    slot: Slot


def holds_of(
    program: Program, allocation: Allocation, uids: Container[int] | None = None
) -> Iterator[Hold]:
    """What an active program asks of flights. A stop asks nothing of one that it exempts."""
    for slot in (*allocation.slots, *allocation.suspended):
        is_wanted = uids is None or slot.flight_uid in uids
        if is_wanted and not (program.is_ground_stop and slot.exemption):
            yield Hold(program, slot)


def governing(holds: Sequence[Hold]) -> Hold:
    """The one rule for overlaps: a ground stop wins, then a suspension, then the latest EDCT."""

    def strength(hold: Hold) -> tuple[bool, bool, float, int, int]:
        program, slot = hold
        until = program.end_time if program.is_ground_stop else slot.edct
        latest = until.timestamp() if until else 0
        rank = -_PRECEDENCE[program.type]
        return program.is_ground_stop, slot.is_suspended, latest, rank, -program.pk

    return max(holds, key=strength) if len(holds) > 1 else holds[0]


def pushed_control(flight: Flight) -> dict[str, Any]:
    """What the command centre pushed for this flight itself. No program may change that."""
    pushed = flight.provenance.keys() & _CONTROL
    return {field: value for field in pushed if (value := getattr(flight, field))}


def set_control(
    flight: Flight,
    holds: Sequence[Hold],
    reference: Reference,
    *,
    has_flown: bool = False,
    violated: Program | None = None,
) -> None:
    """`has_flown` says that it has used its slot, and `violated` names a stop that it broke."""
    pushed = pushed_control(flight)
    holds = [hold for hold in holds if hold.program.is_ground_stop or not pushed]
    if not holds and not violated and flight.program_id is None:
        return
    control = _control(flight, *governing(holds)) if holds else _record(flight, has_flown)
    if violated:
        control = {"program_id": violated.pk} | control | {"slot_status": VIOLATED}
    values = UNCONTROLLED | control | pushed
    # A push that cleared a field has no further claim on it, or our value would pass for theirs.
    if lapsed := (flight.provenance.keys() & _CONTROL) - pushed.keys():
        flight.provenance = {
            field: origin for field, origin in flight.provenance.items() if field not in lapsed
        }
    if _controls(flight) != tuple(values.values()):
        for field, value in values.items():
            setattr(flight, field, value)
        estimate(flight, reference)


def _control(flight: Flight, program: Program, slot: Slot) -> dict[str, Any]:
    named = {
        "ctl_type": program.type,
        "ctl_prgm": program.name,
        "ctl_element": program.element,
        "program_id": program.pk,
        "delay_minutes": slot.delay_minutes,
    }
    if program.is_ground_stop:
        return named | {"gs_held": True, "gs_release_utc": program.end_time}
    if slot.is_suspended:
        return named | {"slot_status": slot.status, "delay_minutes": None}
    return named | {
        "slot_time_utc": slot.time,
        "slot_id": slot.number,
        "slot_status": slot.status,
        "cta_utc": slot.cta,
        "ctd_utc": slot.edct,
        "edct_utc": slot.edct,
        "is_exempt": slot.exemption is not None,
        "exempt_reason": slot.exemption and slot.exemption.value,
        "delay_status": _delay_status(flight, slot.edct),
    }


def _record(flight: Flight, has_flown: bool) -> dict[str, Any]:
    """What a flight keeps once it has used its slot: history can tell whether it complied."""
    status = _delay_status(flight, flight.edct_utc)
    if status is None or not (has_flown or flight.phase in AFTER_LANDING):
        return {}
    return {"edct_utc": flight.edct_utc, "delay_status": status}


def _delay_status(flight: Flight, edct: datetime | None) -> str | None:
    return None if flight.phase in BEFORE_TAKEOFF else compliance(edct, flight.off_utc)
