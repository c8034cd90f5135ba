"""Wraps the items of collection arguments for one run, and takes the wrappers off afterwards."""

from __future__ import annotations

import copy
import inspect
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from enum import Enum
from functools import wraps
from types import CellType, FunctionType, MethodType, ModuleType
from typing import Any, Self, TypeVar, cast

from decalf.declarations import innermost
from decalf.effects import current_meter
from decalf.meter.meters import metering
from decalf.meter.recompile import nested_code, original_code
from decalf.meter.values import attributes
from decalf.meter.wrappers import Tally, Wrapper, state, wrap

Function = TypeVar("Function", bound=Callable[..., Any])

_MUTABLE = (list, set, deque, dict)
_FROZEN = (tuple, frozenset)
_OPAQUE = (int, float, str, bytes, type(None), type, ModuleType, FunctionType, Enum)

_counting: ContextVar[bool] = ContextVar("decalf_counting", default=False)


class CountedItems:
    """The function gets copies of its collections, so that threads can share an argument.

    On exit, whatever it changed in a copy is changed in the original.
    """

    def __init__(self, function: object, args: Sequence[Any], kwargs: Mapping[str, Any]) -> None:
        self._function = function
        self._tally = Tally()
        # By the `id` of each mutable collection: it, its copy, and what it held on entry.
        self._copies: dict[int, tuple[Any, Any, list[Any]]] = {}
        named = _named_parameters(function, len(args))
        with metering(None):
            self.args = [self._argument(a) for a in args[:named]] + [*map(self._item, args[named:])]
            self.kwargs = {name: self._argument(each) for name, each in kwargs.items()}
        self._originals = {id(twin): original for original, twin, _ in self._copies.values()}

    def __enter__(self) -> Self:
        self._token = _counting.set(True)
        return self

    def __exit__(self, *exception: object) -> None:
        _counting.reset(self._token)
        self._tally.open = False
        with metering(None):
            cleaner = _Cleaner(self._tally, self._originals)
            for original, twin, before in self._copies.values():
                after = [cleaner.clean(each) for each in _contents(twin)]
                if _differ(before, after):
                    _refill(original, after)
            for holder in (*self.args, *self.kwargs.values(), *_stores(self._function)):
                cleaner.clean(holder)

    def plain(self, value: Any) -> Any:
        with metering(None):
            return _Cleaner(self._tally, self._originals).clean(value)

    def _argument(self, value: Any) -> Any:
        kind = type(value)
        if issubclass(kind, _MUTABLE):
            if id(value) not in self._copies:
                twin, before = copy.copy(value), _contents(value)
                self._copies[id(value)] = value, twin, before
                _refill(twin, [*map(self._item, before)])
            return self._copies[id(value)][1]
        return kind(map(self._item, value)) if kind in _FROZEN else value

    def _item(self, value: Any) -> Any:
        if value is None or issubclass(type(value), Wrapper | Enum | type):
            return value
        if issubclass(type(value), _MUTABLE):
            return self._argument(value)
        return wrap(value, self._tally)


class _Cleaner:
    """Takes one run's wrappers out of a value, in place where it can be changed."""

    def __init__(self, tally: Tally, originals: dict[int, Any]) -> None:
        self._tally = tally
        self._originals = originals
        self._seen: dict[int, object] = {}
        # A stack and no recursion, since a linked list may be long.
        self._pending: list[Any] = []

    def clean(self, value: Any) -> Any:
        cleaned = self._replaced(value)
        while self._pending:
            self._clean_inside(self._pending.pop())
        return cleaned

    def _replaced(self, value: Any) -> Any:
        kind = type(value)
        if issubclass(kind, Wrapper):
            item, tally = state(value)
            return self._replaced(item) if tally is self._tally else value
        if id(value) in self._originals:
            return self._originals[id(value)]
        if issubclass(kind, _FROZEN):
            items = [*map(self._replaced, value)]
            base: Any = tuple if issubclass(kind, tuple) else frozenset
            return base.__new__(kind, items) if _differ([*value], items) else value
        if not issubclass(kind, _OPAQUE) and id(value) not in self._seen:
            self._seen[id(value)] = value
            self._pending.append(value)
        return value

    def _clean_inside(self, value: Any) -> None:
        if isinstance(value, _MUTABLE):
            before = _contents(value)
            if _differ(before, after := [*map(self._replaced, before)]):
                _refill(value, after)
        elif type(value).__module__.partition(".")[0] not in sys.stdlib_module_names:
            for name, held in attributes(value).items():
                if (cleaned := self._replaced(held)) is not held:
                    object.__setattr__(value, name, cleaned)


def counting_comparisons(function: Function) -> Function:
    """For instrumented source: the outermost metered call wraps the items of its arguments."""

    def is_outermost() -> bool:
        return current_meter.get() is not None and not _counting.get()

    def call(*args: Any, **kwargs: Any) -> Any:
        if not is_outermost():
            return function(*args, **kwargs)
        with CountedItems(function, args, kwargs) as items:
            return items.plain(function(*items.args, **items.kwargs))

    def generate(*args: Any, **kwargs: Any) -> Any:
        if not is_outermost():
            return (yield from function(*args, **kwargs))
        with CountedItems(function, args, kwargs) as items:
            produced = items.plain(list(function(*items.args, **items.kwargs)))
        yield from produced

    async def wait(*args: Any, **kwargs: Any) -> Any:
        if not is_outermost():
            return await function(*args, **kwargs)
        with CountedItems(function, args, kwargs) as items:
            return items.plain(await function(*items.args, **items.kwargs))

    wrapper = (
        generate
        if inspect.isgeneratorfunction(function)
        else wait
        if inspect.iscoroutinefunction(function)
        else call
    )
    return cast(Function, wraps(function)(wrapper))


def _named_parameters(function: object, otherwise: int) -> int:
    """How many positional arguments come before `*args`, whose members are items themselves."""
    bare = innermost(function)
    if not isinstance(bare, FunctionType) or not bare.__code__.co_flags & inspect.CO_VARARGS:
        return otherwise
    return max(0, bare.__code__.co_argcount - isinstance(function, MethodType))


def _stores(function: object) -> Iterator[object]:
    """Where else a function may have left an item: its instance, its closure and its globals."""
    yield getattr(function, "__self__", None)
    bare = innermost(function)
    if isinstance(bare, FunctionType):
        names = {name for code in nested_code(original_code(bare)) for name in code.co_names}
        yield from (bare.__globals__.get(name) for name in names)
        yield from (_held(cell) for cell in bare.__closure__ or ())


def _held(cell: CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def _contents(collection: Any) -> list[Any]:
    """The items, or for a mapping each key and then its value."""
    if isinstance(collection, dict):
        return [part for pair in collection.items() for part in pair]
    return list(collection)


def _refill(collection: Any, contents: list[Any]) -> None:
    collection.clear()
    if isinstance(collection, dict):
        for key, value in zip(contents[::2], contents[1::2], strict=True):
            collection[key] = value
    elif isinstance(collection, set):
        collection.update(contents)
    else:
        collection.extend(contents)


def _differ(before: list[Any], after: list[Any]) -> bool:
    return len(before) != len(after) or any(a is not b for a, b in zip(before, after, strict=True))
