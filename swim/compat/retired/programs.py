"""Use `tmi.programs.actions` within `tmi.settle.settling()`, and `tmi.programs.allocating`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from flights.adl import Adl
from flights.forecast.network import Forecast
from flights.geo.areas import Region, polygon_area
from flights.reference import Reference
from flights.state import Flight
from tmi.models import Program
from tmi.programs import actions, flight_actions
from tmi.programs.actions import Terms
from tmi.programs.allocating import Flights, allocate_all, rationing_of
from tmi.programs.claims import find_claims
from tmi.programs.engine import reallocate
from tmi.scope.meeting import Shares, meeting_fix, meeting_region
from tmi.settle import settling
from tmi.slots.allocation import Allocation, Claim, Rules


def issue(terms: Terms, actor: str, now: datetime | None = None) -> Program:
    with settling(now) as adl:
        return actions.issue(adl, terms, actor)


def revise(name: str, terms: Terms, actor: str, now: datetime | None = None) -> Program:
    with settling(now) as adl:
        return actions.revise(adl, name, terms, actor)


def compress(name: str, actor: str, now: datetime | None = None) -> Program:
    with settling(now) as adl:
        return actions.compress(adl, name, actor)


def release(name: str, actor: str, now: datetime | None = None) -> Program:
    with settling(now) as adl:
        return actions.release(adl, name, actor)


def override(
    name: str, uid: int, given: Mapping[str, Any], actor: str, now: datetime | None = None
) -> Program:
    with settling(now) as adl:
        return flight_actions.override(adl, name, uid, given, actor)


def swap(name: str, uids: Any, actor: str, now: datetime | None = None) -> Program:
    with settling(now) as adl:
        return flight_actions.swap(adl, name, uids, actor)


def settle(
    adl: Adl,
    programs: Sequence[Program],
    afresh: Collection[Program] = (),
    lifted: Sequence[Program] = (),
) -> None:
    reallocate(adl, programs, changed=programs, afresh=afresh, lifted=lifted)


def allocate(
    program: Program,
    flights: Flights,
    reference: Reference,
    now: datetime,
    live: Iterable[Program],
    *,
    afresh: bool = False,
) -> Allocation:
    forecast = Forecast(flights.values(), reference)
    return allocate_all(program, forecast, now, list(live), afresh=afresh)


def claims_and_rules(
    program: Program,
    flights: Flights,
    reference: Reference,
    now: datetime,
    live: Sequence[Program],
    *,
    afresh: bool = False,
) -> tuple[list[Claim], Rules]:
    return rationing_of(program, Forecast(flights.values(), reference), now, live, afresh=afresh)


def claims_on(
    program: Program, flights: Iterable[Flight], reference: Reference, now: datetime
) -> list[Claim]:
    return find_claims(program, Forecast(flights, reference), now)


def to_airspace(program: Program, flights: Sequence[Flight], reference: Reference) -> Shares:
    area = reference.boundary(program.fir) if program.fir else polygon_area(program.polygon or [])
    if area:
        forecast = Forecast(flights, reference)
        yield from meeting_region(forecast, forecast.flights, Region(area), program.levels)


def to_fix(program: Program, flights: Sequence[Flight], reference: Reference) -> Shares:
    followed = {slot.flight_uid for slot in (*program.allocation.slots, *program.allocation.flown)}
    return meeting_fix(Forecast(flights, reference), flights, program.fix or "", followed)
