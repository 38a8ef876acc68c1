"""Apply pushed rows to the flights, and account for each of them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta

import msgspec
from msgspec.structs import replace

from apikeys.models import ApiKey
from flights.adl import Adl, editing
from flights.merge import FUTURE_LIMIT, merge_values
from flights.reports import Outcome, Status
from ingest.activity import note_report
from ingest.parsers.fields import shown
from ingest.parsers.rows import NO_CALLSIGN, BadRow, Row

MAX_LISTED = 1000


class Ignored(msgspec.Struct, frozen=True):
    """A value that was skipped, under the name that it was sent with."""

    index: int
    field: str
    reason: str


class Tally:
    """What became of a batch. The counts are whole; the lists stop at `MAX_LISTED`."""

    def __init__(self) -> None:
        self.statuses: Counter[Status] = Counter()
        self.errors = 0
        self.error_details: list[BadRow] = []
        self.ignored_count = 0
        self.ignored: list[Ignored] = []
        self._unknown: set[str] = set()

    def admit(self, rows: Iterable[Row | BadRow], key: ApiKey | None) -> list[Row]:
        """The rows that are valid and are the key's to write. The others count as errors."""
        return [row for row in rows if self.admits(row, key) and isinstance(row, Row)]

    def admits(self, row: Row | BadRow, key: ApiKey | None) -> bool:
        if isinstance(row, Row):
            callsign = row.report.callsign
            if key is None or callsign == NO_CALLSIGN or key.covers(callsign):
                return True
            prefixes = ", ".join(key.callsign_prefixes)
            problem = f"callsign is outside this key's prefixes: {prefixes}"
            row = BadRow(row.index, callsign, problem)
        self._fail(row)
        return False

    def _fail(self, row: BadRow) -> None:
        self.errors += 1
        if len(self.error_details) < MAX_LISTED:
            self.error_details.append(row)

    def count(self, row: Row, outcome: Outcome) -> None:
        if outcome.status is Status.FAILED:
            problem = "the hub failed on this row, and has logged why"
            self._fail(BadRow(row.index, row.report.callsign, problem))
            return
        if outcome.status is Status.NOT_FOUND and row.lack:
            self._fail(BadRow(row.index, row.report.callsign, row.lack))
            return
        self.statuses[outcome.status] += 1
        if not (outcome.refusals or row.unknown):
            return
        reasons = {row.spelling.get(field, field): reason for field, reason in outcome.refusals}
        for name in row.unknown:
            if name not in self._unknown:  # Once a batch, or it would crowd out the rest.
                self._unknown.add(name)
                reasons[name] = "this route has no such field"
        self.ignored_count += len(reasons)
        entries = [Ignored(row.index, shown(name), reason) for name, reason in reasons.items()]
        self.ignored += entries[: MAX_LISTED - len(self.ignored)]


def push(
    rows: Iterable[Row | BadRow],
    key: ApiKey | None,
    tally: Tally,
    then: Callable[[Adl], None] | None = None,
) -> None:
    """Commit the rows that can be applied, and what `then` makes of them, in one transaction."""
    if admitted := tally.admit(rows, key):
        with editing() as adl:
            outcomes = apply_rows(adl, admitted)
            if then:
                then(adl)
            note_report(admitted[0].report.source, adl.now)
        for row, outcome in zip(admitted, outcomes, strict=True):
            tally.count(row, adl.as_stored(outcome))


def apply_rows(adl: Adl, rows: Sequence[Row]) -> list[Outcome]:
    _date_by_receipt(rows, adl.now)
    merged = iter(adl.apply([row.report for row in rows if not row.is_void]))
    return [_settle(row, Outcome(Status.REJECTED) if row.is_void else next(merged)) for row in rows]


def _date_by_receipt(rows: Sequence[Row], now: datetime) -> None:
    """A report from a fast clock would outdate all true ones, whatever their rank.

    So a callsign's reports move back together, until the newest is dated now.
    """
    leads: dict[str, timedelta] = {}
    for row in rows:
        if now < (report := row.report).time <= now + FUTURE_LIMIT:
            leads[report.callsign] = max(report.time - now, leads.get(report.callsign, timedelta()))
    for row in rows if leads else ():
        report = row.report
        if report.is_dated and report.callsign in leads and report.time <= now + FUTURE_LIMIT:
            lead = leads[report.callsign]
            fix = report.fix and replace(report.fix, time=report.fix.time - lead)
            row.report = replace(report, time=report.time - lead, fix=fix)


def _settle(row: Row, outcome: Outcome) -> Outcome:
    if not (row.riders or row.refusals):
        return outcome
    status, refusals = outcome.status, [*row.refusals, *outcome.refusals]
    if row.riders and outcome.flight and status is not Status.REJECTED:
        refusals += merge_values(outcome.flight, replace(row.report, values=row.riders))[1]
    return Outcome(status, outcome.flight, tuple(refusals))
