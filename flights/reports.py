"""The one shape in which every source speaks to the hub, and the hub's answer."""

from collections.abc import Mapping
from datetime import datetime
from enum import Enum, auto
from typing import Any, NamedTuple

import msgspec

from flights.state import Flight


class Kind(Enum):
    """How a report finds its leg, and whether it may start one."""

    PILOT = auto()  # Connected, in the feed.
    PREFILE = auto()  # Filed, in the feed, and not connected.
    FLIGHT = auto()  # A pushed flight: finds its leg or starts one.
    SCHEDULE = auto()  # A planned leg: finds it or files one.
    MESSAGE = auto()  # Finds its leg by its own time, completed legs included.
    LIVE = auto()  # Goes to the callsign's active flight alone.


FEED_KINDS = frozenset({Kind.PILOT, Kind.PREFILE})
UPDATE_KINDS = frozenset({Kind.MESSAGE, Kind.LIVE})


class Fix(msgspec.Struct, frozen=True, gc=False):
    time: datetime
    lat: float
    lon: float
    altitude_ft: int | None = None
    groundspeed_kts: int | None = None
    heading_deg: int | None = None
    vertical_rate_fpm: int | None = None


class Report(msgspec.Struct, frozen=True, gc=False):
    source: str
    kind: Kind
    time: datetime
    callsign: str
    # By `Flight` attribute. What a source leaves out stays as it is.
    values: Mapping[str, Any] = {}
    fix: Fix | None = None
    # For an update: what its flight must match, where the source says so.
    gufi: str | None = None
    departure: str | None = None
    destination: str | None = None
    is_dated: bool = True  # False if `time` is only when we received it.


class Status(Enum):
    CREATED = auto()
    UPDATED = auto()  # Accepted, though perhaps nothing was new.
    REJECTED = auto()  # All that it said was outranked, stale or not the source's to say.
    NOT_FOUND = auto()
    FAILED = auto()  # The hub's own fault, which it has logged.


class Refusal(NamedTuple):
    field: str
    reason: str


class Outcome(msgspec.Struct, frozen=True, gc=False):
    status: Status
    flight: Flight | None = None
    refusals: tuple[Refusal, ...] = ()
