"""A manager's changes, for the benchmarks that also run in a released source tree."""

from datetime import datetime
from importlib import import_module
from importlib.util import find_spec
from typing import Any


def manage(action: str, subject: object, now: datetime | None = None) -> Any:
    """`action` is issue or compress, and `subject` the program's terms or its name."""
    if not find_spec("tmi.settle"):
        return getattr(import_module("tmi.programs"), action)(subject, "the manager", now)
    with import_module("tmi.settle").settling(now) as adl:
        return getattr(import_module("tmi.programs.actions"), action)(adl, subject, "the manager")
