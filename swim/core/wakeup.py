"""Tell the processes that hold sockets to look at the log. They also look each second."""

import asyncio
import logging

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.conf import settings
from redis import RedisError

logger = logging.getLogger(__name__)

GROUP = "wakeup"
TIMEOUT_SECONDS = 0.5
# A subscription can die unnoticed with its connection, and the in-memory one expires.
RENEW_SECONDS = 300

_server_loop: asyncio.AbstractEventLoop | None = None


async def listen(woken: asyncio.Event) -> None:
    """Set `woken` at each wake-up. Returns when the subscription is due to be made again."""
    global _server_loop
    # The in-memory layer is slow to wake this loop from any other, so senders come here.
    _server_loop = asyncio.get_running_loop()
    layer = get_channel_layer()
    assert layer is not None
    try:
        await layer.flush()
        channel = await layer.new_channel()
        await layer.group_add(GROUP, channel)
        async with asyncio.timeout(RENEW_SECONDS):
            while True:
                woken.set()
                await layer.receive(channel)
    except (RedisError, OSError) as error:
        logger.debug("Subscribing to wake-ups again: %r", error)
        await asyncio.sleep(TIMEOUT_SECONDS)


def wake_streams() -> None:
    if _server_loop is not None and _server_loop.is_running():
        asyncio.run_coroutine_threadsafe(_send(), _server_loop)
    elif settings.REDIS_URL:
        async_to_sync(_send)()


async def _send() -> None:
    layer = get_channel_layer()
    assert layer is not None
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            await layer.group_send(GROUP, {"type": "wake"})
    except (RedisError, OSError) as error:
        logger.debug("A wake-up was lost: %s", error)
