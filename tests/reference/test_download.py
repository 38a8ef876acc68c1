import os
import time

import pytest

from flights.reference.current import current_reference
from flights.reference.download import download_failures, refresh_reference
from flights.reference.files import FILES
from tests.reference.conftest import CONTENTS, area, collection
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


def make_old(path):
    os.utime(path, (time.time() - 8 * 86400,) * 2)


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
