"""What rewritten source calls. With no meter in force, each hook only does what it stands for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from decalf.effects import charge, counted, current_meter, flip
from decalf.meter import recompile
from decalf.meter.draws import scripted
from decalf.meter.meters import COMPARISONS, STEPS, Meter
from decalf.meter.operands import Operand, Update
from decalf.meter.prices import priced, with_code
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
        """For what follows a star, and for an f-string: each item is copied."""
        if not isinstance(items, str | list | tuple | dict | set | range):
            if hasattr(items, "keys") or not hasattr(items, "__iter__"):
                return items
            items = list(items)
        charge(len(items), STEPS)
        return items

    def call(self, callee: Any) -> Any:
        """What to call in place of `callee`. That is mostly `callee`, so no frame is added."""
        meter = current_meter.get()
        if not isinstance(meter, Meter) or callee is counted or callee is charge or callee is flip:
            return callee
        session = meter.session
        function = callee.__func__ if type(callee) is MethodType else callee
        if type(function) is FunctionType and recompile.is_instrumented(
            function.__code__, steps=meter.counts_steps
        ):
            return callee
        if session is not None:
            if id(function) in session.substitutes:
                return session.substitutes[id(function)]
            session.meet(function)
            if (listed := session.listed(function)) is not None:
                # A listed Python function charges for itself, by its stand-in code.
                return callee if type(function) is FunctionType else priced(callee, listed)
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
        if meter.session is not None and meter.session.counts_its_entry(callee):
            return callee
        charge(self.unit, STEPS)
        return library.stepped(callee, drawn, _as_model, in_model=not self.unit)


hooks = Hooks(1)
_model_hooks = Hooks(0)


def _as_model(function: FunctionType) -> Callable[..., Any]:
    code = recompile.instrumented(function, _model_hooks, steps=True)
    return function if code is None else with_code(function, code)


def _plain_type(first: Any, *rest: Any, **options: Any) -> Any:
    return type(plain(first), *rest, **options)
