"""Which code is the user's, and what their configuration charges for a library's."""

from __future__ import annotations

import os
import sys
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

import decalf
from decalf.declarations import innermost
from decalf.installation import in_standard_library, is_installed
from decalf.meter.errors import CannotMeasure

_OWN_FOLDERS = (os.path.dirname(decalf.__file__) + os.sep, f"{os.sep}decalf_analyzer{os.sep}")


class Project:
    """All that is not installed as a library, and the package of the function being measured."""

    def __init__(self, subject: object) -> None:
        function = innermost(getattr(subject, "func", subject))
        self._package: tuple[str, ...] = ()
        self._folder = Path()
        if isinstance(function, FunctionType):
            path = function.__globals__.get("__file__") or ""
            if _is_library(path):
                top = sys.modules.get(str(function.__module__).partition(".")[0])
                self._package = (path, *(each + os.sep for each in getattr(top, "__path__", ())))
            elif path:
                self._folder = Path(path).parent

    @cached_property
    def listed(self) -> dict[str, dict[str, float]]:
        """For each dotted name, what one call charges by resource."""
        return _listed_costs(self._folder.absolute())

    def owns_file(self, path: str) -> bool:
        if any(folder in path for folder in _OWN_FOLDERS):
            return False
        return not _is_library(path) or path.startswith(self._package)

    def owns_module(self, module: object) -> bool:
        namespace = getattr(module, "__dict__", {})
        path = namespace.get("__file__") or next(iter(namespace.get("__path__") or ()), None)
        return self.owns_file(path) if path else namespace.get("__name__") == "__main__"

    def owns_class(self, cls: type) -> bool:
        module = sys.modules.get(str(cls.__module__))
        return module is None or self.owns_module(module)


def find(dotted: str) -> object | None:
    """The object that a name stands for, if its module is loaded. Nothing is imported."""
    parts = dotted.split(".")
    for at in range(len(parts) - 1, 0, -1):
        found: object = sys.modules.get(".".join(parts[:at]))
        if found is not None:
            for part in parts[at:]:
                found = getattr(found, part, None)
            return getattr(found, "fget", None) or _unbound(found)
    return None


def look_up(dotted: str, namespace: Mapping[str, Any]) -> Any:
    """What a dotted name stands for among a module's globals, or None."""
    first, *rest = dotted.split(".")
    found = namespace.get(first)
    for name in rest:
        found = getattr(found, name, None)
    return found


def _unbound(found: object) -> object:
    owner = getattr(found, "__self__", None)
    return getattr(found, "__func__", found) if isinstance(owner, type) else found


@cache
def _is_library(path: str) -> bool:
    return is_installed(path) or in_standard_library(path) or path.startswith("<frozen ")


def _listed_costs(folder: Path) -> dict[str, dict[str, float]]:
    for parent in (folder, *folder.parents):
        path = parent / "pyproject.toml"
        if path.is_file() and (settings := _settings(path, path.read_bytes())) is not None:
            return settings
    return {}


@cache
def _settings(path: Path, content: bytes) -> dict[str, dict[str, float]] | None:
    try:
        table = tomllib.loads(content.decode("utf-8-sig")).get("tool", {}).get("decalf")
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise CannotMeasure(f"{path}: {error}") from None
    if table is None:
        return None
    listed: dict[str, dict[str, float]] = {}
    for keys, amount in _leaves(table.get("costs", {})):
        if len(keys) < 2 or type(amount) not in (int, float):
            raise CannotMeasure(
                f"{path}: {'.'.join(('tool.decalf.costs', *keys))} is not the cost of a function"
            )
        listed.setdefault(".".join(keys[1:]), {})[keys[0]] = amount
    return listed


def _leaves(value: Any, keys: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _leaves(inner, (*keys, key))
    else:
        yield keys, value
