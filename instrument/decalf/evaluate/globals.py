"""Module-level and class-level variables. Each run starts from the state just after import."""

from __future__ import annotations

from enum import Enum
from fractions import Fraction
from types import FunctionType
from typing import TYPE_CHECKING, Any, NoReturn

from decalf.core.program import Variable
from decalf.core.terms import Global
from decalf.evaluate.expressions import linked_name
from decalf.evaluate.externals import External
from decalf.evaluate.meter import Session, meter
from decalf.evaluate.outcomes import Limits, OutOfFuel, Stuck
from decalf.evaluate.snapshots import Hidden, snapshot
from decalf.evaluate.values import Builtin

if TYPE_CHECKING:
    from decalf.evaluate.world import World

_IMMUTABLE = (int, float, complex, Fraction, str, bytes, range, type, Enum, External, type(None))
_IMPORT = Limits(fuel=1_000_000)


class _NoChance:
    def flip(self, _: object) -> NoReturn:
        raise Stuck("a value that is drawn at random on import is not modelled")

    uniform = flip


def _is_constant(value: object) -> bool:
    if isinstance(value, _IMMUTABLE) or type(value) is object:
        return True
    if type(value) in (tuple, frozenset):
        return all(map(_is_constant, value))  # type: ignore[call-overload]
    if isinstance(value, FunctionType):
        parts = [cell.cell_contents for cell in value.__closure__ or ()]
        parts += [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
        return all(map(_is_constant, parts))
    return isinstance(value, Builtin) and not value.args


class Globals(dict[str, Any]):
    """Holds, by `link_key`, the variables that this run has used. An initializer runs when its
    variable is first read, and costs nothing."""

    def __init__(self, world: World) -> None:
        self._world = world
        # Initial values that no run can change, and so are made only once.
        self._constants: dict[str, object] = {}
        self._failures: dict[str, str] = {}
        self._first_states: dict[str, object] = {}
        # While an initializer runs, the variables of the run that it interrupts.
        self._interrupted: dict[str, object] | None = None

    def state(self) -> dict[str, object]:
        """The variables that have been changed, or that could be."""
        constants = self._constants
        return {
            key: self[key]
            for key in sorted(self)
            if key not in constants or constants[key] is not self[key]
        }

    def _is_unchanged(self, key: str, value: object) -> bool:
        try:
            return snapshot([value]) == self._first_states.get(key)
        except Hidden:
            return False

    def __missing__(self, key: str) -> object:
        if key in self._constants:
            value = self._constants[key]
        elif self._interrupted is not None and key in self._interrupted:
            value = self._interrupted[key]
            # A function's cache makes no difference to what it gives.
            if not callable(value) and not self._is_unchanged(key, value):
                raise Stuck("a global is initialized from one that this run has changed")
        else:
            value = self._initialize(key)
        self[key] = value
        return value

    def _initialize(self, key: str) -> object:
        name = linked_name(key)
        variable = self._world.definitions[name] if isinstance(name, Global) else None
        if not isinstance(variable, Variable):
            return self._world.values[key]
        if variable.initializer is None:
            raise Stuck(f"the value of `{name.name}` after import is not known")
        if key in self._failures:
            raise Stuck(self._failures[key])
        # This also stops an initializer that needs its own variable.
        self._failures[key] = f"the value of `{name.name}` after import is not known"
        is_outermost = self._interrupted is None
        if is_outermost:
            self._interrupted = dict(self)
            self.clear()
        try:
            with Session(self._world, _IMPORT, _NoChance()):
                value = self._world.makers[variable.initializer]()()
                used = _IMPORT.fuel - meter.reserve - meter.fuel
                self._remember(key, value)
        except (Exception, OutOfFuel) as error:
            raise Stuck(self._failures[key]) from error
        except Stuck as stuck:
            self._failures[key] = str(stuck)
            raise
        finally:
            if is_outermost:
                self.update(self._interrupted or {})
                self._interrupted = None
        del self._failures[key]
        if key not in self._constants:
            meter.fuel -= min(used, meter.reserve // 2)
        return value

    def _remember(self, key: str, value: object) -> None:
        if _is_constant(value):
            self._constants[key] = value
        elif key not in self._first_states:
            try:
                self._first_states[key] = snapshot([value])
            except Hidden:
                self._first_states[key] = None
