"""Pilots in the feed at Washington, bound for New York, and a clock that a test moves."""

from flights.adl import editing
from flights.reference.current import current_reference
from ingest.cycle import advance
from ingest.models import FeedState
from ingest.parsers.vatsim import parse_snapshot
from swim.core.times import format_time, utc_now
from tests.support.snapshots import pilot, plan, prefile, snapshot
from tests.tmi import as_manager
from tests.tmi.traffic import MINUTE, gdp, stored
from tmi.models import Program

GATE = {"latitude": 38.8521, "longitude": -77.0420, "altitude": 15, "groundspeed": 0}
TAXIWAY = GATE | {"latitude": 38.8480, "longitude": -77.0385, "groundspeed": 15}
CLIMBING = {"latitude": 38.88, "longitude": -77.0, "altitude": 2500, "groundspeed": 220}


class Ramp:
    """`places` and `plans` are by callsign. One with no place is a prefile."""

    def __init__(self, *callsigns, **terms):
        self.start = self.now = utc_now().replace(second=0)
        self.places, self.plans = {}, {}
        for callsign in callsigns:
            self.file(callsign)
        self.wait()
        self.terms = gdp(self.start, program_rate=4, end_time=self.start + 300 * MINUTE) | terms

    def file(self, callsign, minutes=0, place=GATE, **changes):
        deptime = f"{self.start + minutes * MINUTE:%H%M}".replace("0000", "2400")
        filed = {
            "deptime": deptime,
            "enroute_time": "0045",
            "route": "SWANN3 SWANN V268 CAMRN",
        } | changes
        self.plans[callsign], self.places[callsign] = plan("KDCA", "KJFK", **filed), place

    def leave(self, callsign):
        del self.places[callsign]

    def issue(self, **terms):
        self.name = as_manager.issue(self.terms | terms, "test", self.now).name
        return self.name

    def wait(self, minutes=1):
        self.until(self.now + minutes * MINUTE)

    def until(self, time):
        assert time > self.now
        self.now, logon = time, {"logon_time": format_time(self.start - 60 * MINUTE)}
        pilots, prefiles = [pilot("N1", flight_plan=None)], []
        for callsign, place in self.places.items():
            filed = {"flight_plan": self.plans[callsign]}
            if place:
                pilots.append(pilot(callsign, place, **filed, **logon))
            else:
                prefiles.append(prefile(callsign, **filed))
        parsed = parse_snapshot(snapshot(pilots, prefiles, time), current_reference())
        with editing(time) as adl:
            advance(adl, FeedState.read(), parsed)

    def taxi(self, callsign):
        for latitude in (38.8500, TAXIWAY["latitude"]):
            self.places[callsign] = TAXIWAY | {"latitude": latitude}
            self.wait(0.5)
        assert stored(callsign).phase == "DEPARTING"

    def take_off(self, callsign):
        self.places[callsign] = CLIMBING
        self.wait()
        assert stored(callsign).off_utc

    @property
    def program(self):
        return Program.objects.get(name=self.name)


def edcts(*callsigns):
    return [stored(callsign).edct_utc for callsign in callsigns]
