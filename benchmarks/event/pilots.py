"""The pilots of an event, and how each behaves when told to wait."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cache
from random import Random
from typing import Any

from ingest.demo.paths import Path, State
from ingest.demo.world import AIRLINES, fields
from swim.core.times import format_time

MINUTE = timedelta(minutes=1)
AIRPORT = "KJFK"
ORIGINS = ("KBOS", "KBWI", "KCLE", "KDTW")
ROLL_S = 45  # The demo's paths stop at the end of the runway this long before they lift off.
_direct_path = cache(Path)


class Habit(StrEnum):
    KEEPS = "keeps"
    DISCONNECTS = "disconnects"  # While waiting, and is back in time.
    REFILES = "refiles"
    EARLY = "leaves early"
    LATE = "misses"  # Its first EDCT, and keeps the next.
    NO_SHOW = "never comes"


SHARES = dict(zip(Habit, (70, 7, 5, 6, 6, 6), strict=True))


@dataclass
class Pilot:
    callsign: str
    cid: int
    habit: Habit
    path: Path
    filed: datetime  # Off-block
    prefiles_at: datetime
    connects_at: datetime
    taxi: timedelta
    error: timedelta  # How early or late it is, or by how much it refiles.
    edct: datetime | None = None
    first_edct: datetime | None = None
    refiled_at: datetime | None = None
    is_online: bool = False
    out: datetime | None = None
    off: datetime | None = None

    @property
    def on(self) -> datetime | None:
        return self.off and self.off + timedelta(seconds=round(self.path.on_s - self.path.off_s))

    @property
    def delay_minutes(self) -> float:
        """Against the time that it last filed."""
        return max(((self.off or self.filed) - self.filed - self.taxi) / MINUTE, 0)

    def is_done(self, now: datetime) -> bool:
        if self.habit is Habit.NO_SHOW:
            return now > self.prefiles_at + MINUTE * 150  # The network has dropped its plan.
        return self.on is not None and now > self.on + MINUTE * 3

    def is_keeping(self, edct: datetime, now: datetime) -> bool:
        """Whether it means to meet this EDCT, and is still in time to."""
        has_refiled = self.refiled_at == now and self.filed > edct
        is_in_time = (self.off or now) <= edct + MINUTE * (15 if self.out else 5)
        return is_in_time and not has_refiled and not self._means_to_break(edct)

    def act(self, now: datetime, edct: datetime | None, is_held: bool) -> None:
        """On what the hub last said."""
        if self.off or self.habit is Habit.NO_SHOW or now < self.connects_at:
            return
        self.edct, self.first_edct = edct, self.first_edct or edct
        if self.habit is Habit.REFILES and not self.refiled_at and now >= self.filed - MINUTE * 10:
            self.filed, self.refiled_at = self.filed + self.error * 2, now
            return
        leaves = self._takeoff()
        is_settled = now > self.connects_at + MINUTE * 3
        is_away = self.habit is Habit.DISCONNECTS and is_settled and edct is not None
        self.is_online = bool(self.out) or not (is_away and leaves - now > self.taxi + MINUTE * 8)
        if is_held and self.habit is not Habit.EARLY:
            return
        if self.out is None and is_settled and now >= leaves - self.taxi:
            self.out = now
        elif self.out and now >= max(self.out + self.taxi, leaves):
            self.off = now

    def row(self, now: datetime) -> tuple[str, dict[str, Any]] | None:
        """Its entry in the feed, and whether that is among the pilots or the prefiles."""
        if now < self.prefiles_at or self.is_done(now):
            return None
        row = {"cid": self.cid, "callsign": self.callsign, "flight_plan": self._plan()}
        row["last_updated"] = format_time(now)
        if not self.is_online:
            is_prefiled = self.habit is Habit.NO_SHOW or now < self.connects_at
            return ("prefiles", row) if is_prefiled else None
        state = self._state(now)
        return "pilots", row | {
            "latitude": state.lat,
            "longitude": state.lon,
            "altitude": round(state.altitude_ft),
            "groundspeed": round(state.speed_kts),
            "heading": round(state.heading_deg),
            "logon_time": format_time(self.connects_at),
        }

    def _means_to_break(self, edct: datetime) -> bool:
        is_late = self.habit is Habit.LATE and edct == self.first_edct
        return is_late or self.habit in (Habit.EARLY, Habit.NO_SHOW)

    def _takeoff(self) -> datetime:
        if self.edct is None:
            return self.filed + self.taxi
        if self.habit is Habit.EARLY:
            return min(self.edct, max(self.edct - self.error, self.filed + self.taxi))
        if self._means_to_break(self.edct):
            return self.edct + self.taxi + self.error
        return self.edct

    def _state(self, now: datetime) -> State:
        """It taxis to the runway, and waits there."""
        if self.off:
            return self.path.at(self.path.off_s + (now - self.off).total_seconds())
        if self.out is None:
            return self.path.at(0)
        lined_up_s = self.path.off_s - ROLL_S
        pace = max(lined_up_s / self.taxi.total_seconds(), 1)
        seconds = (now - self.out).total_seconds() * pace
        state = self.path.at(min(seconds, lined_up_s))
        return state._replace(speed_kts=0) if seconds >= lined_up_s else state

    def _plan(self) -> dict[str, str]:
        hours, minutes = divmod(round((self.path.on_s - self.path.off_s) / 60), 60)
        return {
            "flight_rules": "I",
            "aircraft": "B738/M-SDE3FGHIRWY/LB1",
            "aircraft_short": "B738",
            "departure": self.path.origin.icao,
            "arrival": AIRPORT,
            "cruise_tas": "450",
            "altitude": str(self.path.cruise_ft),
            "deptime": f"{self.filed:%H%M}".replace("0000", "2400"),
            "enroute_time": f"{hours:02}{minutes:02}",
            "route": "DCT",
        }


def sign_up(count: int, first_landing: datetime, length: timedelta, seed: int) -> list[Pilot]:
    """Pilots whose landings, were there no control, fall anywhere in this time."""
    random, airports = Random(seed), fields()
    # Every habit has its share, however few the pilots.
    habits = [each for each, share in SHARES.items() for _ in range(-(-share * count // 100))]
    habits = random.sample(habits[-count:], count)
    pilots = []
    for number, habit in enumerate(habits):
        path = _direct_path(airports[random.choice(ORIGINS)], airports[AIRPORT])
        lands = first_landing + length * random.random()
        leaves = lands - timedelta(seconds=path.on_s - path.off_s)
        filed = (leaves - MINUTE * 12).replace(second=0, microsecond=0)
        connects_at = filed - MINUTE * random.randint(20, 45)
        prefiles = habit is Habit.NO_SHOW or random.random() < 0.3
        pilots.append(
            Pilot(
                f"{random.choice(list(AIRLINES))}{number + 1}",
                1_000_000 + number,
                habit,
                path,
                filed,
                connects_at - MINUTE * random.randint(10, 45) * prefiles,
                connects_at,
                taxi=MINUTE * random.randint(3, 20),
                error=MINUTE * random.randint(10, 25),
            )
        )
    return pilots
