"""Airport codes in which `*` stands for any one letter, such as EG**."""

from collections.abc import Collection
from fnmatch import fnmatchcase


def is_among(airport: str | None, codes: Collection[str]) -> bool:
    if airport is None:
        return False
    return airport in codes or any(
        fnmatchcase(airport, code.replace("*", "?")) for code in codes if "*" in code
    )
