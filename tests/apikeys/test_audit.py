import logging

from apikeys import audit
from apikeys.models import AuditEntry
from apikeys.redaction import RedactingFormatter


def test_requests_are_written_in_a_batch_and_not_by_the_request(api):
    api.get("/flights", dest_icao="KJFK")
    api.get("/flights", phase="SOARING")
    assert not AuditEntry.objects.exists()
    audit.flush()
    good, bad = AuditEntry.objects.filter(key=api.key).order_by("pk")
    assert (good.path, good.query, good.status) == ("/api/swim/v1/flights", "dest_icao=KJFK", 200)
    assert (bad.status, bad.address) == (400, "127.0.0.1")
    assert bad.error.startswith("INVALID_PARAMETER: phase")
    api.key.refresh_from_db()
    assert api.key.last_used_at == bad.time


def test_no_entry_holds_a_key_wherever_it_was_put(api):
    api.get("/flights", {"User-Agent": api.token}, api_key=api.token, phase=api.token, x="\x00")
    api.get(f"/flights?key={api.token.replace('_', '%5F')}")
    audit.flush()
    assert AuditEntry.objects.count() == 2
    assert api.token[19:29] not in str(list(AuditEntry.objects.values()))


def test_no_log_line_holds_a_key(api):
    record = logging.makeLogRecord({"msg": "GET /ws?api_key=%s&a=1", "args": (api.token,)})
    assert RedactingFormatter().format(record).endswith(f"api_key={api.key.prefix}…&a=1")
