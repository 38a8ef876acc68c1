"""A receiver is down, then slow, then up, while hub and worker are killed and 100 others hang."""

import json
from collections import defaultdict
from itertools import count

import pytest

from tests.support.hubs import ClusterHub, EmbeddedHub
from tests.support.loopback import Site, running_site
from tests.support.processes import wait_until
from tests.support.snapshots import pilot, snapshot

WEBHOOKS = 200
ALLOWED = {"SWIM_WEBHOOK_NETWORKS": "127.0.0.1/32"}
HUBS = [
    pytest.param(lambda folder: EmbeddedHub(folder, **ALLOWED), id="embedded"),
    pytest.param(
        lambda folder: ClusterHub(folder, daphnes=1, **ALLOWED),
        id="cluster",
        marks=pytest.mark.cluster,
    ),
]


class Receivers:
    """Number 0 is troubled, the odd ones hang, and the rest answer at once."""

    def __init__(self, site):
        self.site, self.state, self.slow_requests = site, "down", 0
        self.taken = defaultdict(list)
        self.hanging = set()
        site.pages.update({f"/{number}": self.answer for number in range(WEBHOOKS)})

    def answer(self, request):
        number = int(request.path[1:])
        if number % 2:
            self.hanging.add(number)
            request.rfile.read(1)  # Until the hub gives up.
            self.hanging.discard(number)
        elif number == 0 and self.state == "down":
            request.answer(b"", 503)
        elif number == 0 and self.state == "slow":
            self.slow_requests += 1
            request.rfile.read(1)
        else:
            self.taken[number] += [event["seq"] for event in json.loads(request.body)["events"]]
            request.answer(b"", 204)

    def have(self, numbers, seqs):
        """At least once, and in order."""
        return all(list(dict.fromkeys(self.taken[number])) == seqs for number in numbers)


@pytest.mark.parametrize("make_hub", HUBS)
def test_every_event_arrives_in_order(make_hub, tmp_path, monkeypatch):
    monkeypatch.setattr(Site, "request_queue_size", WEBHOOKS)
    with running_site() as site, make_hub(tmp_path) as hub:
        receivers, prompt, serial = Receivers(site), range(2, WEBHOOKS, 2), count()
        for number in range(WEBHOOKS):
            body = {"url": f"{site.url}/{number}", "channels": ["flight.created"]}
            secret = hub.api.post("/webhooks", json=body).json()["data"]["secret"]

        def fly(pilots):
            """Through the feed, so this also shows that the cycle goes on."""
            flying = [pilot(f"UAL{next(serial)}") for _ in range(pilots)]
            hub.play(snapshot(flying, time=hub.next_time()))
            code = "Event.objects.filter(type='flight.created').order_by('seq')"
            code = f"from swim.core.models import Event\nprint([each.seq for each in {code}])"
            return json.loads(hub.shell(code))

        seqs = fly(60)
        wait_until(lambda: receivers.have(prompt, seqs) and len(receivers.hanging) == WEBHOOKS / 2)
        wait_until(lambda: hub.api.get("/webhooks").json()["data"][0]["status"] == "failing")

        receivers.state = "slow"
        seqs = fly(5)
        wait_until(lambda: receivers.slow_requests, "the retry")
        killed = [*hub.servers, *([hub.worker] if isinstance(hub, ClusterHub) else [])]
        for process in killed:
            process.kill()
        receivers.state = "up"
        for process in killed:
            process.start()
        seqs = fly(5)
        assert len(seqs) == 70
        wait_until(lambda: receivers.have([0, *prompt], seqs), "every event")
        for process in killed:
            for hidden in (site.url, secret, "Traceback"):
                assert hidden not in process.output
