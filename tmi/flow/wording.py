"""A flow measure as a sentence, for pages and chat."""

from collections.abc import Iterator

from tmi.flow.measures import MeasureType
from tmi.flow.models import FlowMeasure
from tmi.flow.records import MeasureFilters, MeasureRecord, measure_record
from tmi.notices import Notice, either

UNITS: dict[str | None, str] = {"SEC": " s", "MIN": " min", "NM": " nm", "KTS": " kt"}
# By our type, or by the provider's name for one that we lack.
EFFECTS = {
    MeasureType.MDI: "take off at least {} apart",
    MeasureType.ADI: "take off {} apart on average",
    MeasureType.RATE: "are limited to {} an hour",
    MeasureType.MIT: "are kept {} apart",
    MeasureType.REROUTE: "must fly {}",
    MeasureType.GS: "may not take off",
    "prohibit": "are prohibited",
    "max_ias": "may fly at {} at most",
    "ias_reduction": "must slow by {}",
    "max_mach": "may fly at Mach {} at most",
    "mach_reduction": "must slow by Mach {}",
}


def measure_in_words(measure: MeasureRecord) -> str:
    terms = list(_terms(measure.filters)) or [f"at {measure.control_element or 'its airport'}"]
    amount = _amount(measure)
    effect = EFFECTS.get(measure.type) or EFFECTS.get(measure.provider_type, "")
    if not effect or ("{}" in effect and not amount):
        name = measure.provider_type.replace("_", " ")
        return f"Flights {' '.join(terms)} are subject to: {name} {amount}".rstrip() + "."
    return f"Flights {' '.join(terms)} {effect.format(amount)}."


def _amount(measure: MeasureRecord) -> str:
    value, unit = measure.value, measure.unit
    if value is None:
        return either(measure.mandatory_route)
    if unit == "SEC" and value % 60 == 0:
        value, unit = value // 60, "MIN"
    return f"{value:g}{UNITS.get(unit, '')}"


def _terms(filters: MeasureFilters) -> Iterator[str]:
    places = filters.departure_aerodrome, filters.arrival_aerodrome, filters.waypoints
    for word, codes in zip(("from", "to", "via"), places, strict=True):
        if codes:
            yield f"{word} {'anywhere' if '****' in codes else either(codes)}"
    if levels := filters.flight_level:
        if levels.min:
            yield f"at or above FL{levels.min:03}"
        if levels.max:
            yield f"at or below FL{levels.max:03}"
        if levels.levels:
            yield f"at {either(f'FL{level:03}' for level in levels.levels)}"
    if filters.range_to_destination:
        yield f"within {filters.range_to_destination} nm of their destination"
    if filters.member_event:
        yield "that take part in the event"
    if filters.member_not_event:
        yield "that are not part of the event"
    if filters.unknown:
        yield f"that meet a further condition ({', '.join(filters.unknown)})"


def measure_notice(measure: FlowMeasure) -> Notice:
    record = measure_record(measure)
    return Notice(
        f"{record.ident}, from {record.provider.name}",
        measure_in_words(record),
        measure.start_time,
        measure.end_time,
        record.reason,
        [],
        record.type == MeasureType.GS,
    )
