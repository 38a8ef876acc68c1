"""The advisories of a reroute."""

from datetime import datetime

from tmi.advisories.issuing import issue_advisory, spaced_airports
from tmi.advisories.text import Pairs, Wording, labelled, period, route_table
from tmi.models.advisories import REROUTE, Advisory, AdvisoryStatus
from tmi.models.reroutes import Reroute


def reroute_wording(reroute: Reroute) -> Wording:
    origins, destinations = _ends(reroute)
    lines = labelled(
        *_reroute_heading(reroute),
        ("INCLUDE TRAFFIC", f"{origins} DEPARTURES TO {destinations}"),
        ("VALID", period(reroute.start_time, reroute.end_time)),
        ("AVOID", reroute.avoid_fixes or None),
        ("REMARKS", reroute.advisory_text or None),
    )
    rows = [
        (each.origin, each.dest, _marked(each.route, reroute.protected_segment))
        for each in reroute.routes.all()
    ]
    if not rows and reroute.protected_segment:
        rows.append((origins, destinations, f">{reroute.protected_segment}<"))
    if reroute.protected_fixes:
        marked = " ".join(f">{fix}<" for fix in reroute.protected_fixes.split())
        rows.append((origins, destinations, marked))
    lines += ["", *route_table(rows)] if rows else []
    return Wording("DCC", "ROUTE RQD", lines, reroute.start_time, reroute.end_time)


def reroute_cancellation(reroute: Reroute, now: datetime) -> Wording:
    lines = labelled(*_reroute_heading(reroute), ("CNX PERIOD", period(now, reroute.end_time)))
    return Wording("DCC", "ROUTE CNX", lines, now, reroute.end_time)


def _reroute_heading(reroute: Reroute) -> Pairs:
    area = f"{reroute.dest_centers} {reroute.dest_airports}".strip() or _ends(reroute)[1]
    return [
        ("NAME", reroute.name),
        ("CONSTRAINED AREA", area),
        ("REASON", reroute.impacting_condition),
    ]


def _ends(reroute: Reroute) -> tuple[str, str]:
    """With no scope of its own, its city pairs are its scope."""
    origins = f"{reroute.origin_airports} {reroute.origin_centers}".split()
    destinations = f"{reroute.dest_airports} {reroute.dest_centers}".split()
    if not (origins or destinations):
        origins = [each.origin for each in reroute.routes.all()]
        destinations = [each.dest for each in reroute.routes.all()]
    first, second = (" ".join(dict.fromkeys(end)) or "ALL" for end in (origins, destinations))
    return first, second


def _marked(route: str, segment: str) -> str:
    """The mandatory part is the protected segment where the route has it, and else all of it."""
    if segment and f" {segment} " in f" {route} ":
        return f" {route} ".replace(f" {segment} ", f" >{segment}< ", 1).strip()
    return f">{route}<"


def advise_reroute(
    reroute: Reroute, earlier: Advisory | None, now: datetime, *, is_cancelled: bool
) -> Advisory:
    """The reroute itself may have been deleted."""
    advisory = Advisory(
        type=REROUTE,
        status=AdvisoryStatus.CANCELLED if is_cancelled else AdvisoryStatus.ACTIVE,
        reroute=Reroute.objects.filter(pk=reroute.pk).first(),
        control_element=reroute.name,
        airports=spaced_airports(reroute.airports),
        reason=reroute.impacting_condition,
    )
    if is_cancelled:
        return issue_advisory(advisory, reroute_cancellation(reroute, now), earlier, now)
    return issue_advisory(advisory, reroute_wording(reroute), earlier, now)
