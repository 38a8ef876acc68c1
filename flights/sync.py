"""The sync: project the flights that changed in ADL onto their SWIM rows."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from operator import attrgetter

from flights.models import SwimFlight
from flights.state import Flight
from flights.store import KEY, PARTS, Change, Part
from swim.core import bulk
from swim.core.sources import COMMAND_CENTER
from swim.core.writing import Write

_SWIM_COLUMNS = {field.name for field in SwimFlight._meta.fields} - {KEY}
_sources = attrgetter("provenance", "position_source")
_place = attrgetter("lat", "lon", "altitude_ft", "heading_deg", "groundspeed_kts")


def sync(changes: Sequence[Change], write: Write, now: datetime) -> None:
    """Rows that changed in the same parts share one statement, which names only those parts."""
    cycle = write.state.cycle + 1
    new: list[Flight] = []
    batches: defaultdict[tuple[tuple[Part, ...], bool], list[bulk.Row]] = defaultdict(list)
    for before, after, parts in changes:
        if before is None:
            new.append(after)
            continue
        write.changed |= _sources(before) != _sources(after)  # Served from ADL, as provenance.
        _, published = _projection(parts)
        if (row := published(after)) != published(before):
            batches[parts, _place(before) != _place(after)].append(row)

    columns, published = _projection(PARTS)
    stamps = {"data_source": COMMAND_CENTER, "last_sync_utc": now, "moved_in_cycle": cycle}
    rows = [(*stamps.values(), *published(flight)) for flight in new]
    bulk.insert(SwimFlight, (*stamps, *columns), rows)
    for (parts, moved), batch in batches.items():
        stamps = {"last_sync_utc": now} | ({"moved_in_cycle": cycle} if moved else {})
        rows = [(*stamps.values(), *row) for row in batch]
        bulk.update(SwimFlight, (*stamps, *_projection(parts)[0]), rows)
    write.changed |= bool(new or batches)


@cache
def _projection(parts: tuple[Part, ...]) -> tuple[tuple[str, ...], "attrgetter[bulk.Row]"]:
    shared = [column for part in parts for column in part.columns if column in _SWIM_COLUMNS]
    columns = (*shared, "is_controlled", KEY)
    return columns, attrgetter(*columns)
