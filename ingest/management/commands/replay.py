from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from tqdm import tqdm

from flights.adl import editing
from flights.reference.current import current_reference
from ingest.cycle import advance
from ingest.feed.poll import read_snapshot
from ingest.feed.recording import RecordingError, find_snapshots, read_file
from ingest.models import FeedState
from ingest.parsers.vatsim import SnapshotError
from swim.core.times import format_time


class Command(BaseCommand):
    help = "Apply recorded snapshots in time order, at their own times, as fast as possible."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "paths",
            type=Path,
            nargs="+",
            metavar="PATH",
            help=".json or .json.gz files, or folders",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            recording, skipped = find_snapshots(options["paths"])
        except RecordingError as error:
            raise CommandError(str(error)) from None
        applied = repeats = 0
        with tqdm(recording, unit=" snapshots", disable=None) as progress:
            for _, path in progress:
                try:
                    is_new = _apply(path)
                except SnapshotError as error:
                    skipped.append(f"{path} {error}")
                else:
                    applied, repeats = applied + is_new, repeats + (not is_new)
        if not applied + repeats:
            raise CommandError(skipped[0])
        for reason in skipped:
            self.stderr.write(f"Skipped: {reason}")
        self.stdout.write(
            f"Snapshots: {applied} applied, {repeats} repeated, {len(skipped)} skipped."
        )


def _apply(path: Path) -> bool:
    snapshot = read_snapshot(read_file(path), current_reference())
    with editing() as adl:
        feed = FeedState.read()
        if feed.snapshot_time is not None and feed.snapshot_time > snapshot.time:
            raise CommandError(
                f"Newer feed data is stored ({format_time(feed.snapshot_time)}) than {path} "
                f"({format_time(snapshot.time)}). Replay into an empty SWIM_DATA_DIR or database, "
                "or use `vatswim serve --replay`."
            )
        return advance(adl, feed, snapshot)
