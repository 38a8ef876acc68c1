"""A thread keeps its connection between requests, and checks it before each."""

import environ
import psycopg
import pytest
from django.db.utils import ConnectionHandler

from tests.support.services import running_services

pytestmark = pytest.mark.cluster


def test_the_check_sends_nothing_and_still_notices_an_ended_session(tmp_path, django_db_blocker):
    with (
        running_services(tmp_path) as (server, _),
        psycopg.connect(server.url, autocommit=True) as watcher,
        django_db_blocker.unblock(),
    ):
        config = environ.Env.db_url_config(server.url) | {"ENGINE": "swim.core.postgresql"}
        kept = ConnectionHandler({"default": config})["default"]
        (pid,) = kept.cursor().execute("SELECT pg_backend_pid()").fetchone()
        assert kept.is_usable()
        last = watcher.execute("SELECT query FROM pg_stat_activity WHERE pid = %s", [pid])
        assert last.fetchone() == ("SELECT pg_backend_pid()",)
        watcher.execute("SELECT pg_terminate_backend(%s, 5000)", [pid])
        assert not kept.is_usable()
        kept.close()
