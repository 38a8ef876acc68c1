"""Bring the database up to this release before a command uses it."""

import sqlite3
from contextlib import closing

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

WAIT_SECONDS = 120


def prepare_database(may_migrate_postgres: bool) -> None:
    # Commands that start together take turns. SQLite is the file lock that every platform has.
    lock_file = settings.SWIM_DATA_DIR / "migrate.lock"
    with closing(sqlite3.connect(lock_file, timeout=WAIT_SECONDS, isolation_level=None)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        if connection.vendor != "sqlite" and not may_migrate_postgres:
            raise ImproperlyConfigured("the database is behind this release: run `vatswim migrate`")
        call_command("migrate", verbosity=0, interactive=False)
