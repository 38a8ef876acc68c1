"""A row of /ingest/track: where a flight is."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta

from flights.reports import Fix, Kind, Report
from ingest.parsers.fields import Fields, field
from ingest.parsers.rows import CALLSIGN, FIX_FIELDS, TIMESTAMP, Context, Row, make_row
from swim.core.reading import aviation, values
from swim.core.reading.aviation import (
    MAX_ALTITUDE_FT,
    MAX_SPEED_KTS,
    MAX_VERTICAL_RATE_FPM,
    MIN_ALTITUDE_FT,
)
from swim.core.reading.values import MAX_TEXT

TRACK = Fields(
    CALLSIGN,
    *FIX_FIELDS,
    TIMESTAMP,
    field("squawk", aviation.squawk, "squawk", "beacon_code"),
    field("true_airspeed_kts", aviation.speed_kts),
    field("track_source", values.text),
    field("gufi", values.text),
    required=("callsign", "lat", "lon"),
    blocks=("position",),
)

_Climb = Annotated[float, Meta(ge=-MAX_VERTICAL_RATE_FPM, le=MAX_VERTICAL_RATE_FPM)]


class _TidyTrack(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    """A row that needs no mending. Radar sends a thousand a second, and C checks them faster."""

    callsign: aviation.TidyCallsign
    latitude: aviation.TidyLatitude
    longitude: aviation.TidyLongitude
    altitude_ft: Annotated[float, Meta(ge=MIN_ALTITUDE_FT, le=MAX_ALTITUDE_FT)] | None = None
    ground_speed_kts: Annotated[float, Meta(ge=0, le=MAX_SPEED_KTS)] | None = None
    heading_deg: Annotated[float, Meta(ge=0, le=360)] | None = None
    vertical_rate_fpm: _Climb | None = None
    squawk: aviation.TidySquawk | None = None
    track_source: Annotated[str, Meta(max_length=MAX_TEXT)] | None = None
    timestamp: str | None = None


def read_track(index: int, row: object, context: Context) -> Row:
    try:
        track = msgspec.convert(row, _TidyTrack)
        time = context.now if track.timestamp is None else values.time(track.timestamp)
    except (ValueError, OverflowError):
        return read_any_track(index, row, context)
    if not (track.latitude or track.longitude):
        return read_any_track(index, row, context)
    fix = Fix(
        time,
        track.latitude,
        track.longitude,
        None if track.altitude_ft is None else round(track.altitude_ft),
        None if track.ground_speed_kts is None else round(track.ground_speed_kts),
        None if track.heading_deg is None else round(track.heading_deg) % 360,
        None if track.vertical_rate_fpm is None else round(track.vertical_rate_fpm),
    )
    is_dated = track.timestamp is not None
    report = Report(context.source, Kind.LIVE, time, track.callsign, fix=fix, is_dated=is_dated)
    riders: dict[str, Any] = {"squawk": track.squawk} if track.squawk else {}
    return Row(index, report, riders)


def read_any_track(index: int, row: object, context: Context) -> Row:
    reading = TRACK.read(row)
    reading.values.pop("track_source", None)  # The sensor. It is the key's source that ranks.
    reading.values.pop("gufi", None)  # A radar's own name for it, or one out of date.
    return make_row(index, Kind.LIVE, reading, context, riders=("squawk", "true_airspeed_kts"))
