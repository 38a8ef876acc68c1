from django.db import connection, models


class HubState(models.Model):
    """One row of counters, changed only under the write lock."""

    version = models.BigIntegerField(default=0, help_text="Rises with every change of the data.")
    last_seq = models.BigIntegerField(default=0, help_text="The number of the newest event.")
    last_flight_uid = models.BigIntegerField(default=0)
    cycle = models.BigIntegerField(default=0, help_text="How many cycles have ended.")

    @classmethod
    def read(cls) -> "HubState":
        """Every read and write starts here, and the ORM would triple the cost."""
        columns = [field.name for field in cls._meta.fields]
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {', '.join(columns)} FROM {cls._meta.db_table} WHERE id = 1")
            row = cursor.fetchone()
        return cls.from_db(connection.alias, columns, row) if row else cls(pk=1)


class Event(models.Model):
    """One message of the stream. `seq` has no gaps, and commits in order."""

    seq = models.BigIntegerField(primary_key=True)
    type = models.TextField()
    created_at = models.DateTimeField(db_index=True)
    message = models.TextField(help_text="The JSON text, exactly as it is sent.")
    subject = models.TextField(help_text="What filters match it by, as JSON.")
