"""Number and store advisories. Call these under the write lock."""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.db.models import Max

from tmi.advisories import wording
from tmi.advisories.text import Wording, body_text
from tmi.models.advisories import REROUTE, Advisory, AdvisoryStatus
from tmi.models.programs import Program
from tmi.models.reroutes import Reroute


def advise_program(program: Program, now: datetime) -> Advisory:
    """Of the program as it now stands, or of its release."""
    word = wording.program_wording if program.is_live else wording.program_cancellation
    advisory = Advisory(
        type=program.type,
        status=AdvisoryStatus.ACTIVE if program.is_live else AdvisoryStatus.CANCELLED,
        program=program,
        control_element=program.element,
        airports=_spaced(program.airports),
        reason=program.reason,
        program_rate=None if program.gap or program.is_ground_stop else program.hourly_rate,
        delay_cap=program.delay_limit_minutes,
    )
    return _issue(advisory, word(program, now), program.advisories.first(), now)


def advise_reroute(
    reroute: Reroute, earlier: Advisory | None, now: datetime, *, is_cancelled: bool
) -> Advisory:
    """The reroute itself may have been deleted."""
    advisory = Advisory(
        type=REROUTE,
        status=AdvisoryStatus.CANCELLED if is_cancelled else AdvisoryStatus.ACTIVE,
        reroute=Reroute.objects.filter(pk=reroute.pk).first(),
        control_element=reroute.name,
        airports=_spaced(reroute.airports),
        reason=reroute.impacting_condition,
    )
    if is_cancelled:
        return _issue(advisory, wording.reroute_cancellation(reroute, now), earlier, now)
    return _issue(advisory, wording.reroute_wording(reroute), earlier, now)


def _issue(advisory: Advisory, words: Wording, earlier: Advisory | None, now: datetime) -> Advisory:
    today = Advisory.objects.filter(issued_at__gte=now.replace(hour=0, minute=0, second=0))
    advisory.issued_at = now
    advisory.number = (today.aggregate(last=Max("number"))["last"] or 0) + 1
    advisory.revision = earlier.revision + 1 if earlier else 1
    advisory.supersedes_id = earlier.pk if earlier else None
    advisory.subject = f"{words.place} {words.title}"
    advisory.valid_from, advisory.valid_until = words.valid_from, words.valid_until
    advisory.body_text = body_text(words, settings.SWIM_ADVISORY_ISSUER, advisory.number, now)
    advisory.save()
    if earlier:
        Advisory.objects.filter(pk=earlier.pk).update(status=AdvisoryStatus.SUPERSEDED)
    return advisory


def _spaced(airports: Iterable[str]) -> str:
    return f" {' '.join(airports)} "
