"""Find flights by patterns of callsigns, in which * stands for any text."""

import re
from typing import Any

from django.db.models import F, Lookup, Max, QuerySet

from flights.models import SwimFlight
from swim.core.reading import aviation
from swim.core.reading.values import shown

# With more patterns than this, each callsign is tried once, and not each flight.
FEW_PATTERNS = 5


def read_pattern(text: str) -> str:
    if not re.fullmatch(r"[^\x00-\x1f\x7f]{1,40}", text):
        raise ValueError(f"must be a callsign, in which * stands for any text, not {shown(text)}")
    pattern = re.sub(r"\*+", "*", aviation.typed_callsign(text))
    is_prefix = "*" not in pattern and not any(character.isdigit() for character in pattern)
    return f"{pattern}*" if is_prefix else pattern


def with_callsigns(
    flights: QuerySet[SwimFlight], name: str, patterns: list[str]
) -> QuerySet[SwimFlight]:
    patterns = list(dict.fromkeys(patterns))
    if not patterns:
        return flights
    if len(patterns) <= FEW_PATTERNS or not any("*" in pattern for pattern in patterns):
        return flights.filter(_Matches(F("callsign"), patterns))
    callsigns = flights.order_by().values("callsign").annotate(each=Max("callsign"))
    return flights.filter(
        callsign__in=callsigns.filter(_Matches(F("each"), patterns)).values("callsign")
    )


class _Matches(Lookup[bool]):
    """One node for all patterns: the ORM takes 100 ms to build 500 of its own."""

    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, _ = self.process_lhs(compiler, connection)
        whole = [pattern for pattern in self.rhs if "*" not in pattern]
        tests = [f"{column} IN ({', '.join(['%s'] * len(whole))})"] if whole else []
        arguments = whole
        for pattern in (pattern for pattern in self.rhs if "*" in pattern):
            test = f"{column} LIKE %s ESCAPE '!'"
            if start := pattern.partition("*")[0]:
                # The range lets both databases use the index, which LIKE alone does not.
                test = f"({column} BETWEEN %s AND %s AND {test})"
                arguments += [start, f"{start}\uffff"]
            tests.append(test)
            arguments.append(re.sub(r"[!%_]", r"!\g<0>", pattern).replace("*", "%"))
        return _any_of(tests), arguments


def _any_of(tests: list[str]) -> str:
    """In halves: SQLite limits an expression's depth, and each OR of a chain is a level."""
    middle = len(tests) // 2
    return f"({_any_of(tests[:middle])} OR {_any_of(tests[middle:])})" if middle else tests[0]
