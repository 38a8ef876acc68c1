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

_server_loop: asyncio.AbstractEventLoop | None = None


def send_from(loop: asyncio.AbstractEventLoop) -> None:
    """Name this process's server loop: the in-memory layer is slow to wake it from any other."""
    global _server_loop
    _server_loop = loop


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
