"""How far from its forecast position an aircraft is, 10 and 20 minutes on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from benchmarks.trajectories.flown import Flown, Leg, is_flying
from flights.forecast.trajectory import TrajectoryPoint, trajectory_of
from flights.geo.circles import bearing_deg, distance_nm, point_at
from flights.reference import Airport
from flights.reports import Fix
from flights.state import Flight
from flights.tracking.plan import destination_of, origin_of

# Minutes on, and the most that the error may be at the median and at the 90th percentile.
TARGETS_NM = {10: (2, 13), 20: (4, 20)}
LEEWAY = 0.2  # A recording seldom has a snapshot exactly so long after another.
ABOVE_FT = 18_000
CLEAR_NM = 60
METHODS = ("route", "great circle", "present heading")

Point = tuple[float, float]


class Positions:
    def __init__(self) -> None:
        self.errors_nm: defaultdict[int, list[list[float]]] = defaultdict(list)

    def ask(self, flown: Flown, now: datetime, flights: Mapping[Leg, Flight]) -> None:
        horizons = {}
        for minutes in TARGETS_NM:
            wanted = timedelta(minutes=minutes)
            gap, later = min((abs(time - now - wanted), time) for time in flown.times)
            if gap <= wanted * LEEWAY:
                horizons[minutes] = later
        for leg, flight in flights.items() if horizons else ():
            fixes = flown.fixes[leg]
            origin = origin_of(flight, flown.reference)
            destination = destination_of(flight, flown.reference)
            if not (now in fixes and origin and destination):
                continue
            if _is_en_route(fix := fixes[now], origin, destination):
                points = trajectory_of(flight, flown.reference).points
                for minutes, later in horizons.items():
                    if later in fixes and is_flying(real := fixes[later]):
                        forecasts = _forecasts(points, fix, destination, later, later - now)
                        errors = [distance_nm(*each, real.lat, real.lon) for each in forecasts]
                        self.errors_nm[minutes].append(errors)

    def percentiles(self, minutes: int, method: str = "route") -> tuple[float, float]:
        errors = [row[METHODS.index(method)] for row in self.errors_nm[minutes]]
        median, ninetieth = np.percentile(errors, [50, 90])
        return median, ninetieth

    def table(self) -> Iterator[str]:
        yield f"Above FL180 and {CLEAR_NM} nm from both airports: error in nm, median and 90th"
        yield "minutes on  questions" + "".join(f"{name:>17}" for name in (*METHODS, "target"))
        for minutes in sorted(self.errors_nm):
            pairs = [*(self.percentiles(minutes, name) for name in METHODS), TARGETS_NM[minutes]]
            figures = "".join(f"{median:11.1f}{ninetieth:6.1f}" for median, ninetieth in pairs)
            yield f"{minutes:10}  {len(self.errors_nm[minutes]):9}{figures}"


def _is_en_route(fix: Fix, *airports: Airport) -> bool:
    is_clear = all(distance_nm(fix.lat, fix.lon, at.lat, at.lon) > CLEAR_NM for at in airports)
    return is_clear and is_flying(fix) and (fix.altitude_ft or 0) > ABOVE_FT


def _forecasts(
    points: Sequence[TrajectoryPoint], fix: Fix, end: Airport, time: datetime, elapsed: timedelta
) -> list[Point]:
    nm = (fix.groundspeed_kts or 0) * (elapsed / timedelta(hours=1))
    course = bearing_deg(fix.lat, fix.lon, end.lat, end.lon)
    to_go = distance_nm(fix.lat, fix.lon, end.lat, end.lon)
    direct = point_at(fix.lat, fix.lon, course, min(nm, to_go))
    ahead = point_at(fix.lat, fix.lon, course if fix.heading_deg is None else fix.heading_deg, nm)
    return [position_at(points, time) if points else direct, direct, ahead]


def position_at(points: Sequence[TrajectoryPoint], time: datetime) -> Point:
    """As a client would find it: at an even speed between two points."""
    for first, second in pairwise(points):
        if first.time <= time < second.time:
            ends = first.latitude, first.longitude, second.latitude, second.longitude
            share = (time - first.time) / (second.time - first.time)
            return point_at(*ends[:2], bearing_deg(*ends), distance_nm(*ends) * share)
    return points[-1].latitude, points[-1].longitude
