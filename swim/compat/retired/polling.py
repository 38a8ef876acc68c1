"""Use `poll_if_due` of the classes in `ingest.sources`."""

from datetime import datetime

from ingest.sources.ecfmp import Ecfmp
from ingest.sources.hoppie import Hoppie


def poll_hoppie(now: datetime | None = None) -> None:
    Hoppie().poll_if_due(now)


def poll_ecfmp(now: datetime | None = None) -> None:
    Ecfmp().poll_if_due(now)
