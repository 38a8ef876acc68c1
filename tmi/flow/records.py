"""Flow measures as the API and the stream show them."""

from datetime import datetime

import msgspec

from swim.core.sources import FLOW_PROVIDERS
from tmi.flow.measures import Measure, Test
from tmi.flow.models import FlowMeasure
from tmi.programs.records import Period


class FlowProvider(msgspec.Struct):
    code: str
    name: str


class FlightLevels(msgspec.Struct):
    """The bounds are inclusive."""

    min: int | None
    max: int | None
    levels: list[int]


class MeasureFilters(msgspec.Struct, rename="camel"):
    """With a filter in `unknown`, we cannot tell its flights, so none lists the measure."""

    departure_aerodrome: list[str]
    arrival_aerodrome: list[str]
    waypoints: list[str]
    flight_level: FlightLevels | None
    member_event: list[int]
    member_not_event: list[int]
    range_to_destination: int | None
    unknown: list[str]


class MeasureRecord(msgspec.Struct, rename="camel"):
    """`providerType` is the provider's own name for the type."""

    id: int
    external_id: str
    provider: FlowProvider
    ident: str
    revision: int
    control_element: str | None
    type: str
    provider_type: str
    value: int | float | None
    unit: str | None
    reason: str
    filters: MeasureFilters
    mandatory_route: tuple[str, ...]
    notified_firs: tuple[str, ...]
    time_range: Period
    status: str
    withdrawn_at: datetime | None


def measure_record(row: FlowMeasure) -> MeasureRecord:
    measure = row.measure
    return MeasureRecord(
        row.pk,
        row.external_id,
        FlowProvider(row.provider, FLOW_PROVIDERS[row.provider]),
        row.ident,
        row.revision,
        measure.element,
        row.type,
        measure.provider_type,
        measure.value,
        measure.unit,
        measure.reason,
        _filters(measure),
        measure.routes,
        measure.firs,
        Period(measure.start, measure.end),
        row.status,
        measure.withdrawn_at,
    )


def _filters(measure: Measure) -> MeasureFilters:
    levels = FlightLevels(
        max(measure.numbers(Test.LEVEL_ABOVE), default=None),
        min(measure.numbers(Test.LEVEL_BELOW), default=None),
        measure.numbers(Test.LEVEL),
    )
    return MeasureFilters(
        measure.codes(Test.ADEP),
        measure.codes(Test.ADES),
        measure.codes(Test.WAYPOINT),
        None if levels == FlightLevels(None, None, []) else levels,
        measure.numbers(Test.IN_EVENT),
        measure.numbers(Test.NOT_IN_EVENT),
        min(measure.numbers(Test.RANGE), default=None),
        [each.test for each in measure.filters if each.test not in list(Test)],
    )
