"""Whether a flight's airports and fixes are those that a program or a reroute names."""

import re
from collections.abc import Collection
from fnmatch import fnmatchcase


def is_among(airport: str | None, codes: Collection[str]) -> bool:
    """In a code, `*` stands for any one letter, as in EG**."""
    if airport is None:
        return False
    return airport in codes or any(
        fnmatchcase(airport, code.replace("*", "?")) for code in codes if "*" in code
    )


def named_after(procedure: str | None) -> str | None:
    """LENDY for LENDY8. It may be cut short, so it is only to be compared with a given fix."""
    return procedure and re.sub(r"\d.*", "", procedure)
