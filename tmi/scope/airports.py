"""The airports at one end of the flights concerned: by code, by pattern, or by centre."""

import re
from collections.abc import Collection, Iterable
from itertools import chain

from flights.reference import Airport, Reference, kept_with_reference

ANYWHERE = "****"


class Airports:
    """With none named, it takes in all. In a code, `*` stands for any one letter, as in EG**.

    An airport that it takes under one of its codes, it takes under all of them.
    """

    def __init__(
        self, reference: Reference, codes: Collection[str] = (), centers: Collection[str] = ()
    ) -> None:
        self.is_open = not (codes or centers)
        self._centers = frozenset(centers)
        self._codes, self._pattern = _spelt_out(reference, frozenset(codes))

    def covers(self, airport: str | None, center: str | None = None) -> bool:
        if self.is_open or airport in self._codes or center in self._centers:
            return True
        return bool(airport and self._pattern and self._pattern.fullmatch(airport))


def is_named(airport: str, codes: Collection[str], reference: Reference) -> bool:
    return bool(codes) and Airports(reference, codes).covers(airport)


def airports_named(codes: Iterable[str], reference: Reference) -> list[Airport]:
    """Those that we know, each once."""
    found = chain.from_iterable(_airports_of(reference, code) for code in codes)
    return list({airport.icao: airport for airport in found}.values())


@kept_with_reference
def _airports_of(reference: Reference, code: str) -> tuple[Airport, ...]:
    if "*" not in code:
        return tuple(filter(None, [reference.airport(code)]))
    named = re.findall(f"^{_as_regex(code)}$", _every_code(reference), re.MULTILINE)
    return tuple(filter(None, map(reference.airport, named)))


@kept_with_reference
def _every_code(reference: Reference) -> str:
    """A line for each, to be searched all at once."""
    return "\n".join(code for airport in reference.airports() for code in airport.codes)


@kept_with_reference
def _spelt_out(
    reference: Reference, codes: frozenset[str]
) -> tuple[frozenset[str], re.Pattern[str] | None]:
    patterns = [_as_regex(code) for code in codes if "*" in code]
    pattern = re.compile("|".join(patterns)) if patterns else None
    renamed = filter(pattern.fullmatch, reference.renamed_codes) if pattern else ()
    return frozenset(chain.from_iterable(map(reference.airport_codes, [*codes, *renamed]))), pattern


def _as_regex(pattern: str) -> str:
    return ".+" if pattern == ANYWHERE else ".".join(map(re.escape, pattern.split("*")))
