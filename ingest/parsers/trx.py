"""A TRX file: TRACK_TIME, TRACK and FP_ROUTE lines, and its companion of cruise levels."""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from functools import partial
from typing import Any, NamedTuple

from flights.reports import Kind
from ingest.parsers import trx_coordinates
from ingest.parsers.fields import Reading, named
from ingest.parsers.handoff import sector_name
from ingest.parsers.rows import BadRow, Context, Row, make_row
from ingest.parsers.trx_routes import read_trx_route
from swim.core.reading import aviation, values
from swim.core.times import EARLIEST_YEAR, LATEST_YEAR

MAX_LINE = 65_536
UNKNOWN = "NONE"
SPELLING = dict.fromkeys(("fp_route", "fp_dept_icao", "fp_dest_icao"), "FP_ROUTE")

_FIRST_SECOND, _LAST_SECOND = (
    int(datetime(year, 1, 1, tzinfo=UTC).timestamp()) for year in (EARLIEST_YEAR, LATEST_YEAR)
)
_TRACK = re.compile(r"(?<![^\s\ufeff])TRACK[^\S\r\n]", re.IGNORECASE)
_SECTOR = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,15}")


class Line(NamedTuple):
    number: int
    keyword: str
    rest: str


class Record(NamedTuple):
    time: Line | None
    track: Line
    route: Line | None = None


def count_tracks(text: str) -> int:
    """An upper bound that needs no parsing."""
    return sum(1 for _ in _TRACK.finditer(text))


def read_trx(
    text: str, context: Context, levels: Mapping[str, int] | None = None
) -> Iterator[Row | BadRow]:
    """One result for each track and each stray line, read only as it is asked for."""
    for record in _records(text):
        yield _read_record(record, context, levels or {}) if isinstance(record, Record) else record


def read_levels(text: str) -> tuple[dict[str, int], list[BadRow]]:
    """An _mfl file, with a callsign and a flight level on each line. The result is in feet."""
    levels, faults = {}, []
    for line in _lines(text):
        try:
            callsign = named("the callsign", aviation.callsign, line.keyword)
            levels[callsign] = named("the level", _feet, line.rest.upper().removeprefix("FL"))
        except ValueError as error:
            faults.append(_fault(line, None, str(error)))
    return levels, faults


def _lines(text: str) -> Iterator[Line]:
    # Not `splitlines`, which also breaks at characters that no editor counts as a line's end.
    lines = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").split("\n")
    for number, line in enumerate(lines, 1):
        if (words := line.split(None, 1)) and not words[0].startswith("#"):
            yield Line(number, words[0].upper(), "".join(words[1:]).strip())


def _records(text: str) -> Iterator[Record | BadRow]:
    time: Line | None = None
    waiting: Record | None = None  # A track whose route may follow.
    for line in _lines(text):
        if waiting:
            is_its_route = line.keyword == "FP_ROUTE"
            yield waiting._replace(route=line) if is_its_route else waiting
            waiting = None
            if is_its_route:
                continue
        if line.keyword == "TRACK":
            waiting = Record(time, line)
        elif line.keyword == "TRACK_TIME":
            time = line
        elif line.keyword == "FP_ROUTE":
            yield _fault(line, None, "FP_ROUTE must follow its TRACK")
        else:
            yield _fault(line, None, "a line must start with TRACK_TIME, TRACK, FP_ROUTE or #")
    if waiting:
        yield waiting


def _read_record(record: Record, context: Context, levels: Mapping[str, int]) -> Row | BadRow:
    line = record.track  # The one that any fault is reported at.
    try:
        found = _read_track(_bounded(line).upper().split())
        if record.time:
            name = f"TRACK_TIME on line {record.time.number}"
            found["timestamp"] = named(name, _time, record.time.rest)
        if record.route and record.route.rest:
            line = record.route
            found |= named(
                "FP_ROUTE", partial(read_trx_route, reference=context.reference), _bounded(line)
            )
    except ValueError as error:
        callsign = "".join(record.track.rest.split(None, 1)[:1])
        return _fault(line, values.or_none(aviation.callsign, callsign), str(error))
    if level := levels.get(found["callsign"]):
        found["fp_altitude_ft"] = level
    return make_row(record.track.number, Kind.FLIGHT, Reading(found, SPELLING, []), context)


def _read_track(fields: list[str]) -> dict[str, Any]:
    if len(fields) not in (7, 9):
        raise ValueError(f"TRACK must have 7 or 9 fields, not {len(fields)}")
    callsign, aircraft, lat, lon, speed, level, heading = fields[:7]
    longitude = partial(trx_coordinates.longitude, positive="W" if len(fields) == 9 else "E")
    found = {
        "callsign": named("callsign", aviation.callsign, callsign),
        "lat": named("latitude", trx_coordinates.latitude, lat),
        "lon": named("longitude", longitude, lon),
        "groundspeed_kts": named("speed", aviation.speed_kts, speed),
        "altitude_ft": named("altitude", _feet, level),
        "heading_deg": values.or_none(aviation.heading_deg, heading),
    }
    if len(fields) == 9 and fields[8] != UNKNOWN and _SECTOR.fullmatch(fields[8]):
        facility = "" if fields[7] == UNKNOWN else fields[7][:4]
        found["current_sector"] = sector_name(facility, fields[8])
    if aircraft != UNKNOWN:
        found["aircraft_type"] = named("aircraft type", aviation.aircraft, aircraft).designator
    return found


def _feet(hundreds: str) -> int:
    low, high = aviation.MIN_ALTITUDE_FT // 100, aviation.MAX_ALTITUDE_FT // 100
    return round(values.number(hundreds, low, high) * 100)


def _time(seconds: str) -> datetime:
    return datetime.fromtimestamp(int(values.number(seconds, _FIRST_SECOND, _LAST_SECOND)), UTC)


def _bounded(line: Line) -> str:
    if len(line.rest) > MAX_LINE:
        raise ValueError(f"a line must be at most {MAX_LINE:,} characters long")
    return line.rest


def _fault(line: Line, callsign: str | None, error: str) -> BadRow:
    return BadRow(line.number, callsign, error, line.number)
