import gzip
import zipfile
from datetime import date

import pytest

from flights.reference.navigation import find_files, load_navigation, opening
from flights.reference.navigation.airac import cycle_on, cycle_start
from flights.reference.navigation.loading import read_editions
from tests.routes.flying import NAVIGATION

FIXES = (NAVIGATION / "earth_fix.dat").read_text()
OLD_HEADER = "I\r\n600 Version - data cycle 2015.01, © made up\r\n\r\n"
SEGMENTS = """"EFF_DATE","AWY_LOCATION","AWY_ID","{}","{}","AWY_SEG_GAP_FLAG"
"2024/03/21","C","{id}","QQAAA","U.S. BORDER-1","N"
"2024/03/21","C","{id}","U.S. BORDER-1","QQV  ","N"
"2024/03/21","C","{id}","QQV","QQBBB","N"
"2024/03/21","C","{id}","QQBBB","QQCCC","Y"
"2024/03/21","C","{id}","QQCCC","","N"
"2024/03/21","H","{id}","QQBBB","QQDDD","N"
"""
NAVAIDS = """EFF_DATE,NAV_ID,NAV_TYPE,LAT_DECIMAL,LONG_DECIMAL,MAG_VARN,MAG_VARN_HEMIS
2024/03/21,QQV,VORTAC ,39.25,-76.0,11,W
2024/03/21,QQT,VOT,39.3,-76.0,,
2024/03/21,QQM,FAN MARKER,39.3,-76.0,,
2024/03/21,QQX,NDB,91,-76.0,,
"""
OURAIRPORTS = """ident,type,latitude_deg,longitude_deg,slaved_variation_deg,magnetic_variation_deg
QQV,VOR,39.0,-76.0,,-9
QQN,NDB,20.0,20.0,,2
"""


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("navigation")
    (folder / "EARTH_FIX.DAT.gz").write_bytes(gzip.compress(FIXES.encode()))
    with zipfile.ZipFile(folder / "any name.zip", "w") as archive:
        archive.writestr(
            "CSV/AWY_SEG_ALT.csv", SEGMENTS.format("FROM_POINT", "TO_POINT", id="V901")
        )
        archive.writestr("CSV/AWY_SEG.csv", SEGMENTS.format("SEG_VALUE", "NEXT_SEG", id="V902"))
        archive.writestr("NAV_BASE.csv", NAVAIDS)
        archive.writestr("FIX_BASE.csv", "<html>Sign in</html>")
        archive.writestr("README.pdf", "not for us")
    (folder / "navaids.csv").write_text(OURAIRPORTS)
    airways = "QQOLD 1.0 2.0 QQAAA 39.1 -76.5 2 180 450 A901-UA902\r\n99\r\n"
    (folder / "awy.dat").write_bytes((OLD_HEADER + airways).encode("latin-1"))
    (folder / "earth_awy.dat.gz").write_bytes(gzip.compress(FIXES.encode())[:40])
    (folder / "broken.zip").write_text("PK")
    return load_navigation(find_files(folder))


def names(airway):
    return airway and [point.name for point in airway]


def test_a_bad_file_costs_only_its_own_data_and_is_named(mixed):
    assert [problem.partition(" cannot")[0] for problem in mixed.problems] == [
        "FIX_BASE.csv in any name.zip",
        "broken.zip",
        "earth_awy.dat.gz",
    ]
    assert "no column fix_id" in mixed.problems[0]
    assert mixed.places("QQAAA") == [(39, -76.5, False)]
    assert names(mixed.airway("UL607", "KONAN", "FERDI")) == ["KONAN", "KOK", "FERDI"]


def test_the_newest_survey_wins_for_a_point(mixed):
    assert mixed.places("QQV") == [(39.25, -76, True)]
    assert mixed.variation_deg(mixed.places("QQV")[0]) == -11
    assert mixed.places("QQN") == [(20, 20, True)]
    assert [point.places[0][:2] for point in mixed.airway("A901", "QQOLD", "QQAAA")] == [
        (1, 2),
        (39, -76.5),
    ]
    dates = {edition.file.name: edition.effective for edition in mixed.editions}
    assert (dates["earth_fix.dat"], dates["nav_base.csv"]) == (date(2024, 1, 25), date(2024, 3, 21))


def test_what_no_route_can_name_is_left_out(mixed, reference):
    assert mixed.places("QQT") == mixed.places("QQM") == mixed.places("QQX") == []
    assert reference.navigation.places("QQIL") == []
    assert reference.navigation.places("QQV") == [(39.2, -76, True)]


@pytest.mark.parametrize("airway", ["V901", "V902"])
def test_an_faa_airway_runs_across_a_border_but_not_a_gap_or_a_region(mixed, airway):
    assert names(mixed.airway(airway, "QQBBB", "QQAAA")) == ["QQBBB", "QQV", "QQAAA"]
    assert mixed.airway(airway, "QQAAA", "QQCCC") is mixed.airway(airway, "QQAAA", "QQDDD") is None


@pytest.mark.parametrize(
    ("content", "records"),
    [
        (FIXES.encode("utf-8-sig"), 13),
        (FIXES.encode("utf-16"), 13),
        (FIXES.replace("\n", "\r").encode(), 13),
        (FIXES.replace("\n", "\n\n").replace(" ", "\t").replace("\n\n", "\n", 1).encode(), 13),
        (FIXES.removeprefix("I\n").encode("utf-8-sig"), 13),
        (FIXES.replace("39.000000000", "north").encode(), 12),
        (FIXES.replace("39.000000000", "nan").encode(), 12),
    ],
)
def test_an_x_plane_file_is_read_however_it_was_saved(tmp_path, content, records):
    (tmp_path / "earth_fix.dat").write_bytes(content)
    assert read_editions(tmp_path / "earth_fix.dat")[0].records == records


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "does not start with"),
        (FIXES[:300], "cut short"),
        (OLD_HEADER + "99", "no records"),
        (OLD_HEADER + "junk\n" * 600 + "99", "cannot be read"),
        (FIXES + " " * 10_000, "over 9,000 bytes"),
    ],
)
def test_a_useless_file_is_refused_with_its_cause(tmp_path, monkeypatch, content, reason):
    monkeypatch.setattr(opening, "MAX_BYTES", 9000)
    (tmp_path / "fix.dat").write_text(content, encoding="latin-1")
    with pytest.raises(ValueError, match=reason):
        read_editions(tmp_path / "fix.dat")


def test_airac_cycles():
    assert cycle_on(date(2026, 10, 28)) == cycle_on(date(2026, 10, 1)) == date(2026, 10, 1)
    assert cycle_start(2020, 14) == date(2020, 12, 31)
