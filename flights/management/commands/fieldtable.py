from itertools import groupby
from typing import Any

from django.core.management.base import BaseCommand

from flights.fields import FIELDS, ROOT

INTRODUCTION = """\
# Fields

Every field of a flight record, under each [naming](api.md#names). A value that is not known is
null, and times are UTC. [Tracking](tracking.md) says how each is derived.

`vatswim fieldtable > docs/fields.md` writes this page from `flights/fields.py`.
"""


class Command(BaseCommand):
    help = "Print the reference of a flight record's fields, as Markdown."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        lines = [INTRODUCTION]
        in_blocks = sorted(FIELDS, key=lambda field: field.block != ROOT)
        for block, fields in groupby(in_blocks, lambda field: field.block):
            lines += [f"## `{block}`" if block else "## Top level", ""]
            lines += ["| `fixm` | `legacy` | `camel` | Meaning |", "|---|---|---|---|"]
            lines += [f"| `{f.fixm}` | `{f.legacy}` | `{f.camel}` | {f.meaning} |" for f in fields]
            lines.append("")
        self.stdout.write("\n".join(lines))
