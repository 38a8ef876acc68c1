import pytest

from swim.core.reading import aviation, values

READINGS = {
    values.text: [(" a\x00b\ud800 ", "ab"), ("\ufeffé", "é"), (12, "12"), ("<b>\x85x", "<b>\x85x")],
    aviation.callsign: [(" ual 123", "UAL123"), ("g-abcd", "G-ABCD"), (747, "747")],
    values.label: [(" 27l ", "27L")],
    aviation.latitude: [(" -33.5 ", -33.5), (90, 90.0)],
    aviation.altitude_ft: [("35000", 35000), (-141.6, -142)],
    aviation.heading_deg: [(360, 0), (359.7, 0), ("90", 90)],
    values.boolean: [(True, True), (" FALSE", False), (1, True), ("no", False)],
    aviation.squawk: [("0504", "0504"), (504, "0504")],
    aviation.minute_of_day: [("2356", 1436), ("2400", 0), ("930", 570), ("09:30z", 570), (5, 5)],
    aviation.duration_minutes: [("0450", 290), ("0073", 73)],
    aviation.filed_altitude_ft: [
        ("35000", 35000), ("FL350", 35000), ("f350", 35000), ("350", 35000), (350.0, 35000),
        ("35,000 ft", 35000), ("FL35000", 35000), ("A045", 4500), ("VFR/015", 1500), ("800", 800),
        ("S1130", 37100), ("VFR", None), ("0", None), (" ", None),
    ],
    aviation.aircraft: [
        ("A320/M-SDE3FGHIRWY/LB1", ("A320", None)), ("b738/l", ("B738", "B738/L")),
        ("H/B77W/L", ("B77W", "H/B77W/L")), ("H/B77W", ("B77W", None)), ("B06", ("B06", None)),
        ("B738/M-", ("B738", None)), ("C25C/?-VGDW/C", ("C25C", None)),
        ("2/F16/G", ("F16", "2/F16/G")), ("C5/H-S/C", ("C5", None)),
        ("cessna 172", ("CESSNA 172", None)),
    ],
}  # fmt: skip
REFUSALS = {
    values.text: ["x" * 4001, True],
    aviation.callsign: ["", "A" * 33, "=CMD()", "ÜAL1"],
    values.label: [" ", "A\nB"],
    aviation.latitude: [90.1, "nan", "inf", True, "", 10**400],
    aviation.heading_deg: [361, -1],
    values.boolean: [2, "perhaps"],
    aviation.squawk: ["9999", "12345"],
    values.time: ["noon", 12, "0001-01-01T00:00:00Z"],
    aviation.minute_of_day: ["9999", "0073", "2401", "01224292762"],
    aviation.duration_minutes: ["9999", "01224292762"],
    aviation.filed_altitude_ft: ["340000", "high", "-100"],
    aviation.aircraft: ["H/?-", "", "/"],
}


@pytest.mark.parametrize(
    ("read", "written", "meant"),
    [(read, *pair) for read, pairs in READINGS.items() for pair in pairs],
)
def test_messy_spellings(read, written, meant):
    assert read(written) == meant


@pytest.mark.parametrize("read", REFUSALS)
def test_a_refusal_says_what_is_taken(read):
    for written in [*REFUSALS[read], None, [], {}]:
        with pytest.raises(ValueError, match=r"^must be "):
            read(written)
