"""Builtins that turn a value into text that the program never sees. Its `__str__` may charge."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any

from decalf.evaluate import guards
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.values import defines

_LEADING_DIGITS = re.compile(r"\d+(?=\d)")
# If importing mentions none of these, each logger has the default level and handler.
_CONFIGURING = frozenset(
    "addFilter addHandler basicConfig dictConfig disable disabled fileConfig setLevel".split()
)
# The first may give `logging` any code. The second give it an object, whose `_HOOKS` it calls.
_GIVING_CODE = frozenset(
    "addFilter dictConfig fileConfig setLoggerClass setLogRecordFactory".split()
)
_GIVING_OBJECTS = frozenset("addHandler basicConfig setFormatter setStream".split())
_HOOKS = frozenset(
    "emit filter flush format formatMessage formatTime handle put_nowait write".split()
)


def _logging_may_run_code() -> bool:
    imports = meter.world.imports
    if imports.mention(_GIVING_CODE) or imports.has_subclass_of("logging.Logger"):
        return True
    return imports.mention(_GIVING_OBJECTS) and not _HOOKS.isdisjoint(imports.members)


def _runs_code(*values: object) -> bool:
    parts = (part for level in guards.levels(values) for part in level)
    return any(defines(part, "__str__") or defines(part, "__repr__") for part in parts)


def _perhaps(show: Callable[[], object], doubt: str) -> None:
    """CPython may or may not do this. If it has a cost, the run's is only a lower bound."""
    with meter.muted():
        before = meter.cost
        try:
            show()
        except Exception as error:
            raise Stuck(doubt) from error
        # A few steps more or less make no difference to an order.
        if meter.cost != before and not meter.steps:
            meter.doubt = doubt


def with_numerals(text: str) -> str:
    """Each text that formatting has made passes through here."""
    world = meter.world
    if not meter.steps or (world.has_long_numerals and not world.cuts_numerals):
        return text
    short = _LEADING_DIGITS.sub("", text)
    world.has_long_numerals |= len(short) < len(text)
    return short if world.cuts_numerals else text


def print_(*values: object) -> None:
    for value in filter(_runs_code, values):
        guards.check_printable(value)
        str(value)


def check_level_is_known(_: int) -> None:
    if meter.world.imports.mention(_CONFIGURING):
        raise Stuck("which levels are logged depends on how logging is set up")


def log(message: object, *arguments: Any, is_shown_by_default: bool) -> None:
    def show() -> None:
        guards.check_printable((message, arguments))
        guards.check_percent_template(template := str(message))
        if arguments:
            is_by_name = len(arguments) == 1 and isinstance(arguments[0], Mapping) and arguments[0]
            template % (arguments[0] if is_by_name else arguments)

    if _logging_may_run_code():
        meter.doubt = "a logging handler or filter of the project's may run here"
    if not _runs_code(message, *arguments):
        return
    if meter.world.imports.mention(_CONFIGURING):
        _perhaps(show, "whether this message is formatted depends on how logging is set up")
    elif is_shown_by_default:
        try:
            show()
        except Exception as error:
            raise Stuck("how `logging` reports a message that fails is not modelled") from error


def without_naming(method: str) -> Callable[..., object]:
    """`index` or `remove`. Before Python 3.14, one that fails shows the key in its message."""

    def search(items: Any, key: object, *window: int) -> object:
        if type(key) in guards.FLAT:
            return getattr(items, method)(key, *window)
        start, stop, _ = slice(*window, *[None] * (2 - len(window))).indices(len(items))
        for at, item in enumerate(islice(items, start, stop), start):
            if item is key or item == key:
                return at if method == "index" else items.__delitem__(at)
        if _runs_code(key):
            _perhaps(lambda: repr(key), "only some versions of Python show the missing item")
        raise ValueError("the item is missing")

    return search
