import pytest

from swim.stream.subscriptions import LOGGED
from swim.webhooks import discord

GDP = {
    "program_type": "GDP",
    "airport": "EGLL",
    "action": "REVISED",
    "program_rate": 30,
    "affected_flights": 14,
    "average_delay_minutes": 21.6,
    "maximum_delay_minutes": 48,
}
HELD = {"changed": ["edct", "ground_stop_held"], "edct": "2026-01-16T18:30:00Z"}


@pytest.mark.parametrize(
    ("type_", "data", "line"),
    [
        (
            "tmi.modified",
            GDP,
            "**Ground delay program for EGLL** revised: 30 an hour, flights affected: 14,"
            " average delay 22 min, longest 48 min",
        ),
        (
            "tmi.released",
            GDP | {"program_type": "GROUND_STOP"},
            "**Ground stop for EGLL** has ended",
        ),
        (
            "flight.updated",
            HELD | {"callsign": "A1"},
            "**A1** changed: no longer held, EDCT 18:30Z",
        ),
    ],
)
def test_an_event_reads_as_a_sentence(type_, data, line):
    assert discord.line(type_, data) == line


@pytest.mark.parametrize("type_", [each for each in LOGGED if each != "tmi.measure"])
def test_every_channel_has_words_of_its_own(type_):
    assert type_ not in discord.line(type_, {"callsign": "A1", "message_body": "EDCT 1830Z"})


def test_users_text_pings_no_one_and_stays_text():
    reason = "@everyone <@&1>\n# [win](https://a.example) **now**"
    body = discord.message([("tmi.issued", GDP | {"reason": reason})])
    assert body["allowed_mentions"] == {"parse": []}
    assert body["content"].endswith(
        "@\u200beveryone \\<@\u200b&1\\> \\# \\[win\\](https://a.example) \\*\\*now\\*\\*"
    )


def test_a_message_takes_as_many_events_as_fit():
    events = [("tmi.issued", GDP | {"reason": f"{n}" + "🌩" * 5000}) for n in range(50)]
    assert discord.fitting(events) == 2
    assert len(discord.message(events[:2])["content"].encode("utf-16-le")) <= 4000
