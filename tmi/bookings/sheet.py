"""Bookings as people paste them, or save them from a spreadsheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any
from unicodedata import normalize

import msgspec

from swim.core.reading.typed_times import shown_time, typed_time
from tmi.bookings.matching import Booking
from tmi.bookings.reading import read_booking

MAX_BYTES = 1_000_000
TITLE_ROWS = 20  # How far down a header may be.
# For each column, the better names come first.
HEADINGS = {
    "cid": ("cid", "vatsimcid", "vatsimid", "pilotcid", "pilotid", "memberid"),
    "callsign": ("callsign", "acid", "flight"),
    "edct": ("edct", "ctot", "slot", "slottime", "takeoff", "takeofftime", "time"),
    "date": ("date",),
}
_SEPARATORS = "\t;,|"
_NOT_CALLSIGNS = ("Z", "UTC", "GMT", "AM", "PM")

Row = tuple[int, list[str]]  # With its line's number.


def sheet_text(content: bytes) -> str:
    if len(content) > MAX_BYTES:
        raise ValueError(f"must be at most {MAX_BYTES // 1_000_000} MB")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or b"\0" in content:
        raise ValueError("must be text: save the sheet as CSV")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_sheet(text: str, day_from: datetime) -> list[Booking]:
    """A time with no date lies in the 24 hours from `day_from`. Raises ValueError."""
    text = normalize("NFKC", text).translate(dict.fromkeys(map(ord, "\ufeff\u200b\x1a")))
    rows, header = _table(text)
    bookings = []
    for line, cells in rows:
        if header and _columns(cells) == header:
            continue  # Two sheets, pasted together.
        try:
            given = _by_header(cells, header) if header else _by_look(cells)
            bookings.append(read_booking(given | {"edct": _edct(given, day_from)}))
        except ValueError as error:
            raise ValueError(f"has a fault in line {line}: {error}") from None
    return bookings


def as_sheet(bookings: Iterable[Booking]) -> str:
    rows = ((each.cid, each.callsign, shown_time(each.edct)) for each in bookings)
    return "\n".join(" ".join(str(cell) for cell in row if cell) for row in rows)


def as_terms(bookings: Sequence[Booking]) -> Any:
    return msgspec.to_builtins(bookings)


def _table(text: str) -> tuple[list[Row], dict[str, int] | None]:
    """The separator is the one that gives a header. With none, any will do."""
    for separator in (*_SEPARATORS, " "):
        rows = list(_rows(text, separator))
        for index, (_, cells) in enumerate(rows[:TITLE_ROWS]):
            if header := _columns(cells):
                return rows[index + 1 :], header
    return list(_rows(re.sub(f"[{_SEPARATORS}]", ",", text), ",")), None


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip().removeprefix("=").strip("\"'") for cell in row]
            if any(cell.strip(f"{_SEPARATORS}-: ") for cell in cells) and cells[0][:2] != "# ":
                yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"cannot be read at line {reader.line_num}: {error}") from None


def _columns(cells: Sequence[str]) -> dict[str, int] | None:
    names = [re.sub(r"\(.*\)|[^a-z]|utc$", "", cell.lower()) for cell in cells]
    columns = {}
    for member, headings in HEADINGS.items():
        if heading := next((each for each in headings if each in names), None):
            columns[member] = names.index(heading)
    return columns if "edct" in columns and columns.keys() & {"cid", "callsign"} else None


def _by_header(cells: Sequence[str], header: dict[str, int]) -> dict[str, str]:
    given = {member: cells[at] if at < len(cells) else "" for member, at in header.items()}
    time = given["edct"].removesuffix(".0")
    # A spreadsheet takes 0030 for a number.
    time = time.zfill(4) if time.isdigit() else re.sub(r"^(\d)[,. ](\d{3})$", r"\1\2", time)
    date = given.pop("date", "")
    given["edct"] = f"{date} {time}" if date and time and len(time) <= len("06:30:00 PM") else time
    if re.fullmatch(r"\d{1,3}([,. ']\d{3})+", given.get("cid", "")):
        given["cid"] = re.sub(r"\D", "", given["cid"])
    return given


def _by_look(cells: Sequence[str]) -> dict[str, str]:
    """A CID has five digits or more, a callsign starts with a letter, and the rest is the time."""
    words = " ".join(cells).split()
    cids = [word for word in words if re.fullmatch(r"\d{5,}(\.0)?", word)]
    names = [word for word in words if word[0].isalpha() and word.upper() not in _NOT_CALLSIGNS]
    if len(cids) > 1 or len(names) > 1:
        raise ValueError("it has more than a CID, a callsign and a time: name the columns above it")
    time = " ".join(word for word in words if word not in (*cids, *names))
    return {"cid": "".join(cids), "callsign": "".join(names), "edct": time}


def _edct(given: dict[str, str], day_from: datetime) -> datetime | None:
    try:
        return typed_time(given["edct"], day_from) if given["edct"] else None
    except ValueError as error:
        raise ValueError(f"the time {error}") from None
