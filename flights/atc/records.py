"""Controllers and ATIS as the API and the stream show them."""

from datetime import datetime

import msgspec

from flights.atc.models import Controller


class ControllerFacility(msgspec.Struct):
    """`type` is the callsign's suffix. `id` is an airport, a TRACON or an ARTCC."""

    type: str
    id: str | None
    name: str | None


class ControllerPosition(msgspec.Struct):
    latitude: float
    longitude: float


class ControllerRecord(msgspec.Struct):
    cid: int | None
    callsign: str
    frequency: float | None
    facility: ControllerFacility
    position: ControllerPosition | None
    rating: int | None
    logon_time: datetime | None
    last_updated: datetime


class AtisRecord(msgspec.Struct):
    callsign: str
    code: str | None
    text: str | None
    airport: str | None
    frequency: float | None
    arrival_runways: list[str]
    departure_runways: list[str]


def controller_record(row: Controller) -> ControllerRecord:
    return ControllerRecord(
        row.cid,
        row.callsign,
        row.frequency,
        ControllerFacility(row.facility_type, row.facility_id, row.facility_name),
        None if row.lat is None or row.lon is None else ControllerPosition(row.lat, row.lon),
        row.rating,
        row.logon_time,
        row.last_updated,
    )


def atis_record(row: Controller) -> AtisRecord:
    return AtisRecord(
        row.callsign,
        row.atis_code,
        row.atis_text,
        row.facility_id,
        row.frequency,
        list(row.runways.get("arrival", ())),
        list(row.runways.get("departure", ())),
    )
