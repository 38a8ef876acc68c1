"""Poll ECFMP for Europe's flow measures. Whatever goes wrong, those that we have stay."""

import logging
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.conf import settings

from flights.adl import editing
from flights.reports import Status
from ingest.feed.faults import kind_of
from ingest.parsers.ecfmp import (
    EcfmpError,
    Listing,
    placed,
    read_firs,
    read_listing,
    read_participants,
)
from swim.core.fetch import FetchError, fetch
from swim.core.locks import alone, write_lock
from swim.core.sources import ECFMP
from swim.core.times import utc_now
from tmi.flow.actions import MAX_LIVE, take_measures
from tmi.flow.measures import Ending, Measure, Test
from tmi.flow.models import EcfmpState, FlowMeasure

logger = logging.getLogger(__name__)

PUBLIC_URL = "https://ecfmp.vatsim.net/api/v1"
PAUSE = timedelta(minutes=1)
TIMEOUT_SECONDS = 10
MAX_BYTES = 16_000_000


def ecfmp_url() -> str | None:
    """Unless told otherwise, only a hub that follows VATSIM's own feed wants the real measures."""
    chosen: str | None = settings.SWIM_ECFMP_URL
    if chosen == "":
        return PUBLIC_URL if settings.SWIM_FEED_URL == settings.VATSIM_FEED_URL else None
    return chosen and chosen.rstrip("/")


def poll_if_due(now: datetime | None = None) -> None:
    if (url := ecfmp_url()) is None:
        return
    with alone("ecfmp") as is_alone:
        state, time = EcfmpState.read(), now or utc_now()
        # Times are in whole seconds, so an equal one may be less than a minute later.
        if not is_alone or (state.polled_at and abs(time - state.polled_at) <= PAUSE):
            return
        state.polled_at, earlier_fault = time, state.fault
        with write_lock():  # First, so that no failure below makes us ask too often.
            state.save()
        try:
            listing = read_listing(_get(url, "flow-measure?deleted=1"))
        except (FetchError, EcfmpError) as error:
            state.fault = str(error)
            with write_lock():
                state.save()
        else:
            _commit(state, listing, _refresh_lists(url, state, listing.measures), now)
        if state.fault and kind_of(state.fault) != kind_of(earlier_fault):
            logger.warning("ECFMP %s. The hub keeps its measures and retries.", state.fault)


def _get(url: str, path: str) -> bytes:
    return fetch(f"{url}/{path}", seconds=TIMEOUT_SECONDS, max_bytes=MAX_BYTES)


def _refresh_lists(url: str, state: EcfmpState, measures: Sequence[Measure]) -> list[str]:
    """Ask for each only if a measure needs it. Returns what went wrong."""
    faults = []
    if any(number not in state.firs for measure in measures for number in measure.firs):
        try:
            state.firs |= read_firs(_get(url, "flight-information-region"))
        except (FetchError, EcfmpError) as error:
            faults.append(f"{error}, when asked for its regions")
    events = {str(n) for each in measures for n in each.numbers(Test.IN_EVENT, Test.NOT_IN_EVENT)}
    if events:
        try:
            state.participants |= read_participants(_get(url, "event"))
        except (FetchError, EcfmpError) as error:
            faults.append(f"{error}, when asked for its events")
    state.participants = {key: cids for key, cids in state.participants.items() if key in events}
    return faults


def _commit(state: EcfmpState, listing: Listing, faults: list[str], now: datetime | None) -> None:
    with editing(now) as adl:
        state.save()  # The participants, for the matching below.
        news: list[Measure | Ending] = [placed(each, state.firs) for each in listing.measures]
        if listing.ids is not None:
            stored = FlowMeasure.objects.filter(is_polled=True, end_time__gt=adl.now).live()
            ids = stored.values_list("external_id", flat=True)
            news[:0] = [Ending(each, adl.now) for each in ids if each not in listing.ids]
        if Status.REJECTED in take_measures(adl, ECFMP, news, is_polled=True):
            faults.append(f"has over {MAX_LIVE} live measures, which is the limit")
        state.updated_at, state.fault = adl.now, next(iter(listing.faults + faults), "")
        state.save()
