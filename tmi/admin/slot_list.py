"""A program's list of flights, as its page shows and exports it."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import msgspec
from django.http import HttpResponse, QueryDict

from swim.core.formats import csv_reply
from tmi.models import Program
from tmi.programs.records import SlotRecord

_STAGES = ("waiting", "SUSPENDED", "VIOLATED", "EXEMPT", "left", "FLOWN")
# The heading of each column that sorts, and what it sorts by.
COLUMNS: dict[str, tuple[str, Callable[[SlotRecord], Any]]] = {
    "flight": ("Flight", lambda slot: slot.callsign),
    "from": ("From", lambda slot: slot.departure),
    "edct": ("EDCT", lambda slot: slot.edct),
    "slot": ("Slot", lambda slot: slot.slot_time),
    "delay": ("Delay", lambda slot: slot.delay_minutes),
    "uncontrolled": ("Uncontrolled", lambda slot: slot.uncontrolled_time),
    "status": ("Status", lambda slot: (slot.status, slot.compliance or "")),
}


class Heading(NamedTuple):
    title: str
    query: str  # That sorts by it, or reverses the order.
    order: str | None  # For aria-sort.


def listed(slots: Iterable[SlotRecord], query: QueryDict) -> list[SlotRecord]:
    """Those that have every word of `q`, by `sort`, or else with the next EDCTs first."""
    words = query.get("q", "").upper().split()
    rows = [slot for slot in slots if all(word in _searchable(slot) for word in words)]
    rows.sort(key=_next_first)
    order = query.get("sort", "")
    if (column := COLUMNS.get(order.removeprefix("-"))) is None:
        return rows
    key = column[1]
    known = sorted((row for row in rows if key(row) is not None), key=key, reverse=order[0] == "-")
    return known + [row for row in rows if key(row) is None]


def headings(program: Program, query: QueryDict) -> list[Heading]:
    result = []
    for name, (title, _) in COLUMNS.items():
        order = {name: "ascending", f"-{name}": "descending"}.get(query.get("sort", ""))
        link = query.copy()
        link["sort"] = f"-{name}" if order == "ascending" else name
        if not program.is_ground_stop:
            result.append(Heading(title, link.urlencode(), order))
        elif name != "edct":
            result.append(Heading("Release" if name == "slot" else title, link.urlencode(), order))
    return result


def exported(program: Program, rows: Iterable[SlotRecord]) -> HttpResponse:
    reply = csv_reply(
        program.name, SlotRecord.__struct_fields__, map(msgspec.structs.astuple, rows)
    )
    return HttpResponse(reply.body, content_type=reply.content_type, headers=reply.headers)


def _next_first(slot: SlotRecord) -> tuple[int, Any, Any]:
    stage = slot.status if slot.status in _STAGES else "left" if slot.is_airborne else "waiting"
    return _STAGES.index(stage), slot.edct or slot.slot_time, slot.uncontrolled_time


def _searchable(slot: SlotRecord) -> str:
    shown = (slot.callsign, slot.cid, slot.departure, slot.status, slot.exempt_reason, slot.set_by)
    return " ".join(str(each) for each in (*shown, slot.compliance) if each).upper()
