"""Apply ACARS messages, log each of them once, and queue the clearances."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from msgspec.structs import replace

from apikeys.models import ApiKey
from flights.adl import Adl
from flights.authority import POSITION
from flights.reports import Outcome, Status
from ingest.activity import note_report
from ingest.models import AcarsMessage
from ingest.parsers.acars import Message
from ingest.pushes import apply_rows

# Within this time, an undated message that repeats another is taken to be the same one.
RESEND_WINDOW = timedelta(minutes=10)


class Receipt(NamedTuple):
    message: Message
    outcome: Outcome
    status: AcarsMessage.Status
    is_new: bool

    @property
    def written(self) -> set[str]:
        if self.status is not AcarsMessage.Status.APPLIED:
            return set()
        report = self.message.row.report
        offered = {*report.values, *([POSITION] if report.fix else [])}
        return offered - {refusal.field for refusal in self.outcome.refusals}


def receive(adl: Adl, messages: Sequence[Message], key: ApiKey | None) -> list[Receipt]:
    if not messages:
        return []
    note_report(messages[0].row.report.source, adl.now)
    logged = _already_logged(messages, key)
    for message in messages:
        if entry := logged.get(message.fingerprint):
            message.backdate(entry.time)
    receipts, new = [], []
    for message, outcome in zip(messages, _apply(adl, messages), strict=True):
        report, status = message.row.report, _status(message, outcome)
        flight_uid = outcome.flight.flight_uid if outcome.flight else None
        entry = logged.get(message.fingerprint)
        receipts.append(Receipt(message, outcome, status, is_new=entry is None))
        if entry is None:
            logged[message.fingerprint] = AcarsMessage(
                key=key,
                flight_uid=flight_uid,
                callsign=report.callsign,
                source=report.source,
                type=message.type,
                status=status,
                time=report.time,
                received_at=adl.now,
                payload=message.payload,
                fingerprint=message.fingerprint,
            )
            new.append(logged[message.fingerprint])
        elif entry.pk and entry.flight_uid is None and flight_uid is not None:
            entry.flight_uid, entry.status = flight_uid, status
            entry.save(update_fields=["flight_uid", "status"])
    AcarsMessage.objects.bulk_create(new)
    return receipts


def _already_logged(messages: Sequence[Message], key: ApiKey | None) -> dict[str, AcarsMessage]:
    times = {message.fingerprint: message.row.report.time for message in messages}
    entries = AcarsMessage.objects.filter(key=key, fingerprint__in=times).defer("payload")
    return {
        entry.fingerprint: entry
        for entry in entries
        if entry.time >= times[entry.fingerprint] - RESEND_WINDOW
    }


def _apply(adl: Adl, messages: Sequence[Message]) -> list[Outcome]:
    """Airports choose among a callsign's legs. If they fit none, the callsign alone decides."""
    outcomes = apply_rows(adl, [message.row for message in messages])
    retries = {
        place: replace(row, report=replace(row.report, departure=None, destination=None))
        for place, message in enumerate(messages)
        if outcomes[place].status is Status.NOT_FOUND and not message.must_match_airports
        if (row := message.row).report.departure or row.report.destination
    }
    retried = dict(zip(retries, apply_rows(adl, list(retries.values())), strict=True))
    return [retried.get(place, outcome) for place, outcome in enumerate(outcomes)]


def _status(message: Message, outcome: Outcome) -> AcarsMessage.Status:
    if outcome.status in (Status.REJECTED, Status.FAILED):
        return AcarsMessage.Status.REJECTED
    if message.is_clearance:
        return AcarsMessage.Status.QUEUED
    if not (message.row.report.values or message.row.report.fix):
        return AcarsMessage.Status.LOGGED
    return AcarsMessage.Status.APPLIED if outcome.flight else AcarsMessage.Status.NOT_FOUND
