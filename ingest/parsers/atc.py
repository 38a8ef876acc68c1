"""The feed's controllers and ATIS. A bad field costs that field, and a bad row that row."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import msgspec

from flights.atc.stations import ATIS, Roll, Station, suffix_of
from swim.core.memo import Memo
from swim.core.reading import aviation, values
from swim.core.reading.values import or_none

MAX_STATIONS = 5000  # The busiest events have some 600.
OBSERVER = 0
NO_FREQUENCY = 199.998
_FIELDS = ("callsign", "cid", "frequency", "facility", "rating", "logon_time")
_ATIS_FIELDS = ("atis_code", "text_atis")

Row = dict[str, Any]


def read_roll(rows: Iterable[Row], time: datetime) -> Roll:
    """One for each callsign: of two, the one updated last."""
    newest: dict[str, tuple[Station, datetime]] = {}
    for row in rows:
        if station := _station(_said(row)):
            updated = or_none(values.time, row.get("last_updated")) or time
            twin = newest.get(station.callsign)
            if twin is None or updated >= twin[1]:
                newest[station.callsign] = station, updated
    return list(newest.values())


def without_names(rows: Iterable[Row]) -> list[Row]:
    """Observers log on under their initials, and a controller's own text may be signed."""
    kept = []
    for row in rows:
        if station := _station(_said(row)):
            atis = _ATIS_FIELDS if suffix_of(station.callsign) == ATIS else ()
            kept.append({name: row.get(name) for name in (*_FIELDS, "last_updated", *atis)})
    return kept


def _said(row: Row) -> bytes:
    """All that seldom changes, as a key under which to remember its reading."""
    return msgspec.json.encode([*map(row.get, _FIELDS + _ATIS_FIELDS)])


_stations: Memo[Station | None] = Memo()


def _station(said: bytes) -> Station | None:
    return _stations.get(said, _read_station, said)


def _read_station(said: bytes) -> Station | None:
    named, cid, frequency, facility, rating, logon, letter, lines = msgspec.json.decode(said)
    callsign, megahertz = or_none(aviation.callsign, named), or_none(_megahertz, frequency)
    if callsign is None or megahertz == NO_FREQUENCY or suffix_of(callsign) == "OBS":
        return None
    is_atis = suffix_of(callsign) == ATIS
    if not is_atis and or_none(_small_number, facility) == OBSERVER:
        return None
    return Station(
        callsign,
        or_none(aviation.cid, cid),
        megahertz,
        or_none(_small_number, rating),
        or_none(values.time, logon),
        or_none(values.label, letter) if is_atis else None,
        _joined(lines) if is_atis else None,
    )


def _megahertz(value: object) -> float:
    return round(values.number(value, 1, 999), 3)


def _small_number(value: object) -> int:
    return values.rounded(value, -1, 99)


def _joined(lines: object) -> str | None:
    listed = lines if isinstance(lines, list) else [lines]
    whole = " ".join(line.strip() for line in listed if isinstance(line, str))
    return values.text(whole[: values.MAX_TEXT]) or None
