"""/tmi/advisories."""

from datetime import datetime
from functools import reduce
from operator import or_

import msgspec
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.api.filters import all_codes, read_airport
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.paging import PAGE_PARAMETERS, Pagination, page_headers, paginate
from swim.core.reading.values import boolean, one_of
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from swim.core.times import utc_now
from tmi.advisories.text import condition
from tmi.api.filters import ALL, read_type, this_minute
from tmi.models.advisories import REROUTE, Advisory, AdvisoryStatus

Advisories = QuerySet[Advisory]


class AdvisoryReason(msgspec.Struct):
    code: str
    detail: str | None


class Validity(msgspec.Struct):
    start: datetime = msgspec.field(name="from")
    until: datetime


class AdvisoryRates(msgspec.Struct):
    program_rate: int | None
    delay_cap: int | None


class AdvisoryRecord(msgspec.Struct):
    """`program_id` is the program's number, and `supersedes` an `advisory_id`."""

    advisory_id: int
    advisory_number: str
    type: str
    control_element: str
    program_id: int | None
    reroute_id: int | None
    revision: int
    supersedes: int | None
    reason: AdvisoryReason
    subject: str
    validity: Validity
    rates: AdvisoryRates
    status: str
    issued_at: datetime
    body_text: str


def _read_type(text: str) -> str:
    return REROUTE if text.upper() in (REROUTE, "ROUTE") else read_type(text)


def _of_types(found: Advisories, name: str, types: list[str]) -> Advisories:
    return found if ALL in types else found.filter(type__in=types)


def _at_airports(found: Advisories, name: str, airports: list[str]) -> Advisories:
    return found.filter(
        reduce(or_, (Q(airports__contains=f" {each} ") for each in all_codes(airports)), Q())
    )


def _has_status(status: str) -> Q:
    if status == AdvisoryStatus.ACTIVE:
        return Q(status=status, valid_until__gt=utc_now())
    if status == AdvisoryStatus.EXPIRED:
        return Q(status=AdvisoryStatus.ACTIVE, valid_until__lte=utc_now())
    return Q(status=status)


def _of_statuses(found: Advisories, name: str, statuses: list[str]) -> Advisories:
    return found.filter(reduce(or_, map(_has_status, set(statuses)), Q()))


def _active_only(found: Advisories, name: str, wanted: bool) -> Advisories:
    return found.filter(_has_status(AdvisoryStatus.ACTIVE)) if wanted else found


class AdvisoryFilters(QueryFilters):
    type = ListFilter(_read_type, "Types of program, or reroute.", method=_of_types)
    airport = ListFilter(read_airport, "Airports that it names.", method=_at_airports)
    status = ListFilter(one_of(AdvisoryStatus.values), "Statuses.", method=_of_statuses)
    active_only = ValueFilter(boolean, "The default, unless status is given.", method=_active_only)

    @classmethod
    def with_defaults(cls, given: dict[str, str]) -> dict[str, str]:
        return given if "status" in given else {"active_only": "true"} | given


class AdvisoryViewSet(ViewSet):
    @describe(
        "listAdvisories",
        "The advisories of programs and reroutes, newest first",
        enveloped(tuple[AdvisoryRecord, ...], pagination=Pagination),
        parameters=[*AdvisoryFilters.parameters(), *PAGE_PARAMETERS],
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _page(request), this_minute())


def _page(request: Request) -> Reply:
    found, now = AdvisoryFilters.apply(request, Advisory.objects.all()), utc_now()
    pagination = paginate(request, found.count())
    records = [_record(advisory, now) for advisory in found[pagination.window]]
    headers = page_headers(request, pagination)
    return Reply(envelope(records, pagination=pagination), headers=headers)


def _record(advisory: Advisory, now: datetime) -> AdvisoryRecord:
    return AdvisoryRecord(
        advisory.pk,
        str(advisory),
        advisory.type,
        advisory.control_element,
        advisory.program_id,
        advisory.reroute_id,
        advisory.revision,
        advisory.supersedes_id,
        AdvisoryReason(condition(advisory.reason), advisory.reason or None),
        advisory.subject,
        Validity(advisory.valid_from, advisory.valid_until),
        AdvisoryRates(advisory.program_rate, advisory.delay_cap),
        advisory.status_at(now),
        advisory.issued_at,
        advisory.body_text,
    )
