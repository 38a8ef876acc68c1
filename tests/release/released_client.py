"""A program written with the released Python SDK. Prints what it saw, as JSON."""

import asyncio
import json
import sys

import swim_client
from swim_client import SWIMClient, SWIMRestClient

url, key = sys.argv[1:]
rest, stream = SWIMRestClient(key, url), SWIMClient(key, url)
seen = {"sdk": swim_client.__file__}


@stream.on("subscribed")
def push(event, timestamp):
    rows = [{"callsign": f"SDK{n}", "dept_icao": "KJFK", "dest_icao": "KLAX"} for n in range(3)]
    seen["created"] = rest.ingest_flights(rows)["data"]["created"]


@stream.on("flight.created")
def hear(event, timestamp):
    seen.setdefault("events", []).append(event.callsign)
    if len(seen["events"]) == 3:
        stream.close()


stream.subscribe(["flight.created"], callsign_prefix=["SDK"])
asyncio.run(asyncio.wait_for(stream.run_async(), 90))
rest.ingest_tracks([{"callsign": "SDK1", "latitude": 40.7, "longitude": -73.8}])
flights = list(rest.iter_all_flights(callsign="SDK", per_page=2))
seen["paged"] = [flight["identity"]["aircraft_identification"] for flight in flights]
seen["latitude"] = rest.get_flight(flights[1]["gufi"])["data"]["position"]["latitude"]
seen["located"] = len(rest.get_positions(callsign="SDK")["features"])
seen["programs"] = rest.get_tmi_programs()["data"]["active_gdp_programs"]
seen["controlled"] = len(rest.get_tmi_controlled(airport="KJFK")["data"]) > 0
try:
    rest.get_flight("VAT-0")
except swim_client.SWIMError as error:
    seen["error"] = error.code
print(json.dumps(seen))
