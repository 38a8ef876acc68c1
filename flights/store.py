"""Move flights between the ADL tables and `Flight` objects."""

import time
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple, get_type_hints

from django.db.models import Model
from msgspec.structs import asdict, astuple, replace

from flights.models.adl import ADL_TABLES, AdlPosition
from flights.state import Flight
from swim.core import bulk

KEY = "flight_uid"
KEPT_SECONDS = 600


def picker(columns: Iterable[str]) -> "itemgetter[bulk.Row]":
    """Takes columns from a flight's `astuple`, in a fifth of the time that attributes need."""
    return itemgetter(*map(Flight.__struct_fields__.index, columns))


def _in_runs(columns: Iterable[str]) -> "itemgetter[object]":
    """As `picker`, but in slices: much quicker, and as good for telling whether any differs."""
    indexes = sorted(map(Flight.__struct_fields__.index, columns))
    runs = [list(run) for _, run in groupby(indexes, lambda index: index - indexes.index(index))]
    return itemgetter(*(slice(run[0], run[-1] + 1) for run in runs))


class Part:
    """One ADL table's share of a flight. The key is its last column."""

    def __init__(self, model: type[Model]) -> None:
        self.model = model
        self.columns = (*(field.name for field in model._meta.fields if field.name != KEY), KEY)
        self.of_values = picker(self.columns)
        self.in_runs = _in_runs(self.columns[:-1])


PARTS = tuple(Part(model) for model in ADL_TABLES)


class Change(NamedTuple):
    before: Flight | None
    after: Flight
    parts: tuple[Part, ...]


def load(uids: Sequence[int]) -> list[Flight]:
    return sorted((Flight(*row) for row in _reader().rows(uids)), key=attrgetter(KEY))


class Kept:
    """The flights that this process last read or wrote, which no one may change in place.

    One serves only while its row has the same `write_id`. So another process's write, a rollback
    and a restored database each cost a reload, and nothing has to be told of them.
    """

    def __init__(self) -> None:
        self._flights: dict[int, Flight] = {}
        self._expires = 0.0

    def load(self, uids: Sequence[int]) -> list[Flight]:
        if time.monotonic() > self._expires:  # Or those that ended elsewhere would stay for ever.
            self._flights, self._expires = {}, time.monotonic() + KEPT_SECONDS
        known = [uid for uid in uids if uid in self._flights]
        found = {
            uid: flight
            for uid, write_id in _id_reader().rows(known)
            if (flight := self._flights[uid]).write_id == write_id
        }
        for uid in known:
            if uid not in found:
                del self._flights[uid]
        read = load([uid for uid in uids if uid not in found])
        self.keep(read)
        return sorted([*found.values(), *read], key=attrgetter(KEY))

    def keep(self, flights: Iterable[Flight]) -> None:
        self._flights.update((flight.flight_uid, flight) for flight in flights if flight.write_id)


kept = Kept()  # Use it only under the write lock.


def copy_of(flight: Flight) -> Flight:
    return replace(flight, memory=replace(flight.memory))


def restore(flight: Flight, copy: Flight) -> None:
    """In place, for outcomes and indexes refer to it."""
    for name, value in asdict(copy_of(copy)).items():
        setattr(flight, name, value)


def difference(before: Flight | None, after: Flight) -> Change:
    if before is None:
        return Change(None, after, PARTS)
    old, new = astuple(before), astuple(after)
    parts = tuple([part for part in PARTS if part.in_runs(old) != part.in_runs(new)])
    return Change(before, after, parts)


def save(changes: Iterable[Change]) -> None:
    new: list[bulk.Row] = []
    changed: dict[Part, list[bulk.Row]] = {part: [] for part in PARTS}
    for before, after, parts in changes:
        values = astuple(after)
        if before is None:
            new.append(values)
        else:
            for part in parts:
                changed[part].append(part.of_values(values))
    for part in PARTS:
        bulk.insert(part.model, part.columns, list(map(part.of_values, new)))
        bulk.update(part.model, part.columns, changed[part])


@cache
def _id_reader() -> bulk.Reader:
    return bulk.Reader([(AdlPosition, KEY), (AdlPosition, "write_id")])


@cache
def _reader() -> bulk.Reader:
    homes = {column: part.model for part in reversed(PARTS) for column in part.columns}
    columns = [(homes[name], name) for name in Flight.__struct_fields__]
    return bulk.Reader(
        columns, get_type_hints(Flight), shared=("provenance", "reroutes", "flow_measures")
    )
