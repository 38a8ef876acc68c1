"""How many real entries into the busiest FIRs were foreseen 20 minutes before, and how well."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from benchmarks.trajectories.flown import Flown, Leg, is_flying
from flights.forecast.network import Forecast
from flights.forecast.profiles import has_profile, time_at
from flights.geo.areas import Region
from flights.geo.vectors import advance, lat_lon, toward, vectors
from flights.reference import Reference
from flights.reports import Fix
from flights.state import AIRBORNE, Flight
from flights.tracking.plan import destination_of, origin_of
from swim.compat.retired.crossing import entry_shares

BUSIEST = 10
NOTICE, LEEWAY = timedelta(minutes=20), timedelta(minutes=5)
LONGEST_GAP = timedelta(minutes=20)
SAMPLES = 60
MINUTE = timedelta(minutes=1)
METHODS = ("route", "great circle")


class Entry(NamedTuple):
    fir: str
    leg: Leg
    time: datetime


class Entries:
    """The great circle is the first release's method: its share of the way is that of the time."""

    def __init__(self, recordings: Sequence[Flown]) -> None:
        asked = [(flown, *each) for flown in recordings for each in _questions(flown)]
        self.firs = dict(Counter(entry.fir for *_, entry in asked).most_common(BUSIEST))
        self._due: defaultdict[tuple[Flown, datetime], list[Entry]] = defaultdict(list)
        for flown, time, entry in asked:
            if entry.fir in self.firs:
                self._due[flown, time].append(entry)
        # In minutes, for each entry that was foreseen.
        self.errors: dict[str, list[tuple[str, float]]] = {method: [] for method in METHODS}

    def ask(self, flown: Flown, now: datetime, flights: Mapping[Leg, Flight]) -> None:
        for fir, leg, time in self._due[flown, now]:
            area, flight = flown.reference.boundary(fir), flights.get(leg)
            if area is None or flight is None or not has_profile(flight):
                continue
            by_route = [
                each.entry for each in Forecast([flight], flown.reference).passages(Region(area))
            ]
            direct = _by_great_circle(flight, area, flown.reference)
            for method, shares in zip(METHODS, (by_route, direct), strict=True):
                if shares:
                    self.errors[method].append((fir, (time_at(flight, shares[0]) - time) / MINUTE))

    def foreseen(self, method: str) -> float:
        return len(self.errors[method]) / sum(self.firs.values())

    def table(self) -> Iterator[str]:
        yield "Entries foreseen 20 minutes before, and their median and mean error in minutes"
        yield "FIR   entries" + "".join(f"{method:>20}" for method in METHODS)
        for name, count in [*self.firs.items(), ("all", sum(self.firs.values()))]:
            row = f"{name:6}{count:7}"
            for method in METHODS:
                errors = [abs(error) for fir, error in self.errors[method] if name in (fir, "all")]
                row += f"{len(errors) / max(count, 1):8.0%}"
                row += f"{median(errors):6.1f}{fmean(errors):6.1f}" if errors else " " * 12
            yield row


def _questions(flown: Flown) -> Iterator[tuple[datetime, Entry]]:
    """Each entry, with a snapshot about 20 minutes before it that shows the flight outside."""
    for leg, fixes in flown.fixes.items():
        places = [(fix.lat, fix.lon) for fix in fixes.values()]
        firs = [fir for fir, _ in flown.reference.airspaces(places)]
        seen = zip(fixes, fixes.values(), firs, strict=True)
        for (start, before, left), (end, after, fir) in pairwise(seen):
            if fir is None or fir == left or end - start > LONGEST_GAP or not is_flying(after):
                continue
            area = flown.reference.boundary(fir)
            if area is None or not is_flying(before) or _holds(area, before):
                continue
            time = start + (end - start) * _entry_share(area, before, after)
            gap, asked = min((abs(time - NOTICE - each), each) for each in fixes)
            if gap <= LEEWAY and not _holds(area, fixes[asked]):
                yield asked, Entry(fir, leg, time)


def _holds(area: BaseGeometry, fix: Fix) -> bool:
    return bool(shapely.intersects_xy(area, fix.lon, fix.lat))


def _entry_share(area: BaseGeometry, before: Fix, after: Fix) -> float:
    start = vectors([before.lat], [before.lon])
    direction, nm = toward(start, vectors([after.lat], [after.lon]))
    lat, lon = lat_lon(advance(start, direction, np.linspace(0, nm[0], SAMPLES + 1)))
    outside = np.append(~shapely.intersects_xy(area, lon, lat)[:-1], False)
    return (int(outside.argmin()) - 0.5) / SAMPLES


def _by_great_circle(flight: Flight, area: BaseGeometry, reference: Reference) -> list[float]:
    start = flight if flight.phase in AIRBORNE else origin_of(flight, reference)
    end = destination_of(flight, reference)
    if start is None or end is None or start.lat is None or start.lon is None:
        return []
    shares = entry_shares(area, [(start.lat, start.lon, end.lat, end.lon)])
    return [share for share in shares if share is not None]
