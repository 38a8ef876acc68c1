"""What both sources of flow measures share, and a row of /tmi/flow/ingest."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import msgspec

from flights.routes.grammar import spaced_words
from ingest.parsers.fields import as_object, member, named
from ingest.parsers.rows import Context
from swim.core.reading import values
from swim.core.reading.values import MAX_LIST_ITEMS, capitals, fold
from tmi.flow.measures import Ending, Filter, Measure, MeasureStatus, MeasureType, Test

T = TypeVar("T")

MAX_NAME, MAX_ROUTE, MAX_REASON, MAX_FILTERS = 64, 500, 1000, 50
MAX_NUMBER = 2**31 - 1
# By ECFMP's name: our type, and the unit of its value.
TYPES = {
    "minimum_departure_interval": (MeasureType.MDI, "SEC"),
    "average_departure_interval": (MeasureType.ADI, "SEC"),
    "per_hour": (MeasureType.RATE, "PER_HOUR"),
    "miles_in_trail": (MeasureType.MIT, "NM"),
    "mandatory_route": (MeasureType.REROUTE, None),
    "ground_stop": (MeasureType.GS, None),
    "max_ias": (MeasureType.OTHER, "KTS"),
    "ias_reduction": (MeasureType.OTHER, "KTS"),
    "max_mach": (MeasureType.OTHER, "MACH"),
    "mach_reduction": (MeasureType.OTHER, "MACH"),
}
_SPELLINGS = {fold(name): meant for name, meant in TYPES.items()} | {
    fold(meant[0]): meant for meant in TYPES.values() if meant[0] != MeasureType.OTHER
}
_UNITS = {"S": "SEC", "SECS": "SEC", "SECONDS": "SEC", "MINS": "MIN", "MINUTES": "MIN"}
_TESTS = {fold(test): test for test in Test} | {"waypoints": Test.WAYPOINT, "levels": Test.LEVEL}
_BOUNDS = {
    "min": Test.LEVEL_ABOVE,
    "above": Test.LEVEL_ABOVE,
    "max": Test.LEVEL_BELOW,
    "below": Test.LEVEL_BELOW,
}
_read_status = values.one_of(list(MeasureStatus), CANCELLED="WITHDRAWN")

read_name = partial(values.text, limit=MAX_NAME)


def optional(row: object, name: str, read: Callable[[Any], T]) -> T | None:
    value = member(row, name)
    return None if value is None else named(name, read, value)


def required(row: object, name: str, read: Callable[[Any], T]) -> T:
    return named(name, read, member(row, name))


def read_reason(value: object) -> str:
    return values.text(value[:MAX_REASON] if isinstance(value, str) else value)


def stated(name: str, value: object) -> dict[str, Any]:
    """The terms that a type's name and its value give."""
    kind, unit = _SPELLINGS.get(fold(name), (MeasureType.OTHER, None))
    terms: dict[str, Any] = {"type": kind.value, "provider_type": name}
    if values.is_blank(value):
        return terms
    if kind is MeasureType.REROUTE:
        return terms | {"routes": _routes(value)}
    read = partial(values.number, low=0, high=MAX_NUMBER)
    # Whatever a new type's value may be, the measure is still worth showing.
    number = read(value) if unit else values.or_none(read, value)
    if number is not None and number.is_integer():
        number = number / 100 if unit == "MACH" else int(number)
    return terms | {"value": number, "unit": unit}


def read_filter(name: str, value: object) -> Filter | None:
    """None for one that is empty, and so asks nothing."""
    test = _TESTS.get(fold(name))
    if values.is_blank(value) or value == []:
        return None
    if test is None:
        return Filter(name)
    if test is Test.WAYPOINT:
        return Filter(test.value, _routes(value))
    if test in (Test.ADEP, Test.ADES):
        return Filter(test.value, tuple(map(_airports, _items(value, r"[\s,;]+"))))
    return Filter(test.value, numbers=tuple(map(_number, _items(value, r"[,;]"))))


def checked(measure: Measure) -> Measure:
    if measure.end <= measure.start:
        raise ValueError("the measure must end after it starts")
    if len(measure.filters) > MAX_FILTERS:
        raise ValueError(f"the measure may have at most {MAX_FILTERS} filters")
    return measure


def read_pushed(index: int, row: object, context: Context) -> tuple[int, Measure | Ending]:
    external_id = required(as_object(row, "the row"), "external_id", read_name)
    status, reason = optional(row, "status", _read_status), optional(row, "reason", read_reason)
    withdrawn_at = optional(row, "withdrawn_at", values.time)
    ending = None
    if withdrawn_at or status in (MeasureStatus.WITHDRAWN, MeasureStatus.EXPIRED):
        is_withdrawal = status != MeasureStatus.EXPIRED
        ending = Ending(external_id, withdrawn_at or context.now, is_withdrawal, reason)
        if any(member(row, name) is None for name in ("measure_type", "start_utc", "end_utc")):
            return index, ending
    kind = partial(stated, required(row, "measure_type", read_name))
    terms = optional(row, "measure_value", kind) or kind(None)
    if unit := optional(row, "measure_unit", values.label):
        terms["unit"] = _UNITS.get(unit, unit)
    measure = Measure(
        external_id,
        optional(row, "ident", read_name) or external_id,
        start=required(row, "start_utc", values.time),
        end=required(row, "end_utc", values.time),
        element=required(row, "ctl_element", partial(values.label, limit=MAX_NAME)),
        reason=reason or "",
        filters=optional(row, "filters_json", partial(_pushed_filters, context=context)) or (),
        **terms,
    )
    return index, ending.applied_to(checked(measure)) if ending else checked(measure)


def _pushed_filters(value: object, context: Context) -> tuple[Filter, ...]:
    try:
        given = msgspec.json.decode(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        raise ValueError("must be a JSON object, or its text") from None
    filters = []
    # PHP writes an empty object as [].
    for name, each in as_object({} if given in (None, []) else given, "its value").items():
        pairs: list[tuple[object, object]] = [(name, each)]
        if fold(name) == "levels" and isinstance(each, dict):
            pairs = [(_BOUNDS.get(fold(bound), bound), level) for bound, level in each.items()]
        filters += [read_filter(read_name(test), wanted) for test, wanted in pairs]
    return tuple(_in_icao(each, context) for each in filters if each)


def _in_icao(airports: Filter, context: Context) -> Filter:
    if airports.test not in (Test.ADEP, Test.ADES):
        return airports
    return Filter(airports.test, tuple(map(context.reference.airport_code, airports.codes)))


def _items(value: object, separator: str) -> list[object]:
    items: list[object] = list(value) if isinstance(value, list) else [value]
    if isinstance(value, str):
        items = [item for item in re.split(separator, value) if item.strip()]
    if not 0 < len(items) <= MAX_LIST_ITEMS:
        raise ValueError(f"must list 1 to {MAX_LIST_ITEMS} values")
    return items


def _routes(value: object) -> tuple[str, ...]:
    return tuple(spaced_words(capitals(each, MAX_ROUTE)) for each in _items(value, "[,;]"))


def _airports(value: object) -> str:
    """EG* is taken for EG**."""
    if not re.fullmatch(r"[A-Z0-9*]{1,7}", code := capitals(value)):
        raise ValueError("must list airports as codes or patterns, such as EGLL or EG**")
    return code.ljust(4, "*") if code.endswith("*") else code


def _number(value: object) -> int:
    if isinstance(value, dict):
        value = value.get("event_id")
    if isinstance(value, str):
        value = capitals(value).removeprefix("FL").removesuffix("NM")
    return values.rounded(value, 0, MAX_NUMBER)
