"""A TRX route: plain, augmented with taxi plans, or made of JSON objects with coordinates."""

import re
from typing import Any

from flights.geo.circles import bearing_deg, distance_nm, turn_deg
from flights.reference import Reference
from ingest.parsers import trx_coordinates
from ingest.parsers.fields import named
from swim.core.reading import places, values

MAX_TAXI_TEXT = 16_000
RUNWAY_WITHIN_NM = 1.5
RUNWAY_WITHIN_DEG = 20

_MARK = re.compile(r"([.<>{}])")
# Not a JSON reader, because real files leave out commas between the objects.
_OBJECT = re.compile(r"\{([^{}]*+)\}")
_MEMBER = re.compile(r'"(\w{1,32})"\s*+:\s*+(?:"([^"]*+)"|([^\s,"]++))')
_FIX = re.compile(r"[A-Z][A-Z0-9]{1,9}")

Node = dict[str, str]
Point = tuple[float, float]


def read_trx_route(text: str, reference: Reference) -> dict[str, Any]:
    """Flight values by column. The tracker finds runways and procedures in `fp_route`."""
    elements = _split(text.upper())
    departure = _airport(elements[0], reference)
    destination = _airport(elements[-1], reference) if len(elements) > 1 else None
    found: dict[str, Any] = {"fp_dept_icao": departure, "fp_dest_icao": destination}
    kept: list[str] = []
    for place, element in enumerate(elements):
        leaving = place <= (len(elements) - 1) / 2
        end, airport = ("dep", departure) if leaving else ("arr", destination)
        nodes = _nodes(element)
        if element.startswith("RW<"):
            found[f"{end}_runway"] = runway = _runway(nodes, airport, reference)
            kept += [f"RW{runway}"] if runway else []
        elif not nodes:
            kept.append(element)
        elif "AP_CODE" in nodes[0]:
            kept.append(nodes[0]["AP_CODE"])
        elif "WP_NAME" in nodes[0]:
            kept.append("..".join(map(_waypoint, nodes)))
        else:
            taxi = " ".join(map(_taxi_node, nodes))
            found[f"{end}_taxi_route"] = named("has a taxi plan that", _taxi_text, taxi)
            kept.append("<>")
    found["fp_route"] = values.text(".".join(kept))
    return {column: value for column, value in found.items() if value}


def _split(text: str) -> list[str]:
    """Split at the dots that are outside brackets. Blanks beside a mark mean nothing."""
    elements: list[list[str]] = [[]]
    closers: list[str] = []
    for part in _MARK.split(text):
        if part in ("<", "{"):
            closers.append(">" if part == "<" else "}")
        elif part in (">", "}") and (not closers or closers.pop() != part):
            raise ValueError(f"has a {part} that closes nothing")
        if closers:
            elements[-1].append(part)
        elif part == ".":
            elements.append([])
        elif words := part.split():
            elements[-1].append(words[0])
            elements += [element for word in words[1:] for element in ([], [word])]
    if closers:
        raise ValueError(f"lacks a closing {closers[-1]}")
    return [
        "".join(parts) if "{" in parts else "".join("".join(parts).split()) for parts in elements
    ]


def _nodes(element: str) -> list[Node]:
    return [
        {name: (quoted or bare).strip() for name, quoted, bare in _MEMBER.findall(members)}
        for members in _OBJECT.findall(element)
    ]


def _airport(element: str, reference: Reference) -> str | None:
    """KPHL, PHL, PHL*, PHL/0956 or an object."""
    nodes = _nodes(element)
    code = nodes[0].get("AP_CODE", "") if nodes else element.partition("/")[0].rstrip("*")
    return values.or_none(lambda text: places.filed_airport(text, reference, faa_first=True), code)


def _point(node: Node) -> Point:
    return (
        named("has a point whose lat", trx_coordinates.latitude, node.get("LAT")),
        named("has a point whose lon", trx_coordinates.longitude, node.get("LON")),
    )


def _waypoint(node: Node) -> str:
    """Its name, or else its place as a flight plan writes it: 0635N11220E."""
    if _FIX.fullmatch(name := node.get("WP_NAME", "")):
        return name
    lat, lon = _point(node)
    return f"{_ddmm(lat):04}{'NS'[lat < 0]}{_ddmm(lon):05}{'EW'[lon < 0]}"


def _ddmm(degrees: float) -> int:
    whole, minutes = divmod(round(abs(degrees) * 60), 60)
    return whole * 100 + minutes


def _taxi_node(node: Node) -> str:
    if name := node.get("ID"):
        kind, separator, rest = "_".join(name.split()).partition("_")
        return kind.capitalize() + separator + rest if rest else kind  # As in Txy_A_B1.
    return "{:.6f},{:.6f}".format(*_point(node))


def _taxi_text(text: str) -> str:
    return values.text(text, MAX_TAXI_TEXT)


def _runway(nodes: list[Node], airport: str | None, reference: Reference) -> str | None:
    """Name a runway that is given as two points along it."""
    if len(nodes) < 2 or airport is None:
        return None
    start = _point(nodes[0])
    heading = bearing_deg(*start, *_point(nodes[-1]))
    aligned = [
        (distance_nm(*start, runway.lat, runway.lon), runway.ident)
        for runway in reference.runways(airport)
        if turn_deg(runway.heading_deg, heading) <= RUNWAY_WITHIN_DEG
    ]
    return min(aligned)[1] if aligned and min(aligned)[0] <= RUNWAY_WITHIN_NM else None
