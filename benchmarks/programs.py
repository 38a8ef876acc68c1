"""A simulated event under a delay program, beside the first release on the same evening."""

import asyncio
import os
import sys
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import msgspec

from benchmarks.rig.figures import Figure
from benchmarks.rig.hub import SQLITE, Options
from ingest.demo.reference import write_reference
from tests.support.data import ROOT
from tests.support.released import RELEASES, released_tree

SEED = 1
Score = dict[str, Any]


def _landings(score: Score) -> str:
    landings = score["landings"]
    return f"{mean(landings):.1f} ({min(landings)} to {max(landings)}) against {score['rate']}"


def _delays(score: Score) -> str:
    return " / ".join(
        f"{score[f'delay_{who}']:.0f}" for who in ("complied", "missed", "left_early")
    )


# What is shown, and the member of the score that must be 0.
ROWS: dict[str, tuple[Callable[[Score], object], str | None]] = {
    "EDCTs changed on a pilot keeping theirs": (lambda s: s["broken_promises"], "broken_promises"),
    "Changes per flight": (lambda s: f"{s['changes_per_flight']:.2f}", None),
    "Landings per 15 minutes": (_landings, None),
    "Slots wasted": (lambda s: s["slots_wasted"], None),
    "Minutes of delay, complied / missed / left early": (_delays, None),
    "Missed EDCTs that jumped the queue": (lambda s: s["queue_jumps"], "queue_jumps"),
}


async def run(options: Options) -> AsyncIterator[Figure]:
    today, released = await asyncio.gather(_score(ROOT), _score(released_tree(RELEASES[0])))
    for work, (show, must_be_zero) in ROWS.items():
        result = f"{show(today)}; first release {show(released)}"
        yield Figure(SQLITE, work, result, today[must_be_zero] == 0 if must_be_zero else None)


async def _score(tree: Path) -> Score:
    with TemporaryDirectory() as folder:
        write_reference(Path(folder, "reference"))
        inherited = {
            k: v
            for k, v in os.environ.items()
            if not k.startswith(("SWIM_", "DATABASE_", "REDIS_"))
        }
        own = {"SWIM_DATA_DIR": folder, "SWIM_REFERENCE_DIR": f"{folder}/reference"}
        side = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "benchmarks.event.side", str(tree), str(SEED)),
            cwd=ROOT,
            env=inherited | own | {"SWIM_FEED_URL": "off"},
            stdout=asyncio.subprocess.PIPE,
        )
        printed, _ = await side.communicate()
    if side.returncode:
        raise RuntimeError(f"The evening failed in {tree}")
    return msgspec.json.decode(printed.splitlines()[-1], type=Score)
