"""What rewritten source calls. With no meter in force, each hook only does what it stands for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from types import CoroutineType, FunctionType, MethodType
from typing import Any, Self

from decalf.effects import charge, counted, current_meter, flip
from decalf.meter import recompile
from decalf.meter.draws import scripted
from decalf.meter.meters import COMPARISONS, STEPS, Meter, active_meter
from decalf.meter.operands import Operand, Update
from decalf.meter.prices import priced, with_code
from decalf.meter.projects import Project
from decalf.meter.reach import is_cache
from decalf.meter.wrappers import plain


class Hooks:
    """`unit` is the cost of a call or an operator: 1, or 0 inside the model of a builtin."""

    counted = staticmethod(counted)
    plain = staticmethod(plain)

    def __init__(self, unit: int) -> None:
        self.unit = unit
        self.op = partial(Operand, unit)
        self.update = partial(Update, unit)

    def enter(self) -> bool:
        charge(self.unit, STEPS)
        return True

    def turn(self, *starred: list[Any]) -> bool:
        meter = current_meter.get()
        if meter is not None:
            meter.charge(1 + sum(map(len, starred)) if starred else 1, STEPS)
        return True

    def copied(self, *starred: list[Any]) -> bool:
        charge(sum(map(len, starred)), STEPS)
        return True

    def spread(self, items: Any) -> Any:
        """For what follows a star: each item is copied."""
        if not isinstance(items, str | list | tuple | dict | set | range):
            if hasattr(items, "keys") or not hasattr(items, "__iter__"):
                return items
            items = list(items)
        charge(len(items), STEPS)
        return items

    def shown(self, value: Any) -> Any:
        """For the value of an f-string that is one field, and so copies nothing."""
        if _counts_steps():
            from decalf.primitives import shown_steps

            charge(shown_steps(value), STEPS)
        return value

    def field(self, value: Any) -> Any:
        """For any other value in an f-string."""
        if not _counts_steps():
            return value
        from decalf.primitives import counts_as_one

        return _Field(self.shown(value)) if counts_as_one(type(plain(value))) else value

    def joined(self, text: str) -> str:
        """For a whole f-string."""
        meter = current_meter.get()
        if isinstance(meter, Meter):
            free = min(len(text), meter.free_characters)
            meter.free_characters -= free
            charge(len(text) - free, STEPS)
        return text

    def delegate(self, source: Any) -> _Delegate:
        """For what follows `yield from`, which is a loop."""
        return _Delegate(source)

    def call(self, callee: Any) -> Any:
        """What to call in place of `callee`. That is mostly `callee`, so no frame is added."""
        meter = current_meter.get()
        if not isinstance(meter, Meter) or callee is counted or callee is charge or callee is flip:
            return callee
        session = meter.session
        function: Any = callee.__func__ if type(callee) is MethodType else callee
        is_python = type(function) is FunctionType
        if is_python and recompile.is_instrumented(function.__code__, steps=meter.counts_steps):
            if session is not None:
                session.hold(function)
            return callee
        if session is not None:
            if id(function) in session.substitutes:
                return session.substitutes[id(function)]
            session.meet(function)
            if (listed := session.listed(function)) is not None:
                # A listed Python function charges for itself, by its stand-in code.
                return callee if is_python else priced(callee, listed, counts_entry=False)
        if "queries" in meter.counts:
            from decalf.meter.services import driver_call

            if (counting := driver_call(callee)) is not None:
                return counting
        if callee is type and COMPARISONS in meter.counts:
            return _plain_type
        drawn = callee
        if meter.script is not None:
            drawn = scripted(callee, meter.script, session.seeded if session else ())
        return self._stepped(callee, drawn, meter) if meter.counts_steps else drawn

    def _stepped(self, callee: Any, drawn: Any, meter: Meter) -> Any:
        # The registry and the models load only when steps are counted.
        from decalf.meter import library

        if library.is_model(callee):
            return _as_model(callee)
        if _counts_its_entry(callee, meter.session.project if meter.session else _ANY_PROJECT):
            return callee
        charge(self.unit, STEPS)
        return library.stepped(callee, drawn, _as_model, in_model=not self.unit)


def _counts_steps() -> bool:
    meter = active_meter()
    return meter is not None and meter.counts_steps


class _Field:
    """A value whose characters are not charged for when its f-string is joined."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __format__(self, spec: str) -> str:
        from decalf.primitives import field_steps

        text = format(self._value, spec)
        if meter := active_meter():
            meter.free_characters += len(text) - field_steps(spec)
        return text

    def __repr__(self) -> str:
        return _ConvertedField(repr(self._value))


class _ConvertedField(str):
    """A `_Field` after `!r`, `!s` or `!a`."""

    def __format__(self, spec: str) -> str:
        return format(_Field(str.__str__(self)), spec)


class _Delegate:
    def __init__(self, source: Any) -> None:
        # A coroutine, under `types.coroutine`, is driven by `send` alone.
        self._source = source if isinstance(source, CoroutineType) else iter(source)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        return self.send(None)

    def send(self, value: Any) -> Any:
        source: Any = self._source
        item = next(source) if value is None and hasattr(source, "__next__") else source.send(value)
        charge(1, STEPS)
        return item

    def __getattr__(self, name: str) -> Any:
        # `throw` and `close`, if the source has them.
        return getattr(self._source, name)


hooks = Hooks(1)
_model_hooks = Hooks(0)
_ANY_PROJECT = Project(None)


def _counts_its_entry(callee: Any, project: Project) -> bool:
    """Whether a call leads straight into the user's code, which charges its own step."""
    if isinstance(callee, type):
        return project.owns_class(callee)
    if isinstance(callee, partial | MethodType):
        inner = callee.func if isinstance(callee, partial) else callee.__func__
        return _counts_its_entry(inner, project)
    if is_cache(callee):
        return _counts_its_entry(callee.__wrapped__, project)
    if isinstance(callee, FunctionType):
        swapped = recompile.original_code(callee) is not callee.__code__
        return swapped or recompile.is_written_out(callee, hooks)
    return project.owns_class(type(callee))


def _as_model(function: FunctionType) -> Callable[..., Any]:
    code = recompile.instrumented(function, _model_hooks, steps=True)
    return function if code is None else with_code(function, code)


def _plain_type(first: Any, *rest: Any, **options: Any) -> Any:
    return type(plain(first), *rest, **options)
