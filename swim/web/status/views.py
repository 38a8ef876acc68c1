from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from apikeys.models import VatsimIdentity
from apikeys.portal import connect
from flights.reference.current import current_reference
from ingest.health import hub_health
from swim.core.locks import read_snapshot
from swim.core.times import utc_now
from swim.web.airports import airport_record
from swim.web.status import board
from swim.web.status.briefing import brief, flights_named, flights_of, search_term
from swim.web.status.ready import may_give_ready_time, set_ready_time
from swim.web.viewers import viewers_page
from tmi.demand.airports import airport_demand, airport_programs
from tmi.flow.models import FlowMeasure
from tmi.flow.wording import measure_notice
from tmi.models import Program
from tmi.models.advisories import Advisory, AdvisoryStatus
from tmi.models.reroutes import Reroute
from tmi.programs.wording import program_notice
from tmi.reroutes.wording import reroute_notice

DEMAND_HOURS = 4
MAX_NOTICES = 200  # Of each kind.


@require_safe
@viewers_page("SWIM_PUBLIC_STATUS", "SWIM_PUBLIC_MAP")
def status(request: HttpRequest) -> HttpResponse:
    typed, cid, now = request.GET.get("q", "").strip()[:100], _cid_of(request), utc_now()
    with read_snapshot():
        flights = flights_named(search_term(typed)) if typed else flights_of(cid) if cid else []
        context = {
            "typed": typed,
            "cid": cid,
            "briefings": [brief(flight) for flight in flights],
            "own": next((each for each in flights if may_give_ready_time(each, cid)), None),
            "can_connect": connect.is_configured(),
            **_in_force(now),
        }
    return _page(request, "public/status.html", now, context)


def _in_force(now: datetime) -> dict[str, Any]:
    programs = Program.objects.live().defer("stored_allocation")
    reroutes = Reroute.objects.in_force(now)
    advisories = Advisory.objects.filter(status=AdvisoryStatus.ACTIVE, valid_until__gt=now)
    return {
        "programs": list(map(program_notice, programs[:MAX_NOTICES])),
        "reroutes": list(map(reroute_notice, reroutes[:MAX_NOTICES])),
        "measures": list(map(measure_notice, FlowMeasure.objects.live()[:MAX_NOTICES])),
        "advisories": list(advisories[:MAX_NOTICES]),
    }


@require_POST
@viewers_page()
def give_ready_time(request: HttpRequest) -> HttpResponse:
    if (cid := _cid_of(request)) is None:
        raise PermissionDenied
    own = {str(each.pk): each for each in flights_of(cid) if may_give_ready_time(each, cid)}
    try:
        if (flight := own.get(request.POST.get("flight", ""))) is None:
            raise ValidationError("That is not a flight of yours that is still at the gate.")
        set_ready_time(flight, request.POST.get("time", ""))
    except ValidationError as refusal:
        messages.error(request, refusal.message)
    else:
        messages.success(request, "Your ready time is noted.")
    return redirect("status")


@require_safe
@viewers_page("SWIM_PUBLIC_MAP")
def airport_board(request: HttpRequest, code: str) -> HttpResponse:
    reference, now = current_reference(), utc_now()
    if (airport := reference.airport(code)) is None:
        raise Http404
    if code != airport.icao:
        return redirect("airport", airport.icao)
    with read_snapshot():
        record = airport_record(airport, reference)
        programs = Program.objects.filter(name__in=[each.program_id for each in record.programs])
        bins = airport_demand(code, airport_programs(code), now, DEMAND_HOURS)
        context = {
            "airport": record,
            "former_codes": airport.former,
            "programs": list(map(program_notice, programs.defer("stored_allocation"))),
            "columns": board.columns(bins),
            "rates": list(dict.fromkeys(each.program_rate for each in bins if each.program_rate)),
            "boards": [
                ("Arrivals", "From", "Lands", board.arrivals(airport.codes, now)),
                ("Departures", "To", "Leaves", board.departures(airport.codes, now)),
            ],
        }
    return _page(request, "public/airport.html", now, context)


def _cid_of(request: HttpRequest) -> int | None:
    identity = (
        VatsimIdentity.objects.filter(user=request.user.pk).first() if request.user.pk else None
    )
    return identity.cid if identity else None


def _page(request: HttpRequest, name: str, now: datetime, context: dict[str, Any]) -> HttpResponse:
    checks = hub_health()["checks"]
    is_late = "failing" in (checks["feed"]["status"], checks["cycle"]["status"])
    shared = {"now": now, "traffic": settings.SWIM_TRAFFIC, "is_late": is_late}
    return render(request, name, context | shared)
