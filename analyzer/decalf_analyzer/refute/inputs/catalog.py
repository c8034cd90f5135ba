"""The domain of each type."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import cast

from decalf.core.program import Class, Member, Program
from decalf.core.program import Variable as ClassVariable
from decalf.core.terms import Extern, Function, Global, Lit, Op, Parameter
from decalf.core.types import (
    Arrow,
    Builtin,
    Foreign,
    Instance,
    Product,
    Sum,
    Type,
    Unknown,
    Variable,
)
from decalf.core.walk import subterms, values
from decalf_analyzer.refute.inputs.callbacks import Callbacks, formulas
from decalf_analyzer.refute.inputs.code import Code, is_built_in, is_exception
from decalf_analyzer.refute.inputs.containers import Containers
from decalf_analyzer.refute.inputs.domain import Choices, Domain, Either, in_turn
from decalf_analyzer.refute.inputs.guessing import Guesses
from decalf_analyzer.refute.inputs.objects import Blueprint, Numbered, Objects, Reference
from decalf_analyzer.refute.inputs.products import Records, Tuples
from decalf_analyzer.refute.inputs.recipes import (
    MAPPINGS,
    OMITTED,
    Bounding,
    Callback,
    Coin,
    Named,
    Recipe,
    Slot,
    StandIn,
    Throw,
)
from decalf_analyzer.refute.inputs.regexes import examples, slow_shapes
from decalf_analyzer.refute.inputs.scalars import Integers, Ranges, Reals, Text

_INT = Builtin("int")
_CONCRETE = {
    "Sequence": ("list", "tuple"),
    "MutableSequence": ("list",),
    "Mapping": ("dict",),
    "MutableMapping": ("dict",),
    "Set": ("set",),
    "MutableSet": ("set",),
    "Collection": ("list", "set"),
    "Iterable": ("list", "iter"),
    "Iterator": ("iter",),
    **{kind: (kind,) for kind in ("list", "tuple", "set", "frozenset", "deque", *MAPPINGS)},
}
_FACTORIES = ("list", "set", "dict", "int", "str", "float")
_STORES = frozenset({"setattr", "initattr", "setitem"})
_CHANGERS = frozenset("append appendleft add insert extend update setdefault push".split())
# Past this many variants of one generic class, its arguments are dropped.
_MOST_VARIANTS = 8

Bindings = Mapping[str, Type]


class Catalog:
    """Makes domains for one claim, so that they can use the constants in its code."""

    def __init__(
        self,
        program: Program,
        code: Code,
        count: str,
        guesses: Callable[[], Guesses],
        is_asymptotic: bool,
    ) -> None:
        self._program = program
        self._code = code
        self._count = count
        # Whether any domain so far rests on a guess, and the builtin types among them.
        self.has_guessed = False
        self.builtins: set[str] = set()
        self._keys = code.keys[:6]
        self._is_asymptotic = is_asymptotic
        self._guesses = guesses
        self._objects: dict[Global, dict[tuple[Type, ...], Objects]] = {}

    @cached_property
    def _integers(self) -> Integers:
        # A large number that stays put in a family could cap the growth out of sight.
        constants = [] if self._is_asymptotic else self._code.integers
        return Integers([n for n in constants if abs(n) > 3][:12])

    def domain(self, declared: Type, bindings: Bindings | None = None) -> Domain:
        declared = _substituted(declared, bindings) if bindings else declared
        match declared:
            case Builtin():
                return self._builtin(declared)
            case Product(items=items):
                return Tuples([self.domain(item) for item in items])
            case Sum(options=options):
                return Either([self.domain(option) for option in options])
            case Arrow():
                return self.callbacks(declared)
            case Instance():
                return self.instances(declared)
            case Foreign(name=name):
                return Choices([StandIn(name)])
        self.has_guessed = self.has_guessed or isinstance(declared, Unknown)
        return self._integers

    def parameter(
        self, function: Function, parameter: Parameter, bindings: Bindings | None = None
    ) -> Domain:
        domain = self.domain(self.type_of(function, parameter), bindings)
        if parameter.kind == "*":
            return Containers("tuple", domain)
        if parameter.kind == "**":
            return Containers("dict", Tuples([Text(str, ()), domain]))
        return Either([Choices([OMITTED]), domain]) if parameter.has_default else domain

    def type_of(self, function: Function, parameter: Parameter) -> Type:
        """The annotation, with a guess for what it leaves open."""
        declared = parameter.type
        if isinstance(declared, Unknown):
            self.has_guessed = True
            return self._guesses().parameter(function, parameter)
        if isinstance(declared, Builtin) and declared.name in _CONCRETE and not declared.arguments:
            self.has_guessed = True
            guess = self._guesses().parameter(function, parameter)
            is_mapping = _CONCRETE[declared.name][0] in MAPPINGS
            if isinstance(guess, Builtin) and len(guess.arguments) == 1 + is_mapping:
                return Builtin(declared.name, guess.arguments)
        return declared

    def callbacks(self, arrow: Arrow, first: Bounding | None = None) -> Domain:
        is_marked = self._count not in ("steps", "comparisons")
        # A formula's own operations would count in CPython, but not in the host's function.
        gives = self.domain(arrow.result)
        edges = gives.edges[:3]
        results = [*formulas(arrow, is_marked), *edges]
        arity = None if arrow.parameters is None else len(arrow.parameters)
        free = [Callback(arity, result) for result in results]
        if first is None and free:
            odd = [Callback(arity, Throw(error)) for error in self.errors[:2]]
            odd += [Callback(arity, Coin(i)) for i in (True, False) if gives.owns(1 if i else True)]
            taken = self.domain(arrow.parameters[0]) if arrow.parameters and is_marked else None
            if isinstance(taken, Containers) and taken.kind == "list" and taken.item.edges:
                odd.append(replace(free[0], appends=taken.item.edges[0]))
            free = list(in_turn([free, odd]))
        return Callbacks(free, is_marked and first is None, first)

    @cached_property
    def errors(self) -> list[Recipe]:
        """The exceptions that the code names, and so may catch."""
        found: list[Recipe] = [Named(Extern(name)) for name in self._code.exceptions[:3]]
        for cls in self._code.classes:
            if any(isinstance(base, Extern) and is_exception(base.name) for base in cls.mro):
                found += self.instances(Instance(cls.name.module, cls.name.name)).edges[:1]
        return found[:6]

    def _builtin(self, declared: Builtin) -> Domain:
        name, arguments = declared.name, declared.arguments
        self.builtins.add(name)
        if declared.only:
            return Choices(cast("tuple[Recipe, ...]", declared.only))
        if declared.entries:
            return Records({key: self.domain(value) for key, value in declared.entries})
        match name:
            case "None":
                return Choices([None])
            case "bool":
                return Choices([False, True])
            case "int":
                return self._integers
            case "float" | "Fraction":
                return Reals(float if name == "float" else Fraction, self._code.floats[:6])
            case "complex":
                return Choices([0j, 1 + 0j, 1j])
            case "str" | "bytes":
                kind = str if name == "str" else bytes
                constants = [*examples(self._code), *self._code.strings][:16]
                return Text(kind, constants, lambda: slow_shapes(self._code))
            case "bytearray":
                return Containers(name, Choices(range(256)))
            case "range":
                return Ranges()
            case "Random":
                return Choices([StandIn("random.Random")])
            case "type":
                return Choices(self._class_values(arguments[0] if arguments else _INT))
        return self._containers(name, arguments)

    def _containers(self, name: str, arguments: tuple[Type, ...]) -> Domain:
        kinds = _CONCRETE.get(name, ())
        first, second = (*arguments, _INT, _INT)[:2]
        item = self.domain(first)
        if kinds and kinds[0] in MAPPINGS:
            made = second.name if name == "defaultdict" and isinstance(second, Builtin) else None
            factory = made if made in _FACTORIES else None
            tables = Containers(kinds[0], Tuples([item, self.domain(second)]), factory)
            if kinds[0] == "dict" and first == Builtin("str") and self._keys:
                return Either([self._records(second), tables])
            return tables
        options = [Containers(kind, item) for kind in kinds if item.hashable or "set" not in kind]
        return options[0] if len(options) == 1 else Either(options)

    def _records(self, declared: Type) -> Domain:
        """Dicts with the keys that the code looks up."""
        guess = self._guesses().entry if isinstance(declared, Unknown) else lambda key: declared
        outer, self._keys = self._keys, []
        # A guess may be a record again, and so on without end.
        parts = {key: self.domain(guess(key)) for key in outer}
        self._keys = outer
        return Records(parts)

    def _class_values(self, declared: Type) -> list[Named]:
        if isinstance(declared, Instance):
            return [Named(cls.name) for cls in self._family(Global(declared.module, declared.name))]
        if isinstance(declared, Builtin) and declared.name in _FACTORIES:
            return [Named(Extern(f"builtins.{declared.name}"))]
        return []

    # Classes

    def _family(self, name: Global) -> list[Class]:
        cls = self._program.definition(name)
        if not isinstance(cls, Class):
            return []
        if cls.protocol:
            needed = cls.members.keys() - {"__init__"} | cls.fields.keys()
            module = self._code.functions[0].module
            # A class fits by its shape, whether or not the claim's module imports it.
            owners = (self._program.classes_with(one, module).items for one in sorted(needed)[:1])
            elsewhere = [
                c for found in owners for o in found for c in (o, *self._program.subclasses(o.name))
            ]
            visible = dict.fromkeys([*self._program.visible_classes(module), *elsewhere])
            family = [c for c in visible if needed <= self.members(c).keys() | c.fields.keys()]
        else:
            family = [cls, *([] if cls.final else self._program.subclasses(name))]
        # A `datetime` is a `date`, but code that asks for the one seldom allows for the other.
        family = [c for c in family if c is cls or not is_built_in(c)]
        # No witness could spell a class that is made inside a function.
        family = [c for c in family if "<locals>" not in c.name.name]
        return [c for c in family if not (c.abstract or c.protocol or c.unsupported)]

    def instances(self, declared: Instance) -> Domain:
        name = Global(declared.module, declared.name)
        options: list[Domain] = []
        for cls in self._family(name)[:12]:
            if cls.enum_members is not None:
                options.append(Choices(Named(cls.name, member) for member in cls.enum_members))
            elif cls.model and (numbered := self._numbered(cls)):
                options.append(numbered)
            else:
                options.append(Reference(self._exactly(cls, declared.arguments)))
        base = self._program.definition(name)
        if isinstance(base, Class) and base.protocol and not base.fields:
            for kind in (int, list):
                if all(hasattr(kind, member) for member in base.members):
                    options.insert(0, self.domain(Builtin(kind.__name__)))
                    break
            if not options and self._is_service(base):
                options.append(Choices([Named(base.name, stand_in=True)]))
        return options[0] if len(options) == 1 else Either(options)

    def _numbered(self, cls: Class) -> Numbered | None:
        """A model may say `_examples = ("fromordinal", 738_000)`."""
        member = self.members(cls).get("_examples")
        variable = member and self._program.definition(member.value)
        if isinstance(variable, ClassVariable) and variable.initializer:
            match [v.value for v in values(variable.initializer.body) if isinstance(v, Lit)]:
                case [str(maker), int(first)]:
                    return Numbered(cls.name, maker, first)
        return None

    def _is_service(self, protocol: Class) -> bool:
        """Whether `@costs` says all that its methods do, so that it needs no implementation."""
        methods = [self._program.definition(one.value) for one in self.members(protocol).values()]
        priced = all(isinstance(method, Function) and method.costs for method in methods)
        return priced and not protocol.abstract

    def _exactly(self, cls: Class, arguments: tuple[Type, ...]) -> Objects:
        variants = self._objects.setdefault(cls.name, {})
        if arguments not in variants and len(variants) >= _MOST_VARIANTS:
            arguments = ()
        if arguments not in variants:
            bindings = dict(zip(cls.type_parameters, arguments, strict=False))
            variants[arguments] = Objects(cls.name, lambda: self._blueprint(cls, bindings))
        return variants[arguments]

    def members(self, cls: Class) -> dict[str, Member]:
        """The members of a class, inherited ones too."""
        found: dict[str, Member] = {}
        for base in reversed(cls.mro):
            if isinstance(base, Global) and isinstance(d := self._program.definition(base), Class):
                found.update(d.members)
        return found

    def _descriptor_fields(self, cls: Class) -> dict[str, Type]:
        """The attributes that are set through a descriptor, with the type that it takes."""
        found = {}
        for name, member in self.members(cls).items():
            variable = member.kind == "attribute" and self._program.definition(member.value)
            if isinstance(variable, ClassVariable) and isinstance(made := variable.type, Instance):
                descriptor = self._program.definition(Global(made.module, made.name))
                if not isinstance(descriptor, Class):
                    continue
                setter = self.members(descriptor).get("__set__")
                if setter and isinstance(f := self._program.definition(setter.value), Function):
                    bindings = dict(zip(descriptor.type_parameters, made.arguments, strict=False))
                    found[name] = _substituted(f.parameters[-1].type, bindings)
        return found

    def _blueprint(self, cls: Class, bindings: Bindings) -> Blueprint:
        methods = {
            name: function
            for name, member in self.members(cls).items()
            if member.kind == "method"
            and isinstance(function := self._program.definition(member.value), Function)
        }
        slots, parts = [], []
        if constructor := methods.get("__init__"):
            for parameter in constructor.parameters[1:]:
                if isinstance(parameter.type, Unknown) and constructor.in_prelude:
                    # A generated constructor leaves out the type of a field with a factory.
                    parameter = replace(parameter, type=cls.fields.get(parameter.name, Unknown()))
                slots.append(Slot(parameter.name, parameter.kind))
                parts.append(self.parameter(constructor, parameter, bindings))
        changers = {
            name: tuple(self.parameter(f, p, bindings) for p in required)
            for name, f in methods.items()
            if not cls.frozen and not name.startswith("_") and f.kind == "plain" and _changes(f)
            for required in [[p for p in f.parameters[1:] if not p.has_default]]
            if all(p.kind in ("positional", "either") for p in required)
        }
        taken = {slot.name for slot in slots}
        fields = cls.fields | self._descriptor_fields(cls)
        for name, declared in {} if cls.frozen or cls.tuple_fields else fields.items():
            if name not in taken and name not in cls.final_fields and not name.startswith("_"):
                is_open = isinstance(declared, Unknown) or declared == Builtin("None")
                domain = self.domain(self._guesses().field(name) if is_open else declared, bindings)
                slots.append(Slot(name, "field"))
                parts.append(Either([Choices([OMITTED]), domain]))
        return Blueprint(tuple(slots), tuple(parts), dict(list(changers.items())[:6]))


def _changes(method: Function) -> bool:
    """Whether a method looks as if it adds to its object."""
    return method.returns == Builtin("None") or any(
        isinstance(term, Op) and (term.name in _STORES or term.detail in _CHANGERS)
        for term in subterms(method.body)
    )


def _substituted(declared: Type, bindings: Bindings) -> Type:
    def each(types: tuple[Type, ...]) -> tuple[Type, ...]:
        return tuple(_substituted(inner, bindings) for inner in types)

    match declared:
        case Variable(name=name):
            return bindings.get(name, declared)
        case Builtin(arguments=arguments):
            return replace(declared, arguments=each(arguments))
        case Instance(module=module, name=name, arguments=arguments):
            return Instance(module, name, each(arguments))
        case Product(items=items):
            return Product(each(items))
        case Sum(options=options):
            return Sum(each(options))
        case Arrow(parameters=takes, result=gives):
            return Arrow(takes and each(takes), _substituted(gives, bindings))
    return declared
