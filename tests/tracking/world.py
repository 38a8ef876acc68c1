"""A hub with no database, and a pilot to fly in it."""

from datetime import UTC, datetime, timedelta
from math import ceil

import msgspec

from flights.geo.circles import bearing_deg, distance_nm, point_at
from flights.reports import FEED_KINDS, Fix, Kind, Report
from flights.state import Flight
from flights.tracking.legs import RECENT
from flights.traffic import Traffic
from swim.core.sources import FEED

NOON = datetime(2025, 3, 1, 12, tzinfo=UTC)
PLAN = {
    "fp_dept_icao": "EGLL",
    "fp_dest_icao": "EHAM",
    "aircraft_type": "A320",
    "fp_altitude_ft": 24_000,
    "fp_tas_kts": 420,
}


def minutes(count):
    return timedelta(minutes=count)


def oooi(flight):
    return flight.out_utc, flight.off_utc, flight.on_utc, flight.in_utc


def stored(flights):
    return msgspec.json.decode(msgspec.json.encode(flights), type=list[Flight])


class Hub:
    """With `restarts`, each write starts from stored flights, and loads what the store would."""

    def __init__(self, reference, now=NOON, restarts=False):
        self.reference, self.now, self.restarts = reference, now, restarts
        self.by_uid = {}
        self.points = []
        self.heard = []

    @property
    def flights(self):
        return [self.by_uid[uid] for uid in sorted(self.by_uid)]

    @property
    def only(self):
        [flight] = self.flights
        return flight

    def write(self, reports, snapshot_time=None):
        self.heard.append((self.now, reports, snapshot_time))
        traffic = Traffic(self.reference, self.now, max(self.by_uid, default=0))
        for flight in stored(self._needed(reports)) if self.restarts else self.flights:
            traffic.add(flight)
        outcomes = traffic.apply(reports)
        if snapshot_time or not reports:
            traffic.age(snapshot_time)
        self.by_uid |= traffic.flights
        self.points += traffic.track_points
        return outcomes

    def snapshot(self, *reports):
        return self.write(reports, self.now)

    def wait(self, count, *, feed=True):
        """Let minutes pass, with snapshots that list none of our flights, or with none at all."""
        steps = min(ceil(count), 12)
        for _ in range(steps):
            self.now += timedelta(seconds=round(count * 60 / steps))
            self.write([], self.now if feed else None)

    def report(self, kind, source="vatcscc", *, at=None, fix=None, callsign="BAW1", **values):
        match = {name: values.pop(name, None) for name in ("gufi", "departure", "destination")}
        return Report(source, kind, at or self.now, callsign, values, fix, **match)

    def push(self, *arguments, **values):
        return self.write([self.report(*arguments, **values)])[0]

    def prefile(self, cid=1, **plan):
        return self.report(Kind.PREFILE, FEED, cid=cid, **PLAN | plan)

    def _needed(self, reports):
        connected = {(leg.callsign, leg.cid) for leg in self.flights if leg.is_connected}
        may_return = {
            report.callsign
            for report in reports
            if report.kind is not Kind.LIVE
            and not (
                report.kind in FEED_KINDS
                and (report.callsign, report.values.get("cid")) in connected
            )
        }
        return [
            leg
            for leg in self.flights
            if leg.is_active
            or (leg.callsign in may_return and leg.retired_utc >= self.now - RECENT)
        ]


class Pilot:
    """Takes off and lands eastwards, and reports every `step` seconds."""

    def __init__(self, hub, step=15, source=FEED, **plan):
        self.hub, self.step, self.source = hub, step, source
        self.callsign, self.cid, self.plan = "BAW1", 1, PLAN | plan
        self.logon, self.phases, self.flight = hub.now, [], None
        self.cruise_kts, self.final_kts = (420, 140) if "aircraft_type" not in plan else (110, 65)
        self.place(self.plan["fp_dept_icao"])

    def place(self, icao, elevation=None):
        """Appear on a stand, without moving there."""
        self.use(icao, elevation)
        self.at, self.altitude, self.speed, self.heading = self.stand, self.ground, 0, 180
        return self

    def use(self, icao, elevation=None):
        airport = self.hub.reference.airport(icao)
        self.field = (airport.lat, airport.lon)
        self.ground = airport.elevation_ft if elevation is None else elevation
        self.stand = point_at(*self.field, 0, 0.4)

    def along(self, nm):
        return point_at(*self.field, 90, nm)

    def report(self):
        fix = Fix(self.hub.now, *self.at, round(self.altitude), self.speed, round(self.heading))
        if self.source != FEED:
            return Report(self.source, Kind.FLIGHT, self.hub.now, self.callsign, self.plan, fix)
        values = {"cid": self.cid, "logon_time_utc": self.logon, **self.plan}
        return Report(FEED, Kind.PILOT, self.hub.now, self.callsign, values, fix)

    def send(self, *others):
        self.hub.now += timedelta(seconds=self.step)
        snapshot_time = self.hub.now if self.source == FEED else None
        self.flight = self.hub.write([self.report(), *others], snapshot_time)[0].flight
        if self.phases[-1:] != [self.flight.phase]:
            self.phases.append(self.flight.phase)
        return self.flight

    def freeze(self, count):
        for _ in range(ceil(count * 60 / self.step)):
            self.send()
        return self.flight

    def stop(self, count):
        self.speed = 0
        return self.freeze(count)

    def drop(self, count):
        self.hub.wait(count)
        self.logon = self.hub.now

    def go(self, target, speed, altitude=None, rate=1):
        """Move in a straight line, changing speed and altitude evenly."""
        altitude = self.altitude if altitude is None else altitude
        first = self.speed if self.speed > 40 else speed
        hours = distance_nm(*self.at, *target) / ((first + speed) / 2 * rate)
        steps = max(round(hours * 3600 / self.step), 1)
        speeds = [first + (speed - first) * (index + 1) / steps for index in range(steps)]
        for index, now in enumerate(speeds):
            self.heading = bearing_deg(*self.at, *target)
            left = distance_nm(*self.at, *target)
            self.at = point_at(*self.at, self.heading, left * now / sum(speeds[index:]))
            self.altitude += (altitude - self.altitude) / (steps - index)
            self.speed = round(now)
            self.send()
        return self.flight

    def taxi_out(self):
        self.stop(1)
        return self.go(self.along(-0.8), 15)

    def take_off(self):
        self.go(self.along(0), self.final_kts)
        self.lifted = self.hub.now
        return self.go(self.along(4), round(self.final_kts * 1.4), self.ground + 2000)

    def depart(self):
        self.taxi_out()
        return self.take_off()

    def cruise(self, share=0.5, rate=1):
        """Climb, then fly a share of the way that is left to the destination."""
        end = self.hub.reference.airport(self.plan["fp_dest_icao"])
        for part, pace in ((0.3, 1), (share - 0.3, rate)):
            course = bearing_deg(*self.at, end.lat, end.lon)
            nm = distance_nm(*self.at, end.lat, end.lon) * part
            self.go(
                point_at(*self.at, course, nm), self.cruise_kts, self.plan["fp_altitude_ft"], pace
            )
        return self.flight

    def approach(self, icao=None, elevation=None):
        self.use(icao or self.plan["fp_dest_icao"], elevation)
        self.go(self.along(-8.5), round(self.final_kts * 1.3), self.ground + 2500)
        return self.go(self.along(-1.5), self.final_kts, self.ground + 300)

    def touch(self):
        self.go(self.along(-0.6), self.final_kts, self.ground)
        self.touched = self.hub.now

    def land(self):
        self.touch()
        return self.go(self.along(0.1), 20)

    def park(self, count=5):
        self.go(self.stand, 12)
        self.stopped = self.hub.now + timedelta(seconds=self.step)
        return self.stop(count)

    def fly_to_landing(self):
        self.depart()
        self.cruise()
        self.approach()
        return self.land()

    def fly(self):
        self.fly_to_landing()
        return self.park()
