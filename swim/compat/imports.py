"""Serve the old import paths and names of `MOVES`, each with a `DeprecationWarning`."""

import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import FrameType, ModuleType
from typing import Any

from swim.compat.moves import MOVES

_WHOLE = "*"
_RETIRED = "swim.compat.retired"  # The docstring of each of its modules says what to use instead.
_IMPORT_MACHINERY = (__name__, "importlib")


def serve_old_names() -> None:
    if _Finder not in map(type, sys.meta_path):
        sys.meta_path.insert(0, _Finder())


def _by_module() -> dict[str, dict[str, str]]:
    homes: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for old, new in MOVES.items():
        module, _, names = old.partition(":")
        homes[module] |= dict.fromkeys(names.split() or [_WHOLE], new)
    return dict(homes)


_HOMES = _by_module()
_replaced: defaultdict[tuple[ModuleType, str], list[Any]] = defaultdict(list)


class _Forwarding(ModuleType):
    """A module that reads and writes its moved names at their new homes."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":  # For `import *`.
            return [each for each in dir(self) if not each.startswith("_")]
        if home := _home(self, name):
            module, new_name = home
            value = getattr(module, new_name)
            is_retired = module.__name__.startswith(_RETIRED)
            advice = f", which is retired. {module.__doc__}" if is_retired else ""
            _warn(f"{self.__name__}.{name}", f"{module.__name__}.{new_name}{advice}")
            return value
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if (home := _home(self, name)) and hasattr(*home):
            _replaced[home].append(getattr(*home))
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """That is how a patch is undone, for a name that was not the module's own."""
        if (home := _home(self, name)) and _replaced[home]:
            setattr(*home, _replaced[home].pop())
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        homes = _HOMES[self.__name__]
        whole = dir(import_module(homes[_WHOLE])) if homes.get(_WHOLE) else []
        return sorted({*vars(self), *homes, *whole} - {_WHOLE})


def _home(old: ModuleType, name: str) -> tuple[ModuleType, str] | None:
    homes = _HOMES[old.__name__]
    if name.startswith("__") or not (home := homes.get(name) or homes.get(_WHOLE)):
        return None
    module, _, new_name = home.partition(":")
    return import_module(module), new_name or name


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _HOMES:
            return None
        if _WHOLE in _HOMES[name]:
            is_package = any(other.startswith(f"{name}.") for other in _HOMES)
            return ModuleSpec(name, _GoneLoader(), is_package=is_package)
        if (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _SourceLoader(name, spec.origin)
        return spec


class _SourceLoader(SourceFileLoader):
    """For a module that is still there, but has lost some names."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)


class _GoneLoader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        _warn(module.__name__, _HOMES[module.__name__][_WHOLE] or "other modules")


def _warn(old: str, new: str) -> None:
    """At the line that asked for it, since Python shows only those that `__main__` causes."""
    frame: FrameType = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_IMPORT_MACHINERY):
        # `warn` passes over the import system's own frames without counting them.
        level += "_bootstrap" not in frame.f_code.co_filename
        frame = frame.f_back
    # Django looks for `admin` in every app, and so comes upon one that has moved.
    if frame.f_code.co_name != "autodiscover_modules":
        warnings.warn(f"{old} has moved to {new}", DeprecationWarning, stacklevel=level)
