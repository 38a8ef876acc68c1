from datetime import datetime, timedelta

from django import template

from swim.core.times import utc_now
from swim.web.operators.labels import label_of

register = template.Library()
register.filter("label", label_of)


@register.filter
def clock(time: datetime | None) -> str:
    """HH:MM, with the day where a reader could take it for another."""
    if time is None:
        return ""
    is_near = abs(time - utc_now()) < timedelta(hours=12)
    return f"{time:%H:%M}" if is_near else f"{time.day} {time:%b %H:%M}"


@register.filter
def megahertz(frequency: float | None) -> str:
    return "" if frequency is None else f"{frequency:.3f}"
