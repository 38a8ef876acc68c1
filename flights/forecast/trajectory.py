"""One flight's trajectory: where it will be, how high and when, from now to its landing."""

from datetime import datetime, timedelta

import msgspec
import numpy as np

from flights.forecast.paths import Paths, is_flying_at_a_known_place
from flights.forecast.profiles import Profiles, has_profile, time_at
from flights.geo.vectors import DECIMALS, Floats, lat_lon
from flights.reference import Reference
from flights.routes.artccs import artccs_along
from flights.routes.expansion import Basis
from flights.routes.filed import route_of
from flights.state import AFTER_LANDING, AIRBORNE, Flight

APART_NM = 0.5  # No point is added nearer than this to an end.
EVEN_WITHIN_S, EVEN_WITHIN_SHARE = 8, 0.01
SECOND = timedelta(seconds=1)


class TrajectoryPoint(msgspec.Struct):
    """The present position has no name, nor has a point where level, speed or course changes."""

    name: str | None
    latitude: float
    longitude: float
    altitude_ft: int
    time: datetime


class AirspaceStay(msgspec.Struct):
    artcc: str
    entry_time: datetime
    exit_time: datetime


class Trajectory(msgspec.Struct):
    """With no `points`, `reason` says why."""

    flight_uid: int
    basis: Basis
    unresolved: list[str]
    points: list[TrajectoryPoint]
    airspace: list[AirspaceStay]
    reason: str | None = None


def trajectory_of(flight: Flight, reference: Reference) -> Trajectory:
    route = route_of(flight, reference)
    trajectory = Trajectory(flight.flight_uid, route.basis, route.unresolved, [], [])
    paths = Paths(filter(has_profile, [flight]), reference, whole=True)
    if not paths.flights or not flight.is_active:
        trajectory.reason = _hindrance(flight, route.has_origin, route.has_destination)
        return trajectory
    profiles = Profiles(paths.flights, paths.length_nm, reference)
    trajectory.points = _points(flight, paths, profiles)
    trajectory.airspace = [
        AirspaceStay(artcc, *_times(flight, profiles, np.array(span)))
        for artcc, *span in artccs_along(paths.points, reference)
    ]
    return trajectory


def _points(flight: Flight, paths: Paths, profiles: Profiles) -> list[TrajectoryPoint]:
    is_seen = is_flying_at_a_known_place(flight)
    start = None if is_seen else paths.routes[0].names[0]
    names = [start] * int(paths.first_waypoints[0]) + list(paths.names_ahead(0))
    added_nm = np.unique(np.round([profiles.climb_nm[0], profiles.descent_from_nm[0]], 3))
    added_nm = added_nm[(added_nm > APART_NM) & (added_nm < paths.length_nm - APART_NM)]
    if is_seen:  # Before take-off, no time is sure enough to need them.
        changes_nm = _speed_changes_nm(flight, profiles, np.union1d(paths.along_nm, added_nm))
        added_nm = np.union1d(added_nm, changes_nm)

    after = paths.along_nm.searchsorted(added_nm)
    added = paths.on_legs(after - 1, added_nm - paths.along_nm[after - 1])
    for index in after[::-1]:
        names.insert(index, None)
    nm = np.insert(paths.along_nm, after, added_nm)
    lat, lon = np.round(lat_lon(np.insert(paths.points, after, added, axis=1)), DECIMALS).tolist()
    altitudes = profiles.altitudes_ft(np.zeros(len(nm), np.intp), nm).round().astype(int).tolist()
    times = _rising([*_times(flight, profiles, nm[:-1]), time_at(flight, 1)])
    return list(map(TrajectoryPoint, names, lat, lon, altitudes, times))


def _times(flight: Flight, profiles: Profiles, nm: Floats) -> list[datetime]:
    shares = profiles.shares(np.zeros(len(nm), np.intp), nm)
    return [time_at(flight, share) for share in shares.tolist()]


def _speed_changes_nm(flight: Flight, profiles: Profiles, points_nm: Floats) -> list[float]:
    """The fewest further points that let a reader assume an even speed from each to the next."""
    marks_nm, added_nm = profiles.marks_nm[:, 0], []
    duration_s = (time_at(flight, 1) - time_at(flight, 0)).total_seconds()
    marks_s = profiles.shares(np.zeros(len(marks_nm), np.intp), marks_nm) * duration_s
    allowed_s = np.maximum(EVEN_WITHIN_S, marks_s * EVEN_WITHIN_SHARE)
    for _ in marks_nm:
        even_s = np.interp(marks_nm, points_nm, np.interp(points_nm, marks_nm, marks_s))
        excess = abs(even_s - marks_s) / allowed_s
        if excess.max() <= 1:
            break
        added_nm.append(float(marks_nm[excess.argmax()]))
        points_nm = np.union1d(points_nm, added_nm)
    return [nm for nm in added_nm if APART_NM < nm < points_nm[-1] - APART_NM]


def _rising(times: list[datetime]) -> list[datetime]:
    """Points that share a second are set a second apart, as far as the two ends leave room."""
    for index in range(1, len(times) - 1):
        times[index] = max(times[index], times[index - 1] + SECOND)
    for index in range(len(times) - 2, 0, -1):
        times[index] = max(min(times[index], times[index + 1] - SECOND), times[0])
    return times


def _hindrance(flight: Flight, has_origin: bool, has_destination: bool) -> str:
    if flight.phase in AFTER_LANDING:
        return "It has landed"
    if not flight.is_active:
        return "It is no longer active"
    if not has_destination:
        return "Its destination is not known"
    if not has_origin and not is_flying_at_a_known_place(flight):
        return "Neither its origin nor a position in the air is known"
    if flight.phase in AIRBORNE and flight.eta_runway_utc:
        return "Neither its position nor its take-off time is known"
    return "It has no estimated time of arrival"
