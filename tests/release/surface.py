"""Prints all that the source in the current folder offers to programs, one thing a line."""

import importlib
import inspect
import re
import sys
from pathlib import Path

PACKAGES = ("swim", "apikeys", "flights", "tmi", "ingest", "sdk/python/swim_client")
POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def api():
    from swim.web.index import openapi_document

    document = openapi_document()

    def fields(schema, place, within=()):
        if name := schema.get("$ref", "").rpartition("/")[2]:
            if name not in within:
                yield from fields(document["components"]["schemas"][name], place, (*within, name))
            return
        for name, member in schema.get("properties", {}).items():
            yield f"{place}.{name}"
            yield from fields(member, f"{place}.{name}", within)
        yield from (f"{place}={value}" for value in schema.get("enum", ()))
        inner = [each for kind in ("anyOf", "allOf", "oneOf") for each in schema.get(kind, ())]
        for each in [*inner, schema.get("items"), schema.get("additionalProperties")]:
            if isinstance(each, dict):
                yield from fields(each, place, within)

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield (route := f"route {method.upper()} {path}")
            for parameter in operation.get("parameters", ()):
                yield (place := f"{route} parameter {parameter['name']}")
                yield from fields(parameter["schema"], place)
            bodies = {"request": operation.get("requestBody", {}), **operation["responses"]}
            for status, body in bodies.items():
                for media_type, content in body.get("content", {}).items():
                    yield (place := f"{route} {status} {media_type}")
                    yield from fields(content["schema"], place)


def pages(patterns=None, start=""):
    from django.urls import get_resolver

    for each in get_resolver().url_patterns if patterns is None else patterns:
        path = f"{start}{each.pattern}"
        if hasattr(each, "url_patterns"):
            yield from pages(each.url_patterns, path)
        elif not path.startswith("api/") and "app_label" not in path:  # That one lists the apps.
            yield f"page {path}"


def commands():
    from django.core.management import get_commands, load_command_class

    for name, app in get_commands().items():
        yield f"command {name}"
        if app.startswith(PACKAGES) or name == "changepassword":
            for action in load_command_class(app, name).create_parser("vatswim", name)._actions:
                for flag in action.option_strings or [action.dest]:
                    yield f"command {name} {flag}"
                    yield from (f"command {name} {flag} {each}" for each in action.choices or ())


def settings():
    from django.conf import settings

    yield from (f"setting {name}" for name in dir(settings) if name.startswith("SWIM_"))
    source = Path("swim/settings.py").read_text() + Path("swim/environment.py").read_text()
    yield from (f"variable {name}" for name in re.findall(r'\(\s*"([A-Z]+_[A-Z_]+)"', source))


def stream():
    from swim.stream.filters import Filters
    from swim.stream.subscriptions import SPELLINGS

    yield from (f"channel {name}" for name in SPELLINGS)
    yield from (f"stream filter {name}" for name in Filters.__struct_fields__)


def modules(wanted):
    """`wanted` are names that count wherever they are now defined, if they still import."""
    for package in map(Path, PACKAGES):
        for file in package.rglob("*.py"):
            parts = file.relative_to(package.parent).with_suffix("").parts
            name = ".".join(parts).removesuffix(".__init__")
            yield f"module {name}"
            if name == "swim.asgi" or "migrations" in name:  # The first starts threads.
                continue
            for member, value in list(vars(importlib.import_module(name)).items()):
                place = f"name {name}.{member}"
                is_own = getattr(value, "__module__", None) == name and not member.startswith("_")
                if callable(value) and (is_own or place in wanted):
                    yield from callable_(place, value, wanted)


def callable_(place, value, wanted):
    yield place
    if inspect.isclass(value):
        for name in dir(value):
            is_own = name in vars(value) and (name == "__init__" or not name.startswith("_"))
            if is_own or f"{place}.{name}" in wanted:
                member = inspect.getattr_static(value, name, None)
                if inspect.isfunction(member := getattr(member, "__func__", member)):
                    yield from callable_(f"{place}.{name}", member, wanted)
                elif isinstance(member, property):
                    yield f"{place}.{name}"
    elif inspect.isfunction(value := inspect.unwrap(value)):
        parameters = list(inspect.signature(value).parameters.values())
        for number, each in enumerate(parameters):
            yield f"{place} takes {number if each.kind in POSITIONAL else 'keyword'} {each.name}"
        needed = sum(p.default is p.empty and "VAR" not in p.kind.name for p in parameters)
        yield from (f"{place} works with {count}" for count in range(needed, len(parameters) + 1))


if __name__ == "__main__":
    import django

    sys.path[:1] = [str(Path.cwd()), str(Path.cwd() / "sdk/python")]
    django.setup()
    known = set(sys.stdin.read().splitlines())
    for part in (api(), pages(), commands(), settings(), stream(), modules(known)):
        print(*part, sep="\n")
