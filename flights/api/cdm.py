"""/cdm/status."""

from datetime import datetime

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights import store
from flights.models.swim import ACTIVE, SwimFlight
from flights.state import Flight
from flights.tracking.pushed_legs import find_live
from swim.core.cache import cached
from swim.core.errors import ApiError, not_found
from swim.core.params import param
from swim.core.reading import aviation
from swim.core.reading.values import shown
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped


class CdmTimes(msgspec.Struct):
    tobt_utc: datetime | None
    tsat_utc: datetime | None
    ttot_utc: datetime | None
    edct_utc: datetime | None
    eta_utc: datetime | None


class CdmControl(msgspec.Struct):
    program_type: str | None
    program_name: str | None
    ctl_element: str | None
    edct_utc: datetime | None
    delay_minutes: int | None


class CdmStatus(msgspec.Struct):
    flight_uid: int
    callsign: str
    readiness: str | None
    times: CdmTimes
    tmi_control: CdmControl | None


def cdm_status(flight: Flight) -> CdmStatus:
    edct = flight.edct_utc
    control = CdmControl(
        flight.ctl_type, flight.ctl_prgm, flight.ctl_element, edct, flight.delay_minutes
    )
    return CdmStatus(
        flight.flight_uid,
        flight.callsign,
        flight.readiness_state,
        CdmTimes(flight.tobt_utc, flight.tsat_utc, flight.ttot_utc, edct, flight.eta_utc),
        control if flight.is_controlled or edct else None,
    )


class CdmViewSet(ViewSet):
    @describe(
        "getCdmStatus",
        "A flight's readiness, its CDM times and its control",
        enveloped(CdmStatus),
        parameters=[OpenApiParameter("callsign", required=True)],
    )
    def retrieve(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _status(request))


def _status(request: Request) -> Reply:
    """Of the leg that a push for this callsign would reach."""
    if not (callsign := param(request, "callsign", aviation.typed_callsign, "")):
        raise ApiError(400, "MISSING_PARAM", "callsign is required")
    uids = SwimFlight.objects.filter(ACTIVE, callsign=callsign).values_list("pk", flat=True)
    if (flight := find_live(store.load(list(uids)))) is None:
        raise not_found(f"There is no active flight {shown(callsign)}")
    return Reply(envelope(cdm_status(flight)))
