"""Use `swim.core.reading`."""

from swim.core.reading import places, values


def boolean(text: str) -> bool:
    return values.boolean(text)


def code(text: str) -> str:
    return values.code(text)


def read_fix(text: str) -> str:
    return places.fix(text)
