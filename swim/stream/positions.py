"""The flights that moved in a cycle, each encoded once, and batches of them for a filter."""

from functools import cache
from itertools import compress, starmap
from typing import Any

import msgspec

from flights.milestones import subject_of
from flights.models.swim import ACTIVE, SwimFlight
from swim.core import bulk
from swim.stream.filters import Filters, Subjects
from swim.stream.messages import Batch, encode, frame, runs
from swim.stream.subscriptions import POSITIONS

ROWS_BYTES = 59_000  # With its envelope, a message stays under 60 KB.
COLUMNS = (
    "callsign", "flight_uid", "gufi", "lat", "lon", "altitude_ft", "groundspeed_kts",
    "heading_deg", "vertical_rate_fpm", "current_artcc", "fp_dept_icao", "fp_dest_icao", "phase",
    "diverted_icao", "fp_dept_artcc", "fp_dest_artcc",
)  # fmt: skip
_Moved: Any = msgspec.defstruct("Moved", COLUMNS, gc=False)


class Moves:
    def __init__(self, after_cycle: int) -> None:
        """Reads the database."""
        moved = SwimFlight.objects.filter(ACTIVE, moved_in_cycle__gt=after_cycle, lat__isnull=False)
        (uids,) = bulk.columns_of(moved.order_by().values_list("flight_uid"))
        flights = list(starmap(_Moved, _reader().rows(uids)))
        self._subjects = Subjects([subject_of(flight) for flight in flights])
        # Typed clients cannot read a null number, so an unknown one is 0.
        self._rows = [
            msgspec.json.encode(
                {
                    "callsign": flight.callsign,
                    "flight_uid": flight.flight_uid,
                    "gufi": flight.gufi,
                    "latitude": flight.lat,
                    "longitude": flight.lon,
                    "altitude_ft": flight.altitude_ft or 0,
                    "groundspeed_kts": flight.groundspeed_kts or 0,
                    "heading_deg": flight.heading_deg or 0,
                    "vertical_rate_fpm": flight.vertical_rate_fpm or 0,
                    "current_artcc": flight.current_artcc,
                    "dep": flight.fp_dept_icao,
                    "arr": flight.fp_dest_icao,
                    "phase": flight.phase,
                }
            )
            for flight in flights
        ]

    def batch_for(self, filters: Filters) -> Batch:
        rows = compress(self._rows, self._subjects.matching(filters).tolist())
        frames = tuple(frame(_message(run)) for run in runs(rows, ROWS_BYTES))
        return Batch(frames, len(frames))


@cache
def _reader() -> bulk.Reader:
    return bulk.Reader([(SwimFlight, column) for column in COLUMNS])


def _message(rows: list[bytes]) -> bytes:
    positions = msgspec.Raw(b"[%b]" % b",".join(rows))
    return encode(POSITIONS, {"count": len(rows), "positions": positions})
