"""Note on each flight the reroutes that apply to it, and whether it complies."""

from collections import defaultdict

from flights.adl import Adl
from flights.forecast.index import FlightIndex
from flights.state import AppliedReroute, Flight
from tmi.models import Reroute
from tmi.reroutes.compliance import Requirement


def mark_reroutes(adl: Adl, index: FlightIndex[Flight]) -> None:
    applying: defaultdict[int, list[AppliedReroute]] = defaultdict(list)
    for reroute in Reroute.objects.in_force(adl.now):
        with adl.attempting("reroute", reroute.name, "applied"):
            required = Requirement(reroute)
            judged = {f.flight_uid: required.verdict(f).status for f in required.flights(index)}
            for uid, status in judged.items():
                applying[uid].append(AppliedReroute(reroute.pk, reroute.name, status))
    for uid, flight in index.flights.items():
        if flight.reroutes or uid in applying:
            flight.reroutes = tuple(applying[uid])
