"""Print every departure and arrival.

SWIM_API_KEY=swim_dev_... python basic_example.py
"""

import os

from swim_client import Event, SWIMClient

client = SWIMClient(os.environ["SWIM_API_KEY"])


@client.on("subscribed")
def ready(event: Event, timestamp: str) -> None:
    print(f"Listening to {', '.join(event.channels)}")


@client.on("flight.departed")
def departed(event: Event, timestamp: str) -> None:
    print(f"{event.off_utc} {event.callsign} left {event.dep} for {event.arr}")


@client.on("flight.arrived")
def arrived(event: Event, timestamp: str) -> None:
    print(f"{event.in_utc} {event.callsign} is at the gate in {event.arr}")


client.subscribe(["flight.departed", "flight.arrived"])
client.run()
