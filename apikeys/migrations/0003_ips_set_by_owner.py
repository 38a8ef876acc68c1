"""Say who set each key's IP limit. Where the admin's log does not show its owner, an operator."""

from typing import Any

from django.db import migrations, models


def find_owners_limits(apps: Any, editor: Any) -> None:
    log = apps.get_model("admin", "LogEntry").objects.filter(
        content_type__app_label="apikeys", content_type__model="apikey"
    )
    keys = apps.get_model("apikeys", "ApiKey").objects
    setters: dict[int, set[int | None]] = {}
    for key in keys.exclude(owner=None).order_by("pk"):
        entries = log.filter(object_id=str(key.pk))
        changed = entries.filter(change_message__icontains="IP addresses")
        if older := keys.filter(replaced_by=key).first():
            first = setters.get(older.pk, {None})
        else:
            first = {entries.filter(action_flag=1).values_list("user", flat=True).first()}
        setters[key.pk] = first | set(changed.values_list("user", flat=True))
        if setters[key.pk] == {key.owner_id}:
            keys.filter(pk=key.pk).update(ips_set_by_owner=True)


class Migration(migrations.Migration):
    dependencies = [
        ("apikeys", "0002_portal"),
        ("admin", "0003_logentry_add_action_flag_choices"),
        ("contenttypes", "0002_remove_content_type_name"),
    ]
    operations = [
        migrations.AddField(
            model_name="apikey",
            name="ips_set_by_owner",
            field=models.BooleanField(
                default=False,
                db_default=False,
                editable=False,
                help_text="Or else its owner may only narrow them.",
            ),
        ),
        migrations.RunPython(find_owners_limits, migrations.RunPython.noop),
    ]
