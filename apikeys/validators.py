import ipaddress
import re
from typing import Any

from django.core.exceptions import ValidationError

from swim.core.sources import KEY_SOURCES

MAX_ENTRIES = 100


def validate_networks(value: Any) -> None:
    for entry in _entries(value):
        try:
            ipaddress.ip_network(entry, strict=False)
        except ValueError:
            raise ValidationError(f"{entry!r} is not an IP address or network.") from None


def validate_source(name: str) -> None:
    """In place of `choices`, for which each new source would need a migration."""
    if name not in KEY_SOURCES:
        raise ValidationError(f"{name!r} is not one of {', '.join(KEY_SOURCES)}.")


def validate_sources(value: Any) -> None:
    for entry in _entries(value):
        validate_source(entry)


def validate_prefixes(value: Any) -> None:
    for entry in _entries(value):
        if not re.fullmatch(r"[A-Z0-9-]{1,32}", entry):
            raise ValidationError(f"{entry!r} is not the start of a callsign.")


def _entries(value: Any) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(entry, str) for entry in value):
        raise ValidationError("Give a list of texts.")
    if len(value) > MAX_ENTRIES:
        raise ValidationError(f"Give at most {MAX_ENTRIES} entries.")
    return value
