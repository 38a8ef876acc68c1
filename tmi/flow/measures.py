"""A flow measure as its provider states it. No Django here."""

from datetime import datetime
from enum import StrEnum

import msgspec


class MeasureType(StrEnum):
    MDI = "MDI"
    ADI = "ADI"
    RATE = "RATE"
    MIT = "MIT"
    REROUTE = "REROUTE"
    GS = "GS"
    OTHER = "OTHER"


class MeasureStatus(StrEnum):
    NOTIFIED = "NOTIFIED"
    ACTIVE = "ACTIVE"
    EXPIRED = "EXPIRED"
    WITHDRAWN = "WITHDRAWN"


class Test(StrEnum):
    """What a filter looks at, by ECFMP's name for it."""

    ADEP = "ADEP"
    ADES = "ADES"
    WAYPOINT = "waypoint"
    LEVEL_ABOVE = "level_above"
    LEVEL_BELOW = "level_below"
    LEVEL = "level"
    IN_EVENT = "member_event"
    NOT_IN_EVENT = "member_not_event"
    RANGE = "range_to_destination"


class Filter(msgspec.Struct, frozen=True):
    """Any one of its values satisfies it. One whose `test` we do not know has none."""

    test: str
    codes: tuple[str, ...] = ()
    numbers: tuple[int, ...] = ()


class Measure(msgspec.Struct, frozen=True):
    external_id: str
    ident: str
    type: str
    provider_type: str
    start: datetime
    end: datetime
    element: str | None = None
    value: int | float | None = None
    unit: str | None = None
    reason: str = ""
    filters: tuple[Filter, ...] = ()
    routes: tuple[str, ...] = ()
    firs: tuple[str, ...] = ()
    withdrawn_at: datetime | None = None

    def status(self, now: datetime) -> MeasureStatus:
        if self.withdrawn_at:
            return MeasureStatus.WITHDRAWN
        if now >= self.end:
            return MeasureStatus.EXPIRED
        return MeasureStatus.ACTIVE if now >= self.start else MeasureStatus.NOTIFIED

    def codes(self, test: Test) -> list[str]:
        found = (code for each in self.filters if each.test == test for code in each.codes)
        return list(dict.fromkeys(found))

    def numbers(self, *tests: Test) -> list[int]:
        found = (number for each in self.filters if each.test in tests for number in each.numbers)
        return list(dict.fromkeys(found))


class Ending(msgspec.Struct, frozen=True):
    """Word that a measure is withdrawn, or else has expired early."""

    external_id: str
    time: datetime
    is_withdrawal: bool = True
    reason: str | None = None

    def applied_to(self, measure: Measure) -> Measure:
        measure = msgspec.structs.replace(measure, reason=self.reason or measure.reason)
        if self.is_withdrawal:
            return msgspec.structs.replace(measure, withdrawn_at=measure.withdrawn_at or self.time)
        return msgspec.structs.replace(measure, end=min(measure.end, self.time))
