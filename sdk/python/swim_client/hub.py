"""Where the hub is, and how a key is shown to it."""

import os
import re

DEFAULT_URL = "http://127.0.0.1:8000"
API_ROOT = "/api/swim/v1"
ADDRESS = re.compile(rf"(?:http|ws)(s?://[^\s?#]+?)(?:{API_ROOT}(?:/ws)?)?/*", re.IGNORECASE)


def api_url(url: str | None, scheme: str = "http") -> str:
    """The API's root, from the address of the site, of the API or of the stream."""
    match = ADDRESS.fullmatch((url or os.environ.get("SWIM_URL") or DEFAULT_URL).strip())
    if not match:
        raise ValueError(f"The hub's address must look like {DEFAULT_URL}, with no query")
    return scheme + match[1] + API_ROOT


def authorization(api_key: str) -> dict[str, str]:
    if not re.fullmatch(r"[!-~]+", api_key.strip()):
        raise ValueError("The API key is empty, or has characters that no key has")
    return {"Authorization": f"Bearer {api_key.strip()}"}
