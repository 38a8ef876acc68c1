"""Number and store advisories. Call these under the write lock."""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.db.models import Max

from tmi.advisories.text import Wording, body_text
from tmi.models.advisories import Advisory, AdvisoryStatus


def issue_advisory(
    advisory: Advisory, words: Wording, earlier: Advisory | None, now: datetime
) -> Advisory:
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


def spaced_airports(airports: Iterable[str]) -> str:
    return f" {' '.join(airports)} "
