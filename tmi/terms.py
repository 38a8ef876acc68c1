"""Read the terms of a program or a reroute by a table of readers, and refuse a bad one."""

from collections.abc import Callable, Mapping
from typing import Any

from swim.core.reading.values import is_blank, shown


class Refused(Exception):
    """Nothing was changed. The message starts with the term at fault."""

    def __init__(self, term: str, problem: str) -> None:
        super().__init__(f"{term} {problem}")
        self.term, self.problem = term, problem


class Missing(Refused):
    pass


def read_terms(
    given: Mapping[str, Any], known: Mapping[str, Callable[[Any], Any]], of: str
) -> dict[str, Any]:
    """Null and blank are read as None."""
    found = {}
    for term, value in given.items():
        if term not in known:
            raise Refused(shown(term), f"is not a term of {of}. They are {', '.join(known)}")
        try:
            found[term] = None if is_blank(value) else known[term](value)
        except ValueError as error:
            raise Refused(term, str(error)) from None
    return found
