"""A row of /ingest/vnas/handoff: the sector that a flight has passed to."""

from flights.reference import artcc_code
from flights.reports import Kind
from ingest.parsers.fields import Fields, field
from ingest.parsers.rows import CALLSIGN, TIMESTAMP, Context, Row, make_row
from swim.core.reading import values

DONE = ("ACCEPTED", "COMPLETED")

HANDOFF = Fields(
    CALLSIGN,
    field("from_sector", values.label),
    field("to_sector", values.label),
    field("from_facility", values.label),
    field("to_facility", values.label),
    field("status", values.label),
    TIMESTAMP,
    required=("callsign", "to_sector"),
)


def read_handoff(index: int, row: object, context: Context, *, facility: str | None) -> Row:
    """`facility` is the batch's, for rows that name no other."""
    reading = HANDOFF.read(row)
    for column, reason in reading.refusals:
        if column in ("status", "to_facility"):  # Their absence has a meaning of its own.
            raise ValueError(f"{column} {reason}")
    told = reading.take("from_sector", "to_sector", "from_facility", "to_facility", "status")
    if not (facility := told.get("to_facility", facility)):
        raise ValueError("to_facility is required, or else the body's facility_id")
    if told.get("status", DONE[0]) in DONE:
        reading.values["current_sector"] = sector_name(facility, told["to_sector"])
        reading.spelling["current_sector"] = reading.spelling["to_sector"]
    return make_row(index, Kind.LIVE, reading, context)


def sector_name(facility: str, sector: str) -> str:
    """ZDV with 9, 09, ZDV09 or ZDV_09 gives ZDV09."""
    own = sector.removeprefix(facility).removeprefix(artcc_code(facility)).lstrip("_- ")
    return artcc_code(facility) + (own.zfill(2) if own.isdigit() else own)
