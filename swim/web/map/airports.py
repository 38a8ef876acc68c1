"""Airports for the map: those with traffic, the runways in view, and a search by any name."""

import re
from collections import Counter, defaultdict
from unicodedata import combining, normalize

import msgspec

from flights.atc.models import Controller
from flights.geo.circles import distance_nm
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import Airport, Reference, kept_with_reference
from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF

AT_AIRPORT_NM = 5
RUNWAYS_WITHIN_NM = 120
MAX_RUNWAY_AIRPORTS = 60
AT_AIRPORTS = ("DEL", "GND", "TWR", "APP", "DEP", "ATIS")


class AirportMark(msgspec.Struct):
    """`departing` have yet to take off, and `arriving` to land. `staffed` lists its positions."""

    icao: str
    name: str
    lat: float
    lon: float
    departing: int = 0
    arriving: int = 0
    on_ground: int = 0
    staffed: list[str] = []


def busy_airports(reference: Reference) -> list[AirportMark]:
    """Those with a flight or a controller, the busiest first."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(code: str | None, what: str) -> None:
        if code:
            counts[reference.airport_codes(code)[0]][what] += 1

    flights = SwimFlight.objects.filter(ACTIVE, is_overdue=False).order_by()
    rows = flights.values_list("phase", "fp_dept_icao", "fp_dest_icao", "lat", "lon")
    for phase, origin, destination, lat, lon in rows:
        if phase in BEFORE_TAKEOFF:
            add(origin, "departing")
        if phase not in AFTER_LANDING:
            add(destination, "arriving")
        if phase not in AIRBORNE and lat is not None and lon is not None:
            filed = reference.airport(origin if phase in BEFORE_TAKEOFF else destination)
            is_there = filed and distance_nm(lat, lon, filed.lat, filed.lon) <= AT_AIRPORT_NM
            here = filed if is_there else reference.nearest_airport(lat, lon, AT_AIRPORT_NM)
            add(here.icao if here else None, "on_ground")
    staffed = Controller.objects.filter(facility_type__in=AT_AIRPORTS)
    for code, position in staffed.values_list("facility_id", "facility_type"):
        add(code, position)
    marks = [
        AirportMark(
            *_place(airport),
            count["departing"],
            count["arriving"],
            count["on_ground"],
            [position for position in AT_AIRPORTS if count[position]],
        )
        for code, count in counts.items()
        if (airport := reference.airport(code)) and airport.icao == code
    ]
    return sorted(marks, key=lambda mark: (-mark.departing - mark.arriving, mark.icao))


def runways_near(lat: float, lon: float, reference: Reference) -> list[dict[str, object]]:
    """Both directions of each runway, for the nearest airports that have any."""
    around = reference.airports_around(lat, lon, RUNWAYS_WITHIN_NM)
    return [
        {"airport": AirportMark(*_place(airport)), "runways": reference.runways(airport.icao)}
        for airport in [each for each in around if reference.runways(each.icao)][
            :MAX_RUNWAY_AIRPORTS
        ]
    ]


def find_airports(typed: str, reference: Reference, most: int) -> list[AirportMark]:
    """By code first, and then by the starts of a name's words: the busy before the obscure."""
    if not (words := _words(typed).split()):
        return []
    exact = reference.airport("".join(words))
    found = _names(reference) if len(words[0]) > 1 else []
    for word in words:
        found = [entry for entry in found if f" {word}" in entry[0]]
    inbound = SwimFlight.objects.filter(ACTIVE).order_by().values_list("fp_dest_icao", flat=True)
    traffic = Counter(inbound if len(found) > 1 else ())
    ranked = sorted(
        (airport for _, airport in found if airport is not exact),
        key=lambda each: (-sum(traffic[code] for code in each.codes), not each.iata, each.name),
    )
    return [AirportMark(*_place(each)) for each in ([exact] if exact else []) + ranked[:most]][
        :most
    ]


def _place(airport: Airport) -> tuple[str, str, float, float]:
    return airport.icao, airport.name, round(airport.lat, 5), round(airport.lon, 5)


@kept_with_reference
def _names(reference: Reference) -> list[tuple[str, Airport]]:
    return [(f" {' '.join(each.codes)} {_words(each.name)}", each) for each in reference.airports()]


def _words(text: str) -> str:
    """Zürich is ZURICH, and O'Hare is OHARE."""
    if not text.isascii():
        text = "".join(each for each in normalize("NFKD", text) if not combining(each))
    return " ".join(re.findall(r"\w+", re.sub("['\u2019.]", "", text.upper())))
