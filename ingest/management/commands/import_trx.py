from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from tqdm import tqdm

from flights.reference.current import current_reference
from flights.reports import Status
from ingest.imports import import_rows
from ingest.parsers.rows import BadRow, Context
from ingest.parsers.trx import count_tracks, read_levels, read_trx
from swim.core.bodies import decode_text
from swim.core.sources import COMMAND_CENTER
from swim.core.times import utc_now
from swim.folders import add_folder_options

MAX_FILE_BYTES = 512 * 2**20


class Command(BaseCommand):
    help = "Create or update flights from a TRX file."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--mfl",
            type=Path,
            metavar="FILE",
            help="cruise levels by callsign (default: NAME_mfl.trx beside NAME.trx, if any)",
        )
        add_folder_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        path: Path = options["file"]
        text = _read(path)
        if not (tracks := count_tracks(text)):
            raise CommandError(f"{path} has no TRACK line. A file of cruise levels goes in --mfl.")
        levels: dict[str, int] = {}
        companion = options["mfl"] or path.with_stem(f"{path.stem}_mfl")
        if options["mfl"] or companion.is_file():
            levels, faults = read_levels(_read(companion))
            self._report(companion, faults)

        rows = read_trx(text, Context(COMMAND_CENTER, utc_now(), current_reference()), levels)
        with tqdm(rows, total=tracks, unit=" tracks", disable=None) as progress:
            tally = import_rows(progress)
        self._report(path, tally.error_details)
        for ignored in tally.ignored:
            self.stderr.write(f"{path}:{ignored.index}: {ignored.field} ignored: {ignored.reason}")
        if not tally.statuses:
            raise CommandError(f"{path} has no usable track.")
        counts = tally.statuses
        self.stdout.write(
            f"Tracks: {counts[Status.CREATED]} created, {counts[Status.UPDATED]} updated, "
            f"{counts[Status.REJECTED]} rejected, {tally.errors} in error."
        )

    def _report(self, path: Path, faults: Iterable[BadRow]) -> None:
        for fault in faults:
            self.stderr.write(f"{path}:{fault.line}: {fault.error}")


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise CommandError(f"{path} is over the limit of {MAX_FILE_BYTES // 2**20} MB. Split it.")
    return decode_text(content)
