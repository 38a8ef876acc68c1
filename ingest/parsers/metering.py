"""A row of /ingest/metering: one flight's place in an arrival sequence."""

from collections.abc import Mapping
from functools import partial

from flights.reports import Kind
from ingest.parsers.fields import Fields, field
from ingest.parsers.rows import CALLSIGN, NO_CALLSIGN, TIMESTAMP, Context, Row, make_row
from swim.core.reading import aviation, places, values

STATUSES = ("UNMETERED", "METERED", "FROZEN", "SUSPENDED", "EXEMPT")
TIMES = (
    "scheduled_time_of_arrival", "scheduled_time_of_departure", "metering_time", "undelayed_eta",
    "eta_vertex", "sta_vertex",
)  # fmt: skip
MAX_SEQUENCE = 99_999

read_gufi = partial(values.label, limit=100)

METERING = Fields(
    CALLSIGN,
    field("gufi", read_gufi),
    TIMESTAMP,
    field("sequence_number", partial(values.rounded, low=0, high=MAX_SEQUENCE)),
    *(field(column, values.time) for column in TIMES),
    field("metering_point", values.label),
    field("metering_delay", aviation.delay_minutes),
    field("metering_frozen", values.boolean),
    field("metering_status", values.one_of(STATUSES)),
    field("arrival_stream", partial(values.label, limit=32)),
    field("vertex_point", values.label),
    field("arr_runway", places.runway, "arrival_runway"),
)


def read_metering(
    index: int,
    row: object,
    context: Context,
    *,
    airport: str,
    point: str | None,
    callsigns: Mapping[str, str],
) -> Row:
    """`point` is the batch's meter fix, and `callsigns` are those of the batch's known GUFIs."""
    reading = METERING.read(row)
    found = reading.values
    if "callsign" not in found:
        if "gufi" not in found:
            raise ValueError("callsign or gufi is required")
        found["callsign"] = callsigns.get(found["gufi"], NO_CALLSIGN)
    found["destination"] = airport
    if point:
        found.setdefault("metering_point", point)
    return make_row(index, Kind.LIVE, reading, context, riders=("arr_runway",))
