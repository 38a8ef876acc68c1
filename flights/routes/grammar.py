"""Read procedures, fixes and runways from route text, as pilots type it and as TRX writes it."""

import re
from collections.abc import Sequence
from itertools import dropwhile, takewhile
from typing import NamedTuple
from unicodedata import normalize

from flights.routes.plain_words import FILLER, PROSE

_BRACKET = re.compile(r"([<>{}])")
_WORD = re.compile(r"(?:[^\W_]|/)++")
_NOISE = re.compile(
    r"DCT|DIRECT|IFR|VFR|SID|STAR|OAT|GAT|RWY?|ILS|RNAV|\d{1,4}|FL\d{2,3}"
    r"|(?:[NK]\d{3,4}|M\d{3})(?:[FA]\d{3}|[SM]\d{4}|VFR)|[NK]0\d{3}|[AFM]0\d\d"
)
_RUNWAY = re.compile(r"(?:RWY?|R)?(0?[1-9]|[12]\d|3[0-6])([LRC]?)")
_NAMED_RUNWAY = re.compile(r"(RWY?|ILS|[A-Z]{4}(?=\d\d))(\d\d?[LRC]?)")
_APPROACH = re.compile(r"[BDHILNRVX](\d\d[LRC]?)[U-Z]?")
_PROCEDURE = re.compile(r"[A-Z]{3,6}(?:\d[A-Z]{0,2}|\d\d[A-Z])|[A-Z]{4,5}\d\d|[A-TV-Z][A-Z]\d[A-Z]")
# A procedure with its transition or runway: XIBRI5AxPEPIX9A, DEENA7RIC, DAPE1B23.
_JOINED = re.compile(
    r"([A-Z]{2,6}(?:\d[A-Z]?|\d\d))X[A-Z][A-Z0-9]+|([A-Z]{3,5}\d)[A-Z]{3,5}|([A-Z]{3,5}\d[A-Z])\d\d[LRC]?"
)
_NAMED_PROCEDURE = re.compile(r"([A-Z]{3,5})\d([A-Z]?)")
_TRACK = re.compile(r"NAT[A-Z]")
_AIRWAY = re.compile(rf"[A-Z]{{1,2}}\d{{1,3}}[A-Z]?|{_TRACK.pattern}")
_OPENING = re.compile(r"[FA]\d\d[05]|S\d{4}|[A-Z]{4}\d{4}")  # A level, or an airport and a time.
_GLUED = re.compile(r"^(?:RDVX|N\d{4}F\d{3})(?=[A-Z]{2,5}$)")  # Vectors or a level, and a fix.
_BARE_RUNWAY = re.compile(r"\d\d[LRC]")
_DIRECT = re.compile(r"\bDCT\b", re.IGNORECASE)
_FIX = re.compile(r"[A-Z]{2,5}")
_AIRPORT = re.compile(r"[A-Z]{4}")


_SPLIT = re.compile(
    r"(?<![\w/])(\d{2,6}[NS])(?:/| (?=\d{3}(?:\d\d){0,2}[EW]))(\d{2,7}[EW])\b", re.I
)


class RouteEnds(NamedTuple):
    dp_name: str | None = None
    dfix: str | None = None
    star_name: str | None = None
    afix: str | None = None
    approach_name: str | None = None
    dep_runway: str | None = None
    arr_runway: str | None = None


class _Word(NamedTuple):
    point: str | None  # None for an airport or a runway.
    runway: str | None


def route_points(
    text: str, departure: str | None = None, destination: str | None = None
) -> list[str]:
    """The bare fixes, airways and procedures of a route, in upper case and in order."""
    return [word.point for word in _words(text, departure, destination) if word.point]


def read_route(text: str, departure: str | None, destination: str | None) -> RouteEnds:
    words = _words(text, departure, destination)
    places = [index for index, word in enumerate(words) if word.point]
    points = [word.point for word in words if word.point]
    if places:
        head, tail = words[: places[0] + 1], words[max(places[-1], 1) :]
    else:
        head, tail = words[: (len(words) + 1) // 2], words[(len(words) + 1) // 2 :]
    dep_runway = next((word.runway for word in head if word.runway), None)
    arr_runway = next((word.runway for word in reversed(tail) if word.runway), None)

    approach = None
    # An approach is spelt like an airway, but no airway starts with I, or ends a dotted route.
    may_be_approach = points and ("." in text or points[-1].startswith("I"))
    if may_be_approach and (match := _APPROACH.fullmatch(points[-1])):
        approach, arr_runway = points.pop(), arr_runway or _runway(match[1])
    points = _without_plain_words(points, text)
    start_omitted = "./." in text[:8]
    only_arrival = len(points) == 1 and (approach is not None or start_omitted)
    sid, dfix = (None, None) if only_arrival or start_omitted else _end(points)
    star, afix = _end(points[:0:-1] if sid else points[::-1])
    return RouteEnds(sid, dfix, star, afix, approach, dep_runway, arr_runway)


def _without_plain_words(points: list[str], text: str) -> list[str]:
    """A plain word is a fix only beside an airway or its procedure. A description has none."""
    padded = ["", *points, ""]
    kept = [
        point
        for index, point in enumerate(points)
        if not (point in FILLER or point in PROSE)
        or any(_vouches_for(point, other) for other in (padded[index], padded[index + 2]))
    ]
    has_prose = any(
        point in PROSE or (len(point) > 6 and point.isalpha() and point not in FILLER)
        for point in points
    )
    is_route = _DIRECT.search(text) or not all(point.isalpha() for point in points)
    return kept if is_route or not has_prose else []


def _vouches_for(word: str, neighbour: str) -> bool:
    is_its_procedure = _PROCEDURE.fullmatch(neighbour) and _stem(neighbour) == word
    return bool(is_its_procedure or _AIRWAY.fullmatch(neighbour))


def _end(points: list[str]) -> tuple[str | None, str | None]:
    """The procedure and the fix at one end of a route, given its points from that end."""
    procedure = _procedure(points)
    onward = points[1:] if procedure else points
    if procedure:
        onward = list(dropwhile(_PROCEDURE.fullmatch, onward))
    fixes = [point for point in onward[:2] if _FIX.fullmatch(point)]
    # A procedure is named after its fix, often cut short: SOSL2Z leads to SOSLI.
    named = [
        point
        for point in onward[:3]
        if procedure and point.startswith(_stem(procedure)) and _FIX.fullmatch(point)
    ]
    return procedure, next(iter(named + fixes), None)


def _procedure(points: list[str]) -> str | None:
    if not points:
        return None
    word, beside = points[0], "".join(points[1:2])
    if _PROCEDURE.fullmatch(word):
        return word
    if joined := _JOINED.fullmatch(word):
        return joined[1] or joined[2] or joined[3]
    # Any other short suffix to the name of the fix beside it: DET34 DET, LANAK LANAKK.
    is_named_after = len(beside) > 2 and _FIX.fullmatch(beside) and word.startswith(beside)
    is_suffixed = not _FIX.fullmatch(word) and len(word) - len(beside) <= 2
    return word if is_named_after and is_suffixed else None


def _stem(procedure: str) -> str:
    return "".join(takewhile(str.isalpha, procedure))


def _words(text: str, departure: str | None, destination: str | None) -> list[_Word]:
    bare = normalize("NFKC", _outside_brackets(text)).upper().replace("*", "")
    written = filter(str.isascii, _WORD.findall(bare))  # MALMÖ is a place, and MALM is no fix.
    tokens = [token.split("/") for token in written if not _NOISE.fullmatch(token)]
    words: list[_Word] = []
    for index, (name, *suffixes) in enumerate(tokens):
        runway = next(filter(None, map(_runway, suffixes)), None)
        at_end = index in (0, len(tokens) - 1)
        name = _GLUED.sub("", name)
        if at_end and _BARE_RUNWAY.fullmatch(name):
            name, runway = "", _runway(name)
        elif _OPENING.fullmatch(name) and index < 3 and not any(word.point for word in words):
            name = ""
        elif match := _NAMED_RUNWAY.fullmatch(name):
            if len(match[1]) < 4 or match[1] in (departure, destination):
                name, runway = "", _runway(match[2])
        elif name in (departure, destination) or (
            at_end and _is_airport(name, text, departure, destination)
        ):
            name = ""
        if len(name) > 1 and not _NOISE.fullmatch(name):
            words.append(_Word(name, runway))
        elif runway or not name:
            words.append(_Word(None, runway))
    return words


def _is_airport(name: str, text: str, *filed: str | None) -> bool:
    """Whether the first or last word is an airport. A dotted route may write PHL for KPHL."""
    short = "." in text and any(code and code[1:] == name for code in filed)
    return short or _AIRPORT.fullmatch(name) is not None


def _runway(text: str) -> str | None:
    match = _RUNWAY.fullmatch(text)
    return match[1].zfill(2) + match[2] if match else None


def _outside_brackets(text: str) -> str:
    """Drop TRX taxi plans and waypoint objects. A bracket that is never closed hides nothing."""
    kept: list[str] = []
    opened: list[int] = []
    for part in _BRACKET.split(text):
        if part in ("<", "{"):
            opened.append(len(kept))
        elif part not in (">", "}"):
            kept.append(part)
        elif opened:
            del kept[opened.pop() :]
    return " ".join(kept)


def join_halves(route: str) -> str:
    """The FAA writes 4000N/07500W, in which 4000N alone would be read as another place."""
    return _SPLIT.sub(r"\1\2", route)


def has_stretch(words: Sequence[str], stretch: Sequence[str]) -> bool:
    return not stretch or f" {' '.join(stretch)} " in f" {' '.join(words)} "


def named_after(procedure: str | None) -> str | None:
    """LENDY for LENDY8. It may be cut short, so it is only to be compared with a given fix."""
    return procedure and _stem(procedure)


def is_ocean_track(word: str) -> bool:
    return _TRACK.fullmatch(word) is not None


def end_words(text: str) -> tuple[str | None, str | None]:
    """The first word and the last, where a route may name its airports. One word is the first."""
    words = [word.partition("/")[0] for word in _WORD.findall(text.upper())]
    return next(iter(words), None), words[-1] if len(words) > 1 else None


def procedure_parts(word: str) -> tuple[str, str] | None:
    """The name and the letter after its number: DAYN and A for DAYN2A, LENDY and "" for LENDY8."""
    match = _NAMED_PROCEDURE.fullmatch(word)
    return (match[1], match[2]) if match else None


def spaced_words(text: str) -> str:
    """A route as it is stored: in capitals, with one space between its words."""
    return " ".join(text.upper().split())


def tidy_route(value: str) -> str:
    if not route_points(value):
        raise ValueError("must name at least one fix or airway")
    return spaced_words(value)
