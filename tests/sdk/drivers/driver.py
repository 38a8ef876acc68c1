import asyncio
import json
import os
import sys

from swim_client import SWIMClient, SWIMError, SWIMRestClient

KEY = os.environ["SWIM_API_KEY"]
rest = SWIMRestClient(KEY, max_retries=int(os.environ["RETRIES"]))
stream = SWIMClient(
    KEY,
    reconnect_interval=0.05,
    max_reconnect_interval=0.2,
    ping_interval=int(os.environ["PING_MS"]) / 1000,
)
running = []


def say(kind, value):
    print(json.dumps([kind, value]))


async def outcome(awaitable):
    try:
        return await awaitable
    except SWIMError as error:
        raised = type(error).__name__.removesuffix("Error").replace("SWIM", "Swim")
        names = ("code", "status", "retry_after")
        return {"raised": raised} | {name: getattr(error, name) for name in names}


async def run():
    say("finished", await outcome(stream.run_async()))


async def obey(command, argument):
    if command != "connect":
        return COMMANDS[command](**argument)
    await stream.connect()
    running.append(asyncio.create_task(run()))
    return None


COMMANDS = {
    "flights": rest.get_flights,
    "all_flights": lambda **query: list(rest.iter_all_flights(**query)),
    "flight": rest.get_flight,
    "positions": rest.get_positions,
    "programs": rest.get_tmi_programs,
    "controlled": rest.get_tmi_controlled,
    "ingest_flights": lambda rows: rest.ingest_flights(rows),
    "ingest_tracks": lambda rows: rest.ingest_tracks(rows),
    "trajectory": rest.get_trajectory,
    "controllers": rest.get_controllers,
    "airport": rest.get_airport,
    "measures": rest.get_flow_measures,
    "cdm_status": rest.get_cdm_status,
    "ingest_cdm": lambda rows: rest.ingest_cdm(rows),
    "ingest_measures": lambda rows: rest.ingest_flow_measures(rows),
    "subscribe": stream.subscribe,
    "unsubscribe": stream.unsubscribe,
    "last_seq": lambda: stream.last_seq,
    "close": stream.close,
}

stream.on("subscribed")(lambda event, _: say("subscribed", event.channels))
stream.on("pong")(lambda event, _: say("pong", None))
stream.on("flight.departed")(lambda e, _: say("departed", [e.callsign, e.dep, e.arr]))
stream.on("tmi.issued")(lambda e, _: say("issued", [e.program_id, e.program_type, e.airport]))
stream.on("flight.positions")(
    lambda batch, _: say("positions", [[each.callsign, each.latitude] for each in batch.positions])
)
for channel in ("atc.*", "atis.*", "cdm.*", "tmi.measure"):
    stream.on(channel)(lambda event, _: say("news", event))
stream.on("disconnected")(lambda event, _: say("disconnected", event.error.code))
stream.on("gap")(lambda event, _: say("gap", event.since))


async def main():
    while line := await asyncio.to_thread(sys.stdin.readline):
        say("reply", await outcome(obey(*json.loads(line))))


asyncio.run(main())
