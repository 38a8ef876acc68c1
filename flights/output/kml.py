"""KML 2.2. Altitudes are absolute, in metres."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from flights.output.geojson import METRES_PER_FOOT
from swim.core.formats import plain_text, xml_document, xml_fragment
from swim.core.guards.budgets import ReplyBuffer
from swim.core.replies import Reply

KML = "application/vnd.google-earth.kml+xml"
NAMESPACE = "http://www.opengis.net/kml/2.2"

E: Any = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})


class Place(NamedTuple):
    lat: float
    lon: float
    altitude_ft: int | None


def placemark(
    name: str, places: Sequence[Place], data: Iterable[tuple[str, Any]] = ()
) -> etree._Element:
    # Not a description, which viewers would read as HTML.
    values = [
        E.Data(E.value(plain_text(value)), name=key) for key, value in data if value is not None
    ]
    text = " ".join(
        f"{lon:.5f},{lat:.5f},{(feet or 0) * METRES_PER_FOOT:.1f}" for lat, lon, feet in places
    )
    shape = E.Point if len(places) == 1 else E.LineString
    mark: etree._Element = E.Placemark(
        E.name(plain_text(name)),
        E.ExtendedData(*values),
        shape(E.altitudeMode("absolute"), E.coordinates(text)),
    )
    return mark


def kml_reply(title: str, placemarks: Iterable[etree._Element]) -> Reply:
    end = b"</Document></kml>"
    out = ReplyBuffer()
    out.write(xml_document(E.kml(E.Document(E.name(plain_text(title))))).removesuffix(end))
    for mark in placemarks:
        out.write(xml_fragment(mark).replace(f' xmlns="{NAMESPACE}"'.encode(), b"", 1))
    out.write(end)
    return Reply(out.getvalue(), KML)
