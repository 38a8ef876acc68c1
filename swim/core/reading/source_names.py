"""The names that clients have for the sources."""

from swim.core.reading.values import fold
from swim.core.sources import DETECTED, FEED, KEY_SOURCES

OTHER_NAMES = {
    "simulator": (
        "msfs_plugin", "xplane_plugin", "p3d_plugin", "xpilot", "vpilot", "xpilot_plugin",
        "vpilot_plugin",
    ),
}  # fmt: skip
_SOURCES = {fold(name): source for source, names in OTHER_NAMES.items() for name in names}
_SOURCES |= {fold(source): source for source in (*KEY_SOURCES, FEED, DETECTED)}


def known_source(name: str) -> str | None:
    return _SOURCES.get(fold(name))
