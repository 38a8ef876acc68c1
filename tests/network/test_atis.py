import csv
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.atc.atis.runways import read_runways
from flights.atc.roster import directory_of
from flights.atc.stations import atis_direction
from flights.reference.current import current_reference
from tests.support.data import data_path

KNOWN = [
    "04L", "04R", "22L", "22R", "09", "27", "15", "33", "05", "23", "18L", "36L", "36R", "18R",
]  # fmt: skip
# Model-labelled, by line of atc/atis.jsonl.
LABELS = Path(__file__).with_name("atis_labels.csv")
VOCABULARY = [
    "RWY", "RUNWAYS", "4", "04L", "4R", "22", "LEFT", "R", "27", "9", "1", "5", "36", "ZERO",
    "NINER", "AND", "OR", ",", ".", "/", "IN", "USE", "FOR", "LANDING", "TAKE", "OFF", "ARR",
    "DEP", "ILS", "APCH", "EXPECT", "CLSD", "NOT", "AVBL", "CONDITION", "TWY", "BTN", "118.7", "²",
    "٣", "0", "99", "RWY:", "\x00",
]  # fmt: skip


@pytest.mark.parametrize(
    ("text", "arrival", "departure"),
    [
        ("ARR RWY 27", "27", ""),
        ("lndg and depg rwys 4", "04L 04R", "04L 04R"),
        ("LANDING RUNWAY 36 LEFT, TAKE-OFF RUNWAY THREE SIX RIGHT", "36L", "36R"),
        ("RUNWAY IN USE 1 5, WIND 27 0, 9 KNOTS", "15", "15"),
        ("RUNWAY IN USE 15 FOR LANDING 23 FOR TAKE OFF", "15", "23"),
        ("15 FOR LANDING 23 FOR TAKE OFF", "15", "23"),
        ("FOR LANDING RWY 15 FOR DEPARTURE RWY 23", "15", "23"),
        ("RWY IN USE FOR LANDING 15 AND FOR TAKEOFF 23", "15", "23"),
        ("RWY: 22L AND R FOR ARRS, RWY 27 FOR DEPS", "22L 22R", "27"),
        ("APCH: EXP INSTRUMENT APCH RWY: 27 WIND: 270/15", "27", "27"),
        ("ILS Z RWY36L APCH LDG RWY 36L DEP RWY 05/36R", "36L", "05 36R"),
        ("ARRIVALS 27. DEPARTURES 33. VIS 9 FEW020", "27", "33"),
        ("RWY 27 IN USE. EXPECTED DEPARTURES 9 ECHO", "27", "27"),
        ("RWY 27 IN USE. RUNWAY 09 CONDITION REPORT AT 1850", "27", "27"),
        ("RWY IN USE 27 PAPI OTS", "27", "27"),
        ("ILS RWY 27. ILS RWY 33 OTS. RWY 23 AVBL ON REQUEST", "27", ""),
        ("LDG RWY 27. LANDING RWY 33 EXPECT TO HOLD SHORT OF RWY 27", "27", ""),
        ("DEP RWY 27, RWY 15/33 CLSD", "", "27"),
        ("RWYS 27 AND 33 IN USE. NOTAMS... RWY 15/33 CLOSED", "27", "27"),
        ("RWYS 27 AND 33 IN USE. CLOSED RWY 33", "27", "27"),
        ("RWYS 27 AND 33 IN USE. RWY 33 NOT IN USE", "27", "27"),
        ("RWY 27 IN USE. TWY B BTN TWY A AND RWY 27 CLSD", "27", "27"),
        ("TWY A CLSD RWY 27 IN USE", "27", "27"),
        ("RWY 12 IN USE", "", ""),
        ("RWY 28 IN USE", "28", "28"),
        ("DEPARTURE FREQUENCY 127.9 RVR RWY 27 600 METRES", "", ""),
    ],
)
def test_spellings(text, arrival, departure):
    runways = read_runways(text, KNOWN)
    assert (" ".join(runways.arrival), " ".join(runways.departure)) == (arrival, departure)


@pytest.mark.parametrize("part", ["development", "held_out"])
def test_nine_in_ten_real_texts_are_read_exactly(real_reference, part):
    rows = data_path("atc", "atis.jsonl").read_text().splitlines()
    directory = directory_of(current_reference())
    labels = [row for row in csv.DictReader(LABELS.read_text().splitlines()) if row["part"] == part]
    wrong = []
    for label in labels:
        row = json.loads(rows[int(label["line"]) - 1])
        callsign = row["callsign"]
        assert callsign == label["callsign"]
        known = directory.runways(directory.place(callsign).airport)
        read = read_runways(" ".join(row["text_atis"]), known, atis_direction(callsign))
        assert {*read.arrival, *read.departure}.isdisjoint(label["closed"].split())
        if any({*getattr(read, use)} != {*label[use].split()} for use in ("arrival", "departure")):
            wrong.append((callsign, read))
    assert len(wrong) <= len(labels) / 10, wrong


@settings(max_examples=300)
@given(st.lists(st.sampled_from(VOCABULARY) | st.text(max_size=4), max_size=40), st.booleans())
def test_no_text_breaks_it_or_opens_a_closed_runway(words, is_known):
    text = f"{' '.join(words)} . RWY 09/27 CLSD."
    runways = read_runways(text, KNOWN if is_known else ())
    in_use = {*runways.arrival, *runways.departure}
    assert in_use.isdisjoint({"09", "27", *runways.closed})
    assert all(1 <= int(runway[:2]) <= 36 and runway[2:] in "LCR" for runway in in_use)
