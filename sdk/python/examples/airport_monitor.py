"""List the flights of some airports, then follow them, with no event lost in between.

SWIM_API_KEY=swim_dev_... python airport_monitor.py KJFK KLGA
"""

import argparse
import os

from swim_client import Event, SWIMClient, SWIMRestClient

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("airports", nargs="+")
airports = parser.parse_args().airports

rest = SWIMRestClient(os.environ["SWIM_API_KEY"])
stream = SWIMClient(os.environ["SWIM_API_KEY"])


def list_flights() -> None:
    for side, label in (("dept_icao", "outbound"), ("dest_icao", "inbound")):
        for flight in rest.iter_all_flights(naming="legacy", **{side: airports}):
            plan, phase = flight["flight_plan"], flight["progress"]["phase"]
            callsign = flight["identity"]["callsign"]
            print(f"{label:8} {callsign:8} {plan['departure']}-{plan['destination']} {phase}")


@stream.on("subscribed")
def ready(event: Event, timestamp: str) -> None:
    print(f"Listening for {', '.join(airports)}")


@stream.on("flight.departed")
def departed(event: Event, timestamp: str) -> None:
    print(f"{'departed':8} {event.callsign:8} {event.dep}-{event.arr} {event.off_utc}")


@stream.on("flight.arrived")
def arrived(event: Event, timestamp: str) -> None:
    print(f"{'arrived':8} {event.callsign:8} {event.dep}-{event.arr} {event.in_utc}")


@stream.on("gap")
def start_again(event: Event, timestamp: str) -> None:
    list_flights()


# Taken before the list is read, so that the stream covers whatever happens meanwhile.
since = rest.get_flights(per_page=1)["meta"]["seq"]
list_flights()
stream.subscribe(["flight.departed", "flight.arrived"], airports=airports, since=since)
stream.run()
