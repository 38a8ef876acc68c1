"""The Hoppie bridge: read the messages sent to our station, and apply each of them once."""

import logging
import random
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.conf import settings

from flights.adl import Adl, editing
from flights.reference.current import current_reference
from ingest.acars import receive
from ingest.models import HoppieStation
from ingest.parsers.acars import Message, read_message
from ingest.parsers.hoppie import Envelope, HoppieError, read_answer
from ingest.parsers.rows import Context, read_rows
from swim.core.bodies import decode_text
from swim.core.fetch import FetchError, fetch
from swim.core.locks import alone, write_lock
from swim.core.times import utc_now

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


def poll_if_due(now: datetime | None = None) -> None:
    if not (settings.SWIM_HOPPIE_LOGON and settings.SWIM_HOPPIE_STATION):
        return
    with alone("hoppie") as is_alone:
        now, name = now or utc_now(), settings.SWIM_HOPPIE_STATION
        station = HoppieStation.objects.filter(pk=name).first() or HoppieStation(name)
        if not is_alone or (station.next_poll_at and now < station.next_poll_at):
            return
        station.next_poll_at = now + timedelta(seconds=random.randint(*PAUSE_SECONDS))
        with write_lock():  # First, so that no failure below makes us ask too often.
            station.save()
        try:
            envelopes = _peek(name)
        except (FetchError, HoppieError) as error:
            _note_fault(station, str(error))
        else:
            messages = _read_unseen(station, envelopes, now)
            with editing(now) as adl:
                _commit(adl, station, messages)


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


def _commit(adl: Adl, station: HoppieStation, messages: Sequence[Message]) -> None:
    """The ids commit with their effects, so a crash neither loses nor repeats a message."""
    receive(adl, messages, None)
    station.answered_at, station.fault = adl.now, ""
    station.save()


def _note_fault(station: HoppieStation, cause: str) -> None:
    cause = cause.replace(settings.SWIM_HOPPIE_LOGON, "…")  # The answer may quote it.
    fault = " ".join(cause.replace("\x00", "").split())[:200]
    if fault != station.fault:
        logger.warning("Hoppie %s", fault)
        station.fault = fault
        with write_lock():
            station.save(update_fields=["fault"])
