"""Flights in the admin. They are here, above `ingest`, because a flight's page shows messages."""

import json
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from unfold.decorators import display

from apikeys.admin.large_tables import LargeTableAdmin
from flights.api.filters import all_codes
from flights.api.provenance import provenance_of
from flights.fields import FIELDS
from flights.history import flown_path
from flights.identifiers import stored_flight_key
from flights.models.swim import ACTIVE, SwimFlight
from flights.records import read_rows
from flights.reference.current import current_reference
from ingest.models import AcarsMessage
from swim.web.operators.labels import readable

MAX_MESSAGES = 200
BLOCKS = {
    "times": "Times",
    "flight_plan": "Plan",
    "position": "Position",
    "progress": "Progress",
    "identity": "Identity",
    "tmi": "Control",
    "cdm": "Airport CDM",
    "metering": "Metering",
    "": "Record",
}
COMPLETED = Q(completed_utc__isnull=False)

Flights = QuerySet[SwimFlight]


class StatusFilter(admin.SimpleListFilter):
    title = parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("active", "Active"), ("completed", "Completed")]

    def queryset(self, request: HttpRequest, flights: Flights) -> Flights:
        return flights.filter(
            {"active": ACTIVE, "completed": COMPLETED}.get(self.value() or "", Q())
        )


@admin.register(SwimFlight)
class FlightAdmin(LargeTableAdmin):
    list_display = ["callsign", "city_pair", "aircraft_type", "phase", "eta", "control", "status"]
    list_filter = [StatusFilter]
    ordering = ["-flight_uid"]
    search_fields = ["callsign"]
    search_help_text = "Callsign, airport, CID or GUFI"
    change_form_template = "admin/flight.html"
    fields = ["gufi"]

    @display(description="Route")
    def city_pair(self, flight: SwimFlight) -> str:
        return f"{flight.fp_dept_icao or '?'} → {flight.fp_dest_icao or '?'}"

    @display(description="ETA")
    def eta(self, flight: SwimFlight) -> Any:
        return flight.eta_utc

    @display(description="Control")
    def control(self, flight: SwimFlight) -> str | None:
        return flight.ctl_prgm

    @display(description="Status", label={"active": "success"})
    def status(self, flight: SwimFlight) -> str:
        return "active" if flight.is_active else "completed"

    def get_search_results(
        self, request: HttpRequest, flights: Flights, term: str
    ) -> tuple[Flights, bool]:
        """Each alternative has an index. Part of a callsign is sought among active flights only."""
        if not (term := term.strip().upper()):
            return flights, False
        codes = all_codes([current_reference().airport_code(term)])
        match = Q(callsign=term) | Q(gufi=term) | Q(flight_key=stored_flight_key(term))
        match |= Q(fp_dept_icao__in=codes) | Q(fp_dest_icao__in=codes)
        match |= ACTIVE & Q(callsign__contains=term)
        if term.isdecimal() and len(term) < 10:
            match |= Q(cid=int(term))
        return flights.filter(match), False

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> Any:
        context |= _story(context["original"])
        return super().render_change_form(request, context, *args, **options)


def _story(flight: SwimFlight) -> dict[str, Any]:
    blocks = {
        title: [
            (field, readable(field, value))
            for field in FIELDS
            if field.block == block and (value := getattr(flight, field.column)) not in (None, [])
        ]
        for block, title in BLOCKS.items()
    }
    messages = AcarsMessage.objects.filter(flight_uid=flight.pk)[:MAX_MESSAGES]
    path = [fix for row in read_rows([flight.pk]) for fix in flown_path(row)]
    ends = map(current_reference().airport, (flight.fp_dept_icao, flight.fp_dest_icao))
    return {
        "airports": [(each.icao, each.lon, each.lat) for each in ends if each],
        "blocks": [(title, rows) for title, rows in blocks.items() if rows],
        "provenance": sorted(provenance_of(flight.pk, "legacy").items()),
        "acars": [(each, json.dumps(each.payload, ensure_ascii=False)) for each in messages],
        "places": [(fix.lon, fix.lat) for fix in path],
    }
