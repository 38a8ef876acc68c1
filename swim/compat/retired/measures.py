"""Use `tmi.flow.actions` and `tmi.flow.adoption`, within `tmi.settle.settling()`."""

from collections.abc import Sequence

from flights.adl import Adl
from flights.forecast.index import FlightIndex
from flights.reports import Status
from flights.state import Flight
from tmi.flow import adoption
from tmi.flow.actions import measures_in_play, store_measures
from tmi.flow.marks import flights_by_measure, limit_adopted, mark_measures
from tmi.flow.measures import Ending, Measure
from tmi.models import Program
from tmi.settle import settle, settling


def take_measures(
    adl: Adl, provider: str, news: Sequence[Measure | Ending], *, is_polled: bool = False
) -> list[Status]:
    statuses = store_measures(adl, provider, news, is_polled=is_polled)
    settle(adl)
    return statuses


def adopt(pk: int, actor: str) -> list[Program]:
    with settling() as adl:
        return adoption.adopt_measure(adl, pk, actor)


def run_measures(adl: Adl) -> None:
    apply_measures(adl, measures_in_play(adl))


def apply_measures(adl: Adl, in_play: dict[int, Measure]) -> None:
    index = FlightIndex(adl.active(), adl.reference)
    limit_adopted(adl, in_play, index)
    mark_measures(adl, in_play, index)


def flights_named(adl: Adl, measures: Sequence[Measure]) -> list[list[Flight]]:
    index = FlightIndex(adl.active(), adl.reference)
    named = flights_by_measure(adl, dict(enumerate(measures)), index)
    return [named.get(number, []) for number in range(len(measures))]
