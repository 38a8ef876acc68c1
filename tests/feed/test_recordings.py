import gzip
import json
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError, call_command

from ingest.feed.recording import RecordingError, replay_source
from ingest.models import FeedState
from swim.core.times import format_time, utc_now
from tests.feed.snapshots import NOON, pilot, snapshot

STEP = timedelta(seconds=15)


def moment(step):
    return snapshot(pilot(longitude=-104 + step / 20), at=NOON + step * STEP)


@pytest.fixture
def recording(tmp_path):
    """Named against their order, and saved in three ways."""
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "c.JSON").write_bytes(moment(0).decode().encode("utf-16"))
    (tmp_path / "b.json").write_bytes(gzip.compress(moment(1)))
    (tmp_path / "a.json.gz").write_bytes(gzip.compress(moment(2)))
    (tmp_path / "notes.txt").write_text("not a snapshot")
    return tmp_path


def test_replay_applies_in_time_order_and_skips_what_is_damaged(api, recording, capsys):
    (recording / "cut.json.gz").write_bytes(gzip.compress(moment(3))[:-40])
    (recording / "future.json").write_bytes(snapshot(pilot(), at=utc_now() + timedelta(days=1)))
    (recording / "twin.json").write_bytes(moment(1))
    call_command("replay", recording)

    printed = capsys.readouterr()
    assert printed.out == "Snapshots: 3 applied, 1 repeated, 2 skipped.\n"
    assert "cut.json.gz is truncated" in printed.err
    assert api.flight("UAL1")["position"]["longitude"] == -103.9
    assert FeedState.read().snapshot_time == NOON + 2 * STEP


def test_replay_stops_when_newer_data_is_stored(db, recording):
    call_command("replay", recording / "a.json.gz")
    with pytest.raises(CommandError, match=r"Newer feed data is stored \(2025-03-01T12:00:30Z\)"):
        call_command("replay", recording)


def test_what_is_no_recording_is_named(db, tmp_path):
    with pytest.raises(CommandError, match="no file or folder"):
        call_command("replay", tmp_path / "absent")
    with pytest.raises(RecordingError, match=r"no \.json or \.json\.gz file"):
        replay_source([tmp_path])
    (tmp_path / "page.json").write_text("<html>")
    with pytest.raises(CommandError, match=r"page\.json is an HTML"):
        call_command("replay", tmp_path)


def test_record_saves_each_new_snapshot_without_names(api, site, settings, tmp_path, capsys):
    settings.SWIM_FEED_INTERVAL = 0.01
    pages = iter([moment(0), moment(0), b"<html>", b"<html>", moment(1)])
    site.pages["/feed"] = lambda request: request.answer(next(pages))
    call_command("record", tmp_path / "night", count=2)

    saved = sorted((tmp_path / "night").iterdir())
    assert [path.name for path in saved] == ["20250301T120000Z.json.gz", "20250301T120015Z.json.gz"]
    assert b"A Pilot's Name" not in gzip.decompress(saved[0].read_bytes())
    assert capsys.readouterr().err.count("HTML") == 1
    call_command("replay", tmp_path / "night")
    assert api.flight("UAL1")["position"]["longitude"] == -103.95


def test_record_says_why_it_cannot(settings, tmp_path):
    with pytest.raises(CommandError, match="SWIM_FEED_URL is off"):
        call_command("record", tmp_path)
    settings.SWIM_FEED_URL = "http://127.0.0.1/never-asked"
    (tmp_path / "file").touch()
    with pytest.raises(CommandError, match="Cannot write to"):
        call_command("record", tmp_path / "file")


def test_a_served_recording_keeps_its_pace_and_moves_to_the_present(recording):
    start = datetime(2026, 1, 16, 1, 0, tzinfo=UTC)
    clock = (start + timedelta(seconds=seconds) for seconds in (5, 14, 19, 999))
    source = replay_source([recording], clock.__next__)
    played = [json.loads(source()) for _ in range(4)]

    times = [each["general"]["update_timestamp"] for each in played]
    assert times == [format_time(start + step * STEP) for step in (0, 0, 1, 2)]
    (record,) = played[0]["pilots"]
    assert record["logon_time"] == "2026-01-15T23:00:00Z"
    assert record["flight_plan"]["deptime"] == "2315"
    assert record["flight_plan"]["remarks"] == "DOF/260115 /V/"
