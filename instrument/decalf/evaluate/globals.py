"""Module-level and class-level variables. Each run starts from the state just after import."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from fractions import Fraction
from types import FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from decalf.core.program import ImportStep, Variable
from decalf.core.terms import Function, Global
from decalf.evaluate.expressions import linked_name
from decalf.evaluate.externals import External
from decalf.evaluate.imports import bare_name
from decalf.evaluate.meter import Session, headroom, meter
from decalf.evaluate.outcomes import Limits, OutOfFuel, Stuck
from decalf.evaluate.snapshots import Hidden, snapshot
from decalf.evaluate.values import Builtin, defines

if TYPE_CHECKING:
    from decalf.evaluate.world import World

_IMMUTABLE = (int, float, complex, Fraction, str, bytes, range, type, Enum, External, type(None))
_IMPORT = Limits(fuel=1_000_000)
# Every run replays them, so a longer statement, or a larger group, is taken to be beyond replay.
_REPLAY = Limits(fuel=10_000)
_MOST_STEPS = 200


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


def _unknown(variable: Variable) -> str:
    return f"the value of `{variable.name.name}` after import is not known"


class _Doubts(NamedTuple):
    """The variables that a statement which could not be replayed may have bound, or changed."""

    rebound: frozenset[str] = frozenset()
    changed: frozenset[str] = frozenset()

    def cover(self, key: str, value: object) -> bool:
        name = linked_name(key)
        own = bare_name(name) if isinstance(name, Global) else None
        return own in self.rebound or (own in self.changed and not _is_constant(value))


class Globals(dict[str, Any]):
    """Holds, by `link_key`, the variables that this run has used. When one is first read, its
    initializer runs, or else the statements of the import that bear on it. That costs nothing."""

    def __init__(self, world: World) -> None:
        self._world = world
        # Initial values that no run can change, and so are made only once.
        self._constants: dict[str, object] = {}
        self._failures: dict[str, str] = {}
        self._first_states: dict[str, object] = {}
        # While an initializer runs, the variables of the run that it interrupts.
        self._interrupted: dict[str, object] | None = None
        self._lowered: dict[ImportStep, Function | None] = {}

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
            value = self._after_import(key)
        self[key] = value
        return value

    def _after_import(self, key: str) -> object:
        name = linked_name(key)
        variable = self._world.definitions[name] if isinstance(name, Global) else None
        if not isinstance(variable, Variable):
            return self._world.values[key]
        steps = self._world.imports.bearing_on(variable.name)
        if not steps:
            return self._initialize(key, variable, is_shared=True)
        # No variable has this key. It says that this run has replayed the steps, or is doing so.
        record = f"import {id(steps)}"
        if record not in self and record not in (self._interrupted or ()):
            with self._as_on_import():
                self._replay(steps, record)
        value = self[key] if key in self else self._initialize(key, variable, is_shared=False)
        doubts: _Doubts = self[record] if record in self else (self._interrupted or {})[record]  # type: ignore[assignment]
        if doubts.cover(key, value):
            self.pop(key, None)
            raise Stuck(_unknown(variable))
        return value

    def _replay(self, steps: Sequence[ImportStep], record: str) -> None:
        self[record] = doubts = _Doubts()
        for step in steps:
            if len(steps) > _MOST_STEPS or not self._perform(step):
                self[record] = doubts = _Doubts(
                    doubts.rebound | step.binds | step.rebinds, doubts.changed | step.changes
                )
                for key in [key for key, value in self.items() if doubts.cover(key, value)]:
                    del self[key]
        for key, value in self.items():
            self._remember_state(key, value)

    def _perform(self, step: ImportStep) -> bool:
        """Whether it ran to its end. One that did not is not tried again."""
        try:
            if step not in self._lowered:
                with headroom():
                    self._lowered[step] = step.lower()
            if (function := self._lowered[step]) is not None:
                self._free_of_charge(self._world.makers[function](), _REPLAY)
        except (Exception, OutOfFuel, Stuck):
            self._lowered[step] = None
        return self._lowered[step] is not None

    def _free_of_charge(self, action: Callable[[], object], limits: Limits) -> object:
        with Session(self._world, limits, _NoChance()):
            value = action()
            used = limits.fuel - meter.reserve - meter.fuel
            if meter.suppositions:
                raise Stuck("a value that a service gives on import is not known")
        if not _is_constant(value) or value is None:
            meter.fuel -= min(used, meter.reserve // 2)
        return value

    @contextmanager
    def _as_on_import(self) -> Iterator[None]:
        """Sets aside the variables of the run, which it may have changed."""
        if self._interrupted is not None:
            yield
            return
        self._interrupted = dict(self)
        self.clear()
        try:
            yield
        finally:
            self.update(self._interrupted)
            self._interrupted = None

    def _initialize(self, key: str, variable: Variable, *, is_shared: bool) -> object:
        """If the value `is_shared`, and cannot be changed, later runs use it too."""
        initializer = variable.initializer
        if initializer is None or key in self._failures:
            raise Stuck(self._failures.get(key) or _unknown(variable))

        def make() -> object:
            value = self._world.makers[initializer]()()
            if defines(value, "__set_name__"):
                self._set_name(variable.name, value)
            if is_shared and _is_constant(value):
                self._constants[key] = value
            self._remember_state(key, value)
            return value

        # This also stops an initializer that needs its own variable.
        self._failures[key] = _unknown(variable)
        try:
            with self._as_on_import():
                value = self._free_of_charge(make, _IMPORT)
        except (Exception, OutOfFuel) as error:
            raise Stuck(self._failures[key]) from error
        except Stuck as stuck:
            self._failures[key] = str(stuck)
            raise
        del self._failures[key]
        return value

    def _set_name(self, name: Global, value: Any) -> None:
        """What CPython does for each value in a class body, once the class is made."""
        owner, _, member = name.name.partition("@value")[0].rpartition(".")
        if owner and not owner.endswith(">"):
            value.__set_name__(self._world.value(Global(name.module, owner)), member)

    def _remember_state(self, key: str, value: object) -> None:
        if key not in self._constants and key not in self._first_states:
            try:
                self._first_states[key] = snapshot([value])
            except Hidden:
                self._first_states[key] = None
