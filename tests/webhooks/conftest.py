import json
from ipaddress import ip_network

import pytest

from swim.webhooks.courier import Courier
from tests.support.loopback import running_site
from tests.support.processes import wait_until


@pytest.fixture
def site(settings):
    settings.SWIM_WEBHOOK_NETWORKS = [ip_network("127.0.0.1/32")]
    with running_site() as site:
        yield site


class Receiver:
    """Keeps what it is sent, and gives each of `answers` once before it says 204 for good."""

    def __init__(self, site, path):
        self.url, self.requests, self.answers = site.url + path, [], []
        site.pages[path] = self

    def __call__(self, request):
        self.requests.append(request)
        request.answer(*self.answers.pop(0) if self.answers else (b"", 204))

    @property
    def bodies(self):
        return [json.loads(request.body) for request in self.requests]

    @property
    def events(self):
        return [event for body in self.bodies for event in body["events"]]


@pytest.fixture
def receiver(site):
    return Receiver(site, "/hook/hush-hush")


@pytest.fixture
def subscribe(api, receiver):
    def subscribe(channels=("flight.*",), by=api, **more):
        reply = by.post("/webhooks", {"url": receiver.url, "channels": channels, **more})
        assert reply.status_code == 201, reply.content
        return reply.json()["data"]

    return subscribe


def deliver():
    """Run a new courier, as after a restart, until it has nothing to do."""
    courier = Courier()
    wait_until(lambda: courier.turn() or not courier.under_way)
