"""Prints all that the source in the current folder offers to programs, one thing a line."""

import ast
import importlib.util
import inspect
import re
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

PACKAGES = ("swim", "apikeys", "flights", "tmi", "ingest", "sdk/python/swim_client")
NAMES = tuple(Path(package).name for package in PACKAGES)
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


def jobs():
    from django.apps import apps

    from swim.celery import app

    app.loader.import_default_modules()
    yield from (f"task {name}" for name in app.tasks if name.startswith(PACKAGES))
    yield from (f"model {model._meta.label}" for model in apps.get_models())


def defined(file):
    """The public names that a module defines, or imports in order to offer them."""
    for node in ast.parse(file.read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.ImportFrom):
            is_package = file.name == "__init__.py" and node.module.startswith(NAMES)
            yield from (each.name for each in node.names if is_package or each.asname == each.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign) and not _is_scaffolding(node):
            stored = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            names = [each.id for each in stored if isinstance(each.ctx, ast.Store)]
            is_comprehension = any(isinstance(each, ast.comprehension) for each in ast.walk(node))
            yield from ast.literal_eval(node.value) if names == ["__all__"] else ()
            yield from names[:1] if is_comprehension else names


def _is_scaffolding(assignment):
    return re.search(r"= (TypeVar|logging\.getLogger)\(", ast.unparse(assignment))


def modules(wanted):
    """Those of the source. With `wanted`, those of its modules and names that still import."""
    names = defaultdict(set)
    for package in () if wanted else map(Path, PACKAGES):
        for file in package.rglob("*.py"):
            parts = file.relative_to(package.parent).with_suffix("").parts
            names[".".join(parts).removesuffix(".__init__")].update(defined(file))
    for line in wanted:
        if match := re.fullmatch(r"(?:module|name) ([\w.]+)(?::(\w+))?", line):
            names[match[1]].update(filter(None, [match[2]]))
    for name, members in sorted(names.items()):
        if name == "swim.asgi" or "migrations" in name:  # The first starts threads.
            yield from [f"module {name}"] if importlib.util.find_spec(name) else []
            continue
        with suppress(ModuleNotFoundError):
            module = importlib.import_module(name)
            yield f"module {name}"
            for member in members:
                if not member.startswith("_") and hasattr(module, member):
                    yield from callable_(f"name {name}:{member}", getattr(module, member), wanted)


def callable_(place, value, wanted):
    yield place
    if inspect.isclass(value) and value.__module__.startswith(NAMES):
        fields = getattr(value, "_fields", ())
        yield from (f"{place} has field {number} {name}" for number, name in enumerate(fields))
        for name in dir(value):
            is_own = name in vars(value) and (name == "__init__" or not name.startswith("_"))
            if is_own or f"{place}.{name}" in wanted:
                member = inspect.getattr_static(value, name, None)
                if inspect.isfunction(member := getattr(member, "__func__", member)):
                    yield from callable_(f"{place}.{name}", member, wanted)
                else:
                    yield f"{place}.{name}"
    elif callable(value) and inspect.isfunction(value := inspect.unwrap(value)):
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
    for part in (api(), pages(), commands(), settings(), stream(), jobs(), modules(known)):
        print(*part, sep="\n")
