"""Generated traffic, as VATSIM snapshots. Each aircraft shuttles between two airports for ever."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random
from typing import Any, NamedTuple

from ingest.demo.controllers import on_duty
from ingest.demo.paths import CRUISE_KTS, Path, path_between
from ingest.demo.world import AIRCRAFT, AIRLINES, fields
from ingest.parsers.vatsim import Records
from swim.core.times import format_time, utc_now

GDP_AIRPORT = "KJFK"
GROUND_STOP_AIRPORT = "KORD"
DEMO_FLIGHTS = 300
REMARK = "RMK/GENERATED DEMO TRAFFIC, NOT A REAL FLIGHT"
FIRST_CID = 100_000  # Members' numbers start at 800000.
PARKED_S = 300
PREFILE_S = 1200

# What each of 20 aircraft in turn is doing at the start. The rest are anywhere on their way.
GROUP = 20
TAKING_OFF, LANDING = 0, 1
WAITING_FOR = {2: GDP_AIRPORT, 3: GDP_AIRPORT, 4: GDP_AIRPORT, 5: GROUND_STOP_AIRPORT}


class Shuttle(NamedTuple):
    number: int
    aircraft: str
    paths: tuple[Path, Path]
    gate_s: int  # From logging on to off-block.
    leg_s: int  # From one leg's logon to the next's.
    first_logon_s: int  # After the fleet's start, so never positive.


@dataclass
class Waits:
    """How far a shuttle has fallen behind its timetable by waiting for its controls."""

    total_s: float = 0
    leg: int = 0
    before_leg_s: float = 0
    clock_s: float | None = None  # Since its first logon, without the waits.


# The time before which each callsign must not take off.
Releases = Mapping[str, datetime]


class Fleet:
    """`count` pilots at any time, and a few prefiles. The same arguments give the same bytes."""

    def __init__(self, count: int, start: datetime, seed: int = 0) -> None:
        random = Random(seed)
        self.start = start
        self._shuttles = [_shuttle(number, random) for number in range(count)]
        self._waits = [Waits() for _ in range(count)]

    def snapshot(self, at: datetime, releases: Releases | None = None) -> bytes:
        """Pilots wait for their `releases`. From then on, the fleet depends on earlier calls."""
        elapsed_s, stamp = (at - self.start).total_seconds(), format_time(at)
        pilots, prefiles = [], []
        for shuttle in self._shuttles:
            legs, online_s = divmod(self._clock(shuttle, elapsed_s, releases), shuttle.leg_s)
            leg = int(legs)
            state = shuttle.paths[leg % 2].at(online_s - shuttle.gate_s)
            pilots.append(
                {
                    **self._filing(shuttle, leg),
                    "latitude": round(state.lat, 5),
                    "longitude": round(state.lon, 5),
                    "altitude": round(state.altitude_ft),
                    "groundspeed": round(state.speed_kts),
                    "heading": round(state.heading_deg),
                    "transponder": f"{0o2001 + shuttle.number % 0o4000:o}",
                    "logon_time": format_time(self._logon(shuttle, leg)),
                    "last_updated": stamp,
                }
            )
            if shuttle.number % 3 == 0 and shuttle.leg_s - online_s < PREFILE_S:
                prefiles.append({**self._filing(shuttle, leg + 1), "last_updated": stamp})
        return Records(at, pilots, prefiles, *on_duty(self.start, at)).encode()

    def _clock(self, shuttle: Shuttle, elapsed_s: float, releases: Releases | None) -> float:
        """It stops at the gate, or else at the runway, until it is time to go."""
        waits = self._waits[shuttle.number]
        clock_s = elapsed_s - shuttle.first_logon_s - waits.total_s
        last_s = clock_s if waits.clock_s is None else waits.clock_s
        leg = int(last_s // shuttle.leg_s)
        if releases and (release := releases.get(_callsign(shuttle, leg))):
            path, out_s = shuttle.paths[leg % 2], leg * shuttle.leg_s + shuttle.gate_s
            to_release_s = (release - self.start).total_seconds() - elapsed_s
            stops = (stop_s for stop_s in (out_s, out_s + path.lined_up_s) if stop_s >= last_s)
            held_s = max(next(stops, clock_s), out_s + path.off_s - to_release_s)
            waits.total_s += max(clock_s - held_s, 0)
            clock_s = min(clock_s, held_s)
        if (leg := int(clock_s // shuttle.leg_s)) != waits.leg:
            waits.leg, waits.before_leg_s = leg, waits.total_s
        waits.clock_s = clock_s
        return clock_s

    def _logon(self, shuttle: Shuttle, leg: int) -> datetime:
        waits = self._waits[shuttle.number]
        waited_s = round(waits.before_leg_s if leg == waits.leg else waits.total_s)
        return self.start + timedelta(
            seconds=shuttle.first_logon_s + leg * shuttle.leg_s + waited_s
        )

    def _filing(self, shuttle: Shuttle, leg: int) -> dict[str, Any]:
        path = shuttle.paths[leg % 2]
        off_block = self._logon(shuttle, leg) + timedelta(seconds=shuttle.gate_s)
        hours, minutes = divmod(round((path.on_s - path.off_s) / 60), 60)
        designator = shuttle.aircraft.partition("/")[0]
        return {
            "cid": FIRST_CID + shuttle.number,
            "callsign": _callsign(shuttle, leg),
            "flight_plan": {
                "flight_rules": "I",
                "aircraft": f"{shuttle.aircraft}-SDE3FGHIRWY/LB1",
                "aircraft_faa": f"{designator}/L",
                "aircraft_short": designator,
                "departure": path.origin.icao,
                "arrival": path.destination.icao,
                "alternate": "",
                "cruise_tas": str(CRUISE_KTS),
                "altitude": str(path.cruise_ft),
                "deptime": f"{off_block:%H%M}".replace("0000", "2400"),  # 0000 means "not set".
                "enroute_time": f"{hours:02}{minutes:02}",
                "remarks": f"DOF/{off_block:%y%m%d} {REMARK}",
                "route": path.route,
            },
        }


def _callsign(shuttle: Shuttle, leg: int) -> str:
    series, airline = divmod(shuttle.number, len(AIRLINES))
    return f"{list(AIRLINES)[airline]}{100 + 2 * series + leg % 2}"


def _shuttle(number: int, random: Random) -> Shuttle:
    role, airports = number % GROUP, fields()
    destination = airports[WAITING_FOR.get(role) or random.choice(list(airports))]
    origin = random.choice([field for field in airports.values() if field is not destination])
    paths = path_between(origin, destination), path_between(destination, origin)
    gate_s = random.randrange(900, 4500) if role in WAITING_FOR else random.randrange(600, 1500)
    leg_s = int(gate_s + max(path.in_s for path in paths) + PARKED_S)
    if role in WAITING_FOR:
        online_s = random.uniform(0, 300)
    elif role == TAKING_OFF:
        online_s = gate_s + paths[0].off_s - random.uniform(60, 360)
    elif role == LANDING:
        online_s = gate_s + paths[0].on_s - random.uniform(45, 240)
    else:
        online_s = random.uniform(0, leg_s)
    return Shuttle(number, random.choice(AIRCRAFT), paths, gate_s, leg_s, -int(online_s))


def demo_source(releases: Callable[[], Releases] = dict) -> Callable[[], bytes]:
    """The demo's feed from now on. Its pilots ask for their `releases` before each snapshot."""
    fleet = Fleet(DEMO_FLIGHTS, utc_now())
    return lambda: fleet.snapshot(utc_now(), releases())
