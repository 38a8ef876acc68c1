"""/tmi/flow/measures."""

import msgspec
from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.api.filters import read_airport
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.paging import PAGE_PARAMETERS, Pagination, page_headers, paginate
from swim.core.reading.values import boolean, one_of
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from swim.core.sources import FLOW_PROVIDERS
from tmi.flow.matching import named_airports
from tmi.flow.measures import MeasureStatus, MeasureType
from tmi.flow.models import LIVE, FlowMeasure
from tmi.flow.records import MeasureRecord, measure_record
from tmi.scope.airports import is_named

Measures = QuerySet[FlowMeasure]


class MeasureList(msgspec.Struct):
    measures: list[MeasureRecord]
    pagination: Pagination


def _if_live(found: Measures, name: str, wanted: bool) -> Measures:
    return found.filter(status__in=LIVE) if wanted else found


def _at_airports(found: Measures, name: str, airports: list[str]) -> Measures:
    reference = current_reference()

    def concerns(row: FlowMeasure) -> bool:
        measure = row.measure
        named = list(filter(None, [measure.element, *named_airports(measure)]))
        return any(is_named(each, named, reference) for each in airports)

    return found.filter(pk__in=[row.pk for row in found if concerns(row)])


class MeasureQuery(QueryFilters):
    defaults = {"active_only": "true"}

    active_only = ValueFilter(boolean, "Only the notified and the active.", method=_if_live)
    provider = ListFilter(one_of(FLOW_PROVIDERS), f"{', '.join(FLOW_PROVIDERS)}.")
    type = ListFilter(one_of(list(MeasureType)), f"{', '.join(MeasureType)}.")
    status = ListFilter(one_of(list(MeasureStatus)), f"{', '.join(MeasureStatus)}.")
    airport = ListFilter(read_airport, "Airports at either end.", method=_at_airports)

    @classmethod
    def with_defaults(cls, given: dict[str, str]) -> dict[str, str]:
        """Whoever asks for a status wants it, even one that is over."""
        return given if "status" in given else cls.defaults | given


class MeasureViewSet(ViewSet):
    @describe(
        "listFlowMeasures",
        "The flow measures of other regions, by their start",
        enveloped(MeasureList),
        parameters=[*MeasureQuery.parameters(), *PAGE_PARAMETERS],
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _page(request))


def _page(request: Request) -> Reply:
    found = MeasureQuery.apply(request, FlowMeasure.objects.all())
    pagination = paginate(request, found.count())
    page = MeasureList([measure_record(row) for row in found[pagination.window]], pagination)
    return Reply(envelope(page), headers=page_headers(request, pagination))
