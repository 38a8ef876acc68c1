"""Print the ground stops and delay programs in force, then each change.

SWIM_API_KEY=swim_dev_... python tmi_monitor.py
"""

import os

from swim_client import Event, SWIMClient, SWIMRestClient

rest = SWIMRestClient(os.environ["SWIM_API_KEY"])
stream = SWIMClient(os.environ["SWIM_API_KEY"])


@stream.on("subscribed")
def list_programs(event: Event, timestamp: str) -> None:
    programs = rest.get_tmi_programs()["data"]
    for program in programs["ground_stops"] + programs["gdp_programs"]:
        print(f"In force: {program['program_id']} until {program['end_time']}")
    print("Listening for changes")


@stream.on("tmi.issued")
def issued(event: Event, timestamp: str) -> None:
    print(f"Issued: {event.program_id} until {event.end_time} ({event.reason})")


@stream.on("tmi.modified")
def modified(event: Event, timestamp: str) -> None:
    print(f"Revised: {event.program_id} until {event.end_time}")


@stream.on("tmi.released")
def released(event: Event, timestamp: str) -> None:
    print(f"Released: {event.program_id}")


stream.subscribe(["tmi.*"])
stream.run()
