"""Read a JSON object by a table of its fields, under any of the names that senders give them."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar

import msgspec

from flights.fields import BY_COLUMN
from flights.reference import Reference
from flights.reports import Refusal
from ingest.parsers import filed_plan
from swim.core.reading import values
from swim.core.reading.values import fold

MAX_MEMBERS = 200
MAX_NAME = 64
# These say which flight a row is about, or when. Without one it would be read as another's.
ESSENTIAL = frozenset(
    {"callsign", "gufi", "timestamp", "fp_dept_icao", "fp_dest_icao", "departure", "destination"}
)

T = TypeVar("T")


class Field(NamedTuple):
    column: str
    read: Callable[[object], Any]
    names: tuple[str, ...]  # The first is the one that is documented.


def field(column: str, read: Callable[[object], Any], *names: str) -> Field:
    """It also answers to its column, and to the names under which the hub serves it."""
    served = BY_COLUMN[column].names("both") if column in BY_COLUMN else ()
    return Field(column, read, (*names, column, *served))


class Reading(msgspec.Struct, gc=False):
    values: dict[str, Any]  # By column. A null or blank value is one that was not sent.
    spelling: dict[str, str]  # The name that each column was sent under.
    unknown: list[str]
    refusals: list[Refusal] = []  # Optional values that were bad, which cost only themselves.

    def put(
        self, column: str, name: str, read: Callable[[Any], Any], value: object, is_required: bool
    ) -> None:
        self.spelling[column] = name
        try:
            self.values[column] = read(value)
        except ValueError as error:
            if is_required or column in ESSENTIAL:
                raise ValueError(f"{shown(name)} {error}") from None
            self.refusals.append(Refusal(column, str(error)))

    def resolve_airports(self, reference: Reference, *columns: str) -> None:
        read = partial(filed_plan.airport, reference=reference)
        for column in columns:
            if column in self.values:
                name = self.spelling.get(column, column)
                self.put(column, name, read, self.values.pop(column), is_required=False)

    def take(self, *columns: str) -> dict[str, Any]:
        return {column: self.values.pop(column) for column in columns if column in self.values}


class Fields:
    """`blocks` name the nested objects whose members count as the row's own."""

    def __init__(
        self, *fields: Field, required: Collection[str] = (), blocks: Collection[str] = ()
    ) -> None:
        self.by_column = {each.column: each for each in fields}
        self.required = required
        self._blocks = {fold(block) for block in blocks}
        self._by_name = {
            spelling: each
            for each in fields
            for name in each.names
            for spelling in (name, fold(name))
        }

    def read(self, row: object) -> Reading:
        reading = Reading({}, {}, [])
        self._read_into(reading, as_object(row, "the row"), "")
        for column in self.required:
            if column not in reading.values:
                raise ValueError(f"{self.by_column[column].names[0]} is required")
        return reading

    def _read_into(self, reading: Reading, members: Mapping[str, Any], prefix: str) -> None:
        by_name = self._by_name
        for name, value in members.items():
            if value is None or (type(value) is str and not value.strip()):
                continue
            if known := by_name.get(name) or by_name.get(fold(name)):
                column, read, _ = known
                reading.put(column, prefix + name, read, value, column in self.required)
            elif isinstance(value, dict) and not prefix and fold(name) in self._blocks:
                self._read_into(reading, as_object(value, shown(name)), f"{name}.")
            else:
                reading.unknown.append(prefix + name)


def shown(name: str) -> str:
    return name.strip()[:MAX_NAME]


def as_object(value: object, name: str) -> dict[str, Any]:
    if not isinstance(value, dict) or len(value) > MAX_MEMBERS:
        raise ValueError(f"{name} must be a JSON object of at most {MAX_MEMBERS} members")
    return value


def member(holder: object, name: str) -> Any:
    """The member of that name, however it is spelt. None if there is none, or it is blank."""
    if not isinstance(holder, dict):
        return None
    value = holder.get(name)
    if value is None and len(holder) <= MAX_MEMBERS:
        value = next((each for key, each in holder.items() if fold(key) == fold(name)), None)
    return None if values.is_blank(value) else value


def at(holder: object, path: str) -> Any:
    """The member at a dotted path, such as `from.stand.name`."""
    for name in path.split("."):
        holder = member(holder, name)
    return holder


def named(name: str, read: Callable[[Any], T], value: object) -> T:
    """Read a value, and put its name before any complaint."""
    if values.is_blank(value):
        raise ValueError(f"{name} is required")
    try:
        return read(value)
    except ValueError as error:
        raise ValueError(f"{shown(name)} {error}") from None
