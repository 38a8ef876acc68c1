"""What the words around each runway say that it is used for."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from enum import Flag, auto

import msgspec

from flights.atc.atis.mentions import Mention, mentions, word_at
from flights.atc.atis.words import STOP, words_of


class Use(Flag):
    NONE = 0
    LANDING = auto()
    APPROACH = auto()
    TAKEOFF = auto()
    IN_USE = auto()
    CLOSED = auto()
    ASIDE = auto()  # Named for another reason: its lights, its surface, a taxiway beside it.


class Runways(msgspec.Struct, frozen=True, omit_defaults=True):
    arrival: tuple[str, ...] = ()
    departure: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()


_ROLES = {"ARR": Use.LANDING, "DEP": Use.TAKEOFF, "APCH": Use.APPROACH}
_LOOK_BACK, _LOOK_AHEAD = 10, 9
# What may stand between a use and its runway, as in ILS ZULU OR VISUAL APPROACH IN USE TO RWY 27.
_FILLERS = frozenset({
    "EXP", "INUSE", "IS", "ARE", "TO", "FOR", "ON", "AND", "OR", ",", "/", "THE", "A", "AN", "OF",
    "WILL", "BE", "USE", "PLAN", "VIA", "ONLY", "W", "X", "Y", "Z", "WHISKEY", "XRAY", "RAY",
    "YANKEE", "ZULU", "DME", "CAT", "CATEGORY", "I", "II", "III", "IIIA", "IIIB", "PRM", "AR",
    "CIRCLE", "CIRCLING", "VECTORS", "VECTORING", "RADAR", "SIMUL", "SIMULTANEOUS", "PARALLEL",
    "RWY", "AIRCRAFT", "ACFT", "TRAFFIC", "TFC", "CAN", "MAY", "SHOULD", "INSTRUMENT", "FINAL",
    "OPERATIONS", "OPS", "PRIMARY", "MAIN", "BOTH",
})  # fmt: skip
_ELSEWHERE = frozenset({
    "BTN", "BETWEEN", "TWY", "SHORT", "HS", "CROSS", "CROSSING", "VACATE", "VACATING", "LAHSO",
})  # fmt: skip
_CONDITIONAL = frozenset({
    "AFTER", "WHEN", "IF", "NO", "NOT", "BEFORE", "MISSED", "DURING", "LAHSO", "UPON",
})  # fmt: skip
_ROLE = "(?:ARR|DEP|APCH)"
_CLOSED = re.compile(
    r"(?:(?:IS|ARE|WILL|BE|NOW|REMAINS?|CURRENTLY|TEMPO\w*|BOTH|RWY) )*(?:CLSD|OTS) "
)
_ASIDE = re.compile(
    r"(?:APCH )?(?:(?:IS|ARE|ALSO) )*(?:AVBL|(?:UP)?ON (?:REQ\w*|RQST)) "
    r"|(?:(?:CAN|EXP|TO|MUST|SHALL) )*(?:HOLD SHORT|VACATE) "
)
_EQUIPMENT = re.compile(
    r"(?:(?:APCH|IS|ARE|DME) )*(?:OTS|LGTS?|LIGHT(?:S|ING)|PAPI|VASI|ALS|GS|GP|GLIDE\w*) "
)
_REPORT = re.compile(r"(?:(?:SURFACE|SFC) )?COND ")
_PURPOSE = re.compile(
    rf"(?:(?:IS|ARE) )?(?:INUSE )?FOR (?:BOTH |ALL )?{_ROLE} (?:(?:AND|/) (?:FOR )?{_ROLE} )?"
    rf"(?!FREQ)|{_ROLE} (?:(?:AND|/) {_ROLE} )?(?=[.,] |$)"
)
_IN_USE = re.compile(r"(?:APCH )*(?:(?:IS|ARE) )?INUSE ")
_ITS_APPROACH = re.compile(r"(?:[.,] )*(?:EXP )?APCH (?:(?:APCH|OR|/|[XYZ]) )*\. ")


def read_runways(text: str, known: Collection[str], only: str | None = None) -> Runways:
    """`known` are the airport's runways. `only` is A or D for the ATIS of one direction."""
    said: defaultdict[Use, list[str]] = defaultdict(list)
    for uses, runways in _statements(words_of(text), known):
        for use in uses:
            said[use] += runways
    closed = said[Use.CLOSED]
    arrival, departure, general = (
        [runway for runway in runways if runway not in closed]
        for runways in (said[Use.LANDING] + said[Use.APPROACH], said[Use.TAKEOFF], said[Use.IN_USE])
    )
    if only != "D" and (departure or not arrival):
        arrival += [runway for runway in general if not arrival or runway not in departure]
    if only != "A":
        departure = departure or general
    return Runways(*(tuple(dict.fromkeys(each)) for each in (arrival, departure, closed)))


def _statements(words: Sequence[str], known: Collection[str]) -> Iterator[tuple[Use, list[str]]]:
    found, taken = list(mentions(words, known)), 0
    for index, mention in enumerate(found):
        limit = found[index + 1].start if index + 1 < len(found) else len(words)
        before = _use_before(words, mention, taken)
        after, length = _use_after(words, mention, limit, before)
        taken = mention.end + length
        runways, split = mention.runways, mention.last_clause
        if after is Use.CLOSED and before is Use.ASIDE:
            continue
        if before and split and after & ~(Use.IN_USE | Use.APPROACH):
            # DEP RWY 8, RWY 17 CLSD
            yield before, runways[:split]
            yield after, runways[split:]
        elif Use.CLOSED in before | after:
            yield Use.CLOSED, runways
        elif Use.ASIDE not in before | after:
            is_specific = (before | after) & (Use.LANDING | Use.TAKEOFF)
            yield (before | after) & ~Use.IN_USE if is_specific else before | after, runways


def _use_before(words: Sequence[str], mention: Mention, floor: int) -> Use:
    heading = mention.heading or ()
    if "CLSD" in heading:
        return Use.CLOSED
    use = Use.IN_USE if "INUSE" in heading else Use.NONE
    if stated := _roles(heading):
        return stated
    lead = list(words[max(floor, mention.start - _LOOK_BACK) : mention.start])
    if lead[-2:] == ["APCH", STOP] and word_at(words, mention.end) == STOP:
        lead.pop()  # A synthetic voice's pause: ILS APPROACH. RUNWAY 08.
    while STOP in lead:
        lead = lead[lead.index(STOP) + 1 :]
    if lead[-1:] == ["CLSD"] and lead[-2:-1] in ([], [","], ["NOTAMS"], ["NOTAM"]):
        return Use.CLOSED
    if mention.heading is None and word_at(lead, len(lead) - 1) not in (*_ROLES, "INUSE", "EXP"):
        return Use.NONE
    at = len(lead) - 1
    while word_at(lead, at) in _FILLERS:
        at -= 1
    if word_at(lead, at) not in _ROLES:
        if lead[-1:] == ["INUSE"] and mention.heading is not None:
            return Use.IN_USE
        if not use and not _ELSEWHERE.isdisjoint(lead[max(at - 1, 0) :]) and "CLSD" not in lead:
            return Use.ASIDE
        return use
    first = at
    while word_at(lead, first - 1) in ("AND", "/") and word_at(lead, first - 2) in _ROLES:
        first -= 2
    if {word_at(lead, first - 1), lead[first]} == {"ARR", "DEP"} and first:
        first -= 1
    if word_at(lead, first - 1) in _CONDITIONAL:
        return Use.ASIDE
    return use | _roles(lead[first : at + 1])


def _use_after(words: Sequence[str], mention: Mention, limit: int, before: Use) -> tuple[Use, int]:
    """Also how many words say so, which the next runway must not take for its own."""
    following = words[mention.end : min(limit, mention.end + _LOOK_AHEAD)]
    text = "".join(f"{word} " for word in following)
    is_cut = limit == mention.end + len(following) < len(words)
    if match := _CLOSED.match(text):
        # It is the approach that is out of service, in ILS RWY 27 OTS.
        is_aid = before is Use.APPROACH and "OTS" in match[0]
        return Use.ASIDE if is_aid else Use.CLOSED, match[0].count(" ")
    if _ASIDE.match(text) or (not before and _REPORT.match(text)):
        return Use.ASIDE, 0
    if before in Use.APPROACH and _EQUIPMENT.match(text):
        return Use.ASIDE, 0
    if match := _PURPOSE.match(text):
        heads_next = is_cut and not text[match.end() :].strip(", ")
        is_clear = "FOR" in match[0] and not (heads_next and before & (Use.LANDING | Use.TAKEOFF))
        if is_clear or not (heads_next or before or mention.heading is None):
            return _roles(match[0].split()), match[0].count(" ")
    if match := _IN_USE.match(text):
        return Use.APPROACH if "APCH" in match[0] else Use.IN_USE, match[0].count(" ")
    if before or mention.heading is None:
        return Use.NONE, 0
    if _ITS_APPROACH.match(text):
        return Use.APPROACH, 0
    is_sentence = word_at(words, mention.start - 1) == word_at(words, mention.end) == STOP
    return Use.IN_USE if is_sentence else Use.NONE, 0


def _roles(words: Sequence[str]) -> Use:
    use = Use.NONE
    for word in words:
        use |= _ROLES.get(word, Use.NONE)
    return use
