"""The spellings of a query's parameters, and the warnings for those that mean nothing here."""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches

import msgspec

from swim.core.reading.values import boolean, fold, shown

MAX_WARNINGS = 20
MAX_NAME = 40
CACHE_BUSTER = "_"
# Each row's names are one parameter, on a route that has just one of them.
SYNONYMS = (
    ("dept_icao", "dep_icao", "departure", "origin"),
    ("dest_icao", "arr_icao", "destination", "arrival", "dest"),
    ("dep_artcc", "dept_artcc"),
    ("airport", "airports"),
    ("per_page", "limit"),
    ("active_only", "active"),
)
# By a flag's name: the parameter that it stands for, and that one's value for true and for false.
FLAGS = {"active": ("status", "active", "completed")}
_PHP_ARRAY = re.compile(r"\[\d*\]$")


class ParameterWarning(msgspec.Struct, frozen=True):
    parameter: str
    message: str


class Parameters:
    """Those of one route, each with its default."""

    def __init__(self, defaults: Mapping[str, object]) -> None:
        self._names = {fold(name): name for name in defaults}
        for row in SYNONYMS:
            if len(own := [name for name in row if name in defaults]) == 1:
                self._names |= {fold(name): own[0] for name in row}
        self._flags = {flag: row for flag, row in FLAGS.items() if defaults.get(row[0]) == row[1]}

    def read(
        self, pairs: Iterable[tuple[str, str]]
    ) -> tuple[list[tuple[str, str]], list[ParameterWarning]]:
        """The pairs under the route's own names, and a warning for each that it has no use for."""
        known: list[tuple[str, str]] = []
        warnings: dict[str, ParameterWarning] = {}
        for name, value in pairs:
            folded = fold(_PHP_ARRAY.sub("", name))
            if folded in self._names:
                known.append((self._names[folded], value))
            elif folded in self._flags:
                known.append(_flag_as_pair(value, *self._flags[folded]))
            elif name != CACHE_BUSTER and len(warnings) < MAX_WARNINGS:
                warnings[name] = self._unknown(name[:MAX_NAME], folded[:MAX_NAME])
        return list(dict.fromkeys(known)), list(warnings.values())

    def _unknown(self, name: str, folded: str) -> ParameterWarning:
        near = nearest(folded, self._names)
        takes = ", ".join(dict.fromkeys(self._names.values()))
        hint = f"Did you mean {self._names[near]}?" if near else f"It takes {takes}."
        return ParameterWarning(name, f"This route has no parameter {shown(name)}. {hint}")


def nearest(word: str, words: Collection[str]) -> str | None:
    return next(iter(get_close_matches(word, words, n=1)), None)


def _flag_as_pair(value: str, name: str, if_true: str, if_false: str) -> tuple[str, str]:
    try:
        return name, if_true if boolean(value) else if_false
    except ValueError:
        return name, value  # Which that parameter refuses, saying what it takes.
