"""A program brought to life: its functions, classes and globals, each made when first needed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, TypeVar

from decalf.core.program import Class, Definition, Program, Variable
from decalf.core.terms import Extern, Function, Global, Missing
from decalf.evaluate import (
    attributes,
    chance,
    classes,
    generators,
    guards,
    intrinsics,
    lazy,
    operators,
    structural,
    tasks,
)
from decalf.evaluate.arithmetic import enclose
from decalf.evaluate.expressions import link_key, linked_name
from decalf.evaluate.externals import External, call_declared, call_listed
from decalf.evaluate.globals import Globals
from decalf.evaluate.imports import Imports
from decalf.evaluate.meter import Session, headroom, meter
from decalf.evaluate.outcomes import Cost, Limits, Stuck, Suppose
from decalf.evaluate.registry import Overloads, Plan
from decalf.evaluate.translate import translate
from decalf.evaluate.values import ABSENT, Builtin, Cell, Coroutine, Instance, Plain

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
Model = Callable[..., Any]

_OPERATIONS: dict[str, Any] = operators.OPERATIONS | structural.OPERATIONS | attributes.OPERATIONS
# All that translated code can name, with the tables of its world.
_HELPERS: dict[str, object] = {
    "__builtins__": {},
    **{f"_op_{name}": operation for name, operation in _OPERATIONS.items()},
    **{
        f"_{helper.__name__}": helper
        for helper in (
            *(type, int, list, isinstance, BaseException, Stuck, Cell, Coroutine, External, Plain),
            *(structural.amount, structural.charge, structural.flip, structural.uniform),
            *(structural.spread, structural.spread_keywords, structural.priced, guards.loop_over),
            *(structural.exception, structural.caught, generators.guarded_yield),
            *(generators.async_iterator, lazy.begin, structural.format_field, tasks.suspend),
        )
    },
    "_op_await": tasks.wait,
    "_callable": structural.callable_of,
    "_declared": call_declared,
    "_meter": meter,
    "_absent": ABSENT,
    "_unbound": Missing.UNBOUND,
}


class Table(dict[K, V]):
    """Fills itself. Lowering may run to fill it, and its failures are not the checked code's."""

    def __init__(self, make: Callable[[K], V]) -> None:
        self.make = make

    def __missing__(self, key: K) -> V:
        with headroom():
            try:
                value = self[key] = self.make(key)
            except Exception as error:
                raise Stuck(f"the code could not be prepared for running ({error!r})") from error
        return value


class World:
    def __init__(
        self, program: Program, count: str, suppose: Suppose | None, module: str | None
    ) -> None:
        self.program, self.count, self.suppose = program, count, suppose
        self.imports = Imports(program, module)
        self.globals = Globals(self)
        self.definitions: Table[Global, Definition] = Table(program.definition)
        # Each gives a function's closure, from its captures and defaults.
        self.makers: Table[Function, Model] = Table(self._maker)
        # By `link_key`: what a name is as a value, and what to run when it is called.
        self.values: Table[str, Any] = Table(self._value)
        self.callees: Table[str, Model] = Table(self._callee)
        self.overloads: Table[str, Overloads] = Table(Overloads)
        self.preludes: Table[str, Model | None] = Table(self._prelude)
        self.constructors: Table[type, Model] = Table(self._constructor)
        self.methods: dict[tuple[type, str], Model] = {}
        self.operator_plans: dict[tuple[object, ...], Plan | None] = {}
        self.item_classes: dict[type, type] = {}
        # Whether some `__hash__` of the project's has used the hash of a string.
        self.hashes_vary = False
        # How Python's own errors name each model that is in use, with the library's name for it.
        self.modelled: dict[str, str] = {}
        # Whether a number of several digits has been formatted, and whether to keep only its last.
        self.has_long_numerals = False
        self.cuts_numerals = False
        self.cost_hook: Callable[[object], Cost] | None = None
        # For each module with a function that has been run, whether it is seeded, once asked.
        self._modules: dict[str, bool | None] = {}

    def value(self, name: Global | Extern) -> Any:
        if isinstance(name, Global) and isinstance(self.definitions[name], Variable):
            return self.globals[link_key(name)]
        return self.values[link_key(name)]

    def model(self, name: str) -> Model | None:
        """What runs for a builtin or a builtin's method, if anything does."""
        entries = self.overloads[name].entries
        found = chance.model(name) or intrinsics.model(name, entries) or self.preludes[name]
        if found is None and entries:
            return self.overloads[name].call
        # `builtins.list.sort` is the method `list.sort`.
        if found is None and name.count(".") == 2 and name.startswith(("builtins", "collections")):
            return self.model(name.partition(".")[2])
        return found

    def is_seeded(self) -> bool:
        for module, is_seeded in self._modules.items():
            if is_seeded is None:
                with headroom():
                    self._modules[module] = self.program.is_seeded(module)
        return any(self._modules.values())

    def call_by_name(self, function: Function, values: Mapping[str, object]) -> object:
        """Calls a statement with those of `values` that it takes."""
        positional, named = [], {}
        for parameter in function.parameters:
            if parameter.kind == "**":
                named = dict(values)
            elif parameter.kind == "positional" and parameter.name in values:
                positional.append(values[parameter.name])
            elif parameter.name in values and parameter.kind != "*":
                named[parameter.name] = values[parameter.name]
            elif parameter.kind != "*" and not parameter.has_default:
                raise Stuck(f"there is no value for `{parameter.name}`")
        if function.captures:
            raise Stuck("a statement that captures variables is not modelled")
        return self.makers[function]()(*positional, **named)

    def price(self, statement: Function, values: Mapping[str, object]) -> Cost:
        """What a `@costs` statement gives."""
        with Session(self, Limits()):
            meter.exact = True
            try:
                low, high = enclose(self.call_by_name(statement, values))
            except Exception as error:
                raise Stuck(f"the declared cost raises {type(error).__name__}") from error
        if low != high:
            raise Stuck("the declared cost is irrational")
        return structural.amount(low)

    def _maker(self, function: Function) -> Model:
        translation = translate(function, self.count)
        namespace: dict[str, Any] = {
            **_HELPERS,
            **translation.constants,
            "_translation": translation,
            "_globals": self.globals,
            "_makers": self.makers,
            "_values": self.values,
            "_callees": self.callees,
        }
        for parameter in function.parameters:
            if parameter.name in namespace:
                raise Stuck(f"a parameter named `{parameter.name}` is not supported")
        if function.model is not None:
            self.modelled[f"{function.name}()"] = function.model.name or function.name
        elif not function.in_prelude:
            self._modules.setdefault(function.module, None)
        exec(translation.code, namespace)
        maker: Model = namespace["_make"]
        return maker

    def _prelude(self, name: str) -> Model | None:
        function = self.program.prelude(name)
        return None if function is None else lazy.as_in_cpython(name, self.makers[function]())

    def _value(self, key: str) -> object:
        name = linked_name(key)
        if isinstance(name, Extern):
            if key in intrinsics.VALUES:
                return intrinsics.VALUES[key]
            is_callable = self.model(key) is not None or self.program.listed_costs(key)
            return Builtin(self.callees[key]) if is_callable else External(key)
        definition = self.definitions[name]
        if isinstance(definition, Variable):
            raise Stuck(f"the variable `{name.name}` is used as a definition")
        if self.imports.replace(name, definition):
            raise Stuck(f"`{name.name}` is changed as another module is imported")
        if isinstance(definition, Class):
            return classes.build_class(self, definition)
        return self.makers[definition]()

    def _callee(self, key: str) -> Model:
        if isinstance(linked_name(key), Global):
            callee: Model = structural.callable_of(self.values[key])
            return callee
        model = self.model(key) or External(key)
        return partial(call_listed, key, model) if self.program.listed_costs(key) else model

    def _constructor(self, cls: type) -> Model:
        if issubclass(cls, Instance):
            return classes.constructor(self, cls)
        return self.callees[f"{cls.__module__}.{cls.__name__}"]
