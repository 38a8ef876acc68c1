"""Keep the list of controllers in step with the feed, and announce who comes and goes."""

import weakref
from collections.abc import Collection, Sequence
from datetime import datetime
from hashlib import blake2b
from typing import Any

import msgspec

from flights.atc.atis.runways import Runways, read_runways
from flights.atc.directory import Directory
from flights.atc.models import Controller
from flights.atc.records import atis_record, controller_record
from flights.atc.stations import ATIS, Roll, Station, atis_direction, suffix_of
from flights.reference import Reference, kept_with_reference
from flights.reference.current import current_reference, reference_folder
from swim.core import bulk
from swim.core.event_types import EventType
from swim.core.events import NewEvent, Subject
from swim.core.writing import Write, writing


def directory_of(reference: Reference) -> Directory:
    return _directory(reference)


@kept_with_reference
def _directory(reference: Reference) -> Directory:
    return Directory(reference_folder(), weakref.proxy(reference))


def take_roll(write: Write, stations: Roll, reference: Reference) -> None:
    """One snapshot's stations. One that is missing has a second snapshot in which to return."""
    stored = {row[0]: row for row in Controller.objects.values_list("pk", "digest", "is_missed")}
    news, refreshed = [], []
    for station, updated in stations:
        columns = _columns(reference, station)
        before = stored.pop(station.callsign, None)
        if before and before[1] == columns["digest"]:
            refreshed.append((updated, False, station.callsign))
        else:
            news.append(columns | {"last_updated": updated})
    bulk.update(Controller, ("last_updated", "is_missed", "callsign"), refreshed)
    _sign_off(
        write, [callsign for callsign, _, is_missed in stored.values() if is_missed], reference
    )
    missed = [(True, callsign) for callsign, _, is_missed in stored.values() if not is_missed]
    bulk.update(Controller, ("is_missed", "callsign"), missed)
    if news:
        _store(write, news, reference)
    write.changed |= bool(stations or stored)


def expire_controllers(before: datetime) -> None:
    """For a hub whose feed has been off, or down, since then."""
    stale = Controller.objects.filter(last_updated__lt=before)
    if stale.exists():
        reference = current_reference()
        with writing() as write:
            _sign_off(write, list(stale.values_list("pk", flat=True)), reference)
            write.changed = True


@kept_with_reference
def _columns(reference: Reference, station: Station) -> dict[str, Any]:
    facility = directory_of(reference).place(station.callsign)
    lat, lon = facility.position or (None, None)
    runways = Runways()
    if station.atis_text and facility.airport:
        known = directory_of(reference).runways(facility.airport)
        runways = read_runways(station.atis_text, known, atis_direction(station.callsign))
    columns = msgspec.structs.asdict(station) | {
        "facility_type": suffix_of(station.callsign),
        "facility_id": facility.id,
        "facility_name": facility.name,
        "lat": lat,
        "lon": lon,
        "artccs": facility.artccs,
        "runways": msgspec.to_builtins(runways),
        "is_missed": False,
    }
    return columns | {"digest": blake2b(msgspec.json.encode(columns), digest_size=8).hexdigest()}


def _store(write: Write, rows: Sequence[dict[str, Any]], reference: Reference) -> None:
    earlier = Controller.objects.in_bulk([row["callsign"] for row in rows])
    names = [*(name for name in rows[0] if name != "callsign"), "callsign"]
    for save, is_stored in ((bulk.insert, False), (bulk.update, True)):
        these = (row for row in rows if (row["callsign"] in earlier) is is_stored)
        save(Controller, names, [tuple(row[name] for name in names) for row in these])
    for row in rows:
        before, after = earlier.get(row["callsign"]), Controller(**row)
        if after.facility_type == ATIS:
            said = after.atis_code, after.atis_text
            if before is None or (before.atis_code, before.atis_text) != said:
                _announce(write, EventType.ATIS_UPDATED, after, reference)
        elif before is None or before.cid != after.cid:
            if before:
                _announce(write, EventType.ATC_OFFLINE, before, reference)
            _announce(write, EventType.ATC_ONLINE, after, reference)


def _sign_off(write: Write, callsigns: Collection[str], reference: Reference) -> None:
    for controller in Controller.objects.in_bulk(callsigns).values():
        if controller.facility_type != ATIS:
            _announce(write, EventType.ATC_OFFLINE, controller, reference)
        controller.delete()


def _announce(write: Write, event: EventType, controller: Controller, reference: Reference) -> None:
    directory = directory_of(reference)
    airports = directory.airports_under(directory.place(controller.callsign))
    record = atis_record if controller.facility_type == ATIS else controller_record
    data = msgspec.structs.asdict(record(controller))
    write.publish(NewEvent(event, data, Subject(None, airports, tuple(controller.artccs))))
