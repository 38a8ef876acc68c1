"""Exempt a flight, set its EDCT, or swap two.

Call each within `tmi.settle.settling()`. It raises `Refused`, `NotInProgram` or
`Program.DoesNotExist`, and has then changed nothing.
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from flights.adl import Adl
from swim.core.reading import values
from swim.core.reading.values import MAX_INTEGER, boolean, shown
from tmi.models import Program
from tmi.programs.journal import Action
from tmi.programs.slot_editor import SlotEditor
from tmi.slots import overrides
from tmi.slots.allocation import Pin
from tmi.terms import Missing, Refused

LATEST_EDCT = timedelta(hours=12)  # After the program's end.


def override(adl: Adl, name: str, uid: int, given: Mapping[str, Any], actor: str) -> Program:
    """`given` has `exempt` or `edct`. Null undoes that one."""
    is_exempt, edct = _read(given)
    editor = SlotEditor(adl, name)
    slot = editor.slot_of(uid, "edct" if edct else next(iter(given)))
    was_exempt = uid in editor.program.allocation.exempted
    change: dict[str, Any]
    if edct:
        _check_edct(editor, edct)
        after = overrides.set_edct(editor.claim_of(slot), edct, editor.rules, editor.allocation)
        action, change = Action.EDCT_SET, {"from": slot.edct, "edct": edct}
    elif is_exempt and not was_exempt:
        after = overrides.exempt(editor.allocation, uid, is_exempt=True)
        action, change = Action.EXEMPTED, {"exempt": True}
    elif was_exempt and "exempt" in given and not is_exempt:
        after = editor.requeued(slot, overrides.exempt(editor.allocation, uid, is_exempt=False))
        action, change = Action.EXEMPTED, {"exempt": False}
    elif slot.pin is Pin.MANAGER and "edct" in given:
        after = editor.requeued(slot, editor.allocation)
        action, change = Action.EDCT_SET, {"from": slot.edct, "edct": None}
    else:
        return editor.program
    editor.apply(after, action, actor, {"callsign": slot.callsign, "flight_uid": uid, **change})
    return editor.program


def swap(adl: Adl, name: str, uids: Any, actor: str) -> Program:
    is_pair = isinstance(uids, list) and len(uids) == 2
    pair = [int(uid) for uid in uids if _is_uid(uid)] if is_pair else []
    if len(set(pair)) != 2:
        raise Refused("flights", "must be the flight_uid of two different flights")
    editor = SlotEditor(adl, name)
    if editor.program.is_ground_stop:
        raise Refused("program_id", f"{name} is a ground stop, which has no slots to swap")
    slots = [editor.slot_of(uid, "flights") for uid in pair]
    first, second = map(editor.claim_of, slots)
    try:
        after = overrides.swap(first, second, editor.rules, editor.allocation)
    except ValueError as error:
        raise Refused("flights", str(error)) from None
    details = {"callsigns": [slot.callsign for slot in slots], "flights": pair}
    editor.apply(after, Action.SWAPPED, actor, details)
    return editor.program


def _read(given: Mapping[str, Any]) -> tuple[bool, datetime | None]:
    if unknown := [term for term in given if term not in ("exempt", "edct")]:
        raise Refused(shown(unknown[0]), "cannot be set on a flight: give exempt or edct")
    if not given:
        raise Missing("exempt", "or edct is required")
    exempt, edct = given.get("exempt"), given.get("edct")
    try:
        is_exempt = exempt is not None and boolean(str(exempt).strip())
    except ValueError as error:
        raise Refused("exempt", str(error)) from None
    try:
        time = None if edct in (None, "") else values.time(edct).replace(second=0)
    except ValueError as error:
        raise Refused("edct", str(error)) from None
    if is_exempt and time:
        raise Refused("edct", "cannot be given to a flight that is exempt")
    return is_exempt, time


def _check_edct(editor: SlotEditor, edct: datetime) -> None:
    if editor.program.is_ground_stop:
        raise Refused("edct", "cannot be set under a ground stop, which gives none")
    if edct < editor.adl.now.replace(second=0):
        raise Refused("edct", "must not be in the past")
    if edct > editor.program.end_time + LATEST_EDCT:
        raise Refused("edct", "must be within 12 h of the program's end")


def _is_uid(value: Any) -> bool:
    text = str(value).strip()
    return text.isascii() and text.isdigit() and len(text) <= len(str(MAX_INTEGER))
