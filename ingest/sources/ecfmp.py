"""ECFMP, which lists Europe's flow measures."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.conf import settings

from flights.adl import Adl
from flights.reports import Status
from ingest.parsers.ecfmp import (
    EcfmpError,
    Listing,
    placed,
    read_firs,
    read_listing,
    read_participants,
)
from ingest.sources.poller import Source
from swim.core.fetch import FetchError, fetch
from swim.core.sources import ECFMP
from tmi.flow.actions import MAX_LIVE, store_measures
from tmi.flow.measures import Ending, Measure, Test
from tmi.flow.models import EcfmpState, FlowMeasure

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


class Ecfmp(Source[EcfmpState, Listing]):
    name, title = ECFMP, "ECFMP"
    faults = (FetchError, EcfmpError)
    # Times are stored in whole seconds, so one that is a minute on may be less than that later.
    longest_pause = PAUSE.total_seconds() + 1

    @property
    def is_on(self) -> bool:
        return ecfmp_url() is not None

    def read_state(self) -> EcfmpState:
        return EcfmpState.read()

    def due(self, state: EcfmpState) -> float | None:
        return state.polled_at.timestamp() + self.longest_pause if state.polled_at else None

    def plan(self, state: EcfmpState, now: datetime) -> None:
        state.polled_at = now

    def ask(self, state: EcfmpState, now: datetime) -> Listing:
        listing = read_listing(_get("flow-measure?deleted=1"))
        listing.faults.extend(_refresh_lists(state, listing.measures))
        return listing

    def commit(self, adl: Adl, state: EcfmpState, news: Listing) -> str:
        state.updated_at = adl.now
        state.save()  # The participants, for the matching below.
        said: list[Measure | Ending] = [placed(each, state.firs) for each in news.measures]
        if news.ids is not None:
            stored = FlowMeasure.objects.filter(is_polled=True, end_time__gt=adl.now).live()
            ids = stored.values_list("external_id", flat=True)
            said[:0] = [Ending(each, adl.now) for each in ids if each not in news.ids]
        if Status.REJECTED in store_measures(adl, ECFMP, said, is_polled=True):
            news.faults.append(f"has over {MAX_LIVE} live measures, which is the limit")
        return next(iter(news.faults), "")


def _get(path: str) -> bytes:
    return fetch(f"{ecfmp_url()}/{path}", seconds=TIMEOUT_SECONDS, max_bytes=MAX_BYTES)


def _refresh_lists(state: EcfmpState, measures: Sequence[Measure]) -> list[str]:
    """Ask for each only if a measure needs it. Returns what went wrong."""
    faults = []
    if any(number not in state.firs for measure in measures for number in measure.firs):
        try:
            state.firs |= read_firs(_get("flight-information-region"))
        except (FetchError, EcfmpError) as error:
            faults.append(f"{error}, when asked for its regions")
    events = {str(n) for each in measures for n in each.numbers(Test.IN_EVENT, Test.NOT_IN_EVENT)}
    if events:
        try:
            state.participants |= read_participants(_get("event"))
        except (FetchError, EcfmpError) as error:
            faults.append(f"{error}, when asked for its events")
    state.participants = {key: cids for key, cids in state.participants.items() if key in events}
    return faults
