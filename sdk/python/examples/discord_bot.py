"""Announce traffic management programs in a Discord channel, through its webhook.

SWIM_API_KEY=swim_dev_... DISCORD_WEBHOOK_URL=https://... python discord_bot.py
"""

import asyncio
import os

import httpx
from swim_client import Event, SWIMClient

WEBHOOK = os.environ["DISCORD_WEBHOOK_URL"]
MAX_LENGTH = 2000
ATTEMPTS = 5

stream = SWIMClient(os.environ["SWIM_API_KEY"])


async def announce(text: str) -> None:
    # A reason is free text: an @everyone in it must not ring anyone.
    message = {"content": text[:MAX_LENGTH], "allowed_mentions": {"parse": []}}
    async with httpx.AsyncClient() as http:
        for _ in range(ATTEMPTS):
            reply = await http.post(WEBHOOK, json=message)
            if reply.status_code != 429:
                break
            await asyncio.sleep(float(reply.headers.get("Retry-After", 1)))
    if not reply.is_success:
        # Not raise_for_status: its message would put the webhook's secret address in the log.
        print(f"Discord answered {reply.status_code} to: {text}")


def title(program: Event) -> str:
    return f"**{program.program_type}** at {program.airport or program.element}"


@stream.on("subscribed")
def ready(event: Event, timestamp: str) -> None:
    print("Listening for programs")


@stream.on("tmi.issued")
async def issued(event: Event, timestamp: str) -> None:
    reason = f": {event.reason}" if event.reason else ""
    await announce(f"{title(event)} until {event.end_time}{reason}")


@stream.on("tmi.released")
async def released(event: Event, timestamp: str) -> None:
    await announce(f"{title(event)} has ended")


stream.subscribe(["tmi.issued", "tmi.released"])
stream.run()
