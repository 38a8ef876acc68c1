"""A reroute in plain words."""

from tmi.models.reroutes import Reroute
from tmi.notices import Notice, flights_between


def reroute_notice(reroute: Reroute) -> Notice:
    origins = f"{reroute.origin_airports} {reroute.origin_centers}".split()
    destinations = f"{reroute.dest_airports} {reroute.dest_centers}".split()
    pairs = list(reroute.routes.all())
    flights = flights_between(
        origins or [each.origin for each in pairs], destinations or [each.dest for each in pairs]
    )
    rules = {
        "Include this stretch": reroute.protected_segment,
        "Pass, in this order": reroute.protected_fixes,
        "Avoid": reroute.avoid_fixes,
    }
    details = [f"{each}: {each.route}" for each in pairs]
    details += [f"{rule}: {fixes}" for rule, fixes in rules.items() if fixes]
    return Notice(
        f"Reroute {reroute.name}",
        f"{flights} must file as follows.",
        reroute.start_time,
        reroute.end_time,
        reroute.impacting_condition,
        details,
    )
