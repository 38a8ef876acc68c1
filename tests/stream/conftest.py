from types import SimpleNamespace

import pytest

from tests.stream.sockets import Socket, last_seq, new_airline, only, publish_many
from tests.support.hubs import ClusterHub, EmbeddedHub

BACKLOG = 12_000


@pytest.fixture(scope="package")
def embedded(tmp_path_factory):
    with EmbeddedHub(tmp_path_factory.mktemp("embedded")) as hub:
        yield hub


@pytest.fixture(scope="package")
def cluster(tmp_path_factory):
    """Tests may kill its first server. The second has sockets that wait through all of them."""
    with ClusterHub(tmp_path_factory.mktemp("cluster")) as hub:
        quiet, busy, since = new_airline(), new_airline(), last_seq(hub)
        publish_many(hub, busy, BACKLOG)
        idle, paused = (hub.enter_context(Socket(hub, server=1)) for _ in range(2))
        idle.subscribe("flight.created", filters=only(quiet))
        paused.subscribe("flight.updated", filters=only(busy), since=since)
        hub.waiting = SimpleNamespace(idle=idle, airline=quiet, paused=paused, backlog=BACKLOG)
        yield hub


@pytest.fixture(params=["embedded", pytest.param("cluster", marks=pytest.mark.cluster)])
def hub(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def airline():
    return new_airline()
