"""Find the lists of runways among an ATIS's words, and check each against the airport's."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

SIDES = ("L", "C", "R")
JOINERS = frozenset({"AND", "OR", ",", "/"})
# A number before one of these is no runway.
_UNITS = frozenset({
    "KNOTS", "KT", "KTS", "DEGREES", "DEG", "FEET", "FT", "METERS", "METRES", "KM", "KILOMETERS",
    "KILOMETRES", "NM", "MILES", "MILE", "SM", "PERCENT", "THOUSAND", "HUNDRED", "DECIMAL",
    "POINT", "MINUTES", "MIN", "DME", "UTC",
})  # fmt: skip
_HEADING = frozenset({"INUSE", "IS", "ARE", "S", "FOR", "ARR", "DEP", "AND", "CLSD", "/", ","})
_LONGEST_HEADING = 6


class Mention(NamedTuple):
    start: int
    end: int
    heading: Sequence[str] | None  # What stands between RWY and the number. None without RWY.
    runways: list[str]
    last_clause: int  # The index of the runway after its last comma or repeated RWY.


def mentions(words: Sequence[str], known: Collection[str]) -> Iterator[Mention]:
    at = floor = 0
    while at < len(words):
        if words[at].isdigit() and (mention := _list_at(words, at, floor, known)):
            yield mention
            at = floor = mention.end
        else:
            at += 1


def _list_at(words: Sequence[str], at: int, floor: int, known: Collection[str]) -> Mention | None:
    start = at
    while start > max(floor, at - _LONGEST_HEADING) and words[start - 1] in _HEADING:
        start -= 1
    is_named = start > floor and words[start - 1] == "RWY"
    if not is_named and at and words[at - 1].isdigit() and at != floor:
        return None
    ident, end = _designator(words, at, known)
    runways = _checked(ident, known, is_named) if ident else []
    if not ident or not (runways or is_named):
        return None
    if not is_named and end == at + len(words[at]) == at + 1 and _is_name(word_at(words, end)):
        return None  # A procedure: DEPARTURE 6 ECHO.
    last_clause = 0
    while True:
        following = end
        while following < end + 2 and word_at(words, following) in JOINERS:
            following += 1
        is_joined, is_renamed = following > end, word_at(words, following) == "RWY"
        if is_joined and word_at(words, following) in SIDES:  # 28L AND R
            other, after = ident[:2] + words[following], following + 1
        else:
            other, after = _designator(words, following + is_renamed, known)
        more = (
            _checked(other, known, is_named and (is_joined or other[-1] in SIDES)) if other else []
        )
        if not other or not (more or (is_joined and is_named)) or (is_renamed and not is_joined):
            break
        if is_renamed or "," in words[end:following]:
            last_clause = len(runways)
        runways, ident, end = runways + more, other, after
    heading = words[start:at] if is_named else None
    return Mention(start - 1 if is_named else at, end, heading, runways, last_clause)


def _designator(words: Sequence[str], at: int, known: Collection[str]) -> tuple[str, int]:
    """The runway that starts here, if one does, and where it ends. 3 4 L is 34L."""
    number, end = word_at(words, at), at + 1
    if not (number.isdigit() and len(number) <= 2):
        return "", at
    second = word_at(words, end)
    if len(number) == len(second) == 1 and second.isdigit() and int(number + second) <= 36:
        number, end = number + second, end + 1
    if not 1 <= int(number) <= 36 or word_at(words, end) in _UNITS:
        return "", at
    ident, side = number.zfill(2), word_at(words, end)
    if side in SIDES and (ident + side in known or ident not in known):
        return ident + side, end + 1
    return ident, end


def _checked(ident: str, known: Collection[str], is_named: bool) -> list[str]:
    """A number alone means each of its parallels. What the airport lacks is left out."""
    if ident in known:
        return [ident]
    if not is_named:
        return []
    if parallels := [ident + side for side in SIDES if ident + side in known]:
        return parallels
    # Runways are renumbered as the pole drifts, and the list and the scenery seldom keep step.
    neighbours = (f"{(int(ident[:2]) + step - 1) % 36 + 1:02}{ident[2:]}" for step in (-1, 1))
    return [ident] if not known or any(each in known for each in neighbours) else []


def _is_name(word: str) -> bool:
    return word.isalpha() and word not in (*_HEADING, *JOINERS, "APCH", "NOTAMS")


def word_at(words: Sequence[str], at: int) -> str:
    return words[at] if 0 <= at < len(words) else ""
