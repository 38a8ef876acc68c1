"""A message of /ingest/acars or of the Hoppie bridge: what to log, and what to report."""

import hashlib
from datetime import datetime
from typing import Any

import msgspec
from msgspec.structs import replace

from flights.authority import OOOI
from flights.reports import Kind
from ingest.parsers.fields import Fields, Reading, as_object, field, member, named, shown
from ingest.parsers.hoppie import EVENTS, read_packet
from ingest.parsers.rows import FIX_FIELDS, Context, Row, make_row
from swim.core.reading import aviation, places, values
from swim.core.reading.values import fold

TYPES = ("oooi", "position", "progress", "pdc", "telex", "weather")
HEADER = ("type", "callsign", "timestamp", "payload")
RIDERS = ("dep_stand", "arr_stand", "dep_runway", "arr_runway")
MAX_PAYLOAD_BYTES = 16_384
MAX_NUMBER = 10**15

read_type = values.one_of(TYPES, FREE_TEXT="telex")
_direction = values.one_of(("uplink", "downlink"))

_ETA = field("reported_eta_utc", values.time, "eta_destination", "eta", "eta_utc")
_AIRPORTS = (
    field("departure", values.text, "departure_icao", "dept_icao"),
    field("destination", values.text, "arrival_icao", "destination_icao", "dest_icao"),
)
PAYLOADS = {
    "oooi": Fields(
        field("event", values.one_of(EVENTS)),
        field("stand", values.label, "gate"),
        field("runway", places.runway),
        _ETA,
        *_AIRPORTS,
        required=("event",),
    ),
    "position": Fields(*FIX_FIELDS, _ETA, required=("lat", "lon")),
    "progress": Fields(_ETA, *_AIRPORTS),
}


class Message(msgspec.Struct, gc=False):
    row: Row
    type: str
    payload: dict[str, Any]
    fingerprint: str  # The same for a message that is sent again.
    is_clearance: bool
    # A packet has no date, so only its airports tell one leg from another.
    must_match_airports: bool

    def backdate(self, time: datetime) -> None:
        """An event that is dated by its receipt happened when it was first received."""
        report = self.row.report
        if self.type == "oooi" and not report.is_dated:
            times = {name: time for name in OOOI if report.values.get(name) == report.time}
            found = {**report.values, **times}
            self.row.report = replace(report, time=time, values=found, is_dated=True)


def read_message(index: int, message: object, context: Context) -> Message:
    outer = as_object(message, "the message")
    inner = as_object(member(outer, "payload") or {}, "payload")
    payload = _loggable({name: outer[name] for name in outer if fold(name) not in HEADER} | inner)
    callsign = named("callsign", aviation.callsign, _either(outer, inner, "callsign"))
    stated = _either(outer, inner, "timestamp")
    sent = None if stated is None else named("timestamp", values.time, stated)

    packet = member(payload, "packet")
    if packet is not None:
        text = named("packet", values.text, packet)
        type_, found = read_packet(text, callsign, sent or context.now, context.reference)
        reading = Reading(found, {column: name for name, column in EVENTS.items()}, [])
    else:
        type_ = named("type", read_type, member(outer, "type"))
        reading = _read_payload(type_, payload, sent or context.now)
    reading.resolve_airports(context.reference, "departure", "destination")
    reading.values = {"callsign": callsign, "timestamp": sent} | reading.values

    row = make_row(index, Kind.MESSAGE, reading, context, RIDERS)
    identity = msgspec.json.encode([context.source, callsign, type_, sent, payload], order="sorted")
    fingerprint = hashlib.blake2b(identity, digest_size=16).hexdigest()
    is_clearance = type_ == "pdc" and _is_uplink(payload)
    return Message(row, type_, payload, fingerprint, is_clearance, packet is not None)


def _either(outer: object, inner: object, name: str) -> object:
    value = member(outer, name)
    return member(inner, name) if value is None else value


def _read_payload(type_: str, payload: dict[str, Any], time: datetime) -> Reading:
    if type_ not in PAYLOADS:
        return Reading({}, {}, [])
    reading = PAYLOADS[type_].read(payload)
    reading.unknown = []  # The log keeps them.
    if event := reading.values.pop("event", None):
        reading.values[EVENTS[event]] = time
        reading.spelling[EVENTS[event]] = reading.spelling["event"]
        end = "dep" if event in ("OUT", "OFF") else "arr"
        for place, name in reading.take("stand", "runway").items():
            reading.values[f"{end}_{place}"] = name
            reading.spelling[f"{end}_{place}"] = reading.spelling[place]
    return reading


def _is_uplink(payload: dict[str, Any]) -> bool:
    """A downlink is the pilot's request for a clearance, or the answer to one."""
    if named("direction", _direction, member(payload, "direction") or "uplink") == "downlink":
        return False
    if all(fold(name) == "direction" for name in payload):
        raise ValueError("clearance is required")
    return True


def _loggable(payload: dict[str, Any]) -> dict[str, Any]:
    if len(msgspec.json.encode(payload)) > MAX_PAYLOAD_BYTES:
        raise ValueError(f"payload must be at most {MAX_PAYLOAD_BYTES:,} bytes")
    cleaned: dict[str, Any] = _clean("payload", payload)
    return cleaned


def _clean(name: str, value: Any) -> Any:
    """The same value, if every database and every reader of JSON can take it."""
    match value:
        case dict():
            keys = [named("a name in the payload", values.text, key) for key in value]
            return dict(zip(keys, map(_clean, keys, value.values()), strict=True))
        case list():
            return [_clean(name, item) for item in value]
        case str():
            return named(name, values.text, value) if value.strip() else ""
        case int() | float() if not abs(value) <= MAX_NUMBER:  # NaN fails every comparison.
            raise ValueError(f"{shown(name)} must be a finite number of at most 15 digits")
    return value
