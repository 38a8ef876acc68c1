"""Flight records in each format. To add one, write its function and list it in `FORMATS`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from flights.output.geojson import GEOJSON, Feature, Point, collection_reply, coordinates
from flights.output.kml import KML, Place, kml_reply, placemark
from flights.output.trx import TRX, trx_reply
from flights.records import Layout, Row
from swim.core.formats import CSV, XML, csv_reply, ndjson_reply, xml_reply
from swim.core.replies import JSON, NDJSON, Reply, envelope
from swim.core.times import utc_now


class Listing(NamedTuple):
    rows: Iterable[Row]  # A format may go through them only once.
    layout: Layout
    beside: Mapping[str, Any]  # What an envelope holds beside the data, such as `pagination`.
    is_rfc_7946: bool = False

    def records(self) -> list[Any]:
        return list(self.each_record())

    def each_record(self) -> Iterator[Any]:
        return map(self.layout.record, self.rows)


class Format(NamedTuple):
    media_type: str
    render: Callable[[Listing], Reply]


def _json(listing: Listing) -> Reply:
    return Reply(envelope(listing.records(), **listing.beside))


def _xml(listing: Listing) -> Reply:
    paging = {name: value for name, value in listing.beside.items() if name == "pagination"}
    content = {"success": True, "data": listing.each_record(), **paging, "timestamp": utc_now()}
    return xml_reply("swim_flights", content, "flight")


def _csv(listing: Listing) -> Reply:
    layout = listing.layout
    return csv_reply("flights", layout.flat_names, map(layout.flat, listing.rows))


def _ndjson(listing: Listing) -> Reply:
    return ndjson_reply(listing.each_record())


def _geojson(listing: Listing) -> Reply:
    features = [
        Feature(
            "Feature",
            row.flight_uid,
            Point(coordinates(row.lat, row.lon, row.altitude_ft, listing.is_rfc_7946)),
            listing.layout.record(row),
        )
        for row in listing.rows
        if row.lat is not None and row.lon is not None
    ]
    metadata = {"count": len(features), "timestamp": utc_now(), **listing.beside}
    return collection_reply(features, metadata)


def _kml(listing: Listing) -> Reply:
    layout = listing.layout
    marks = (
        placemark(
            row.callsign,
            [Place(row.lat, row.lon, row.altitude_ft)],
            zip(layout.flat_names, layout.flat(row), strict=True),
        )
        for row in listing.rows
        if row.lat is not None and row.lon is not None
    )
    return kml_reply("VATSWIM flights", marks)


def _trx(listing: Listing) -> Reply:
    return trx_reply(listing.rows)


FORMATS = {
    "fixm": Format(JSON, _json),
    "json": Format(JSON, _json),
    "legacy": Format(JSON, _json),
    "xml": Format(XML, _xml),
    "csv": Format(CSV, _csv),
    "ndjson": Format(NDJSON, _ndjson),
    "geojson": Format(GEOJSON, _geojson),
    "kml": Format(KML, _kml),
    "trx": Format(TRX, _trx),
}
