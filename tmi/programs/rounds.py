"""One round of allocation: which flights each program is run on, and the forecasts for that."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from flights.adl import Adl
from flights.cdm.targets import Readiness
from flights.forecast.network import Forecast
from flights.models.swim import ACTIVE, SwimFlight
from swim.core import bulk
from tmi.models.programs import Program
from tmi.programs.allocating import allocate_all, allocate_some, rationing_of, with_ready_moved_up
from tmi.slots.allocation import Allocation


class Round:
    """`whole` programs are run on all their flights, and the others only on those concerned.

    Those are `uids`, and the flights of the whole ones. `touched` are all whose control may change.
    """

    def __init__(
        self, adl: Adl, others: Sequence[Program], whole: Sequence[Program], uids: Collection[int]
    ) -> None:
        self._adl, self._others, self._whole = adl, others, set(whole)
        self._forecast = forecast_for(adl, whole)
        self.touched = {*uids, *(uid for program in whole for uid in program.allocation.uids)}
        self._uids = frozenset(self.touched)

    def allocate(self, program: Program, *, afresh: bool) -> Allocation:
        before, now = program.allocation, self._adl.now
        if not program.is_active:
            # An ended program keeps its last slots, as its record.
            return Allocation() if program.is_live else before
        if program in self._whole:
            after = allocate_all(program, self._forecast, now, self._others, afresh=afresh)
            self.touched |= after.uids
            return after
        some = self._forecast_of(self.touched) if program.is_ground_stop else self._concerned
        after = self._for_some(program, some) or allocate_all(
            program, forecast_for(self._adl, [program]), now, self._others
        )
        if after is not before:
            self.touched |= after.changed_since(before)
        return after

    def _for_some(self, program: Program, some: Forecast) -> Allocation | None:
        before, now = program.allocation, self._adl.now
        after = allocate_some(program, some, now, self._others)
        if after is None or after is before or program.is_ground_stop:
            return after
        # The stored rows do not yet say what this write has made of its own flights.
        own = (uid for uid, flight in some.flights.items() if flight.readiness_state)
        ready = self._forecast_of({*_ready_in(after), *own})
        claims, rules = rationing_of(program, ready, now, self._others)
        return with_ready_moved_up(after, claims, rules, ready.flights)

    @cached_property
    def _concerned(self) -> Forecast:
        return self._forecast_of(self._uids)

    def _forecast_of(self, uids: Collection[int]) -> Forecast:
        return Forecast(self._adl.get(uids), self._adl.reference, self._adl.set_aside)


def forecast_for(adl: Adl, programs: Sequence[Program]) -> Forecast:
    """Of the flights that these programs hold, or may claim."""
    if not programs:
        return Forecast((), adl.reference)
    held = {uid for program in programs for uid in program.allocation.uids}
    adl.get(held.union(uids_concerned(programs)))
    flights = list(adl.flights.values())
    if all(program.airport for program in programs):
        codes = {code for program in programs for code in program.destinations}
        flights = [
            each for each in flights if each.fp_dest_icao in codes or each.flight_uid in held
        ]
    return Forecast(flights, adl.reference, adl.set_aside)


def uids_concerned(programs: Iterable[Program]) -> list[int]:
    """The stored flights that these programs may claim."""
    destinations = [program.destinations for program in programs]
    flights = SwimFlight.objects.filter(ACTIVE).order_by()
    if all(destinations):
        flights = flights.filter(fp_dest_icao__in=set().union(*destinations))
    return list(bulk.columns_of(flights.values_list("flight_uid"))[0])


def _ready_in(allocation: Allocation) -> list[int]:
    """The flights that have said READY, and so take any earlier slot that comes free."""
    waiting = [slot.flight_uid for slot in allocation.slots if slot.is_waiting]
    ready = SwimFlight.objects.filter(pk__in=waiting, readiness_state=Readiness.READY)
    return list(ready.order_by().values_list("flight_uid", flat=True))
