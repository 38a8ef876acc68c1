"""Use `swim.stream.log.read_page`."""

from itertools import compress

from swim.core.events import LoggedEvent, read_after
from swim.stream.filters import Subjects
from swim.stream.log import PAGE_EVENTS
from swim.stream.subscriptions import types_of
from swim.webhooks.models import Webhook


class Page:
    """A stretch of the log, read once for all the webhooks whose place lies in it."""

    def __init__(self, after: int, head: int) -> None:
        self._events = read_after(after, PAGE_EVENTS)
        self._subjects = Subjects([event.subject for event in self._events])
        self.start = self._events[0].seq - 1 if self._events else head
        self.end = self._events[-1].seq if self._events else head

    def owed_to(self, webhook: Webhook) -> list[LoggedEvent]:
        types, end = types_of(webhook.channels), webhook.batch_end or self.end
        matches = compress(self._events, self._subjects.matching(webhook.stream_filters).tolist())
        return [each for each in matches if each.type in types and webhook.seq < each.seq <= end]
