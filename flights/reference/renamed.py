"""Airports that have changed their ICAO code. Simulators keep the old one for years."""

from collections.abc import Collection, Iterator

RENAMED = {
    "FAJS": "FAOR", "FLLI": "FLHN", "FLLS": "FLKK", "FLND": "FLSK", "FVBU": "FVJN",
    "FVHA": "FVRG", "HSSJ": "HJJJ", "HSSS": "HSSK", "KPBI": "KDJT", "LYPR": "BKPR",
    "OKBK": "OKKK", "SPIM": "SPJC", "UAFL": "UCFL", "UAFM": "UCFM", "UAFO": "UCFO",
    "UGEE": "UDYZ", "UGGG": "UGTB", "VGZR": "VGHS", "WRLL": "WALL", "WRRR": "WADD",
    "WRSJ": "WARR", "YSCH": "YCFS",
}  # fmt: skip


def renamings(known: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each former code with its present one. Uzbekistan's airports all went from UT to UZ."""
    yield from RENAMED.items()
    for code in known:
        if code.startswith("UZ") and code.isalpha() and f"UT{code[2:]}" not in known:
            yield f"UT{code[2:]}", code
