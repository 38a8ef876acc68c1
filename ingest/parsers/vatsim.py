"""The VATSIM data feed, version 3. A bad field costs that field, and a bad record that record."""

import json
import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Annotated, Any, NamedTuple, TypeVar

import msgspec
from msgspec import Meta

from flights.atc.stations import Roll
from flights.reference import Reference
from flights.reports import Fix, Kind, Report
from ingest.parsers import filed_plan
from ingest.parsers.atc import MAX_STATIONS, read_roll
from swim.core.reading import aviation, values
from swim.core.reading.values import or_none
from swim.core.sources import FEED
from swim.core.times import format_time, parse_time

# A position is stamped a few seconds after its snapshot at most. One from further ahead would
# make every later position look stale.
FIX_LEAD_LIMIT = timedelta(minutes=1)
MAX_RECORDS = 100_000

T = TypeVar("T")
Plan = dict[str, Any]


class SnapshotError(ValueError):
    """The bytes are no usable snapshot. The message follows "the feed" or a file's name."""


class Snapshot(NamedTuple):
    time: datetime
    reports: list[Report]  # Pilots, then prefiles.
    skipped: list[str]  # Each record that gave no report, and why.
    stations: Roll = ()  # Controllers and ATIS.

    @property
    def pilots(self) -> int:
        return [report.kind for report in self.reports].count(Kind.PILOT)


class _General(msgspec.Struct):
    update_timestamp: Any = None


class _Document(msgspec.Struct):
    general: _General
    pilots: list[msgspec.Raw] | None = None
    prefiles: list[msgspec.Raw] | None = None
    # Read apart, so that no fault of theirs costs the flights.
    controllers: msgspec.Raw = msgspec.Raw(b"null")
    atis: msgspec.Raw = msgspec.Raw(b"null")


class _Record(msgspec.Struct, gc=False):
    callsign: Any = None
    cid: Any = None
    latitude: Any = None
    longitude: Any = None
    altitude: Any = None
    groundspeed: Any = None
    heading: Any = None
    transponder: Any = None
    logon_time: Any = None
    last_updated: Any = None
    flight_plan: msgspec.Raw = msgspec.Raw(b"null")


class _TidyPilot(msgspec.Struct, gc=False):
    """A record that needs no mending, as nearly all are. C checks those much faster."""

    callsign: aviation.TidyCallsign
    cid: Annotated[int, Meta(ge=1, le=aviation.MAX_CID)]
    latitude: aviation.TidyLatitude
    longitude: aviation.TidyLongitude
    altitude: Annotated[int, Meta(ge=aviation.MIN_ALTITUDE_FT, le=aviation.MAX_ALTITUDE_FT)]
    groundspeed: Annotated[int, Meta(ge=0, le=aviation.MAX_SPEED_KTS)]
    heading: Annotated[int, Meta(ge=0, lt=360)]
    transponder: aviation.TidySquawk
    logon_time: str
    last_updated: str
    flight_plan: msgspec.Raw = msgspec.Raw(b"null")


_TIDY_PILOT = msgspec.json.Decoder(_TidyPilot)
_DOCUMENT = msgspec.json.Decoder(_Document)
_RECORD = msgspec.json.Decoder(_Record)
_OBJECT = msgspec.json.Decoder(dict[str, Any] | None)
_LIST = msgspec.json.Decoder(list[Any])

# The plans of the last snapshot alone, by the hash of their bytes. Few change in 15 seconds.
_last_plans: dict[int, Plan] = {}


class Records(NamedTuple):
    """A snapshot's rows as the feed wrote them, for saving or rewriting."""

    time: datetime
    pilots: list[dict[str, Any]]
    prefiles: list[dict[str, Any]]
    controllers: Sequence[dict[str, Any]] = ()
    atis: Sequence[dict[str, Any]] = ()

    def encode(self) -> bytes:
        general = {"version": 3, "update_timestamp": format_time(self.time)}
        lists = dict(zip(self._fields[1:], self[1:], strict=True))
        return msgspec.json.encode({"general": general, **lists})


def read_records(content: bytes) -> Records:
    time, document = _read_document(content)
    pilots, prefiles = (
        [record for raw in listed or () if (record := _read_object(raw))]
        for listed in (document.pilots, document.prefiles)
    )
    return Records(time, pilots, prefiles, _rows(document.controllers), _rows(document.atis))


def parse_snapshot(content: bytes, reference: Reference) -> Snapshot:
    global _last_plans
    time, document = _read_document(content)
    reader = _Reader(time, reference)
    reports = [
        *reader.reports(Kind.PILOT, document.pilots or []),
        *reader.reports(Kind.PREFILE, document.prefiles or []),
    ]
    if not reports:
        reason = f"has no usable record: {reader.skipped[0]}" if reader.skipped else None
        raise SnapshotError(reason or "is empty: it lists no flights")
    _last_plans = reader.plans
    stations = read_roll(_rows(document.controllers) + _rows(document.atis), time)
    return Snapshot(time, reports, reader.skipped, stations)


def _rows(raw: msgspec.Raw) -> list[dict[str, Any]]:
    try:
        return [row for row in _decode(_LIST, raw)[:MAX_STATIONS] if isinstance(row, dict)]
    except ValueError:
        return []


def _read_document(content: bytes) -> tuple[datetime, _Document]:
    start = content[:1024].removeprefix(b"\xef\xbb\xbf").lstrip()
    if not content.strip():
        raise SnapshotError("is empty")
    if start.startswith(b"<"):
        raise SnapshotError("is an HTML or XML page, not JSON")
    try:
        document = _decode(_DOCUMENT, content)
    except msgspec.ValidationError as error:
        raise SnapshotError(f"is not a VATSIM version 3 snapshot: {error}") from None
    except ValueError as error:
        fault = "is truncated or damaged JSON" if start.startswith(b"{") else "is not JSON"
        raise SnapshotError(f"{fault}: {error}") from None
    if len(document.pilots or ()) + len(document.prefiles or ()) > MAX_RECORDS:
        raise SnapshotError(f"lists over {MAX_RECORDS} flights")
    try:
        return values.time(document.general.update_timestamp), document
    except ValueError as error:
        raise SnapshotError(f"has no time: general.update_timestamp {error}") from None


def _decode(decoder: "msgspec.json.Decoder[T]", content: bytes | msgspec.Raw) -> T:
    try:
        try:
            return decoder.decode(content)
        except ValueError:
            return decoder.decode(_mend(bytes(content)))
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def _read_object(raw: bytes | msgspec.Raw) -> dict[str, Any]:
    try:
        return _decode(_OBJECT, raw) or {}
    except ValueError:
        return {}


def _mend(content: bytes) -> bytes:
    """Strict JSON from the nearly so: NaN, bad UTF-8, half a surrogate pair, a raw control."""
    document = json.loads(
        content.decode(json.detect_encoding(content), "replace"),
        strict=False,
        parse_constant=lambda _: None,
        parse_float=lambda digits: float(digits) if math.isfinite(float(digits)) else None,
        parse_int=lambda digits: int(digits) if len(digits) < 19 else None,
    )
    return json.dumps(document, ensure_ascii=False).encode(errors="ignore")


class _Reader:
    def __init__(self, time: datetime, reference: Reference) -> None:
        self.time = time
        self.reference = reference
        self.skipped: list[str] = []
        self.plans: dict[int, Plan] = {}

    def reports(self, kind: Kind, records: list[msgspec.Raw]) -> Iterator[Report]:
        """One report for each callsign: of two, the one updated last."""
        newest: dict[str, tuple[datetime, Report]] = {}
        for index, raw in enumerate(records):
            try:
                tidy = self._tidy_report(raw) if kind is Kind.PILOT else None
                updated, report = tidy or self._report(kind, raw)
            except ValueError as error:
                self.skipped.append(f"{kind.name.lower()}s[{index}]: {error}")
                continue
            if twin := newest.get(report.callsign):
                self.skipped.append(f"{kind.name.lower()}s: {report.callsign} is listed twice")
            if twin is None or updated >= twin[0]:
                newest[report.callsign] = updated, report
        return (report for _, report in newest.values())

    def _tidy_report(self, raw: msgspec.Raw) -> tuple[datetime, Report] | None:
        try:
            pilot = _TIDY_PILOT.decode(raw)
            updated, logon = parse_time(pilot.last_updated), parse_time(pilot.logon_time)
        except (ValueError, RecursionError):
            return None
        lat, lon = pilot.latitude, pilot.longitude
        if updated - self.time > FIX_LEAD_LIMIT or not (lat or lon):
            return None
        fix = Fix(updated, lat, lon, pilot.altitude, pilot.groundspeed, pilot.heading)
        presence = {"cid": pilot.cid, "logon_time_utc": logon, "squawk": pilot.transponder}
        known = self._plan(bytes(pilot.flight_plan)) | presence
        return updated, Report(FEED, Kind.PILOT, self.time, pilot.callsign, known, fix)

    def _report(self, kind: Kind, raw: msgspec.Raw) -> tuple[datetime, Report]:
        record = _decode(_RECORD, raw)
        try:
            callsign = aviation.callsign(record.callsign)
        except ValueError as error:
            raise ValueError(f"callsign {error}") from None
        updated = or_none(values.time, record.last_updated)
        if updated is None or updated - self.time > FIX_LEAD_LIMIT:
            updated = self.time

        known = self._plan(bytes(record.flight_plan)).copy()
        if kind is Kind.PREFILE and not known:
            raise ValueError(f"{callsign} has no flight plan")
        if cid := or_none(aviation.cid, record.cid):
            known["cid"] = cid
        if kind is Kind.PREFILE:
            return updated, Report(FEED, kind, self.time, callsign, known)
        if logon := or_none(values.time, record.logon_time):
            known["logon_time_utc"] = logon
        if squawk := or_none(aviation.squawk, record.transponder):
            known["squawk"] = squawk
        return updated, Report(FEED, kind, self.time, callsign, known, _fix(record, updated))

    def _plan(self, raw: bytes) -> Plan:
        key = hash(raw)
        plan = _last_plans.get(key)
        if plan is None:
            plan = _read_plan(_read_object(raw), self.reference)
        self.plans[key] = plan
        return plan


def _fix(record: _Record, time: datetime) -> Fix | None:
    lat = or_none(aviation.latitude, record.latitude)
    lon = or_none(aviation.longitude, record.longitude)
    # A simulator that is still loading reports 0, 0.
    if lat is None or lon is None or lat == lon == 0:
        return None
    return Fix(
        time,
        lat,
        lon,
        or_none(aviation.altitude_ft, record.altitude),
        or_none(aviation.speed_kts, record.groundspeed),
        or_none(aviation.heading_deg, record.heading),
    )


def _read_plan(filed: dict[str, Any], reference: Reference) -> Plan:
    """Every field of the plan, or none: a blank plan must not erase the one before it."""
    airport = partial(filed_plan.airport, reference=reference)
    aircraft = or_none(aviation.aircraft, filed.get("aircraft"))
    aircraft = aircraft or or_none(aviation.aircraft, filed.get("aircraft_short"))
    faa = or_none(values.label, filed.get("aircraft_faa"))
    kind = reference.aircraft(aircraft.designator) if aircraft else None
    plan = {
        "aircraft_type": aircraft and aircraft.designator,
        "aircraft_faa": aircraft and (faa or aircraft.faa),
        "fp_dept_icao": or_none(airport, filed.get("departure")),
        "fp_dest_icao": or_none(airport, filed.get("arrival")),
        "fp_alt_icao": or_none(airport, filed.get("alternate")),
        "fp_altitude_ft": or_none(aviation.filed_altitude_ft, filed.get("altitude")),
        "fp_tas_kts": filed_plan.cruise_kts(filed.get("cruise_tas"), kind),
        "fp_route": _free_text(filed.get("route")),
        "fp_remarks": _free_text(filed.get("remarks")),
        "fp_dept_minute": filed_off_block_minute(filed.get("deptime")),
        "fp_enroute_minutes": or_none(aviation.duration_minutes, filed.get("enroute_time")) or None,
    }
    if all(value is None for value in plan.values()):
        return {}
    if aircraft and kind is None:
        plan["fp_wake"] = filed_plan.wake(filed.get("aircraft"))
    rule = or_none(values.label, filed.get("flight_rules"))
    return {**plan, "fp_rule": rule[0] if rule and rule[0] in "IVYZSD" else None}


def filed_off_block_minute(deptime: object) -> int | None:
    """0000 is how clients say "not set", while 2400 is a real midnight."""
    return or_none(aviation.minute_of_day, deptime) if str(deptime).strip("0: ") else None


def _free_text(value: object) -> str | None:
    return (values.text(value[: values.MAX_TEXT]) or None) if isinstance(value, str) else None
