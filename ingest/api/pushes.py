"""/ingest/adl, /ingest/track, /ingest/vnas, /ingest/metering and /ingest/schedule."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import WriterKeyWrites, key_of
from flights.models import SwimFlight
from ingest.api.batches import (
    BATCH_REPLY,
    SOURCE_HEADER,
    Batch,
    batch_reply,
    optional,
    read_push,
    required,
    row_schema,
)
from ingest.parsers.adl import FLIGHT, read_flight
from ingest.parsers.fields import member
from ingest.parsers.handoff import HANDOFF, read_handoff
from ingest.parsers.metering import METERING, read_gufi, read_metering
from ingest.parsers.rows import BadRow, Context, Row, read_rows
from ingest.parsers.schedule import Update, read_schedule
from ingest.parsers.track import TRACK, read_track
from ingest.pushes import Tally, push
from swim.core.reading import places, values
from swim.core.schema import TEXT, Schema, describe, object_of, schema_of

FLIGHTS = Batch("flights", 500, "MISSING_FLIGHTS")
TRACKS = Batch("tracks", 1000, "MISSING_TRACKS")
SEQUENCE = Batch("metering", 500, "MISSING_METERING", ("airport",))
FACILITY = ("facility_id", "system_type")
RADAR_TRACKS = TRACKS._replace(beside=FACILITY)
HANDOFFS = Batch("handoffs", 200, beside=FACILITY)
VNAS = "vnas"
LEGS = Batch("schedule", 500)

STAND = object_of(name=str)
_MOTION = ("altitude_ft", "ground_speed_kts", "track_deg", "vertical_rate_fpm")
_PLACE = object_of(latitude=float, longitude=float)
_PLACE["properties"] |= {name: schema_of(float | None) for name in _MOTION}
RADAR_TRACK = object_of(callsign=str, position=_PLACE)
RADAR_TRACK["properties"] |= dict.fromkeys(
    ("gufi", "beacon_code", "timestamp"), schema_of(str | None)
)


def _leg_end(time: str) -> Schema:
    members = {time: schema_of(datetime), "icao": TEXT, "iata": TEXT, "stand": STAND}
    return {"type": "object", "properties": members}


LEG = {
    "type": "object",
    "properties": {
        "flightId": TEXT,
        "flightNumber": TEXT,
        "from": _leg_end("ETD") | {"required": ["ETD"]},
        "to": _leg_end("ETA"),
    },
    "required": ["flightId", "from"],
}


class PushViewSet(ViewSet):
    permission_classes = [WriterKeyWrites]

    @describe(
        "ingestFlights",
        "Create or update flights",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=FLIGHTS.schema(row_schema(FLIGHT)),
    )
    def adl(self, request: Request) -> HttpResponse:
        body, context = read_push(request)
        return _commit(request, context, read_rows(FLIGHTS.rows(body), read_flight, context))

    @describe(
        "ingestTracks",
        "Move active flights",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=TRACKS.schema(row_schema(TRACK)),
    )
    def track(self, request: Request) -> HttpResponse:
        body, context = read_push(request)
        return _commit(request, context, read_rows(TRACKS.rows(body), read_track, context))

    @describe(
        "ingestVnasTracks",
        "Move active flights, from vNAS",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=RADAR_TRACKS.schema(RADAR_TRACK, facility_id=TEXT, system_type=TEXT),
    )
    def vnas_track(self, request: Request) -> HttpResponse:
        body, context = read_push(request, VNAS)
        return _commit(request, context, read_rows(RADAR_TRACKS.rows(body), read_track, context))

    @describe(
        "ingestVnasHandoffs",
        "Set the sectors of active flights, from vNAS",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=HANDOFFS.schema(row_schema(HANDOFF), facility_id=TEXT),
    )
    def vnas_handoff(self, request: Request) -> HttpResponse:
        body, context = read_push(request, VNAS)
        read = partial(read_handoff, facility=optional(body, "facility_id", values.label))
        return _commit(request, context, read_rows(HANDOFFS.rows(body), read, context))

    @describe(
        "ingestMetering",
        "Set an airport's arrival sequence",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=SEQUENCE.schema(row_schema(METERING), "airport", airport=TEXT, metering_point=TEXT),
    )
    def metering(self, request: Request) -> HttpResponse:
        body, context = read_push(request)
        rows = SEQUENCE.rows(body)
        read_airport = partial(places.filed_airport, reference=context.reference)
        read = partial(
            read_metering,
            airport=required(body, "airport", read_airport, "MISSING_AIRPORT"),
            point=optional(body, "metering_point", values.label),
            callsigns=callsigns_by_gufi(rows),
        )
        return _commit(request, context, read_rows(rows, read, context))

    @describe(
        "ingestSchedule",
        "File or update an aircraft's legs, from a fw.ops schedule update",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=LEGS.schema(
            LEG,
            *("timestamp", "name", "fwot"),
            timestamp=schema_of(datetime),
            name=TEXT,
            fwot=object_of(reg=str),
            stand=STAND,
        ),
    )
    def schedule(self, request: Request) -> HttpResponse:
        body, context = read_push(request)
        legs = LEGS.rows(body)
        required(body, "name", values.text)
        update = Update(
            required(body, "timestamp", values.time),
            required(body, "fwot.reg", values.label),
            optional(body, "stand.name", values.label),
        )
        return _commit(request, context, read_schedule(legs, update, context))


def _commit(request: Request, context: Context, rows: Sequence[Row | BadRow]) -> HttpResponse:
    tally = Tally()
    push(rows, key_of(request), tally)
    return batch_reply(request, context.source, tally)


def callsigns_by_gufi(rows: Sequence[object]) -> dict[str, str]:
    gufis = {values.or_none(read_gufi, member(row, "gufi")) for row in rows} - {None}
    return dict(SwimFlight.objects.filter(gufi__in=gufis).values_list("gufi", "callsign"))
