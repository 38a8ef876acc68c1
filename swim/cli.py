"""The `vatswim` command: Django's own, on a database that is ready and with one-line errors."""

import os
import sys
import textwrap
from contextlib import suppress
from importlib.metadata import version

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from swim import environment
from swim.core.upgrade import prepare_database
from swim.folders import choose_folder, only_hub_running

WITHOUT_DATABASE = {
    "check", "collectstatic", "fieldtable", "makemigrations", "migrate", "record",
    "showmigrations", "spectacular", "sqlmigrate",
}  # fmt: skip
WITH_FOLDER_OPTIONS = {"createkey", "changepassword", "import_trx"}
OUR_COMMANDS = {
    "serve": "Serve the API and follow the feed; --demo needs no internet",
    "createkey": "Print a new API key",
    "changepassword": "Set a new password for a login",
    "record": "Save the feed's snapshots in a folder",
    "replay": "Apply recorded snapshots, as fast as possible",
    "import_trx": "Create or update flights from a TRX file",
    "migrate": "Bring the database up to this release",
    "fieldtable": "Print the table of a flight's fields",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "swim.settings")
    command, *arguments = sys.argv[1:] or ["help"]
    if command in ("--version", "version"):
        print(f"vatswim {version('vatswim')}")
        return
    try:
        has_own_folder = command in {"serve", *WITH_FOLDER_OPTIONS} and choose_folder(arguments)
        django.setup()
        if command in ("help", "--help", "-h") and not arguments:
            print(_help())
            return
        asks_for_help = not {"-h", "--help"}.isdisjoint(arguments)
        if command in WITH_FOLDER_OPTIONS and not (has_own_folder or asks_for_help):
            _mention_other_hub()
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


def _help() -> str:
    ours = "\n".join(f"  {name:16}{line}" for name, line in OUR_COMMANDS.items())
    others = ", ".join(sorted(get_commands().keys() - OUR_COMMANDS.keys()))
    return (
        f"Usage: vatswim COMMAND [OPTIONS]\n\n{ours}\n\n"
        "`vatswim COMMAND --help` lists its options, and `vatswim --version` the release.\n\n"
        + textwrap.fill(f"The commands of Django and its apps work too: {others}.", 80)
    )


def _mention_other_hub() -> None:
    folder = environment.data_folder()
    if not environment.text("DATABASE_URL") and (flag := only_hub_running(folder)):
        print(
            f"vatswim: the only hub running is `serve {flag}`, which has data of its own. "
            f"Add {flag} to act on it. This uses {folder}.",
            file=sys.stderr,
        )
