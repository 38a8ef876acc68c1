"""A schedule update from fw.ops: the legs that one aircraft is to fly."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from msgspec.structs import replace

from flights.authority import RULES
from flights.reports import Kind, Refusal
from ingest.parsers.fields import Reading, as_object, at
from ingest.parsers.rows import BadRow, Context, Row, make_row, read_rows
from swim.core.reading import aviation, values

DEPARTURE = "lgtd_utc"
# By column, the path to its value in a leg.
PATHS = {
    "callsign": ("flightId", aviation.callsign),
    DEPARTURE: ("from.ETD", values.time),
    "lgta_utc": ("to.ETA", values.time),
    "flight_number": ("flightNumber", values.label),
    "dep_stand": ("from.stand.name", values.label),
    "arr_stand": ("to.stand.name", values.label),
}
REQUIRED = ("callsign", DEPARTURE)
RIDERS = ("registration", "dep_stand", "arr_stand")


class Update(NamedTuple):
    """What the update says beside its legs."""

    time: datetime
    registration: str
    stand: str | None


def read_schedule(legs: Sequence[object], update: Update, context: Context) -> list[Row | BadRow]:
    rows = read_rows(legs, partial(_read_leg, update=update), context, "flightId")
    for inbound, outbound in pairwise(rows):
        if update.stand and isinstance(inbound, Row) and isinstance(outbound, Row):
            _turn_around(inbound, outbound, update.stand)
    return rows


def _read_leg(index: int, leg: object, context: Context, *, update: Update) -> Row:
    as_object(leg, "the leg")
    found: dict[str, Any] = {"timestamp": update.time, "registration": update.registration}
    reading = Reading(found, spelling := {"registration": "fwot.reg"}, [])
    for column, (path, read) in PATHS.items():
        if (value := at(leg, path)) is not None:
            reading.put(column, path, read, value, column in REQUIRED)
        elif column in REQUIRED:
            raise ValueError(f"{path} is required")
    for column, end in (("fp_dept_icao", "from"), ("fp_dest_icao", "to")):
        for path in (f"{end}.iata", f"{end}.icao"):
            if (code := at(leg, path)) is not None:
                found[column], spelling[column] = code, path
    if found.get("lgta_utc", found[DEPARTURE]) < found[DEPARTURE]:
        raise ValueError("to.ETA must not be before from.ETD")
    reading.resolve_airports(context.reference, "fp_dept_icao", "fp_dest_icao")
    row = make_row(index, Kind.SCHEDULE, reading, context, RIDERS)
    if context.source not in (RULES[DEPARTURE].ranks or ()):
        # The merge would file the leg first, and then refuse its times.
        row.report = replace(row.report, values={})
        row.refusals = [Refusal(DEPARTURE, f"{context.source} may not write a schedule")]
    return row


def _turn_around(inbound: Row, outbound: Row, stand: str) -> None:
    """The update's own stand is where the aircraft waits between two legs."""
    airport = inbound.report.values.get("fp_dest_icao")
    if airport and airport == outbound.report.values.get("fp_dept_icao"):
        inbound.riders = {"arr_stand": stand, **inbound.riders}
        outbound.riders = {"dep_stand": stand, **outbound.riders}
