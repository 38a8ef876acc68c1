import io
import os
import time
import zipfile
from datetime import date

import pytest

from flights.reference.current import current_reference
from flights.reference.download import download_failures, refresh_reference
from flights.reference.files import FILES
from flights.reference.navigation import downloads
from swim.core.times import utc_now
from tests.reference.conftest import CONTENTS, area, collection
from tests.routes.flying import NAVIGATION
from tests.support.loopback import running_site

BOUNDARIES = "Boundaries.geojson"


@pytest.fixture
def site(settings, tmp_path):
    settings.SWIM_REFERENCE_DIR, settings.SWIM_DATA_DIR = None, tmp_path
    with running_site() as site:
        site.pages = {f"/{name}": content.encode() for name, content in CONTENTS.items()}
        yield site


def refresh(site):
    site.requests.clear()
    refresh_reference([file._replace(published_at=site.url) for file in FILES])
    return [path.lstrip("/") for path in site.requests]


def make_old(path, days=8):
    os.utime(path, (time.time() - days * 86400,) * 2)


def test_a_download_comes_into_use_and_is_kept_for_a_week(site, tmp_path):
    assert current_reference().airport("KJFK").artcc is None
    assert refresh(site) == list(CONTENTS)
    assert current_reference().airport("KJFK").artcc == "ZNY"
    assert current_reference() is current_reference()
    assert refresh(site) == []
    make_old(tmp_path / "reference" / BOUNDARIES)
    (tmp_path / "reference" / "airlines.csv").write_text("damaged")
    assert refresh(site) == [BOUNDARIES, "airlines.csv"]


@pytest.mark.parametrize(
    ("page", "reason"),
    [
        (None, "HTTP 404"),
        (b"<html>Sign in</html>", "not GeoJSON"),
        (collection(area("ONLY", 0, 0, 1, 1)).encode(), "holds 1 records, where ours holds 8"),
        (lambda request: request.answer(b"{", headers={"Content-Length": 99}), "truncated"),
    ],
    ids=["absent", "html", "shrunk", "cut"],
)
def test_a_bad_download_keeps_the_old_file_and_is_retried(site, folder, page, reason):
    ours = folder / "reference"
    ours.mkdir()
    for name in CONTENTS:
        (folder / name).rename(ours / name)
    make_old(ours / BOUNDARIES)
    good, site.pages[f"/{BOUNDARIES}"] = site.pages[f"/{BOUNDARIES}"], page

    refresh(site)
    assert reason in download_failures()[0]
    assert (ours / BOUNDARIES).read_bytes() == good

    site.pages[f"/{BOUNDARIES}"] = good
    assert refresh(site) == [BOUNDARIES]
    assert download_failures() == []


def test_a_redirect_is_followed(site):
    site.pages["/moved"] = site.pages[f"/{BOUNDARIES}"]
    site.pages[f"/{BOUNDARIES}"] = lambda request: request.answer(b"", 302, {"Location": "/moved"})
    refresh(site)
    assert current_reference().problems == []


def test_nothing_is_downloaded_into_an_operators_folder(site, settings, tmp_path):
    settings.SWIM_REFERENCE_DIR = tmp_path
    assert refresh(site) == []


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.write(NAVIGATION / name, name)
    return content.getvalue()


@pytest.fixture
def faa(site, settings, monkeypatch):
    """The names under which it serves this cycle's files."""
    settings.SWIM_FEED_URL = settings.VATSIM_FEED_URL = site.url
    monkeypatch.setattr(downloads, "NASR_SITE", site.url)
    monkeypatch.setattr(downloads, "OURAIRPORTS", site.url)
    today = utc_now().date()
    names = {name: downloads.address(name, today).rpartition("/")[2] for name in downloads.TABLES}
    site.pages[f"/{names['FIX_CSV.zip']}"] = zipped("FIX_BASE.csv")
    site.pages[f"/{names['DP_CSV.zip']}"] = b"<html>Not yet</html>"
    return names


def test_the_faas_files_are_named_for_their_cycle():
    address = downloads.address("FIX_CSV.zip", date(2026, 10, 20))
    assert address == "https://nfdc.faa.gov/webContent/28DaySub/extra/01_Oct_2026_FIX_CSV.zip"


def test_navigation_data_comes_into_use_and_is_kept_for_its_cycle(site, faa, tmp_path):
    assert refresh(site) == [*CONTENTS, *faa.values()]
    assert current_reference().navigation.places("QQOUT") == [(38.9, -76.8, False)]
    assert current_reference().navigation.problems == []
    assert "DP_CSV.zip cannot be used" in download_failures()[2]
    assert refresh(site) == list(faa.values())[1:]
    make_old(tmp_path / "reference" / "FIX_CSV.zip", days=29)
    assert refresh(site) == list(faa.values())


def test_what_the_operator_supplies_is_not_downloaded(site, faa, settings):
    settings.SWIM_NAVIGATION_DIR = NAVIGATION
    lacking = [faa[name] for name in ("NAV_CSV.zip", "AWY_CSV.zip", "navaids.csv")]
    assert refresh(site) == [*CONTENTS, *lacking]
