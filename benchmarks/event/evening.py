"""Play an evening through the real cycle. It uses nothing that the first release lacks."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from benchmarks.any_release import manage
from benchmarks.event.pilots import AIRPORT, MINUTE, Pilot, sign_up
from flights.adl import editing
from flights.models import SwimFlight
from flights.reference.current import current_reference
from ingest.cycle import advance
from ingest.models import FeedState
from ingest.parsers.vatsim import Records, parse_snapshot

START = datetime(2027, 1, 16, 23, tzinfo=UTC)  # So that it runs through midnight.
HOUR = timedelta(hours=1)
OVERLOAD = 1.5
LONGEST = timedelta(hours=14)

# What a manager does at some time, given the program's name and that time.
Step = Callable[[str, datetime], object]


class Told(NamedTuple):
    """What the hub says of a flight, by the names of its columns."""

    edct_utc: datetime | None = None
    gs_held: bool = False
    slot_time_utc: datetime | None = None
    slot_status: str | None = None
    delay_minutes: int | None = None
    exempt_reason: str | None = None
    eta_runway_utc: datetime | None = None
    phase: str | None = None


class Moment(NamedTuple):
    time: datetime
    is_managed: bool  # After a manager's step, and not after a cycle.
    told: Mapping[str, Told]
    keeping: frozenset[str]  # Pilots who were keeping the EDCT of the moment before.
    online: frozenset[str]


class Evening(NamedTuple):
    rate: int
    pilots: list[Pilot]
    moments: list[Moment]


def compress(name: str, now: datetime) -> None:
    manage("compress", name, now)


def play(
    count: int,
    length: timedelta,
    seed: int,
    step: timedelta,
    steps: Mapping[datetime, Step],
    **terms: object,
) -> Evening:
    """`count` flights want to land within `length` of START, which is 1.5 times the rate."""
    pilots = sign_up(count, START, length, seed)
    rate = round(count / (length / HOUR) / OVERLOAD)
    now = min(pilot.prefiles_at for pilot in pilots)
    period = {"start_time": START, "end_time": START + length * 2}
    usual = {"type": "GDP", "airport": AIRPORT, "program_rate": rate}
    name = manage("issue", usual | period | terms, now).name
    moments = [Moment(now, True, {}, frozenset(), frozenset())]
    while now < START + LONGEST and not all(pilot.is_done(now) for pilot in pilots):
        now += step
        for pilot in pilots:
            told = moments[-1].told.get(pilot.callsign, Told())
            pilot.act(now, told.edct_utc, told.gs_held)
        _cycle(pilots, now)
        moments.append(_moment(pilots, moments[-1], now, is_managed=False))
        if now in steps:
            steps[now](name, now)
            moments.append(_moment(pilots, moments[-1], now, is_managed=True))
    return Evening(rate, pilots, moments)


def _cycle(pilots: list[Pilot], now: datetime) -> None:
    rows = [row for pilot in pilots if (row := pilot.row(now))]
    listed = {kind: [row for each, row in rows if each == kind] for kind in ("pilots", "prefiles")}
    # The hub takes a snapshot with no pilot for a fault of the feed.
    bystander = {"cid": 1, "callsign": "N1", "latitude": 0.5, "longitude": 0.5, "groundspeed": 0}
    content = Records(now, [*listed["pilots"], bystander], listed["prefiles"]).encode()
    snapshot = parse_snapshot(content, current_reference())
    with editing(now) as adl:
        advance(adl, FeedState.read(), snapshot)


def _moment(pilots: list[Pilot], last: Moment, now: datetime, *, is_managed: bool) -> Moment:
    rows = SwimFlight.objects.order_by("pk").values_list("callsign", *Told._fields)
    keeping = (
        pilot.callsign
        for pilot in pilots
        if (edct := last.told.get(pilot.callsign, Told()).edct_utc)
        and (pilot.off is None or now - pilot.off <= MINUTE * 2)
        and pilot.is_keeping(edct, now)
    )
    online = frozenset(pilot.callsign for pilot in pilots if pilot.is_online)
    told = {callsign: Told(*row) for callsign, *row in rows}
    return Moment(now, is_managed, told, frozenset(keeping), online)


def whole_event(seed: int, step: timedelta) -> Evening:
    """200 flights in four hours. The manager compresses the program once an hour."""
    return play(200, HOUR * 4, seed, step, {START + HOUR * hour: compress for hour in range(6)})
