"""Times and bookings as managers type, paste and save them."""

from datetime import UTC, datetime

import pytest

from swim.core.reading.typed_times import typed_time
from tmi.bookings.sheet import as_sheet, read_sheet, sheet_text

NOW = datetime(2027, 1, 16, 17, 0, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((each, "16 18:30") for each in ("1830", "18:30Z", " 1830z", "+90", "6:30 pm", "18.30")),
        *((each, "17 05:00") for each in ("0500", "500", "5:00 UTC", "2027-01-17T07:00+02:00")),
        *((each, "17 00:00") for each in ("2400", "0000", "17/01/2027 0:00", "1/17/27 12:00 AM")),
        ("1700", "16 17:00"),
    ],
)
def test_a_time_is_the_next_such_in_utc(text, expected):
    assert f"{typed_time(text, NOW, NOW):%d %H:%M}" == expected


@pytest.mark.parametrize(
    "text", ["", "90", "2460", "2500", "2027-01-17", "03/04/2027 1830", "²³³⁰⁰"]
)
def test_what_is_no_clear_time_is_refused(text):
    with pytest.raises(ValueError, match="must be a UTC time"):
        typed_time(text, NOW, NOW)


@pytest.mark.parametrize(
    "content",
    [
        b"1234567 1830\nbaw12 00:30Z",
        b"18:30,1234567\r\n\r\n2027-01-17T00:30:00Z;BAW12\r\n",
        b"Slots, \xe9t\xe9\n\nName;VATSIM CID;Callsign;EDCT (UTC)\n"
        b"A;1.234.567;;1830\nB;;BAW12;30\n;;;",
        "cid\tcallsign\tslot\n1234567.0\t\t6:30:00 PM\n\tBAW12\t0:30".encode("utf-16"),
        b'\xef\xbb\xbf"Date","Time","CID","Flight"\n16/01/2027,1830,1234567,\n17/01/2027,0030,,BAW12',
    ],
)
def test_a_sheet_reads_the_same_however_it_was_saved(content):
    bookings = read_sheet(sheet_text(content), NOW)
    assert as_sheet(bookings) == "1234567 2027-01-16 18:30\nBAW12 2027-01-17 00:30"
    assert read_sheet(as_sheet(bookings), NOW) == bookings


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"BAW1 1830\n\nBAW2 1890", "line 3: the time must be"),
        (b"cid,edct\n#N/A,1830", "line 2: cid must be"),
        (b"BAW1", "line 1: it needs an edct"),
        (b"BAW1 EGLL 1830", "name the columns"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (b"x" * 1_000_001, "at most 1 MB"),
    ],
    ids=range(6),
)
def test_a_fault_in_a_sheet_is_named(content, reason):
    with pytest.raises(ValueError, match=reason):
        read_sheet(sheet_text(content), NOW)
