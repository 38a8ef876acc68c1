"""Read SWIM rows, and shape them into records under each naming."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import groupby, starmap
from operator import itemgetter
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

import msgspec

from flights.fields import FIELDS, ROOT, Field
from flights.models import SwimFlight
from flights.state import Flight
from swim.core import bulk

MAX_ENCODED = 8000  # Of about 3 KB each.
COLUMNS = (*(field.column for field in FIELDS), "slot_status", "fixm_uuid", "revision")
COLUMN_TYPES = get_type_hints(Flight) | {
    "is_controlled": bool,
    "data_source": str,
    "revision": int,
    "last_sync_utc": datetime,
}

if TYPE_CHECKING:

    class Row(Flight, kw_only=True):
        """A SWIM row. Only `COLUMNS` are there."""

        data_source: str
        last_sync_utc: datetime
        revision: int

else:
    Row = msgspec.defstruct("Row", COLUMNS, gc=False)


def read_rows(uids: Sequence[int]) -> list[Row]:
    """The SWIM rows of these flights, in the order given."""
    return list(each_row(uids))


def each_row(uids: Sequence[int]) -> Iterator[Row]:
    """As `read_rows`, without holding them all."""
    return starmap(Row, _reader().in_order(uids, itemgetter(COLUMNS.index("flight_uid"))))


class Layout:
    """The record of one naming: `type` describes it, and `record` fills it."""

    def __init__(self, naming: str) -> None:
        self.naming = naming
        self.flat_names = [
            f"{field.block}.{name}" if field.block else name
            for field in FIELDS
            for name in field.names(naming)
        ]
        self._flat = self._picker(FIELDS)
        self._fillers: list[Callable[[tuple[Any, ...]], Any]] = []
        members: list[tuple[str, Any]] = []
        for block, group in groupby(FIELDS, lambda field: field.block):
            fields = list(group)
            if block == ROOT:
                members += self._members(fields)
                self._fillers += [itemgetter(index) for index in self._indexes(fields)]
            else:
                kind = _struct(f"{block}_{naming}", self._members(fields))
                members.append((block, kind))
                self._fillers.append(_filler(kind, self._picker(fields)))
        self.type = _struct(f"flight_{naming}", members)

    def record(self, row: Row) -> Any:
        values = msgspec.structs.astuple(row)
        return self.type(*[fill(values) for fill in self._fillers])

    def flat(self, row: Row) -> tuple[Any, ...]:
        return self._flat(msgspec.structs.astuple(row))

    def _members(self, fields: Sequence[Field]) -> list[tuple[str, Any]]:
        return [
            (name, Annotated[COLUMN_TYPES[field.column], msgspec.Meta(description=field.meaning)])
            for field in fields
            for name in field.names(self.naming)
        ]

    def _indexes(self, fields: Sequence[Field]) -> list[int]:
        return [COLUMNS.index(field.column) for field in fields for _ in field.names(self.naming)]

    def _picker(self, fields: Sequence[Field]) -> Callable[[tuple[Any, ...]], tuple[Any, ...]]:
        return itemgetter(*self._indexes(fields))


@cache
def layout(naming: str) -> Layout:
    return Layout(naming)


class _Encoded(msgspec.Struct, gc=False):
    json: msgspec.Raw
    revision: int
    good_in: int  # The version of the data in which it was last seen to be current.


_encoded: dict[tuple[int, str], _Encoded] = {}


def encoded_records(uids: Sequence[int], naming: str, data_version: int) -> list[msgspec.Raw]:
    """As JSON. However many queries list a flight, it is encoded once until it changes itself."""
    found = {uid: _encoded.get((uid, naming)) for uid in uids}
    doubted = [uid for uid, known in found.items() if known and known.good_in != data_version]
    revisions = {row[0]: row[1] for row in _revision_reader().rows(doubted)}
    for uid in doubted:
        if (known := found[uid]) and known.revision == revisions.get(uid):
            known.good_in = data_version
        else:
            found[uid] = None
    record, encode = layout(naming).record, msgspec.json.encode
    for row in each_row([uid for uid, known in found.items() if known is None]):
        if len(_encoded) >= MAX_ENCODED and (row.flight_uid, naming) not in _encoded:
            _encoded.clear()
        known = _Encoded(msgspec.Raw(encode(record(row))), row.revision, data_version)
        found[row.flight_uid] = _encoded[row.flight_uid, naming] = known
    return [known.json for known in found.values() if known]


def _struct(name: str, members: Sequence[tuple[str, Any]]) -> type[msgspec.Struct]:
    """The attributes are numbered: some members, such as `in`, cannot be named in Python."""
    fields = [
        (f"member_{number}", kind, msgspec.field(name=member))
        for number, (member, kind) in enumerate(members)
    ]
    return msgspec.defstruct(name.title().replace("_", ""), fields, gc=False)


def _filler(
    kind: type[msgspec.Struct], pick: Callable[[tuple[Any, ...]], tuple[Any, ...]]
) -> Callable[[tuple[Any, ...]], Any]:
    return lambda values: kind(*pick(values))


@cache
def _reader() -> bulk.Reader:
    return bulk.Reader([(SwimFlight, column) for column in COLUMNS], COLUMN_TYPES)


@cache
def _revision_reader() -> bulk.Reader:
    return bulk.Reader([(SwimFlight, "flight_uid"), (SwimFlight, "revision")])
