"""Recorded inputs that once gave a wrong result, through the parsers, the store and the API."""

import json
import re
from datetime import timedelta
from functools import reduce

import pytest

from flights.adl import editing
from flights.reference.current import current_reference
from ingest.parsers.vatsim import parse_snapshot
from swim.core.times import format_time, utc_now
from tests.support.data import DATA, data_path

NAMES = sorted(path.name for path in DATA.glob("cases/*.json")) or ["any.json"]


def with_times(text, now):
    """`"now-600"` is a time, and `{now-600:%H%M}` is one inside a text."""

    def at(match):
        return now + timedelta(seconds=int(match[1]))

    text = re.sub(r"\{now([+-]\d+):(.*?)\}", lambda match: format(at(match), match[2]), text)
    return re.sub(r'(?<=")now([+-]\d+)(?=")', lambda match: format_time(at(match)), text)


@pytest.mark.parametrize("name", NAMES)
def test_case(api, real_reference, name):
    case = json.loads(with_times(data_path("cases", name).read_text(), utc_now()))
    for document in case.get("snapshots", ()):
        snapshot = parse_snapshot(json.dumps(document).encode(), current_reference())
        with editing() as adl:
            adl.apply(snapshot.reports)
            adl.age(snapshot.time)
    for push in case.get("pushes", ()):
        assert api.post(push["path"], push["body"]).status_code == 200
    for expected in case["expect"]:
        legs = api.data("/flights", callsign=expected["callsign"], format="legacy", status="all")
        legs.sort(key=lambda leg: leg["flight_uid"])
        record = legs[expected.get("leg", -1)] | {"legs": len(legs)}
        value = reduce(dict.get, expected["field"].split("."), record)
        if "between" in expected:
            assert expected["between"][0] <= value <= expected["between"][1], expected
        elif "is_null" in expected:
            assert (value is None) == expected["is_null"], (expected, value)
        else:
            assert value in expected.get("one_of", [expected.get("equals")]), expected
