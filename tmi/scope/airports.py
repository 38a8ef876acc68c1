"""Whether a flight's airports and fixes are those that a program or a reroute names."""

from collections.abc import Collection
from fnmatch import fnmatchcase


def is_among(airport: str | None, codes: Collection[str]) -> bool:
    """In a code, `*` stands for any one letter, as in EG**."""
    if airport is None:
        return False
    return airport in codes or any(
        fnmatchcase(airport, code.replace("*", "?")) for code in codes if "*" in code
    )
