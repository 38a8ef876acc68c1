import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from flights.reference import load_reference
from ingest.feed.faults import kind_of
from ingest.feed.poll import FeedError, poll
from ingest.feed.recording import save_snapshot


class Command(BaseCommand):
    help = "Save each new snapshot of the feed, without names, until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR")
        parser.add_argument("--count", type=int, help="stop after this many snapshots")

    def handle(self, *args: Any, **options: Any) -> None:
        folder, count = options["folder"].expanduser(), options["count"]
        if settings.SWIM_FEED_URL is None:
            raise CommandError("SWIM_FEED_URL is off, so there is nothing to record.")
        if count is not None and count < 1:
            raise CommandError("--count must be 1 or more.")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with suppress(KeyboardInterrupt):
                for content in islice(self._new_snapshots(settings.SWIM_FEED_URL), count):
                    self.stdout.write(str(save_snapshot(content, folder)))
                    self.stdout.flush()
        except OSError as error:
            raise CommandError(f"Cannot write to {folder}: {error.strerror}") from None

    def _new_snapshots(self, url: str) -> Iterator[bytes]:
        reference = load_reference(None)
        newest: datetime | None = None
        last_fault = ""
        while True:
            next_poll = time.monotonic() + settings.SWIM_FEED_INTERVAL
            try:
                snapshot, content = poll(url, reference)
            except FeedError as error:
                if kind_of(str(error)) != kind_of(last_fault):
                    self.stderr.write(f"The feed {str(error).rstrip('.')}. Retrying.")
                last_fault = str(error)
            else:
                last_fault = ""
                if newest is None or snapshot.time > newest:
                    newest = snapshot.time
                    yield content
            time.sleep(max(0, next_poll - time.monotonic()))
