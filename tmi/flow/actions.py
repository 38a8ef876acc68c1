"""Store what providers say of their measures, keep their status by the clock, and announce both."""

from collections.abc import Sequence
from datetime import datetime

import msgspec

from flights.adl import Adl
from flights.forecast.index import FlightIndex
from flights.reports import Status
from swim.core.event_types import EventType
from swim.core.events import NewEvent, Subject
from swim.core.writing import writing
from tmi.flow import adoption
from tmi.flow.marks import limit_adopted
from tmi.flow.matching import named_airports
from tmi.flow.measures import Ending, Measure, MeasureStatus
from tmi.flow.models import LIVE, FlowMeasure
from tmi.flow.records import measure_record
from tmi.scope.airports import airports_named

MAX_LIVE = 500  # Of each provider. Europe's busiest evenings have some dozens.
MAX_SUBJECTS = 3000


def store_measures(
    adl: Adl, provider: str, news: Sequence[Measure | Ending], *, is_polled: bool = False
) -> list[Status]:
    """Call it within `tmi.settle.settling()`. REJECTED is a new measure past the limit."""
    own = FlowMeasure.objects.filter(provider=provider)
    rows = {
        row.external_id: row
        for row in own.filter(external_id__in=[each.external_id for each in news])
    }
    room = MAX_LIVE - own.live().count()
    statuses, changed = [], {}
    for said in news:
        row = rows.get(said.external_id)
        if isinstance(said, Ending):
            if row is None:
                statuses.append(Status.NOT_FOUND)
                continue
            said = said.applied_to(row.measure)
        if row is None:
            if said.status(adl.now) in LIVE and (room := room - 1) < 0:
                statuses.append(Status.REJECTED)
                continue
            row = FlowMeasure(provider=provider, external_id=said.external_id, is_polled=is_polled)
        statuses.append(Status.UPDATED if row.pk else Status.CREATED)
        if row.pk is None or said != row.measure:
            row.measure, row.revision = said, row.revision + 1
            _save(adl, row)
            rows[row.external_id] = changed[row.pk] = row
    if changed:
        # They may name any flight, and the pass marks those that the write has loaded.
        index = FlightIndex(adl.active(), adl.reference, adl.set_aside)
        limit_adopted(adl, {pk: row.measure for pk, row in changed.items()}, index)
        for row in changed.values():
            adoption.follow(adl, row)
    return statuses


def measures_in_play(adl: Adl) -> dict[int, Measure]:
    """By their rows. Each whose status the clock has changed is stored and announced."""
    clock = FlowMeasure.objects.live() | FlowMeasure.objects.in_play(adl.now)
    in_play = {}
    for pk, status, terms in clock.values_list("pk", "status", "terms"):
        in_play[pk] = measure = msgspec.convert(terms, Measure)
        if measure.status(adl.now) != status:
            _save(adl, FlowMeasure.objects.get(pk=pk))
    return in_play


def forget_measures(ended_before: datetime) -> None:
    with writing() as write:
        deleted, _ = FlowMeasure.objects.filter(end_time__lt=ended_before).delete()
        write.changed = deleted > 0


def _save(adl: Adl, row: FlowMeasure) -> None:
    """One that was over before we heard of it is no news."""
    before, row.status = row.status, row.measure.status(adl.now)
    row.save()
    adl.write.changed = True
    if before in LIVE or row.status in LIVE:
        action = "STARTED" if row.status == MeasureStatus.ACTIVE else row.status
        data = msgspec.to_builtins(measure_record(row))
        data["action"] = "CHANGED" if row.status == before else action
        adl.write.publish(NewEvent(EventType.TMI_MEASURE, data, _subject(adl, row.measure)))


def _subject(adl: Adl, measure: Measure) -> Subject:
    codes = named_airports(measure)
    airports = airports_named(codes, adl.reference)
    artccs = dict.fromkeys([*measure.firs, *(each.artcc for each in airports if each.artcc)])
    if not codes or len(airports) > MAX_SUBJECTS:
        return Subject(artccs=tuple(artccs) or None)
    named = dict.fromkeys([*codes, *(each.icao for each in airports)])
    return Subject(airports=tuple(named), artccs=tuple(artccs) or None)
