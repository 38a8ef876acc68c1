"""Move a recorded snapshot to another time."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

from ingest.parsers.vatsim import Records, filed_off_block_minute
from swim.core.reading import values
from swim.core.times import format_time

DATE_OF_FLIGHT = re.compile(r"(?<=\bDOF/)[0-9]{6}\b")


def shift(records: Records, offset: timedelta) -> Records:
    """Add `offset` to every time, the filed ones included. The records change in place."""
    for record in (*records.pilots, *records.prefiles, *records.controllers, *records.atis):
        for key in ("logon_time", "last_updated"):
            if time := values.or_none(values.time, record.get(key)):
                record[key] = format_time(time + offset)
        if isinstance(plan := record.get("flight_plan"), dict):
            _shift_plan(plan, timedelta(minutes=round(offset.total_seconds() / 60)))
    return records._replace(time=records.time + offset)


def _shift_plan(plan: dict[str, Any], offset: timedelta) -> None:
    minute = filed_off_block_minute(plan.get("deptime"))
    after_midnight = offset + timedelta(minutes=12 * 60 if minute is None else minute)
    if minute is not None:
        hours, minutes = divmod(after_midnight.seconds // 60, 60)
        plan["deptime"] = f"{hours:02}{minutes:02}" if hours or minutes else "2400"

    def moved(date: re.Match[str]) -> str:
        try:
            filed = datetime.strptime(date[0], "%y%m%d").replace(tzinfo=UTC)
        except ValueError:
            return date[0]
        return f"{filed + after_midnight:%y%m%d}"

    if isinstance(plan.get("remarks"), str):
        plan["remarks"] = DATE_OF_FLIGHT.sub(moved, plan["remarks"])
