"""The `vatswim` command: Django's own, on a database that is ready and with one-line errors."""

import os
import sys
from contextlib import suppress

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from swim import environment
from swim.core.upgrade import prepare_database

WITHOUT_DATABASE = {
    "check", "collectstatic", "fieldtable", "makemigrations", "migrate", "record",
    "showmigrations", "spectacular", "sqlmigrate",
}  # fmt: skip
# Generated and replayed traffic never mix with the real: each has a folder of its own.
OWN_FOLDERS = {"--demo": "demo", "--replay": "replay"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "swim.settings")
    command, *arguments = sys.argv[1:] or ["help"]
    try:
        if command == "serve":
            _choose_folder(arguments)
        django.setup()
        asks_for_help = not {"-h", "--help"}.isdisjoint(arguments)
        if command in get_commands().keys() - WITHOUT_DATABASE and not asks_for_help:
            prepare_database(may_migrate_postgres=command == "serve")
        with suppress(BrokenPipeError):
            execute_from_command_line(["vatswim", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(f"vatswim: {error}")
    except OperationalError as error:
        sys.exit(f"vatswim: the database is unavailable: {str(error).strip().splitlines()[0]}")
    except KeyboardInterrupt:
        sys.exit(130)


def _choose_folder(arguments: list[str]) -> None:
    """Settings name the database, so this is decided before they load."""
    for flag in (argument.partition("=")[0] for argument in arguments):
        if flag in OWN_FOLDERS:
            os.environ["SWIM_DATA_DIR"] = str(environment.data_folder() / OWN_FOLDERS[flag])
            os.environ.update(DATABASE_URL="", REDIS_URL="")
            return
