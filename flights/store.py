"""Move flights between the ADL tables and `Flight` objects."""

from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter
from typing import NamedTuple, get_type_hints

from django.db.models import Model

from flights.models.adl import ADL_TABLES
from flights.state import Flight
from swim.core import bulk

KEY = "flight_uid"


class Part:
    """One ADL table's share of a flight. The key is its last column."""

    def __init__(self, model: type[Model]) -> None:
        self.model = model
        self.columns = (*(field.name for field in model._meta.fields if field.name != KEY), KEY)
        self.row = attrgetter(*self.columns)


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
    parts = [part for part in PARTS if part.row(before) != part.row(after)]
    return Change(before, after, tuple(parts))


def save(changes: Iterable[Change]) -> None:
    new: list[Flight] = []
    changed: dict[Part, list[Flight]] = {part: [] for part in PARTS}
    for before, after, parts in changes:
        if before is None:
            new.append(after)
        else:
            for part in parts:
                changed[part].append(after)
    for part in PARTS:
        bulk.insert(part.model, part.columns, list(map(part.row, new)))
        bulk.update(part.model, part.columns, list(map(part.row, changed[part])))


@cache
def _reader() -> bulk.Reader:
    homes = {column: part.model for part in reversed(PARTS) for column in part.columns}
    columns = [(homes[name], name) for name in Flight.__struct_fields__]
    return bulk.Reader(columns, json_types=get_type_hints(Flight))
