"""The one pass that follows a write: measures, programs and reroutes, each in its turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from flights.adl import Adl, editing
from flights.forecast.index import FlightIndex
from flights.state import Flight
from tmi.flow.actions import measures_in_play
from tmi.flow.marks import Measures, limit_adopted, mark_measures
from tmi.programs.engine import run_programs
from tmi.reroutes.marks import mark_reroutes


@contextmanager
def settling(now: datetime | None = None) -> Iterator[Adl]:
    """`editing()`, with the pass in the same commit, so that a pilot hears of each change once."""
    with editing(now) as adl:
        yield adl
        settle(adl)


def settle(adl: Adl) -> None:
    """A cycle concerns every flight.

    After any other write, slots follow for `adl.concerned`, and measures and reroutes for the
    flights that it has loaded.
    """
    is_cycle = adl.write.ends_cycle
    if is_cycle:
        adl.active()
    elif not adl.flights:
        return
    measures: Measures | None = None
    # First, so that an adopted program knows its flights.
    with adl.isolating("step", "flow measures", "run"):
        measures = measures_in_play(adl)
        limit_adopted(adl, measures, _index(adl))
    with adl.isolating("step", "traffic management", "run"):
        run_programs(adl, None if is_cycle else adl.concerned)
    # Last, for they go by take-off times, which the programs have now set.
    index = _index(adl)
    if measures is not None:
        with adl.attempting("step", "flow measures", "marked"):
            mark_measures(adl, measures, index)
    with adl.isolating("step", "reroutes", "run"):
        mark_reroutes(adl, index)


def _index(adl: Adl) -> FlightIndex[Flight]:
    active = (flight for flight in adl.flights.values() if flight.is_active)
    return FlightIndex(active, adl.reference, adl.set_aside)
