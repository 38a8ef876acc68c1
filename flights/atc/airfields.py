"""What is in force at an airport: its runways in use, its ATIS and its controllers."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Literal

import msgspec
from django.db.models import Q

from flights import store
from flights.atc.models import Controller
from flights.atc.roster import directory_of
from flights.atc.stations import ATIS, TYPES, atis_direction
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import Airport, Reference
from flights.tracking.conditions import Conditions

Statement = tuple[str, dict[str, Any]]  # An ATIS's callsign and runways.


class RunwaysInUse(msgspec.Struct):
    """With no word of either kind, the lists are empty and `source` is null."""

    arrival: list[str]
    departure: list[str]
    source: Literal["atis", "traffic"] | None


def atis_at(icao: str) -> list[Controller]:
    return list(Controller.objects.filter(facility_type=ATIS, facility_id=icao))


def controllers_over(airport: Airport, reference: Reference) -> list[Controller]:
    """From delivery up to centre."""
    place = directory_of(reference).place
    staffed = Controller.objects.filter(facility_type__in=TYPES)
    covering = (each for each in staffed if place(each.callsign).covers(airport))
    return sorted(covering, key=lambda each: TYPES.index(each.facility_type))


def landing_runways() -> dict[str, list[str]]:
    """By airport, wherever an ATIS names any."""
    said: defaultdict[str, list[Statement]] = defaultdict(list)
    rows = Controller.objects.filter(facility_type=ATIS, facility_id__isnull=False)
    for icao, callsign, runways in rows.values_list("facility_id", "callsign", "runways"):
        said[icao or ""].append((callsign, runways))
    return {icao: _stated(statements, "arrival") for icao, statements in said.items()}


def runways_in_use(icao: str, atis: Iterable[Controller], reference: Reference) -> RunwaysInUse:
    said = [(each.callsign, each.runways) for each in atis]
    arrival, departure = _stated(said, "arrival"), _stated(said, "departure")
    if arrival or departure:
        return RunwaysInUse(arrival, departure, "atis")
    codes = reference.airport_codes(icao)
    here = Q(fp_dept_icao__in=codes) | Q(fp_dest_icao__in=codes) | Q(diverted_icao__in=codes)
    uids = SwimFlight.objects.filter(ACTIVE, here).order_by().values_list("pk", flat=True)
    traffic = Conditions(store.load(list(uids)), reference)
    seen = {(each.runway, each.is_landing) for each in traffic.movements.get(codes[0], ())}
    flow = [end.ident for end in traffic.runways_in_use(icao) if end.ident not in _closed(said)]
    return RunwaysInUse(
        [ident for ident in flow if (ident, True) in seen],
        [ident for ident in flow if (ident, False) in seen],
        "traffic" if flow else None,
    )


def _stated(said: list[Statement], use: Literal["arrival", "departure"]) -> list[str]:
    """The ATIS of that direction comes ahead of any other."""
    own = [each for each in said if atis_direction(each[0]) == use[0].upper() and use in each[1]]
    named = (runway for _, runways in own or said for runway in runways.get(use, ()))
    return [runway for runway in dict.fromkeys(named) if runway not in _closed(said)]


def _closed(said: list[Statement]) -> list[str]:
    return [runway for _, runways in said for runway in runways.get("closed", ())]
