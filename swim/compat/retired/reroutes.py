"""Use `tmi.reroutes.actions` within `tmi.settle.settling()`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from flights.adl import Adl
from flights.forecast.index import FlightIndex
from tmi.models import Reroute
from tmi.reroutes import actions
from tmi.reroutes.marks import mark_reroutes
from tmi.settle import settling


def issue(given: Mapping[str, Any], now: datetime | None = None) -> Reroute:
    with settling(now) as adl:
        return actions.issue(adl, given)


def revise(reroute_id: int, given: Mapping[str, Any], now: datetime | None = None) -> Reroute:
    with settling(now) as adl:
        return actions.revise(adl, reroute_id, given)


@contextmanager
def changing_reroutes(now: datetime | None = None) -> Iterator[Adl]:
    with settling(now) as adl, actions.announcing_changes(adl):
        yield adl


def run_reroutes(adl: Adl) -> None:
    mark_reroutes(adl, FlightIndex(adl.active(), adl.reference))
