"""The sync: project the flights that changed in ADL onto their SWIM rows."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from operator import attrgetter, itemgetter
from typing import NamedTuple

from msgspec.structs import astuple

from flights.models import SwimFlight
from flights.state import Flight
from flights.store import KEY, PARTS, Change, Part, picker
from swim.core import bulk
from swim.core.sources import COMMAND_CENTER
from swim.core.writing import Write

_PUBLISHED = {field.name for field in SwimFlight._meta.fields} - {KEY}
_sources = attrgetter("provenance", "position_source")
_place = attrgetter("lat", "lon", "altitude_ft", "heading_deg", "groundspeed_kts")


class _Projection(NamedTuple):
    """The published columns of some parts."""

    columns: list[bulk.Column]
    of_values: "itemgetter[bulk.Row]"  # With the key last.


def sync(changes: Sequence[Change], write: Write, now: datetime) -> None:
    """After ADL is saved. Rows that changed in the same parts share one statement."""
    new: list[Flight] = []
    batches: defaultdict[tuple[tuple[Part, ...], bool, bool], list[int]] = defaultdict(list)
    for before, after, parts in changes:
        if before is None:
            new.append(after)
        elif (has_moved := _place(before) != _place(after)) or _shows(before, after, parts):
            batches[parts, has_moved, after.is_controlled].append(after.flight_uid)
        elif _sources(before) != _sources(after):
            write.changed = True  # They are served from ADL, as provenance.

    stamps: dict[str, object] = {"last_sync_utc": now, "revision": write.next_version()}
    moved = stamps | {"moved_in_cycle": write.state.cycle + 1}
    for (parts, has_moved, is_controlled), uids in batches.items():
        constants = (moved if has_moved else stamps) | {"is_controlled": is_controlled}
        bulk.copy(_projection(parts).columns, SwimFlight, uids, constants)
    _insert(new, moved | {"data_source": COMMAND_CENTER})
    write.changed |= bool(new or batches)


def _shows(before: Flight, after: Flight, parts: tuple[Part, ...]) -> bool:
    if before.last_seen_utc != after.last_seen_utc:  # All that a parked flight changes.
        return True
    published = _projection(parts).of_values
    return bool(published(astuple(before)) != published(astuple(after)))


def _insert(flights: Sequence[Flight], stamps: dict[str, object]) -> None:
    columns, published = _projection(PARTS)
    rows = [(*stamps.values(), each.is_controlled, *published(astuple(each))) for each in flights]
    bulk.insert(SwimFlight, (*stamps, "is_controlled", *(name for _, name in columns), KEY), rows)


@cache
def _projection(parts: tuple[Part, ...]) -> _Projection:
    columns = [(part.model, name) for part in parts for name in part.columns if name in _PUBLISHED]
    return _Projection(columns, picker([*(name for _, name in columns), KEY]))
