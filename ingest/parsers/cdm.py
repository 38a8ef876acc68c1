"""A row of /ingest/cdm: one departure's times and readiness."""

from collections.abc import Mapping
from datetime import timedelta
from functools import partial

from flights.cdm.targets import Readiness
from flights.reports import Kind, Refusal
from ingest.parsers.fields import Fields, field
from ingest.parsers.metering import read_gufi
from ingest.parsers.rows import CALLSIGN, NO_CALLSIGN, TIMESTAMP, Context, Row, make_row
from swim.core.reading import values

TIMES = ("tobt", "tsat", "ttot", "asat", "asrt")
MAX_TAXI_MINUTES = 120
REACH = timedelta(hours=24)  # A time any further off has the wrong date.

CDM = Fields(
    CALLSIGN,
    field("gufi", read_gufi),
    TIMESTAMP,
    field("departure", values.label, "airport"),
    field("source", values.text),
    *(field(f"{name}_utc", values.time, name) for name in TIMES),
    field("exot_minutes", partial(values.rounded, low=0, high=MAX_TAXI_MINUTES), "exot"),
    field(
        "readiness_state",
        values.one_of(list(Readiness), CANCELED="CANCELLED"),
        "readiness_state",
        "readiness",
    ),
)


def read_cdm(index: int, row: object, context: Context, *, callsigns: Mapping[str, str]) -> Row:
    """`callsigns` are those of the batch's known GUFIs."""
    reading = CDM.read(row)
    found = reading.values
    if "callsign" not in found:
        if "gufi" not in found:
            raise ValueError("callsign or gufi is required")
        found["callsign"] = callsigns.get(found["gufi"], NO_CALLSIGN)
    reading.take("source")  # Only a label: the key says who speaks.
    reading.resolve_airports(context.reference, "departure")
    for column in (f"{name}_utc" for name in TIMES):
        if column in found and abs(found[column] - context.now) > REACH:
            del found[column]
            reading.refusals.append(Refusal(column, "must be within 24 hours of now"))
    return make_row(index, Kind.LIVE, reading, context)
