"""Ways to hit a hub's own processes at a chosen moment."""

from contextlib import contextmanager, suppress

import psutil
import psycopg

from tests.support.processes import wait_until

CYCLE = "NEW.cycle > OLD.cycle"
PUSH = "NEW.cycle = OLD.cycle"
TRAP = """
CREATE OR REPLACE FUNCTION trap() RETURNS trigger LANGUAGE plpgsql
AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
CREATE OR REPLACE TRIGGER trap AFTER UPDATE ON core_hubstate FOR EACH ROW
WHEN (NEW.last_seq > OLD.last_seq AND {}) EXECUTE FUNCTION trap()
"""
TRAPPED = """
SELECT client_port FROM pg_locks JOIN pg_stat_activity USING (pid)
WHERE locktype = 'advisory' AND objid = 1 AND NOT granted
"""


@contextmanager
def caught_before_commit(hub, writer):
    """Hold a CYCLE or a PUSH that has written its rows and events. Yield its process."""
    with psycopg.connect(hub.postgres.url, autocommit=True) as database:
        database.execute(TRAP.format(writer))
        database.execute("SELECT pg_advisory_lock(1)")
        (port,) = wait_until(lambda: database.execute(TRAPPED).fetchone(), "a writer to be caught")
        processes = [process for owner in (hub.worker, *hub.servers) for process in family(owner)]
        yield holder_of(port, processes)


def holder_of(port, processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):  # A worker ends an overdue child at any moment.
            if any(link.laddr.port == port for link in process.net_connections("tcp")):
                return process
    raise LookupError(f"none of {processes} holds port {port}")


def family(process):
    parent = psutil.Process(process.child.pid)
    return [parent, *parent.children(recursive=True)]


@contextmanager
def frozen(process):
    """Its sockets stay open and nothing answers, as on a paused machine or a stuck disk."""
    parent = psutil.Process(process.child.pid)
    parent.suspend()
    members = family(process)
    try:
        for member in members:
            with suppress(psutil.NoSuchProcess):
                member.suspend()
        yield
    finally:
        for member in members:
            with suppress(psutil.NoSuchProcess):
                member.resume()
