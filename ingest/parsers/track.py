"""A row of /ingest/track: where a flight is."""

from flights.reports import Kind
from ingest.parsers import values
from ingest.parsers.fields import Fields, field
from ingest.parsers.rows import CALLSIGN, FIX_FIELDS, TIMESTAMP, Context, Row, make_row

TRACK = Fields(
    CALLSIGN,
    *FIX_FIELDS,
    TIMESTAMP,
    field("squawk", values.squawk),
    field("true_airspeed_kts", values.speed_kts),
    field("track_source", values.text),
    required=("callsign", "lat", "lon"),
)


def read_track(index: int, row: object, context: Context) -> Row:
    reading = TRACK.read(row)
    reading.values.pop("track_source", None)  # The sensor. It is the key's source that ranks.
    return make_row(index, Kind.LIVE, reading, context, riders=("squawk", "true_airspeed_kts"))
