"""The event log, from which the stream is served and resumed."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import msgspec

from swim.core import bulk
from swim.core.event_types import EventType
from swim.core.models import Event


class Subject(msgspec.Struct, frozen=True, omit_defaults=True):
    """What a subscriber's filters can match. None means that a filter cannot apply."""

    callsign: str | None = None
    airports: tuple[str, ...] | None = None
    artccs: tuple[str, ...] | None = None
    lat: float | None = None
    lon: float | None = None


class NewEvent(NamedTuple):
    type: EventType
    data: Mapping[str, Any]
    subject: Subject


class LoggedEvent(NamedTuple):
    seq: int
    type: str
    message: str
    subject: Subject


def event_timestamp(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def append(events: Sequence[NewEvent], after: int) -> int:
    """Store events under the write lock. Return the number of the last."""
    now = datetime.now(UTC)
    stamp = event_timestamp(now)
    rows = [
        (
            seq,
            str(type_),
            now,
            bulk.json_text({"type": type_, "seq": seq, "timestamp": stamp, "data": data}),
            bulk.json_text(subject),
        )
        for seq, (type_, data, subject) in enumerate(events, start=after + 1)
    ]
    bulk.insert(Event, ("seq", "type", "created_at", "message", "subject"), rows)
    return after + len(events)


def read_after(seq: int, limit: int) -> list[LoggedEvent]:
    rows = Event.objects.filter(seq__gt=seq).order_by("seq")
    return [
        LoggedEvent(number, type_, message, msgspec.json.decode(subject, type=Subject))
        for number, type_, message, subject in rows.values_list(*LoggedEvent._fields)[:limit]
    ]
