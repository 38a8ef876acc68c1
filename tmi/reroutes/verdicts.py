"""Whether one expanded route meets a reroute's terms."""

from functools import lru_cache
from typing import NamedTuple

from flights.reference.current import current_reference
from flights.routes.expansion import Route
from flights.routes.grammar import has_stretch, route_points
from flights.routes.matching import Itinerary

COMPLIANT, NON_COMPLIANT, UNKNOWN = "COMPLIANT", "NON_COMPLIANT", "UNKNOWN"


class Stretch(NamedTuple):
    text: str
    route: Route


class Demands(NamedTuple):
    """`routes` are those for the flight's city pair, of which it must fly one."""

    avoided: tuple[str, ...]
    fixes: tuple[str, ...]
    segment: Stretch
    routes: tuple[Stretch, ...]


class Verdict(NamedTuple):
    status: str
    problems: tuple[str, ...]


@lru_cache(maxsize=10_000)  # Each cycle asks again.
def verdict(filed: Stretch, demands: Demands) -> Verdict:
    if not filed.text.strip():
        return Verdict(UNKNOWN, ("no route is filed",))
    reference, words = current_reference(), route_points(filed.text)
    itinerary = Itinerary(filed.route, reference)

    def flies(stretch: Stretch) -> bool | None:
        if has_stretch(words, route_points(stretch.text)):
            return True
        return itinerary.flies(Itinerary(stretch.route, reference).en_route)

    # Each is whether a term is met, what is wrong if it is not, and what a gap leaves in doubt.
    findings = [(itinerary.passes([fix]), f"lacks {fix}", f"passes {fix}") for fix in demands.fixes]
    if not any(is_met is False for is_met, *_ in findings) and (
        itinerary.passes(demands.fixes) is False
    ):
        lacking = [(False, wrong, "") for is_met, wrong, _ in findings if is_met is None]
        findings = [*lacking] or [(False, "has the protected fixes out of order", "")]
    for fix in demands.avoided:
        passes, verb = itinerary.passes([fix]), "files" if fix in words else "passes"
        findings.append((None if passes is None else not passes, f"{verb} {fix}", f"avoids {fix}"))
    segment = "the protected segment"
    findings.append((flies(demands.segment), f"lacks {segment}", f"flies {segment}"))
    if answers := {flies(route) for route in demands.routes}:
        is_met = True if True in answers else None if None in answers else False
        pair = "on a route for its city pair"
        findings.append((is_met, f"is not {pair}", f"is {pair}"))

    if problems := tuple(wrong for is_met, wrong, _ in findings if is_met is False):
        return Verdict(NON_COMPLIANT, problems)
    gaps = (f"a gap hides whether it {doubt}" for is_met, _, doubt in findings if is_met is None)
    return Verdict(UNKNOWN, doubts) if (doubts := tuple(gaps)) else Verdict(COMPLIANT, ())
