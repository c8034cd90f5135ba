"""The evaluator as its callers see it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from types import FunctionType, GeneratorType
from typing import Any, Literal, NamedTuple

from decalf.core.program import Entry, Program
from decalf.core.terms import Extern, Function, Global
from decalf.evaluate import attributes, generators, structural, tasks
from decalf.evaluate.arithmetic import unrounded
from decalf.evaluate.choosers import Chooser
from decalf.evaluate.copying import copy
from decalf.evaluate.exploring import Explorer
from decalf.evaluate.frames import transparent
from decalf.evaluate.items import tag_argument
from decalf.evaluate.meter import Session, meter
from decalf.evaluate.outcomes import Cost, Distribution, Halt, Limits, Run, Stuck, Suppose
from decalf.evaluate.running import metered
from decalf.evaluate.spelling import Speller
from decalf.evaluate.values import Coroutine, Host, Plain, Yielded
from decalf.evaluate.world import World

Keywords = Mapping[str, object]

_DEFAULT = Limits()
_UNMETERED = Limits(fuel=1_000_000)


class Given(NamedTuple):
    """The callable that a function of no parameters gives, such as the `g` of `program=g`."""

    thunk: Function


class Interruption(NamedTuple):
    """What the caller does at the first suspension, instead of running the callee to its end."""

    # `cancel` is for a coroutine, and the others for a generator.
    method: Literal["send", "throw", "close", "cancel"]
    arguments: tuple[object, ...] = ()


class Machine:
    """Runs the functions of one program, and counts one resource.

    A callee is an `Entry`, a `Function`, a `Global`, a `Given` or a run-time callable. Instances
    and functions belong to the machine that made them. Each run starts from the state in which
    importing `module` leaves the project.
    """

    def __init__(
        self,
        program: Program,
        count: str = "marks",
        suppose: Suppose | None = None,
        module: str | None = None,
    ) -> None:
        self.program, self.count = program, count
        self._world = World(program, count, suppose, module)

    def run(
        self,
        callee: object,
        args: Sequence[object] = (),
        kwargs: Keywords | None = None,
        *,
        limits: Limits = _DEFAULT,
        chooser: Chooser | None = None,
        lines: bool = False,
        watch: bool = False,
        fresh: bool = True,
        interruption: Interruption | None = None,
    ) -> Run:
        """Calls `callee` on the very objects in `args`, and runs a generator or coroutine out.

        `lines` attributes the cost to lines, and `watch` looks for a repeated state. Both are
        slow. Unless `fresh`, globals are as the last run left them.
        """
        with self._globals(fresh):
            action = partial(self._complete, callee, args, kwargs or {}, interruption)
            return metered(self._world, action, limits, chooser, lines=lines, watch=watch)

    def distribution(
        self,
        callee: object,
        args: Sequence[object] = (),
        kwargs: Keywords | None = None,
        *,
        limits: Limits = _DEFAULT,
        runs: int = 2000,
        tolerance: Fraction = Fraction(1, 2**32),
    ) -> Distribution:
        """The joint distribution of cost and outcome. Each run has its own copy of the arguments.

        `limits.fuel` is for all the runs together. A state is left unexplored while its
        probability is below `tolerance`.
        """

        def start() -> Callable[[], object]:
            fresh_args, fresh_kwargs = self.prepare_call(args, kwargs or {})
            return partial(self._complete, callee, fresh_args, fresh_kwargs)

        with self._globals(fresh=True):
            return Explorer(self._world, limits, runs, tolerance).distribution(start)

    def statement(
        self,
        function: Function,
        values: Keywords,
        *,
        after: Keywords | None = None,
        cost_of: Callable[[object], Cost] | None = None,
        limits: Limits = _DEFAULT,
        fresh: bool = True,
    ) -> Run:
        """Evaluates a bound or a condition without rounding, on those `values` that it names.

        Given `after`, it also sees the globals as the last run left them.
        """
        world = self._world
        if after is not None:
            exits = Plain()
            vars(exits).update(after)
            values = {**values, "after": exits}

        def action() -> object:
            meter.exact = True
            with meter.muted():
                return unrounded(world.call_by_name(function, values))

        outer, world.cost_hook = world.cost_hook, cost_of
        try:
            with self._globals(fresh and after is None):
                return metered(world, action, limits)
        finally:
            world.cost_hook = outer

    def value(self, name: Global | Extern) -> Any:
        """A class, a function or the value of a variable. Raises `Stuck` if there is no model."""
        with self._session():
            return self._world.value(name)

    @property
    def has_long_numerals(self) -> bool:
        """Whether a run that counts steps has formatted a number of several digits."""
        return self._world.has_long_numerals

    def cut_numerals(self) -> None:
        """From now on a number is formatted as one digit. Such runs are not CPython's."""
        self._world.cuts_numerals = True

    def member(self, enum: Global, name: str) -> object:
        return self.value(enum)[name]

    def host(self, run: Callable[..., object], text: str) -> Host:
        """A callable argument that runs `run`, and that `show` spells as `text`."""
        return Host(run, text)

    # What a host callable, a hook or a callee written in Python may do during a run.

    def charge(self, amount: object = 1, resource: str = "marks") -> None:
        if resource == self.count:
            structural.charge(amount)

    @transparent
    def flip(self, probability: object) -> bool:
        return structural.flip(probability)

    @transparent
    def uniform(self, count: int) -> int:
        return structural.uniform(count)

    @transparent
    def call(self, callee: object, /, *args: object, **kwargs: object) -> Any:
        return self._resolve(callee)(*args, **kwargs)

    def allows(self, function: Function, /, *args: object, **kwargs: object) -> bool:
        """Whether a call of a `def` with no closure meets each of its `@requires`."""
        values = dict(zip((p.name for p in function.parameters), args, strict=False)) | kwargs
        optional = (p.name for p in function.parameters if p.has_default)
        for name, default in zip(optional, function.defaults, strict=True):
            if name not in values:
                values[name] = self._world.value(default)
        return all(self._world.call_by_name(one, values) for one in function.requires)

    def get(self, subject: object, name: str) -> Any:
        return attributes.get_attribute(subject, name)

    def set(self, subject: object, name: str, value: object) -> None:
        attributes.set_attribute(subject, value, name)

    # Values, between runs. Each raises `Stuck` for a value that it cannot handle.

    def prepare(self, args: Sequence[object]) -> tuple[object, ...]:
        """A deep copy of arguments for one run, in which what was shared is shared.

        When comparisons are counted, its items are tagged.
        """
        return self.prepare_call(args, {})[0]

    def prepare_call(
        self, args: Sequence[object], kwargs: Keywords
    ) -> tuple[tuple[object, ...], Keywords]:
        with self._session():
            made: dict[int, Any] = {}
            values = [copy(value, made) for value in (*args, *kwargs.values())]
            if self.count == "comparisons":
                seen: dict[int, object] = {}
                values = [tag_argument(value, seen) for value in values]
        return tuple(values[: len(args)]), dict(zip(kwargs, values[len(args) :], strict=True))

    def show(self, value: object, names: Mapping[str, Global | Extern] | None = None) -> str:
        """A value as an expression, for a message on a module with these top-level `names`."""
        with self._session():
            return Speller(names or {}).value(value)

    @contextmanager
    def _session(self) -> Iterator[None]:
        with Session(self._world, _UNMETERED):
            try:
                yield
            except Stuck:
                raise
            except (Exception, Halt) as error:
                raise Stuck(f"a value cannot be handled ({type(error).__name__})") from error

    @contextmanager
    def _globals(self, fresh: bool) -> Iterator[None]:
        """A run that a hook starts leaves the globals of the run around it as they were."""
        variables = self._world.globals
        outer = dict(variables) if fresh and Session.is_open() else None
        if fresh:
            variables.clear()
        try:
            yield
        finally:
            if outer is not None:
                variables.clear()
                variables.update(outer)

    def _resolve(self, callee: object) -> Any:
        world = self._world
        if isinstance(callee, Entry):
            # Its module decides whether the random generator is seeded.
            bare = world.makers[callee.function]
            if callee.target is None:
                return bare()
            callee = Given(callee.target)
        if isinstance(callee, Given):
            with meter.muted():
                callee = world.makers[callee.thunk]()()
        elif isinstance(callee, Function):
            return world.makers[callee]()
        elif isinstance(callee, Global | Extern):
            callee = world.value(callee)
        return structural.callable_of(callee)

    @transparent
    def _complete(
        self,
        callee: object,
        args: Sequence[object],
        kwargs: Keywords,
        interruption: Interruption | None = None,
    ) -> object:
        function = self._resolve(callee)
        result = function(*args, **kwargs)
        if not isinstance(result, GeneratorType | Coroutine):
            return result
        written = callee.function if isinstance(callee, Entry) else None
        if written is None and isinstance(function, FunctionType):
            translation = function.__globals__.get("_translation")
            written = translation and translation.function
        if written is None or written.kind == "plain":
            return result
        if isinstance(result, Coroutine):
            return tasks.in_new_loop(partial(tasks.wait, result), cancels=interruption is not None)
        if interruption is not None:
            next(result)
            return getattr(generators, interruption.method)(result, *interruption.arguments)
        if written.kind == "async generator":
            return tasks.in_new_loop(partial(_run_out, result))
        return _run_out(result)


def _run_out(generator: Iterator[object]) -> Yielded:
    return Yielded(list(generator))
