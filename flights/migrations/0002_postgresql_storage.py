"""What the models cannot say, because SQLite has no such options."""

from typing import Any

from django.db import migrations

# Rewritten every cycle. With room on their page, the new versions touch no index.
MOVING_TABLES = ("flights_adlposition", "flights_adltimes", "flights_swimflight")


def tune(apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    # Byte order, as on SQLite: pages agree on both, and a prefix is a range.
    editor.execute('ALTER TABLE flights_swimflight ALTER callsign TYPE text COLLATE "C"')
    for table in MOVING_TABLES:
        editor.execute(
            f"ALTER TABLE {table} SET (fillfactor = 45, "
            "autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 50000)"
        )


class Migration(migrations.Migration):
    dependencies = [("flights", "0001_initial")]
    operations = [migrations.RunPython(tune, migrations.RunPython.noop)]
