"""Deliver to all webhooks side by side, with at most one request under way for each.

A Celery task that waited for a receiver would hold a place in the pool, and a few dead receivers
would hold them all. So the task only starts this thread, and the waiting is done on an event loop.
One courier works at a time, whichever worker holds the lock.
"""

import asyncio
import logging
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import timedelta
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from django.conf import settings
from django.db import Error, connection
from django.db.models import Q
from django.utils import timezone

from flights.reference.current import recent_reference
from swim.core import bulk
from swim.core.locks import alone
from swim.core.times import steady_now
from swim.stream.log import Page, read_extent, read_page
from swim.webhooks import progress
from swim.webhooks.batches import Batch, batch_of, owed_to, trial_batch
from swim.webhooks.models import Webhook, keeping_books
from swim.webhooks.posting import Answer, post

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5
GATHER_SECONDS = 0.05  # Outcomes that come this close together share a transaction.
STANDBY_SECONDS = 2
MAX_REQUESTS = 600  # Each is an open file, and the usual limit is 1,024.
MAX_RETRIES = 400  # The rest are kept for receivers that answered last time.
MAX_PAGES_A_TURN = 10
SECOND = timedelta(seconds=1)
PAGE_STEP = 100  # Pages start at its multiples, so that webhooks near each other share one.


class Attempt(NamedTuple):
    webhook: Webhook
    batch: Batch
    outcome: Future[Answer]


class Courier:
    def __init__(self) -> None:
        self.under_way: dict[int, Attempt] = {}
        self._has_work = threading.Event()
        self._clock_lag: timedelta | None = None

    def run(self) -> None:
        try:
            while True:
                self.turn()
                self._has_work.wait(POLL_SECONDS)
                time.sleep(GATHER_SECONDS)
        finally:
            for attempt in self.under_way.values():
                attempt.outcome.cancel()

    def turn(self) -> None:
        self._has_work.clear()
        self._follow_clock()
        self._settle()
        for webhook, batch in self._plan():
            request = post(webhook.url, webhook.secret, batch.body, settings.SWIM_WEBHOOK_NETWORKS)
            outcome = asyncio.run_coroutine_threadsafe(request, _loop())
            outcome.add_done_callback(lambda _: self._has_work.set())
            self.under_way[webhook.pk] = Attempt(webhook, batch, outcome)

    def _follow_clock(self) -> None:
        """At the start, and when the clock is set back: a wait that begins later begins now."""
        lag, earlier = steady_now() - timezone.now(), self._clock_lag
        self._clock_lag = lag
        if earlier is not None and lag - earlier < SECOND:
            return
        now, moved = timezone.now(), []
        for webhook in Webhook.objects.filter(next_attempt_at__gt=now):
            began = webhook.deliveries[0].time if webhook.attempts else webhook.created_at
            if webhook.next_attempt_at and began > now:
                wait = (webhook.next_attempt_at - began) // SECOND
                webhook.next_attempt_at = now + wait * SECOND
                moved.append(webhook)
        _store(moved)

    def _settle(self) -> None:
        ended = [attempt for attempt in self.under_way.values() if attempt.outcome.done()]
        for webhook, batch, outcome in ended:
            del self.under_way[webhook.pk]
            result = _own_fault(webhook, error) if (error := outcome.exception()) else None
            progress.settle(webhook, batch, result or outcome.result(), timezone.now())
        _store([attempt.webhook for attempt in ended])

    def _plan(self) -> list[tuple[Webhook, Batch]]:
        """Each batch's end is stored before it is sent, so it is the same after a crash."""
        (start, head), now = read_extent(), timezone.now()
        is_due = Q(next_attempt_at__lte=now, seq__lt=head) | Q(test_asked_at__isnull=False)
        due = Webhook.objects.of_live_keys().filter(is_due).exclude(pk__in=list(self.under_way))
        planned: list[tuple[Webhook, Batch]] = []
        moved: list[Webhook] = []
        pages: list[Page] = []
        # Those nearest the head first: one that is far behind must not keep them waiting.
        for webhook in due.order_by("failures", "-seq"):
            most = MAX_RETRIES if webhook.failures else MAX_REQUESTS
            if len(self.under_way) + len(planned) >= most:
                break
            if webhook.test_asked_at:
                planned.append((webhook, trial_batch(webhook)))
                continue
            if has_lost_events := webhook.seq < start:
                progress.skip_expired(webhook, start, now)
            page = self._page_for(webhook, pages, start)
            if page or has_lost_events:
                moved.append(webhook)
            if page and (batch := self._next_batch(webhook, page)):
                planned.append((webhook, batch))
        _store(moved, tested=[webhook for webhook, batch in planned if batch.end is None])
        return planned

    def _page_for(self, webhook: Webhook, pages: list[Page], log_start: int) -> Page | None:
        needed = webhook.batch_end or webhook.seq + 1
        for page in pages:
            if page.start <= webhook.seq and needed <= page.end:
                return page
        if len(pages) == MAX_PAGES_A_TURN:
            self._has_work.set()
            return None
        recent_reference()  # Filters go by its airports, and this process may do nothing else.
        if read := read_page(max(webhook.seq - webhook.seq % PAGE_STEP, log_start)):
            pages.append(read)
        return read

    def _next_batch(self, webhook: Webhook, page: Page) -> Batch | None:
        if events := owed_to(webhook, page):
            try:
                batch = batch_of(webhook, events)
            except Error:
                raise
            except Exception as error:
                unsent = Batch("", 0, b"", webhook.seq)
                progress.settle(webhook, unsent, _own_fault(webhook, error), timezone.now())
                return None
            webhook.batch_end = batch.end
            return batch
        webhook.seq, webhook.batch_end = webhook.batch_end or page.end, None
        self._has_work.set()
        return None


def _own_fault(webhook: Webhook, error: BaseException) -> Answer:
    """It costs this webhook alone. The error's own text is not logged: it may hold the URL."""
    logger.error("Webhook %d failed in the hub: %s", webhook.pk, type(error).__name__)
    return Answer(error="The hub failed, and has logged why")


def _store(moved: list[Webhook], tested: list[Webhook] | None = None) -> None:
    if not moved and not tested:
        return
    columns = (*progress.MOVED, "id")
    rows = list(map(attrgetter(*columns), moved))
    with keeping_books():
        bulk.update(Webhook, columns, rows)  # One that was deleted since it was read stays so.
        Webhook.objects.filter(pk__in=[each.pk for each in tested or ()]).update(test_asked_at=None)


@cache
def _loop() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    # Look-ups block a thread each, and one that hangs must not make the others queue.
    loop.set_default_executor(ThreadPoolExecutor(MAX_REQUESTS, "webhook-lookup"))
    threading.Thread(target=loop.run_forever, name="webhook-requests", daemon=True).start()
    return loop


@cache
def start_courier() -> None:
    threading.Thread(target=_work_or_stand_by, name="webhooks", daemon=True).start()


def _work_or_stand_by() -> None:
    while True:
        try:
            with alone("webhooks") as is_held:
                if is_held:
                    Courier().run()
        except Error as error:
            logger.warning("Webhooks wait for the database: %s", error)
            connection.close()
        except Exception:
            logger.exception("The delivery of webhooks failed")
        time.sleep(STANDBY_SECONDS)
