"""What the parsers of pushed data yield: for each row, its report or what is wrong with it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple, TypeVar

import msgspec

from flights.authority import OOOI, POSITION
from flights.merge import FUTURE_LIMIT
from flights.reference import Reference
from flights.reports import Fix, Kind, Refusal, Report
from flights.tracking.pushed_legs import DEPARTURES
from ingest.parsers.fields import Reading, field, member
from swim.core.reading import aviation, values

T = TypeVar("T")

NO_CALLSIGN = ""  # That of a row whose GUFI we do not know. It finds no flight.
HORIZON = timedelta(days=400)  # Airlines publish a year ahead.
CALLSIGN = field("callsign", aviation.callsign)
TIMESTAMP = field("timestamp", values.time)
FIX_FIELDS = (
    field("lat", aviation.latitude, "latitude"),
    field("lon", aviation.longitude, "longitude", "lng"),
    field("altitude_ft", aviation.altitude_ft),
    field("groundspeed_kts", aviation.speed_kts, "ground_speed_kts"),
    field("heading_deg", aviation.heading_deg, "heading_deg", "track_deg"),
    field("vertical_rate_fpm", aviation.vertical_rate_fpm),
)


class Context(NamedTuple):
    source: str
    now: datetime
    reference: Reference


class Row(msgspec.Struct, gc=False):
    index: int
    report: Report
    # Values that are written only if the report is accepted: the gate of an OUT, say.
    riders: Mapping[str, Any] = {}
    # What the parser has already left out.
    refusals: Sequence[Refusal] = ()
    spelling: Mapping[str, str] = {}
    unknown: Sequence[str] = ()
    # For a row that would have created its flight, had it said enough: what it lacks.
    lack: str | None = None

    @property
    def is_void(self) -> bool:
        """Whether the parser has refused all that it said."""
        return bool(self.refusals) and not (self.report.values or self.report.fix)


class BadRow(msgspec.Struct, omit_defaults=True):
    """In a TRX file, `index` and `line` are both the line's number."""

    index: int
    callsign: str | None
    error: str
    line: int | None = None


def read_rows(
    rows: Sequence[object],
    read: Callable[[int, object, Context], T],
    context: Context,
    callsign_name: str = "callsign",
) -> list[T | BadRow]:
    results: list[T | BadRow] = []
    for index, row in enumerate(rows):
        try:
            results.append(read(index, row, context))
        except ValueError as error:
            callsign = values.or_none(aviation.callsign, member(row, callsign_name))
            results.append(BadRow(index, callsign, str(error)))
    return results


def make_row(
    index: int,
    kind: Kind,
    reading: Reading,
    context: Context,
    riders: Sequence[str] = (),
) -> Row:
    """All of a reading that is not its callsign, time, position or leg is a value to write."""
    found = reading.values
    stated = found.pop("timestamp", None)
    time = stated or context.now
    refusals = reading.refusals
    if ("lat" in found) != ("lon" in found):
        refusals.append(Refusal(POSITION, "latitude and longitude must be sent together"))
    fix = _take_fix(found, time)
    if fix and fix.lat == fix.lon == 0:
        fix = None
        refusals.append(Refusal(POSITION, "0, 0 is what a device sends when it has no position"))
    for column in OOOI:
        if column in found and found[column] > context.now + FUTURE_LIMIT:
            del found[column]
            refusals.append(Refusal(column, "over 5 minutes in the future"))
    for column in DEPARTURES:
        if column in found and found[column] > context.now + HORIZON:
            name = reading.spelling.get(column, column)
            raise ValueError(f"{name} must be at most {HORIZON.days} days ahead")
    riding = reading.take(*riders)
    report = Report(
        context.source,
        kind,
        time,
        found.pop("callsign"),
        found,
        fix,
        found.pop("gufi", None),
        found.pop("departure", None),
        found.pop("destination", None),
        is_dated=stated is not None,
    )
    return Row(index, report, riding, refusals, reading.spelling, reading.unknown)


def _take_fix(found: dict[str, Any], time: datetime) -> Fix | None:
    """Altitude, speed and heading belong to a position, and mean nothing without one."""
    take = found.pop
    lat, lon = take("lat", None), take("lon", None)
    altitude, speed = take("altitude_ft", None), take("groundspeed_kts", None)
    heading, climb = take("heading_deg", None), take("vertical_rate_fpm", None)
    if lat is None or lon is None:
        return None
    return Fix(time, lat, lon, altitude, speed, heading, climb)
