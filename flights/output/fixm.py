"""A flight as FIXM 4.3 XML. What the schemas would refuse is left out."""

import re
from datetime import datetime

from django.conf import settings
from lxml import etree

from flights.records import Row
from swim.core.formats import XML, plain_text, xml_document
from swim.core.replies import Reply
from swim.core.times import format_time

NAMESPACES = {"fx": "http://www.fixm.aero/flight/4.3", "fb": "http://www.fixm.aero/base/4.3"}
MAX_TEXT = 4096
RUNWAY = r"(0[1-9]|[12][0-9]|3[0-6])[LRC]?"

Node = etree._Element | None


def fixm_reply(flight: Row) -> Reply:
    # The schemas fix the order of every element's children.
    root = _group(
        "fx:Flight",
        _aircraft(flight),
        _arrival(flight),
        _departure(flight),
        _group("fx:enRoute", _leaf("fx:currentModeACode", flight.squawk, "[0-7]{4}")),
        _identification(flight),
        _leaf("fx:flightRulesCategory", flight.fp_rule, "[IVYZ]"),
        _group("fx:operator", _leaf("fb:designatorIcao", flight.airline_icao, "[A-Z]{3}")),
        _leaf("fx:remarks", flight.fp_remarks),
        _group("fx:routeTrajectoryGroup", _group("fx:desired", _route(flight))),
    )
    assert root is not None  # It always has a GUFI.
    return Reply(xml_document(root), f"{XML}; charset=utf-8")


def _aircraft(flight: Row) -> Node:
    designator = _leaf("fx:icaoAircraftTypeDesignator", flight.aircraft_icao, "[A-Z0-9]{2,4}")
    if designator is None:
        designator = _leaf("fx:otherAircraftType", flight.aircraft_type)
    return _group(
        "fx:aircraft",
        _group("fx:aircraftType", designator),
        _leaf("fx:registration", (flight.registration or "").replace("-", ""), "[A-Z0-9]{1,7}"),
        _leaf("fx:wakeTurbulence", flight.wake_category, "[HJLM]"),
    )


def _arrival(flight: Row) -> Node:
    return _group(
        "fx:arrival",
        _actual("fx:actualTimeOfArrival", flight.on_utc),
        _aerodrome("fx:arrivalAerodrome", flight.diverted_icao),
        _aerodrome("fx:destinationAerodrome", flight.fp_dest_icao),
        _aerodrome("fx:destinationAerodromeAlternate", flight.fp_alt_icao),
        _leaf("fx:runwayDirection", flight.arr_runway, RUNWAY),
    )


def _departure(flight: Row) -> Node:
    return _group(
        "fx:departure",
        _actual("fx:actualTimeOfDeparture", flight.off_utc),
        _aerodrome("fx:departureAerodrome", flight.fp_dept_icao),
        _leaf("fx:estimatedOffBlockTime", flight.etd_utc),
        _leaf("fx:runwayDirection", flight.dep_runway, RUNWAY),
    )


def _identification(flight: Row) -> Node:
    return _group(
        "fx:flightIdentification",
        _leaf("fx:aircraftIdentification", flight.callsign.replace("-", ""), "[A-Z0-9]{2,7}"),
        _leaf(
            "fx:gufi",
            flight.fixm_uuid,
            codeSpace="urn:uuid",
            creationTime=format_time(flight.first_seen_utc),
            namespaceDomain="FULLY_QUALIFIED_DOMAIN_NAME",
            namespaceIdentifier=settings.SWIM_PUBLIC_HOST.partition(":")[0] or "vatswim.localhost",
        ),
    )


def _route(flight: Row) -> Node:
    return _group(
        "fx:routeInformation",
        _group("fx:cruisingLevel", _leaf("fb:altitude", flight.fp_altitude_ft, uom="FT")),
        _leaf("fx:cruisingSpeed", flight.fp_tas_kts, uom="KT"),
        _leaf("fx:routeText", flight.fp_route),
    )


def _aerodrome(name: str, code: str | None) -> Node:
    return _group(name, _leaf("fb:locationIndicator", code, "[A-Z]{4}"))


def _actual(name: str, time: datetime | None) -> Node:
    return _group(name, _leaf("fx:time", time))


def _leaf(name: str, value: object, pattern: str = "(?s).+", /, **attributes: str) -> Node:
    text = plain_text(value)[:MAX_TEXT]
    if not re.fullmatch(pattern, text):
        return None
    element = _element(name)
    element.text = text
    for attribute in attributes.items():
        element.set(*attribute)
    return element


def _group(name: str, *children: Node) -> Node:
    element = _element(name)
    element.extend(child for child in children if child is not None)
    return element if len(element) else None


def _element(name: str) -> etree._Element:
    prefix, local = name.split(":")
    return etree.Element(f"{{{NAMESPACES[prefix]}}}{local}", nsmap=NAMESPACES)
