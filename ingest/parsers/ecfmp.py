"""ECFMP's API. A bad measure costs only itself, and the version that we had of it stays."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar

import msgspec

from flights.reference import artcc_code
from ingest.parsers.fields import member, named
from ingest.parsers.measures import (
    checked,
    optional,
    read_filter,
    read_name,
    read_reason,
    required,
    stated,
)
from swim.core.reading import aviation, values
from tmi.flow.measures import Filter, Measure, Test

T = TypeVar("T")

MAX_MEASURES = 900


class EcfmpError(ValueError):
    """The message follows "ECFMP"."""


class Listing(NamedTuple):
    measures: list[Measure]  # Their `firs` are still ECFMP's numbers.
    faults: list[str]
    ids: set[str] | None  # All that it lists. None if a row does not say which it is.


def read_listing(content: bytes) -> Listing:
    rows = _array(content)
    if len(rows) > MAX_MEASURES:
        raise EcfmpError(f"lists over {MAX_MEASURES} measures")
    measures, faults = [], []
    ids = [values.or_none(_id, row) for row in rows]
    for external_id, row in zip(ids, rows, strict=True):
        try:
            measures.append(_measure(row))
        except ValueError as error:
            faults.append(f"sent a measure that cannot be read (id {external_id}): {error}")
    return Listing(measures, faults, None if None in ids else set(filter(None, ids)))


def read_firs(content: bytes) -> dict[str, str]:
    return _by_id(content, lambda row: artcc_code(required(row, "identifier", values.label)))


def read_participants(content: bytes) -> dict[str, list[int]]:
    def cids(row: object) -> list[int]:
        listed = optional(row, "participants", _list) or ()
        found = (values.or_none(aviation.cid, member(each, "cid") or each) for each in listed)
        return sorted(set(filter(None, found)))

    return _by_id(content, cids)


def placed(measure: Measure, firs: Mapping[str, str]) -> Measure:
    """Its element is its one destination, or else the first region that it notifies."""
    notified = tuple(firs[number] for number in measure.firs if number in firs)
    destinations = measure.codes(Test.ADES)
    is_sole = len(destinations) == 1 and "*" not in destinations[0]
    element = destinations[0] if is_sole else next(iter(notified), None)
    return msgspec.structs.replace(measure, firs=notified, element=element)


def _measure(row: object) -> Measure:
    external_id, what = _id(row), member(row, "measure")
    kind = partial(stated, named("measure.type", read_name, member(what, "type")))
    notified = optional(row, "notified_flight_information_regions", _list) or ()
    measure = Measure(
        external_id,
        optional(row, "ident", read_name) or external_id,
        start=required(row, "starttime", values.time),
        end=required(row, "endtime", values.time),
        reason=values.or_none(read_reason, member(row, "reason")) or "",
        filters=optional(row, "filters", _filters) or (),
        firs=tuple(str(number) for number in notified if isinstance(number, int | str)),
        withdrawn_at=optional(row, "withdrawn_at", values.time),
        **(optional(what, "value", kind) or kind(None)),
    )
    return checked(measure)


def _filters(value: object) -> tuple[Filter, ...]:
    read = (
        read_filter(required(each, "type", read_name), member(each, "value"))
        for each in _list(value)
    )
    return tuple(filter(None, read))


def _id(row: object) -> str:
    return required(row, "id", read_name)


def _list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError("must be an array")
    return value


def _array(content: bytes) -> list[Any]:
    try:
        return _list(json.loads(content))
    except (ValueError, RecursionError):
        raise EcfmpError("sent something other than a JSON array") from None


def _by_id(content: bytes, read: Callable[[object], T]) -> dict[str, T]:
    pairs = ((values.or_none(_id, row), values.or_none(read, row)) for row in _array(content))
    return {key: value for key, value in pairs if key is not None and value is not None}
