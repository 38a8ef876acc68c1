"""The way that each of many flights has still to go, as one set of arrays."""

from collections.abc import Iterable
from math import nan

import numpy as np

from flights.forecast.joining import join
from flights.geo.vectors import Floats, Indexes, advance, directions, dot, runs, toward, vectors
from flights.reference import Reference
from flights.routes.expansion import Route, unpacked
from flights.routes.filed import route_of
from flights.state import AFTER_LANDING, AIRBORNE, Flight

MOST_DRIFT_DEG = 15
TRACK_FROM_NM, TRACK_TO_NM = 1, 130


def is_flying_at_a_known_place(flight: Flight) -> bool:
    return flight.phase in AIRBORNE and flight.lat is not None and flight.lon is not None


def has_path(flight: Flight, route: Route, *, whole: bool) -> bool:
    """A path that is not `whole` may stop short of a destination that we do not know."""
    has_end = route.has_destination if whole else len(route.names) > route.has_origin
    has_start = route.has_origin or is_flying_at_a_known_place(flight)
    return has_start and has_end and flight.phase not in AFTER_LANDING


class Paths:
    """Each runs from the aircraft, or else its origin, along the waypoints that are left.

    `flights` are those that pass `has_path`. Their points lie end to end: flight `i` has those
    from `firsts[i]` to `lasts[i]`.
    """

    def __init__(
        self, flights: Iterable[Flight], reference: Reference, *, whole: bool = False
    ) -> None:
        self.flights: list[Flight] = []
        self.routes: list[Route] = []
        aloft = []
        for flight in flights:
            if has_path(flight, route := route_of(flight, reference), whole=whole):
                if is_flying_at_a_known_place(flight):
                    _, *earlier, _ = flight.memory.kept or (nan,) * 4
                    here = flight.lat, flight.lon, flight.heading_deg
                    aloft.append((len(self.flights), *here, *earlier))
                self.flights.append(flight)
                self.routes.append(route)
        self._lay_out(np.array(aloft, float).reshape(-1, 6).T)

    def _lay_out(self, aloft: Floats) -> None:
        waypoints = unpacked(b"".join(route.packed for route in self.routes))
        counts = np.array([len(route.names) for route in self.routes], np.intp)
        origins = counts.cumsum() - counts
        starts, turns = waypoints[:, origins], waypoints[:, origins]
        self._next_waypoint = np.ones_like(counts)  # An index into each flight's route.
        leading = np.ones_like(counts)  # Its start, and perhaps where it turns for that waypoint.
        if aloft.size:
            flying, position = aloft[0].astype(np.intp), vectors(*aloft[1:3])
            course = _course(position, directions(*aloft[1:4]), vectors(*aloft[4:]))
            flight, index = runs(counts[flying])
            routes = waypoints.take(origins[flying][flight] + index, axis=1)
            joins = join(routes, counts[flying], position, course)
            self._next_waypoint[flying] = joins.waypoint
            leading[flying] += joins.onward_nm > 0
            starts[:, flying] = position
            turns[:, flying] = advance(position, course, joins.onward_nm)

        counts = counts - self._next_waypoint + leading
        self.owner, index = runs(counts)
        self.firsts = counts.cumsum() - counts
        self.lasts = self.firsts + counts - 1
        self.first_waypoints = self.firsts + leading
        taken = (origins + self._next_waypoint - leading)[self.owner] + index
        self.points = waypoints.take(taken, axis=1, mode="clip")
        self.points[:, self.first_waypoints - 1] = turns
        self.points[:, self.firsts] = starts
        # The leg that leaves each point. A path's last point has one of no length.
        self.direction, self.leg_nm = toward(self.points, np.roll(self.points, -1, axis=1))
        self.leg_nm[self.lasts] = 0
        before = self.leg_nm.cumsum() - self.leg_nm
        self.along_nm: Floats = before - before[self.firsts][self.owner]
        self.length_nm = self.along_nm[self.lasts]

    def on_legs(self, legs: Indexes, nm: Floats) -> Floats:
        """The points so far along these legs."""
        return advance(self.points.take(legs, axis=1), self.direction.take(legs, axis=1), nm)

    def names_ahead(self, index: int) -> tuple[str, ...]:
        """Those of a path's points, from `first_waypoints[index]` on."""
        return self.routes[index].names[self._next_waypoint[index] :]

    def nm_to(self, index: int, fix: str) -> float | None:
        """How far along a path it next passes the fix. None if that is not ahead.

        A filed fix that we cannot place is put evenly between the waypoints on either side.
        """
        route, next_ = self.routes[index], int(self._next_waypoint[index])
        point_of_first = self.first_waypoints[index] - next_
        if fix in (ahead := route.names[next_:]):
            return float(self.along_nm[point_of_first + next_ + ahead.index(fix)])
        for omission in route.omissions:
            before = omission.before
            if omission.name == fix and next_ <= before < len(route.names):
                beside = [each for each in route.omissions if each.before == before]
                leg_nm = toward(*np.hsplit(route.points[:, [max(before - 1, 0), before]], 2))[1][0]
                short_nm = leg_nm * (1 - (beside.index(omission) + 1) / (len(beside) + 1))
                if (nm := self.along_nm[point_of_first + before] - short_nm) >= 0:
                    return float(nm)
        return None


def _course(position: Floats, heading: Floats, last_bend: Floats) -> Floats:
    """Wind sets a heading off the course, so its track since the last bend says more."""
    back, nm = toward(position, last_bend)
    is_turning = -dot(back, heading) < np.cos(np.radians(MOST_DRIFT_DEG))
    has_track = (nm > TRACK_FROM_NM) & (nm < TRACK_TO_NM) & ~is_turning
    return np.nan_to_num(np.where(has_track, -back, heading))
