"""One admitted socket: live with the others, or catching up from the log at its own pace."""

import asyncio
import secrets
from collections.abc import Iterable

from django.db import Error

from swim.core.times import utc_now
from swim.stream.log import Log, Page
from swim.stream.messages import Batch, log_gap
from swim.stream.progress import Progress
from swim.stream.subscriptions import LOGGED, POSITIONS, Subscription, types_of
from swim.stream.threads import RETRY_SECONDS
from swim.stream.wire import Wire


class Client:
    def __init__(self, wire: Wire, log: Log, seq: int) -> None:
        self.id = f"c_{secrets.token_hex(6)}"
        self.connected_at = utc_now()
        self.wire = wire
        self.subscription = Subscription()
        self.wants_positions = False
        self.progress = Progress(seq)
        self._log = log
        self._catching_up: asyncio.Task[None] | None = None

    @property
    def is_live(self) -> bool:
        return self._catching_up is None

    def follow(self, subscription: Subscription, channels: Iterable[str], seq: int) -> None:
        """Change the subscription, and owe the events of `channels` after `seq`."""
        self.subscription = subscription
        types = types_of(subscription.channels)
        self.wants_positions = POSITIONS in types
        asked = dict.fromkeys(types_of(channels).intersection(LOGGED), seq)
        self.progress.change(types, subscription.filters, asked)
        self._keep_up()

    def deliver(self, page: Page, shared: Batch) -> None:
        """`shared` is what the page holds for this client's subscription."""
        if not self.is_live or self.progress.seq >= page.end:
            return
        if self.progress.is_plain(page):
            self._send(page, shared)
        elif self.progress.seq >= page.start:
            self._send(page, page.batch(self.progress.owed(page)))
        else:
            self._keep_up()

    def show(self, positions: Batch) -> None:
        if self.wants_positions:
            self.wire.send(positions)

    def end(self) -> None:
        if self._catching_up:
            self._catching_up.cancel()

    def _send(self, page: Page, batch: Batch) -> None:
        self.wire.send(batch)
        self.progress.advance(page.end, bool(batch.messages))

    def _keep_up(self) -> None:
        if not self.progress.wants_events:
            self.progress.advance(self._log.head, has_sent=False)
        elif self.is_live and self.progress.seq < self._log.head:
            self._catching_up = asyncio.create_task(self._catch_up())

    async def _catch_up(self) -> None:
        try:
            with self.wire.patience():
                while self.wire.is_open and self.progress.seq < self._log.head:
                    await self._send_next_page()
        finally:
            self._catching_up = None

    async def _send_next_page(self) -> None:
        seq = self.progress.seq
        try:
            page = await self._log.page_after(seq)
        except Error:
            await asyncio.sleep(RETRY_SECONDS)
            return
        if seq != self.progress.seq:  # A subscribe has moved it meanwhile.
            return
        if page is None:
            self.wire.close(log_gap())
            return
        self._send(page, page.batch(self.progress.owed(page)))
        del page  # A reader may pause for long, and should hold only what waits for it.
        if self.progress.seq < self._log.head:
            await asyncio.sleep(0)
            await self.wire.room()
