from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from apikeys.keys import issue_key
from apikeys.models import NAMINGS
from apikeys.tiers import PARTNER, TIERS
from swim.core.sources import KEY_SOURCES
from swim.folders import add_folder_options

MAX_DAYS = 36500


def _lower(text: str) -> str:
    return text.strip().lower()


def _split(text: str) -> list[str]:
    return text.upper().replace(",", " ").split()


class Command(BaseCommand):
    help = "Print a new API key. It cannot be shown again."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--tier", required=True, type=_lower, choices=TIERS)
        add("--name", required=True, help="whose key it is, or what it is for")
        add("--source", type=_lower, choices=KEY_SOURCES, help="the source that it speaks as")
        add("--prefix", type=_split, action="extend", help="callsign prefixes that it may write")
        add("--ip", type=_split, action="extend", help="addresses or networks that may use it")
        add("--naming", type=_lower, choices=NAMINGS, help="its default field names")
        add("--days", type=float, help="let it expire after this many days")
        add_folder_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        days = options["days"]
        if days is not None and not 0 < days <= MAX_DAYS:
            raise CommandError(f"--days must be above 0 and at most {MAX_DAYS}")
        try:
            key, token = issue_key(
                options["tier"],
                options["name"],
                source=options["source"],
                callsign_prefixes=options["prefix"] or [],
                allowed_ips=options["ip"] or [],
                default_naming=options["naming"] or "",
                expires_at=timezone.now() + timedelta(days=days) if days else None,
            )
        except ValidationError as error:
            problems = (f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items())
            raise CommandError(" ".join(problems)) from None
        if key.limits is PARTNER and not key.callsign_prefixes:
            self.stderr.write("This key may write to all callsigns. --prefix limits it.")
        self.stdout.write(token)
