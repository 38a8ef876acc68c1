import pytest

from swim.core.events import Subject
from swim.stream.filters import Filters, Subjects

SUBJECTS = {
    "flying": Subject("UAL1", ("KLAX", "KJFK"), ("ZDV", "ZLA", "ZNY"), 39.8, -104.6),
    "prefiled": Subject("DAL2", ("KATL", "KBOS"), ("ZTL", "ZBW")),
    "unplanned": Subject("N123AB", (), (), 0.0, 180.0),
    "ground stop": Subject(airports=("KJFK",), artccs=("ZNY",)),
    "flow program": Subject(),
}
PACIFIC = {"north": 10, "south": -10, "west": 170, "east": -170}


@pytest.mark.parametrize(
    ("given", "left_out"),
    [
        ({}, []),
        ({"airports": ["KJFK"]}, ["prefiled", "unplanned"]),
        ({"airports": ["KLAX", "KBOS"]}, ["unplanned", "ground stop"]),
        ({"artccs": ["KZDV"]}, ["prefiled", "unplanned", "ground stop"]),
        ({"callsign_prefix": ["ual", "N123AB"]}, ["prefiled"]),
        ({"callsign_prefix": ["AL"]}, ["flying", "prefiled", "unplanned"]),
        ({"bbox": PACIFIC}, ["flying"]),
        ({"bbox": PACIFIC, "airports": ["KJFK"]}, ["flying", "prefiled", "unplanned"]),
    ],
)
def test_a_filter_that_cannot_apply_is_skipped(given, left_out):
    mask = Subjects(list(SUBJECTS.values())).matching(Filters().merged(given))
    assert [name for name, passes in zip(SUBJECTS, mask, strict=True) if not passes] == left_out
