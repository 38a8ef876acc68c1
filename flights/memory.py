"""What the tracker carries from one fix to the next."""

from datetime import UTC, datetime
from enum import IntEnum, StrEnum
from functools import lru_cache

import msgspec


class Stage(IntEnum):
    """Where the positions put the aircraft. A pushed time or phase never changes this."""

    UNSEEN = 0
    OUTBOUND = 1
    ALOFT = 2
    INBOUND = 3


class Zone(StrEnum):
    PARKING = "PARKING"
    TAXIWAY = "TAXIWAY"
    HOLD = "HOLD"
    RUNWAY = "RUNWAY"


class Memory(msgspec.Struct, omit_defaults=True, gc=False):
    """Stored as JSON beside the position. Every attribute is immutable and has a default.

    Names that end in `_at` are Unix seconds.
    """

    stage: Stage = Stage.UNSEEN
    piloted: bool = False  # The feed has listed it as connected.
    restarted: bool = False  # It was moved to the ground without flying there.
    cancelled: bool = False  # A push ended it, so a late message does not bring it back.
    is_helicopter: bool = False
    edition: int = 0  # Of the rules that described its plan.
    runway: str | None = None  # The runway that it last lined up with.

    # On the ground
    field: str | None = None  # The airport that it is at. In the air, the one that it left.
    ground_ft: int | None = None  # Its altitude when it last stood or taxied.
    spot: tuple[float, float] | None = None  # Where it last stood, or came to rest.
    stopped_at: int | None = None
    taxiing_in: bool = False  # It was filed on the way to the stand: that taxi is not its own.
    moved_at: int | None = None  # When it left its stand, until taxiing confirms that.
    lifted_at: int | None = None  # When it left the ground, until height confirms that.
    slewed_at: int | None = None  # When it was lifted off the ground without a take-off run.
    turned_at: int | None = None  # When it began its turnaround, if it flew in on this connection.

    # From the recent traffic at its airports
    taxi_share: float | None = None  # Taxi times there, over a timetable's allowance for them.
    landing_deg: int | None = None  # The direction in which its destination is landing.

    # In the air
    flown_nm: float = 0.0
    joined: tuple[float, float] | None = None  # Where it was first seen, if already flying.
    next_filed: bool = False  # The feed already shows the plan of the leg after this one.
    top_kts: int = 0
    pace: float = 1.0  # Ground covered over ground speed reported: the simulation rate.
    sample: tuple[int, int] | None = None  # The time and altitude that a rate is measured from.
    level: tuple[int, int] | None = None  # Since when it has held which altitude.
    extreme_ft: int | None = None  # The highest of this phase, or the lowest of a descent.
    step_ft: int | None = None  # Its altitude after the last clear change of altitude,
    above: tuple[int, int] | None = None  # and the time and altitude before that change.
    sunk_ft: int = 0  # The height lost since it last climbed or held its level for long.
    settled_at: int | None = None  # Since when it has been both slow and level.
    # The last place that it flew to, if it has since been moved: time, lat and lon.
    left_off: tuple[int, float, float] | None = None
    jumped_at: int | None = None

    # The thinned track
    kept: tuple[int, float, float, int | None] | None = None  # Time, lat, lon and altitude.
    course: float | None = None
    slope_fpm: int | None = None


@lru_cache(maxsize=256)  # The times of one snapshot are few.
def seconds(moment: datetime) -> int:
    return int(moment.timestamp())


def moment(at: float) -> datetime:
    return datetime.fromtimestamp(round(at), UTC)
