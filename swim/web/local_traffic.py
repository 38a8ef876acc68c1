"""Point the hub at generated or recorded traffic, which it then follows like the live feed."""

from collections.abc import Callable, Sequence
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError

from flights.models import AdlFlight
from flights.reference.current import reference_folder
from flights.retention import forget_flights
from ingest.cycle import run_cycle
from ingest.demo.programs import issue_demo_programs, releases_for_the_feed
from ingest.demo.reference import write_reference
from ingest.demo.traffic import demo_source
from ingest.feed.local import serve_locally
from ingest.feed.recording import RecordingError, replay_source
from ingest.models import FeedState
from swim.core.times import utc_now
from tmi.models import Program
from tmi.programs import actions


def start_demo() -> None:
    if settings.SWIM_REFERENCE_DIR is None:
        write_reference(reference_folder())
        settings.SWIM_REFERENCE_DIR = reference_folder()
    _follow(demo_source(releases_for_the_feed), "generated")
    run_cycle()  # So that the advisories have flights to tell of.
    issue_demo_programs(utc_now())


def start_replay(paths: Sequence[Path]) -> None:
    try:
        _follow(replay_source(paths), "replay")
    except RecordingError as error:
        raise CommandError(str(error)) from None


def _follow(source: Callable[[], bytes], traffic: str) -> None:
    # Each run starts afresh, but keeps its logins and keys.
    actions.forget(Program.objects.all())
    forget_flights(AdlFlight.objects.all())
    FeedState.objects.update(snapshot_time=None)  # Or a first snapshot could pass for old.
    settings.SWIM_FEED_URL = serve_locally(source)
    settings.SWIM_TRAFFIC = traffic
    settings.SWIM_HOPPIE_LOGON = ""
