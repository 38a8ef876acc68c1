"""Move flights between the ADL tables and `Flight` objects."""

from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter, itemgetter
from typing import NamedTuple, get_type_hints

from django.db.models import Model
from msgspec.structs import astuple

from flights.models.adl import ADL_TABLES
from flights.state import Flight
from swim.core import bulk

KEY = "flight_uid"


def picker(columns: Iterable[str]) -> "itemgetter[bulk.Row]":
    """Takes columns from a flight's `astuple`, in a fifth of the time that attributes need."""
    return itemgetter(*map(Flight.__struct_fields__.index, columns))


class Part:
    """One ADL table's share of a flight. The key is its last column."""

    def __init__(self, model: type[Model]) -> None:
        self.model = model
        self.columns = (*(field.name for field in model._meta.fields if field.name != KEY), KEY)
        self.of_values = picker(self.columns)


PARTS = tuple(Part(model) for model in ADL_TABLES)


class Change(NamedTuple):
    before: Flight | None
    after: Flight
    parts: tuple[Part, ...]


def load(uids: Sequence[int]) -> list[Flight]:
    return sorted((Flight(*row) for row in _reader().rows(uids)), key=attrgetter(KEY))


def difference(before: Flight | None, after: Flight) -> Change:
    if before is None:
        return Change(None, after, PARTS)
    old, new = astuple(before), astuple(after)
    parts = [part for part in PARTS if part.of_values(old) != part.of_values(new)]
    return Change(before, after, tuple(parts))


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
def _reader() -> bulk.Reader:
    homes = {column: part.model for part in reversed(PARTS) for column in part.columns}
    columns = [(homes[name], name) for name in Flight.__struct_fields__]
    return bulk.Reader(
        columns, get_type_hints(Flight), shared=("provenance", "reroutes", "flow_measures")
    )
