"""The Hoppie bridge: read the messages sent to our station, and apply each of them once."""

import logging
import random
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.conf import settings

from flights.adl import Adl
from flights.reference.current import current_reference
from ingest.acars import receive
from ingest.models import HoppieStation
from ingest.parsers.acars import Message, read_message
from ingest.parsers.hoppie import Envelope, HoppieError, read_answer
from ingest.parsers.rows import Context, read_rows
from ingest.sources.poller import Source
from swim.core.bodies import decode_text
from swim.core.fetch import FetchError, fetch

logger = logging.getLogger(__name__)

SOURCE = "hoppie"
# Hoppie asks for a random 45 to 75 s between polls, and beat's tick adds up to 5 s to this.
PAUSE_SECONDS = (45, 70)
TIMEOUT_SECONDS = 15
MAX_ANSWER_BYTES = 8 * 2**20
MAX_MESSAGES_A_POLL = 500  # Any more wait for the next.
# Packets carry no date, so after a longer silence they could be of any earlier leg.
MAX_GAP = timedelta(hours=1)
REMEMBER = timedelta(hours=48)


class Hoppie(Source[HoppieStation, list[Message]]):
    name, title = SOURCE, "Hoppie"
    faults = (HoppieError,)
    longest_pause = PAUSE_SECONDS[1]

    @property
    def is_on(self) -> bool:
        return bool(settings.SWIM_HOPPIE_LOGON and settings.SWIM_HOPPIE_STATION)

    def read_state(self) -> HoppieStation:
        name = settings.SWIM_HOPPIE_STATION
        return HoppieStation.objects.filter(pk=name).first() or HoppieStation(name)

    def due(self, state: HoppieStation) -> float | None:
        return state.next_poll_at.timestamp() if state.next_poll_at else None

    def plan(self, state: HoppieStation, now: datetime) -> None:
        state.next_poll_at = now + timedelta(seconds=random.randint(*PAUSE_SECONDS))

    def ask(self, state: HoppieStation, now: datetime) -> list[Message]:
        try:
            return _read_unseen(state, _peek(state.name), now)
        except (FetchError, HoppieError) as error:  # The answer may quote our logon code.
            raise HoppieError(str(error).replace(settings.SWIM_HOPPIE_LOGON, "…")) from None

    def commit(self, adl: Adl, state: HoppieStation, news: list[Message]) -> str:
        """The ids commit with their effects, so a crash neither loses nor repeats a message."""
        receive(adl, news, None)
        state.answered_at = adl.now
        return ""


def _peek(station: str) -> list[Envelope]:
    # In a form and not in the URL, which proxies and HTTP libraries log.
    form = {"logon": settings.SWIM_HOPPIE_LOGON, "from": station, "to": "SERVER", "type": "peek"}
    content = fetch(
        settings.SWIM_HOPPIE_URL,
        seconds=TIMEOUT_SECONDS,
        max_bytes=MAX_ANSWER_BYTES,
        form=form | {"packet": ""},
    )
    return read_answer(decode_text(content))


def _read_unseen(
    station: HoppieStation, envelopes: Sequence[Envelope], now: datetime
) -> list[Message]:
    """Parse what is new, and note it on `station`."""
    unseen = list({each.id: each for each in envelopes if each.id not in station.seen}.values())
    is_following = station.answered_at is not None and now - station.answered_at <= MAX_GAP
    if is_following:
        unseen = unseen[:MAX_MESSAGES_A_POLL]
    listed, oldest = {each.id for each in envelopes}, (now - REMEMBER).timestamp()
    station.seen = {
        number: time for number, time in station.seen.items() if time >= oldest or number in listed
    } | {each.id: int(now.timestamp()) for each in unseen}
    if not is_following:
        return []
    rows = [{"callsign": each.sender, "packet": each.packet, "id": each.id} for each in unseen]
    messages = []
    for parsed in read_rows(rows, read_message, Context(SOURCE, now, current_reference())):
        if isinstance(parsed, Message):
            messages.append(parsed)
        else:
            logger.info("Hoppie message %s is skipped: %s", unseen[parsed.index].id, parsed.error)
    return messages
