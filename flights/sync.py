"""The sync: project the flights that changed in ADL onto their SWIM rows."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from operator import attrgetter, itemgetter

from msgspec.structs import astuple

from flights.models import SwimFlight
from flights.store import KEY, Change, Part, picker
from swim.core import bulk
from swim.core.sources import COMMAND_CENTER
from swim.core.writing import Write

_SWIM_COLUMNS = {field.name for field in SwimFlight._meta.fields} - {KEY}
_sources = attrgetter("provenance", "position_source")
_place = attrgetter("lat", "lon", "altitude_ft", "heading_deg", "groundspeed_kts")


def sync(changes: Sequence[Change], write: Write, now: datetime) -> None:
    """Rows that changed in the same parts share one statement, which names only those parts."""
    batches: defaultdict[tuple[tuple[Part, ...], bool, bool], list[bulk.Row]] = defaultdict(list)
    for before, after, parts in changes:
        _, published = _projection(parts)
        row = published(astuple(after))
        if before is None or row != published(astuple(before)):
            has_moved = before is None or _place(before) != _place(after)
            batches[parts, before is None, has_moved].append((after.is_controlled, *row))
        elif _sources(before) != _sources(after):
            write.changed = True  # They are served from ADL, as provenance.

    for (parts, is_new, has_moved), batch in batches.items():
        stamps: dict[str, object] = {"last_sync_utc": now, "revision": write.next_version()}
        if has_moved:
            stamps["moved_in_cycle"] = write.state.cycle + 1
        if is_new:
            stamps["data_source"] = COMMAND_CENTER
        stamped, save = tuple(stamps.values()), bulk.insert if is_new else bulk.update
        columns = (*stamps, "is_controlled", *_projection(parts)[0])
        save(SwimFlight, columns, [(*stamped, *row) for row in batch])
    write.changed |= bool(batches)


@cache
def _projection(parts: tuple[Part, ...]) -> tuple[tuple[str, ...], "itemgetter[bulk.Row]"]:
    shared = [column for part in parts for column in part.columns if column in _SWIM_COLUMNS]
    columns = (*(shared or ["callsign"]), KEY)  # A picker of one column would give no tuple.
    return columns, picker(columns)
