"""Finds the functions that a call might run, so that only those are instrumented."""

from __future__ import annotations

import gc
from collections import deque
from collections.abc import Iterable, Iterator, MutableMapping
from functools import cached_property, partial, partialmethod, singledispatchmethod
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType

from decalf.meter.projects import Project
from decalf.meter.recompile import nested_code, original_code

_LEAVES = frozenset({int, float, str, bytes, bool, type(None), range})
# A library's other objects are not entered: from a logger or a fixture, the whole heap is in reach.
_HOLDERS = (
    *(list, tuple, set, frozenset, dict, deque, MappingProxyType, CellType, MethodType),
    *(property, staticmethod, classmethod, cached_property),
    *(partial, partialmethod, singledispatchmethod),
)


def reachable(
    roots: Iterable[object], project: Project, seen: MutableMapping[int, object]
) -> Iterator[object]:
    """Each object in reach of `roots` and not yet in `seen`: by name, attribute or containment.

    `seen` holds on to callables alone. Data that the run drops must be finalized as usual.
    """
    pending = list(roots)
    while pending:
        value = pending.pop()
        kind = type(value)
        kept = value if callable(value) else None
        if kind in _LEAVES or seen.get(id(value), seen) is kept or issubclass(kind, ModuleType):
            continue
        seen[id(value)] = kept
        yield value
        if type(value) is FunctionType:
            pending += (*(value.__closure__ or ()), value.__dict__)
            pending += (value.__defaults__, value.__kwdefaults__)
            code = original_code(value)
            if project.owns_file(code.co_filename):
                pending += _named_globals(value, code, project)
        elif issubclass(kind, type) and isinstance(value, type):
            for cls in filter(project.owns_class, (*value.__mro__, kind)):
                pending += vars(cls).values()
        elif issubclass(kind, _HOLDERS) or project.owns_class(kind):
            pending += (kind, *gc.get_referents(value))
        elif is_cache(value):
            pending.append(getattr(value, "__wrapped__", None))


def is_cache(value: object) -> bool:
    return hasattr(type(value), "cache_info") and hasattr(value, "__wrapped__")


def _named_globals(function: FunctionType, code: CodeType, project: Project) -> list[object]:
    """The globals that a function mentions, and the attributes it mentions of modules there."""
    names = sorted({name for each in nested_code(code) for name in each.co_names})
    namespaces, found = [function.__globals__], []
    for namespace in namespaces:
        for value in (namespace[name] for name in names if name in namespace):
            if type(value) is not ModuleType:
                found.append(value)
            elif project.owns_module(value) and all(vars(value) is not n for n in namespaces):
                namespaces.append(vars(value))
    return found
