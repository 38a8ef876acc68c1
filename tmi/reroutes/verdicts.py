"""Whether one expanded route meets a reroute's terms."""

from typing import NamedTuple

from flights.reference import Reference
from flights.routes.filed import FiledRoute
from flights.routes.matching import Itinerary

COMPLIANT, NON_COMPLIANT, UNKNOWN = "COMPLIANT", "NON_COMPLIANT", "UNKNOWN"


class RouteDemands(NamedTuple):
    """`routes` are those for the flight's city pair, of which it must fly one."""

    avoided: tuple[str, ...]
    fixes: tuple[str, ...]
    segment: FiledRoute
    routes: tuple[FiledRoute, ...]


class Verdict(NamedTuple):
    status: str
    problems: tuple[str, ...]


def verdict_on(filed: FiledRoute, demands: RouteDemands, reference: Reference) -> Verdict:
    if not filed.text.strip():
        return Verdict(UNKNOWN, ("no route is filed",))
    itinerary = Itinerary(filed.route, reference)

    # Each is whether a term is met, what is wrong if it is not, and what a gap leaves in doubt.
    findings = [(itinerary.passes([fix]), f"lacks {fix}", f"passes {fix}") for fix in demands.fixes]
    if not any(is_met is False for is_met, *_ in findings) and (
        itinerary.passes(demands.fixes) is False
    ):
        lacking = [(False, wrong, "") for is_met, wrong, _ in findings if is_met is None]
        findings = [*lacking] or [(False, "has the protected fixes out of order", "")]
    for fix in demands.avoided:
        passes, verb = itinerary.passes([fix]), "files" if fix in filed.words else "passes"
        findings.append((None if passes is None else not passes, f"{verb} {fix}", f"avoids {fix}"))
    segment = "the protected segment"
    findings.append(
        (filed.flies(demands.segment, reference), f"lacks {segment}", f"flies {segment}")
    )
    if answers := {filed.flies(route, reference) for route in demands.routes}:
        is_met = True if True in answers else None if None in answers else False
        pair = "on a route for its city pair"
        findings.append((is_met, f"is not {pair}", f"is {pair}"))

    if problems := tuple(wrong for is_met, wrong, _ in findings if is_met is False):
        return Verdict(NON_COMPLIANT, problems)
    gaps = (f"a gap hides whether it {doubt}" for is_met, _, doubt in findings if is_met is None)
    return Verdict(UNKNOWN, doubts) if (doubts := tuple(gaps)) else Verdict(COMPLIANT, ())
