"""The path of one generated flight from gate to gate, in seconds after off-block."""

from bisect import bisect_right
from functools import cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from flights.geo.circles import bearing_deg, distance_nm, point_at, turn_deg
from ingest.demo.airways import DIRECT, Filed, route_between
from ingest.demo.world import RUNWAY_HALF_NM, Field, Point

CRUISE_KTS = 450
ROTATE_KTS = 145
TAXI_KTS = 15
CLIMB_FT_PER_NM = 380
DESCENT_FT_PER_NM = 310
KTS_PER_FT = 0.0125  # Faster with height, up to cruise.
STRAIGHT_OUT_NM = 6
FINAL_NM = 10
STEP_NM = 12


class State(NamedTuple):
    lat: float
    lon: float
    altitude_ft: float
    speed_kts: float
    heading_deg: float


class Path:
    def __init__(self, origin: Field, destination: Field, filed: Filed = DIRECT) -> None:
        self.origin, self.destination = origin, destination
        self.route, waypoints = filed
        course = bearing_deg(origin.lat, origin.lon, destination.lat, destination.lon)
        direct_nm = distance_nm(origin.lat, origin.lon, destination.lat, destination.lon)
        # Odd thousands eastbound, and even ones westbound.
        self.cruise_ft = 2000 * min(18, int(6 + direct_nm / 45)) + 1000 * (course < 180)
        self._times = [0.0]
        self._states = [State(*origin.gate, origin.elevation_ft, 0, origin.runway_deg)]

        out, back = _runway_for(origin, course), _runway_for(destination, course)
        self._taxi(origin.along(out, -RUNWAY_HALF_NM))
        self.lined_up_s = self._times[-1]
        self._go(origin.along(out, 0), origin.elevation_ft, ROTATE_KTS)
        self.off_s = self._times[-1]
        self._fly(
            origin.along(out, 0),
            origin.along(out, STRAIGHT_OUT_NM),
            *waypoints,
            destination.along(back, -FINAL_NM),
            destination.along(back, 0.2 - RUNWAY_HALF_NM),
        )
        self.on_s = self._times[-1]
        self._go(destination.along(back, 0.1), destination.elevation_ft, TAXI_KTS)
        self._taxi(destination.gate)
        self.in_s = self._times[-1]

    def at(self, seconds: float) -> State:
        index = bisect_right(self._times, seconds)
        if index in (0, len(self._times)):
            return self._states[max(index - 1, 0)]
        a, b = self._states[index - 1 : index + 1]
        start, end = self._times[index - 1 : index + 1]
        part = (seconds - start) / (end - start)
        return State(
            a.lat + (b.lat - a.lat) * part,
            a.lon + (b.lon - a.lon) * part,
            a.altitude_ft + (b.altitude_ft - a.altitude_ft) * part,
            a.speed_kts + (b.speed_kts - a.speed_kts) * part,
            b.heading_deg,
        )

    def _go(self, point: Point, altitude_ft: float, speed_kts: float) -> None:
        last = self._states[-1]
        hours = distance_nm(last.lat, last.lon, *point) / ((last.speed_kts + speed_kts) / 2)
        self._times.append(self._times[-1] + hours * 3600)
        heading = bearing_deg(last.lat, last.lon, *point)
        self._states.append(State(*point, altitude_ft, speed_kts, heading))

    def _taxi(self, point: Point) -> None:
        """Get up to speed, roll, and stop at the point."""
        lat, lon, altitude_ft, *_ = self._states[-1]
        heading, nm = bearing_deg(lat, lon, *point), distance_nm(lat, lon, *point)
        self._go(point_at(lat, lon, heading, nm * 0.04), altitude_ft, TAXI_KTS)
        self._go(point_at(lat, lon, heading, nm * 0.96), altitude_ft, TAXI_KTS)
        self._go(point, altitude_ft, 0)

    def _fly(self, *corners: Point) -> None:
        total_nm = sum(distance_nm(*a, *b) for a, b in pairwise(corners))
        flown_nm = 0.0
        for start, end in pairwise(corners):
            heading, nm = bearing_deg(*start, *end), distance_nm(*start, *end)
            steps = ceil(nm / STEP_NM)
            for step in range(1, steps + 1):
                flown_nm += nm / steps
                climbed_ft = flown_nm * CLIMB_FT_PER_NM
                to_descend_ft = max(total_nm - flown_nm, 0) * DESCENT_FT_PER_NM
                altitude_ft = min(
                    self.cruise_ft,
                    self.origin.elevation_ft + climbed_ft,
                    self.destination.elevation_ft + to_descend_ft,
                )
                speed = min(CRUISE_KTS, ROTATE_KTS + min(climbed_ft, to_descend_ft) * KTS_PER_FT)
                self._go(point_at(*start, heading, nm * step / steps), altitude_ft, speed)


@cache
def path_between(origin: Field, destination: Field) -> Path:
    return Path(origin, destination, route_between(origin, destination))


def _runway_for(field: Field, course: float) -> float:
    return field.runway_deg + 180 * (turn_deg(field.runway_deg, course) > 90)
