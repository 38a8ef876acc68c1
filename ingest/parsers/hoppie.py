"""Hoppie's ACARS network: its answer to a `peek`, and the packets that aircraft send over it."""

import re
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from flights.authority import OOOI
from flights.reference import Reference
from flights.tracking.airfield import FIELD_RADIUS_NM
from flights.tracking.motion import FIELD_HEIGHT_FT
from ingest.parsers.fields import named
from swim.core.reading import aviation, places, values

EVENTS = dict(zip(("OUT", "OFF", "ON", "IN"), OOOI, strict=True))
DAY = timedelta(days=1)
# Packets have no date. A time up to this far ahead is a wrong clock, and not yesterday's.
WRONG_CLOCK = timedelta(hours=4)
OUT_OF_ORDER = timedelta(minutes=30)
OVERDUE = timedelta(hours=4)
CRUISE_KTS = 250

_ENVELOPE = re.compile(r"(?:\A|\}\s*+\})\s*+\{\s*+([0-9]{1,18})\s++(\S{1,64})\s++\S{1,32}\s++\{")
_PAIR = re.compile(r"([A-Z0-9]{3,4})/([A-Z0-9]{3,4})(?= |$)")
_PROGRESS = re.compile(r"(?<![^ ])(OUT|OFF|ON|IN|ETA)/([^ /]*+)(?![^ ])")
_MILESTONE = re.compile(r"/?POS/([^/]*)/([^/]*)/(OUT|OFF|ON|IN)(?:/(.*))?")
_PLACE = re.compile(r"(GATE|STAND|RWY|RUNWAY) ?([^/]+)")
_DAY_AND_TIME = re.compile(r"([0-9]{2})([0-9]{4})Z?")


class HoppieError(Exception):
    """The message follows "Hoppie"."""


class Envelope(NamedTuple):
    id: str
    sender: str
    packet: str


class Packet(NamedTuple):
    type: str
    values: dict[str, Any]  # By column, as in a `Reading`.


def read_answer(text: str) -> list[Envelope]:
    """`ok {id FROM type {packet}} …`. A packet may hold newlines and braces."""
    text = text.strip()
    if text[:5].lower() == "error":
        raise HoppieError(f"refuses: {text[5:].strip().strip('{}')}")
    if text[:2].lower() != "ok":
        raise HoppieError("answers with neither ok nor error")
    if not (body := text[2:].strip()):
        return []
    heads = list(_ENVELOPE.finditer(body))
    inner = body.removesuffix("}").rstrip()
    if not (heads and heads[0].start() == 0 and inner != body and inner.endswith("}")):
        raise HoppieError("answers with a damaged or truncated list")
    ends = [head.start() for head in heads[1:]] + [len(inner) - 1]
    return [
        Envelope(head[1], head[2], body[head.end() : end])
        for head, end in zip(heads, ends, strict=True)
    ]


def read_packet(
    text: str, sender: str, now: datetime, reference: Reference | None = None
) -> Packet:
    """Text in none of the known forms is a telex. Raises ValueError for a known one gone wrong."""
    line = " ".join(text.upper().split()).replace(" /", "/")
    if match := _MILESTONE.fullmatch(line.replace("/ ", "/")):
        return _milestone(match, now)
    words = line.split()
    if len(words) >= 6 and words[0] == "REPORT" and _DAY_AND_TIME.fullmatch(words[2]):
        return _position(words, sender, now, reference)
    line = re.sub(r"/ (?!(?:OUT|OFF|ON|IN|ETA)/)", "/", line)
    if (pair := _PAIR.match(line)) and (times := dict(_PROGRESS.findall(line))):
        return _progress(pair, times, now)
    return Packet("telex", {})


def _milestone(match: re.Match[str], now: datetime) -> Packet:
    """/POS/KJFK/1430/OUT/GATE B32"""
    airport, clock, event, detail = match.groups()
    leaving = event in ("OUT", "OFF")
    found: dict[str, Any] = {
        EVENTS[event]: _last("the packet's time", clock, now + WRONG_CLOCK),
        "departure" if leaving else "destination": airport,
    }
    for kind, name in _PLACE.findall(detail or ""):
        column, read = ("runway", places.runway) if kind[0] == "R" else ("stand", values.label)
        found[f"{'dep' if leaving else 'arr'}_{column}"] = named(kind, read, name)
    return Packet("oooi", found)


def _progress(pair: re.Match[str], clocks: dict[str, str], now: datetime) -> Packet:
    """EGLL/EHAM OUT/2350 OFF/0004Z ON/----- ETA/0050. Each time lies before the next."""
    found: dict[str, Any] = {"departure": pair[1], "destination": pair[2]}
    clocks = {name: clock for name, clock in clocks.items() if clock.strip("-_Z")}
    events = [event for event in reversed(EVENTS) if event in clocks]
    bound = now + WRONG_CLOCK
    for event in events:
        found[EVENTS[event]] = _last(event, clocks[event], bound)
        bound = found[EVENTS[event]] + OUT_OF_ORDER
    if "ETA" in clocks:
        found["reported_eta_utc"] = _last("ETA", clocks["ETA"], now - OVERDUE + DAY)
    return Packet("oooi" if events else "progress", found)


def _position(words: list[str], sender: str, now: datetime, reference: Reference | None) -> Packet:
    """REPORT callsign DDHHMM lat lon altitude [track speed …]"""
    _, callsign, stamp, lat, lon, altitude, track, speed, *_ = *words, "", ""
    if callsign != sender:
        raise ValueError(f"the packet is another aircraft's report, and not {sender}'s")
    found: dict[str, Any] = {
        "timestamp": _on_day(int(stamp[:2]), stamp[2:], now),
        "lat": named("latitude", aviation.latitude, lat),
        "lon": named("longitude", aviation.longitude, lon),
        "heading_deg": values.or_none(aviation.heading_deg, track),
        "groundspeed_kts": values.or_none(aviation.speed_kts, speed),
    }
    level = altitude.lstrip("FL")
    feet = named("altitude", aviation.altitude_ft, level)
    kts = found["groundspeed_kts"]
    is_flying = (kts or 0) >= CRUISE_KTS
    if not kts and reference and not _is_on_airport(found["lat"], found["lon"], feet, reference):
        found["groundspeed_kts"], is_flying = None, True  # Some clients always send 0.
    is_level = 0 < feet <= aviation.MAX_FLIGHT_LEVEL and (level != altitude or is_flying)
    return Packet("position", found | {"altitude_ft": feet * 100 if is_level else feet})


def _is_on_airport(lat: float, lon: float, feet: int, reference: Reference) -> bool:
    return any(
        airport.elevation_ft is None
        or abs(feet - airport.elevation_ft) <= FIELD_HEIGHT_FT
        or not feet
        for airport in reference.airports_around(lat, lon, FIELD_RADIUS_NM)
    )


def _last(name: str, clock: str, bound: datetime) -> datetime:
    """The last moment up to `bound` at which the clock showed this HHMM."""
    minutes = named(name, aviation.minute_of_day, clock)
    time = bound.replace(hour=0, minute=0, second=0) + timedelta(minutes=minutes)
    return time if time <= bound else time - DAY


def _on_day(day: int, clock: str, now: datetime) -> datetime:
    time = _last("the packet's time", clock, now + WRONG_CLOCK)
    for candidate in (time, time - DAY, time + DAY):
        if candidate.day == day:
            return candidate
    raise ValueError(f"the packet is dated day {day}, which is not within a day of now")
