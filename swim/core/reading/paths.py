"""The forms of a route's path. Each answers: many clients drop their key or body on a redirect."""

import re

from swim.core import API_ROOT

ALIASES = {"/ws/swim/v1": f"{API_ROOT}/ws"}
_ENDING = re.compile(r"(?:(?:/index)?\.php)?/?$", re.IGNORECASE)


def plain_path(path: str) -> str:
    """Without `.php`, a trailing slash, or the doubled one of a base address that ends in one."""
    path = _ENDING.sub("", re.sub("//+", "/", path), count=1)
    return ALIASES.get(path, path)
