"""One spelling for each thing that an ATIS says about runways."""

import re

STOP = "."
_DIGITS = {
    "ZERO": 0, "ONE": 1, "TWO": 2, "THREE": 3, "TREE": 3, "FOUR": 4, "FIVE": 5, "FIFE": 5, "SIX": 6,
    "SEVEN": 7, "EIGHT": 8, "NINE": 9, "NINER": 9,
}  # fmt: skip
_SYNONYMS = {
    "RWY": "RUNWAY RUNWAYS RWYS RY RYS RW RWS RNWY RNWYS PISTA PISTAS PISTE PISTES",
    "ARR": "ARRIVAL ARRIVALS ARRIVING ARRIVE ARRS ARRG ARVG ARVNG ARRVG ARRIV LANDING "
    "LANDINGS LAND LDG LNDG LDNG LND POUSO ATERRIZAJE ATTERRISSAGE",
    "DEP": "DEPARTURE DEPARTURES DEPARTING DEPART DEPS DEPG DEPTG DEPT DPTG DEPARTG DPTR DPTRS "
    "TAKEOFF TAKEOFFS TKOF TKOFF DECOLAGEM DESPEGUE DECOLLAGE",
    "APCH": "APPROACH APPROACHES APCHS APCHES APP APPS APPR APPRS APPCH APPCHS APRCH APCS APC "
    "ILS ILSX ILSY ILSZ RNAV RNP GPS GLS LOC LOCALIZER LOCALISER LDA VOR NDB TACAN VISUAL VISUALS "
    "VIS IAP",
    "CLSD": "CLOSED CLOSE CLOSURE CLOSURES CLS FERMEE CERRADA",
    "EXP": "EXPECT EXPECTED EXPT EXPC EXPCT XPCT XPECT",
    "AVBL": "AVAILABLE AVAIL AVLBL AVBLE AVL",
    "OTS": "UNSERVICEABLE UNUSABLE UNUSBL UNAVAILABLE UNAVBL INOP INOPERATIVE INACTIVE SUSPENDED",
    "COND": "CONDITION CONDITIONS CONDS RCR RCC RWYCC RSC SNOWTAM FICON",
    "TWY": "TAXIWAY TAXIWAYS TWYS",
    "INUSE": "ACTIVE USING",
    "AND": "&",
    "L": "LEFT",
    "R": "RIGHT",
    "C": "CENTER CENTRE",
    STOP: "; ! ?",
}
_SPELLINGS = {word: usual for usual, words in _SYNONYMS.items() for word in words.split()} | {
    word: str(digit) for word, digit in _DIGITS.items()
}
_PHRASES = {
    "INUSE": r"IN[ -]?USE|EN USO|EM USO|EN SERVICE|IN PROGRESS|IN PROG|IN OPERATION|(?<=RWY): ?",
    "VISIBILITY": r"VIS(?= [0-9]+\b)",
    "DEP": r"TAK(?:E|ING)[ -]OFFS?|T/O",
    "OTS": r"OUT OF (?:SERVICE|SVC|USE)|U/S|NOT (?:AVBL|AVAILABLE|IN USE|ACTIVE|AUTH\w*)",
    "APCH": r"I[ -]L[ -]E?S|V[ -]O[ -]R|R[ -]N[ -]P|N[ -]D[ -]B|G[ -]P[ -]S|R[ -]NAV",
}
_PHRASE = re.compile(
    r"\b(?:" + "|".join(f"(?P<{word}>{pattern})" for word, pattern in _PHRASES.items()) + r")\b"
)
# A frequency, a length or a weather group is one word, so that no part of it passes for a runway.
_WORD = re.compile(
    r"[0-9]{3}\.[0-9]+|[0-9]+\.[0-9](?![0-9LRC])|[0-9]+,[0-9]{3}"
    r"|[0-9]{1,2}(?=(?:[LRC]|LEFT|RIGHT)\b)|[0-9][A-Z0-9]*|[A-Z]+|[.,/&;!?]"
)


def words_of(text: str) -> list[str]:
    plain = _PHRASE.sub(lambda match: f" {match.lastgroup} ", " ".join(text.upper().split()))
    return [_SPELLINGS.get(word, word) for word in _WORD.findall(plain)]
