"""Applies, at run time, the decorators that a file writes as comments."""

from __future__ import annotations

import ast
import inspect
import linecache
import pkgutil
from collections.abc import Mapping
from functools import lru_cache
from types import FunctionType, ModuleType
from typing import TYPE_CHECKING, Any

from decalf import decorators
from decalf.declarations import layers
from decalf.lower.text import DIRECTIVE, BadSource
from decalf.meter.errors import CannotMeasure
from decalf.meter.projects import look_up
from decalf.meter.recompile import compile_comment, original_code

if TYPE_CHECKING:
    from decalf.lower.directives import Decorator, Directives

_DECORATOR = "_decalf_decorator_"


def declare_all(module: ModuleType) -> None:
    """Declares what the comments say of a module's functions and methods."""
    path, namespace = module.__file__ or "", vars(module)
    source = "".join(linecache.getlines(path, namespace))
    found = _directives(source, path)
    if found.errors:
        raise CannotMeasure(f"{path}:{found.errors[0].line}: {found.errors[0].message}")
    for written in found.decorators:
        *_, function = layers(_bound_to(written.owner, written.definition.name, namespace))
        # A later definition may have taken the name.
        if isinstance(function, FunctionType) and _is_above(written, function):
            _apply(written, function)


def declare_prices(function: FunctionType) -> list[object]:
    """Declares each `costs` comment of a function, and gives the objects that they are for."""
    path = original_code(function).co_filename
    source = "".join(linecache.getlines(path, function.__globals__))
    # Most files are spared the parser.
    if "decalf:" not in source or not any(
        source.startswith("costs", start.end()) for start in DIRECTIVE.finditer(source)
    ):
        return []
    prices = (one for one in _directives(source, path).decorators if one.name == "costs")
    return [_apply(written, function) for written in prices if _is_above(written, function)]


def calls_in(source: str, path: str) -> list[ast.Call]:
    return [written.call for written in _directives(source, path).decorators]


def scope_in(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """The globals that a comment sees."""
    from decalf.lower.directives import IN_SCOPE

    return {name: pkgutil.resolve_name(dotted) for name, dotted in IN_SCOPE.items()} | {**namespace}


@lru_cache(maxsize=64)
def _directives(source: str, path: str) -> Directives:
    from decalf.lower.directives import directives_of

    try:
        return directives_of(source)
    except BadSource as error:
        raise CannotMeasure(f"{path}:{error.line}: {error.message}") from None


def _is_above(written: Decorator, function: FunctionType) -> bool:
    code, definition = original_code(function), written.definition
    first = min(node.lineno for node in (definition, *definition.decorator_list))
    return (code.co_name, code.co_firstlineno) == (definition.name, first)


def _bound_to(owner: str, name: str, namespace: Mapping[str, Any]) -> object:
    """What a definition's name holds, under all its decorators."""
    if not owner:
        return namespace.get(name)
    if name.startswith("__") and not name.endswith("__"):
        name = f"_{owner.rpartition('.')[2].lstrip('_')}{name}"
    return inspect.getattr_static(look_up(owner, namespace), name, None)


def _apply(written: Decorator, function: FunctionType) -> object:
    namespace, path = function.__globals__, original_code(function).co_filename
    wrappers = layers(_bound_to(written.owner, written.definition.name, namespace))
    if wrappers[-1] is not function:
        wrappers = [function]
    below = len(written.definition.decorator_list) - written.above
    target = wrappers[-1 - below :][0] if written.above else wrappers[0]
    owner = look_up(written.owner, namespace) if written.owner else None
    # The decorator is decalf's, whatever the file binds to its name.
    call = ast.Call(ast.Name(_DECORATOR), written.call.args, written.call.keywords)
    near = {**getattr(owner, "__dict__", {}), _DECORATOR: getattr(decorators, written.name)}
    try:
        code = compile_comment(ast.unparse(call), path, written.lines[0])
        eval(code, scope_in(namespace), near)(target)
    except Exception as error:
        place = f"{path}:{written.lines[0]}"
        raise CannotMeasure(f"{place}: this comment raises {error!r}") from error
    return target
