import re
import stat
import sys

import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import User

from swim.web import sign_in_link
from swim.web.sign_in_link import link_for
from swim.web.welcome import welcome
from tests.portal.visitors import visitor

LINK = re.compile(r"/enter\?token=\S+")


def signs_in(link):
    client = visitor()
    assert client.get(link).url == "/"
    return get_user(client).is_authenticated


def test_a_link_works_once(admin_user):
    link = link_for(admin_user)
    assert visitor().head(link).status_code == 405
    assert [signs_in(link), signs_in(link)] == [True, False]
    assert "used or too old" in visitor().get(link, follow=True).text


def test_a_link_lapses(admin_user, monkeypatch):
    monkeypatch.setattr(sign_in_link, "LIFETIME_MINUTES", -1)
    assert not signs_in(link_for(admin_user))


@pytest.mark.parametrize(
    "change", [{"is_active": False}, {"is_superuser": False}, {"password": "x"}]
)
def test_a_change_to_the_account_voids_it(admin_user, change):
    link = link_for(admin_user)
    User.objects.update(**change)
    assert not signs_in(link)


def test_a_link_cannot_be_altered(admin_user):
    other = User.objects.create_superuser("other")
    _, stamp, signature = link_for(admin_user).split(":")
    for token in ("", "%00", f"{10**30}:a:b", "1:é:é", f"{other.pk}:{stamp}:{signature}"):
        assert not signs_in(f"/enter?token={token}")


def test_every_start_keeps_its_link_out_of_the_log(db, settings, tmp_path):
    settings.SWIM_DATA_DIR = tmp_path
    for name in ("first-start.txt", "sign-in-link.txt", "sign-in-link.txt"):
        printed, file = welcome("http://hub"), tmp_path / name
        assert (str(file) in printed, LINK.search(printed)) == (True, None)
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        assert signs_in(LINK.search(file.read_text())[0])
    assert "Password" in (tmp_path / "first-start.txt").read_text()


def test_a_terminal_gets_the_link_itself(db, settings, tmp_path, monkeypatch):
    settings.SWIM_DATA_DIR = tmp_path
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert [signs_in(LINK.search(welcome("http://hub"))[0]) for _ in range(2)] == [True, True]
    assert not list(tmp_path.iterdir())
