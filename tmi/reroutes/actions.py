"""Issue, revise and cancel reroutes. Call those that take `adl` within `tmi.settle.settling()`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max, Q
from django.forms import model_to_dict

from flights.adl import Adl
from swim.core.event_types import EventType
from swim.core.events import NewEvent, Subject
from swim.core.writing import writing
from tmi.models import Advisory
from tmi.models.reroutes import ENDED, IN_FORCE, Reroute, RerouteStatus
from tmi.reroutes.advisory import advise_reroute
from tmi.reroutes.terms import read_reroute
from tmi.terms import Missing, Refused

_REQUIRED = ("name", "status", "start_time", "end_time")


def issue(adl: Adl, given: Mapping[str, Any]) -> Reroute:
    """It is active from now, unless it says otherwise."""
    with announcing_changes(adl):
        reroute = Reroute(status=RerouteStatus.ACTIVE, start_time=adl.now.replace(second=0))
        terms = read_reroute(given, adl.reference)
        _save(reroute, {term: value for term, value in terms.items() if value is not None}, adl.now)
    return reroute


def revise(adl: Adl, reroute_id: int, given: Mapping[str, Any]) -> Reroute:
    """Terms that are not given stay as they are. The status CANCELLED cancels it."""
    with announcing_changes(adl):
        reroute = Reroute.objects.get(pk=reroute_id)
        _save(reroute, read_reroute(given, adl.reference), adl.now)
    return reroute


@contextmanager
def announcing_changes(adl: Adl) -> Iterator[None]:
    """Whatever the block does to reroutes in force gets its advisory and its event."""
    before = {reroute.pk: reroute for reroute in Reroute.objects.in_force(adl.now)}
    advisories = {pk: _last_advisory(pk) for pk in before}
    yield
    after = {reroute.pk: reroute for reroute in Reroute.objects.in_force(adl.now)}
    for pk in sorted(before.keys() - after.keys()):
        _announce(adl, before[pk], advisories[pk], "CANCELLED")
    for pk, reroute in after.items():
        if pk not in before or _terms(reroute) != _terms(before[pk]):
            action = "REVISED" if pk in before else "ISSUED"
            _announce(adl, reroute, _last_advisory(pk), action)
    adl.active()  # It may apply to any flight, and the pass marks those that the write has loaded.
    adl.write.changed = True


def forget_reroutes(ended_before: datetime) -> None:
    """One that was cancelled ended with its last advisory. Drafts and proposals are kept."""
    ended_early = Q(status__in=ENDED, last_advised__lt=ended_before)
    issued = Reroute.objects.filter(status__in=(*IN_FORCE, *ENDED))
    dated = issued.annotate(last_advised=Max("advisories__issued_at"))
    with writing() as write:
        deleted, _ = dated.filter(Q(end_time__lt=ended_before) | ended_early).delete()
        write.changed = deleted > 0


def _last_advisory(reroute_id: int) -> Advisory | None:
    return Advisory.objects.filter(reroute=reroute_id).first()


def _save(reroute: Reroute, terms: dict[str, Any], now: datetime) -> None:
    routes = terms.pop("routes", None) or [] if "routes" in terms else None
    for term, value in terms.items():
        setattr(reroute, term, "" if value is None and term not in _REQUIRED else value)
    for term in _REQUIRED:
        if getattr(reroute, term) in (None, ""):
            raise Missing(term, "is required for a reroute")
    if reroute.end_time <= reroute.start_time:
        raise Refused("end_time", "must be after start_time")
    if "end_time" in terms and reroute.status in IN_FORCE and reroute.end_time <= now:
        raise Refused("end_time", "must be in the future")
    try:
        reroute.clean()
    except ValidationError as error:
        term, (problem, *_) = next(iter(error.message_dict.items()))
        raise Refused(term, f"is refused: {problem}") from None
    reroute.save()
    if routes is not None:
        reroute.routes.all().delete()
        reroute.routes.add(*routes, bulk=False)


def _terms(reroute: Reroute) -> tuple[object, ...]:
    routes = [(each.origin, each.dest, each.route) for each in reroute.routes.all()]
    return model_to_dict(reroute), routes


def _announce(adl: Adl, reroute: Reroute, earlier: Advisory | None, action: str) -> None:
    is_cancelled = action == "CANCELLED"
    advisory = advise_reroute(reroute, earlier, adl.now, is_cancelled=is_cancelled)
    data = {
        "reroute_id": reroute.pk,
        "name": reroute.name,
        "action": action,
        "status": action if is_cancelled else RerouteStatus(reroute.status).name,
        "start_time": reroute.start_time,
        "end_time": reroute.end_time,
        "reason": reroute.impacting_condition,
        "advisory_number": str(advisory),
    }
    adl.write.publish(NewEvent(EventType.TMI_REROUTE, data, _subject(reroute, adl)))


def _subject(reroute: Reroute, adl: Adl) -> Subject:
    """One that names a centre or a pattern concerns more airports than it lists."""
    centers = f"{reroute.origin_centers} {reroute.dest_centers}".split()
    airports = [adl.reference.airport(code) for code in reroute.airports if "*" not in code]
    if len(airports) < len(reroute.airports):
        return Subject()
    artccs = [*centers, *(airport.artcc for airport in airports if airport and airport.artcc)]
    return Subject(
        airports=None if centers else tuple(reroute.airports) or None,
        artccs=tuple(dict.fromkeys(artccs)) or None,
    )
