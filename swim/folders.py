"""Generated and replayed traffic never mix with the real: each has a data folder of its own."""

import os
import sqlite3
from argparse import ArgumentParser
from contextlib import closing
from functools import cache
from pathlib import Path

from swim import environment

OWN_FOLDERS = {"--demo": "demo", "--replay": "replay"}
SERVING = "serving.lock"


def add_folder_options(parser: ArgumentParser) -> None:
    """For the help and the parser alone: `choose_folder` has acted on them by then."""
    group = parser.add_mutually_exclusive_group()
    for flag in OWN_FOLDERS:
        group.add_argument(flag, action="store_true", help=f"use the data of `serve {flag}`")


def choose_folder(arguments: list[str]) -> bool:
    """Settings name the database, so this is decided before they load."""
    for given in (argument.partition("=")[0] for argument in arguments):
        for flag, name in OWN_FOLDERS.items():
            if len(given) > len("--d") and flag.startswith(given):
                os.environ["SWIM_DATA_DIR"] = str(environment.data_folder() / name)
                os.environ.update(DATABASE_URL="", REDIS_URL="")
                return True
    return False


@cache
def mark_serving(folder: Path) -> sqlite3.Connection:
    """A shared lock for as long as this process lives. SQLite's works on every platform."""
    lock = sqlite3.connect(folder / SERVING, isolation_level=None)
    lock.execute("BEGIN")
    lock.execute("SELECT * FROM sqlite_master").fetchall()
    return lock


def only_hub_running(folder: Path) -> str | None:
    """The flag of a demo or a replay that runs while no hub serves `folder` itself."""
    if _is_served(folder):
        return None
    return next((flag for flag, name in OWN_FOLDERS.items() if _is_served(folder / name)), None)


def _is_served(folder: Path) -> bool:
    if not (folder / SERVING).exists():
        return False
    with closing(sqlite3.connect(folder / SERVING, timeout=0, isolation_level=None)) as probe:
        try:
            probe.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            return True
    return False
