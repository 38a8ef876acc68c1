"""Replay recorded snapshots, and count the outputs that cannot be true."""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from copy import copy
from pathlib import Path

from benchmarks.recordings import play, read_options, recordings_in
from flights.geo.circles import distance_nm
from flights.reference import Airport, Reference, load_reference
from flights.state import AIRBORNE, Flight
from ingest.feed.recording import RecordingError

# These bounds are the benchmark's own, so that changing a rule of the tracker cannot move them.
FLYING_KTS = 200
FASTEST_KTS = 650
AT_AIRPORT_NM = 1.5
AT_FIELD_FT = 100

Check = Callable[[Flight | None, Flight, Reference], bool]


def _is_parked_at(flight: Flight, icao: str | None, reference: Reference) -> bool:
    airport = reference.airport(icao)
    if not airport or flight.lat is None or flight.lon is None or flight.groundspeed_kts != 0:
        return False
    height = abs((flight.altitude_ft or 0) - (airport.elevation_ft or 0))
    nm = distance_nm(flight.lat, flight.lon, airport.lat, airport.lon)
    return nm <= AT_AIRPORT_NM and height <= AT_FIELD_FT


def _ends(flight: Flight) -> tuple[str | None, str | None]:
    return flight.fp_dept_icao, flight.fp_dest_icao


def _ground_at_speed(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    return flight.phase not in AIRBORNE and (flight.groundspeed_kts or 0) > FLYING_KTS


def _flying_while_parked(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    is_parked = any(_is_parked_at(flight, icao, reference) for icao in _ends(flight))
    return is_parked and flight.phase in AIRBORNE


def _unnamed_fix(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    route = (flight.fp_route or "").upper()
    return any(
        not re.search(rf"(?:(?<![A-Z])|(?<=RDVX)){fix}(?![A-Z0-9])", route)
        and not (airport and _has_place_near(fix, airport, reference))
        for fix, airport in (
            (flight.dfix, reference.airport(flight.fp_dept_icao)),
            (flight.afix, reference.airport(flight.fp_dest_icao)),
        )
        if fix
    )


def _has_place_near(fix: str, airport: Airport, reference: Reference) -> bool:
    places = reference.navigation.places(fix)
    return any(distance_nm(airport.lat, airport.lon, lat, lon) < 300 for lat, lon, _ in places)


def _outside_own_artcc(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    artccs = (flight.fp_dept_artcc, flight.fp_dest_artcc)
    return any(
        artcc and artcc != flight.current_artcc and _is_parked_at(flight, icao, reference)
        for icao, artcc in zip(_ends(flight), artccs, strict=True)
    )


def _is_out_of_reach(before: Flight, flight: Flight) -> bool:
    if before.lat is None or before.lon is None or flight.lat is None or flight.lon is None:
        return False
    hours = (flight.as_of_utc - (before.last_seen_utc or before.as_of_utc)).total_seconds() / 3600
    return distance_nm(before.lat, before.lon, flight.lat, flight.lon) > 5 + FASTEST_KTS * hours


def _unreachable_diversion(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    if before is None or before.diverted_icao or not flight.diverted_icao:
        return False
    return _is_out_of_reach(before, flight)


def _ghost(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    """`before` is the callsign's last leg here, and this is a new one with no pilot."""
    if before is None or before.flight_uid == flight.flight_uid or flight.logon_time_utc:
        return False
    plans = {(leg.cid, *_ends(leg), leg.fp_dept_minute) for leg in (before, flight)}
    return before.on_utc is not None and len(plans) == 1


def _one_digit_runway(before: Flight | None, flight: Flight, reference: Reference) -> bool:
    return any(re.match(r"\d(?!\d)", name or "") for name in (flight.dep_runway, flight.arr_runway))


CHECKS: dict[str, Check] = {
    "a ground phase at flying speed": _ground_at_speed,
    "an airborne phase while parked": _flying_while_parked,
    "a fix in neither the route nor the navigation data": _unnamed_fix,
    "parked outside its airport's ARTCC": _outside_own_artcc,
    "a diversion that it could not have reached": _unreachable_diversion,
    "a flown plan listed as a new flight": _ghost,
    "a runway with one digit": _one_digit_runway,
}


def faults(folder: Path, reference: Reference) -> Iterator[tuple[str | None, str, Flight]]:
    """Each flight of each snapshot: once under no fault, and once for each check that it fails."""
    for name, recording in recordings_in(folder).items():
        last: dict[str, Flight] = {}
        for _, flights in play(recording, reference):
            for flight in filter(None, flights):
                before, last[flight.callsign] = last.get(flight.callsign), copy(flight)
                yield None, name, flight
                failed = (
                    fault for fault, check in CHECKS.items() if check(before, flight, reference)
                )
                yield from ((fault, name, flight) for fault in failed)


def count(folder: Path, reference: Reference) -> tuple[int, dict[str, list[str]]]:
    """How many flights there were, and the callsigns of those with each fault."""
    found: defaultdict[str | None, dict[object, str]] = defaultdict(dict)
    for fault, recording, flight in faults(folder, reference):
        found[fault][recording, flight.flight_uid] = flight.callsign
    return len(found[None]), {fault: list(found[fault].values()) for fault in CHECKS}


def main() -> None:
    options = read_options("python -m benchmarks.impossible", __doc__)
    try:
        flights, found = count(options.folder, load_reference(options.reference))
    except RecordingError as error:
        sys.exit(str(error))
    print(f"Of {flights:,} flights, those that ever had")
    for fault, callsigns in found.items():
        print(f"{len(callsigns):6}  {fault:44}{' '.join(callsigns[:5])}".rstrip())


if __name__ == "__main__":
    main()
