"""The questions that the interpreter puts about values from outside the call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from decalf.core import terms, walk
from decalf.core.program import Class, Program, Store
from decalf.core.terms import Extern, Function, Global
from decalf.core.types import Builtin, Instance, Sum, Type, Unknown, options_of, or_kinds_of_dict
from decalf.core.types import Variable as TypeVariable
from decalf_analyzer.absint.world.hierarchy import Hierarchy
from decalf_analyzer.absint.world.reach import Reach, is_built_in
from decalf_analyzer.absint.world.receivers import COMPARING

_KINDS_OF_DICT = ("defaultdict", "Counter")
_ANY_NAME = "*"


class Culprit(NamedTuple):
    """A class or a module that a value may be, and its member that has a cost."""

    owner: str
    member: str


class Field(NamedTuple):
    # None if instances have no such attribute of their own.
    type: Type | None
    # The stores that may be to it, of which too little is evident to allow for them.
    doubtful: Sequence[Store] = ()


class World:
    """The project as seen from a module, for one resource. Each answer is worked out once."""

    def __init__(self, program: Program, module: str, resource: str) -> None:
        self._program, self._module, self._resource = program, module, resource
        self.hierarchy = Hierarchy(program, module)
        self.reach = cache(self._reach)
        self.field = cache(self._field)
        self.culprit = cache(self._culprit)
        self.impostor = cache(self._impostor)
        self.may_run_later = cache(self._may_run_later)
        self.has_costly_factory = cache(self._has_costly_factory)
        self._cleans_up = cache(self._has_generator_that_cleans_up)

    def _reach(self, *roots: Function | Global) -> Reach:
        return Reach(self.hierarchy, self._resource, roots)

    # Code

    def has_cost(self, code: Function | Global, owner: Class | None = None) -> bool:
        """Whether it may charge. Under `steps`, whether it may cost more than a constant."""
        found = self.reach(code)
        if is_built_in(self._resource):
            return self._resource == "steps" and found.grows
        return found.charges or bool(
            owner and found.calls_values and self.reach(owner.name).charges
        )

    def costly_member(
        self, classes: Iterable[Class], wanted: Callable[[str], bool]
    ) -> Culprit | None:
        for definition in classes:
            for owner in self.hierarchy.ancestors(definition):
                for name, member in owner.members.items():
                    parts = filter(None, (member.value, member.setter)) if wanted(name) else ()
                    if any(self.has_cost(part, definition) for part in parts):
                        return Culprit(definition.name.name, name)
        return None

    def active_member(self, classes: Iterable[Class], names: Iterable[str]) -> Culprit | None:
        """As `costly_member`, but one that changes something counts too."""
        for definition, name in product(classes, names):
            if member := self.hierarchy.member(definition, name):
                if self.has_cost(member.value, definition) or self.reach(member.value).may_change:
                    return Culprit(definition.name.name, name)
        return None

    def _culprit(self, name: str, among: tuple[Class, ...] | None = None) -> Culprit | None:
        """Whatever has a costly member of this name: any object at all, or one `among` these."""
        if is_built_in(self._resource) and name in COMPARING:
            # The cost model prices comparing or hashing an item at one step.
            return None
        if among is not None:
            return self.costly_member(among, name.__eq__)
        if found := self.costly_member(self.hierarchy.classes_with(name), name.__eq__):
            return found
        if not name.startswith("__"):
            for function in self._functions_named(name):
                if self.has_cost(function):
                    return Culprit(function.module, name)
        stored = (store.code for store in self.stores(name) if store.code)
        return Culprit("object", name) if any(map(self.has_cost, stored)) else None

    def _functions_named(self, name: str) -> tuple[Global, ...]:
        return self.hierarchy.take(name, self._program.functions_named(name, self._module))

    def _impostor(self, base: Class) -> Culprit | None:
        """What may stand in for a class without being seen to derive from it, and has a cost."""
        names = self.hierarchy.member_names(base) - {"__init__"}
        others = [one for one in self.hierarchy.unrooted() if one is not base]
        if found := self.costly_member(others, names.__contains__):
            return found
        proxies = self.hierarchy.classes_with("__getattr__") if base.protocol else ()
        if found := self.costly_member(proxies, "__getattr__".__eq__):
            return found
        wanted = sorted(self.hierarchy.required(base)) if base.protocol else []
        methods = [name for name in wanted if name not in base.fields]
        having = [self._functions_named(name) for name in methods]
        for function in (one for some in having for one in some):
            meets = all(any(one.module == function.module for one in some) for some in having)
            if meets and self.has_cost(function):
                return Culprit(function.module, function.name)
        return None

    def prices_of_method(self, name: str) -> dict[str, Fraction]:
        """Those in the configuration, for a method of this name on any class."""
        prices = self._program.listed(self._resource).items()
        return {one: amount for one, amount in prices if one.endswith(f".{name}")}

    def mentions(self, word: str) -> bool:
        return self._program.mentions(word, self._module)

    # Stores

    def stores(self, name: str) -> tuple[Store, ...]:
        word = "setattr" if name == _ANY_NAME else name
        return self.hierarchy.take(word, self._program.stores(name, self._module))

    def _is_to(self, store: Store, definition: Class, *, on_class: bool = False) -> bool | None:
        """Whether a store may be to an instance of the class. None if its owner is not evident."""
        if store.module is not None:
            return False
        for owner in options_of(store.owner):
            is_class = isinstance(owner, Builtin) and owner.name == "type" and bool(owner.arguments)
            named = owner.arguments[0] if isinstance(owner, Builtin) and is_class else owner
            if isinstance(named, Instance):
                if is_class == on_class:
                    if definition in self.hierarchy.fitting(Global(named.module, named.name)):
                        return True
            elif isinstance(named, Unknown | TypeVariable) and is_class == on_class:
                return None
        return False

    def _field(self, definition: Class, name: str) -> Field:
        """The type of an instance's attribute, with all that any file stores there."""
        declared = definition.fields.get(name)
        member = self.hierarchy.member(definition, name)
        if definition.frozen or definition.tuple_fields or (member and member.kind != "attribute"):
            return Field(declared)
        if name in definition.annotated:
            assert declared is not None
            return Field(self._with_kinds_of_dict(declared, name, definition.name.name))
        if isinstance(declared, Unknown) or definition.enum_members is not None:
            return Field(declared)
        # Lowering has allowed for the plain stores in the file that declares it.
        owners = self.hierarchy.ancestors(definition)
        home = [one.span.path for one in owners if name in one.fields or name in one.members][-1:]
        stores = [one for one in self.stores(name) if one.by_name or one.span.path not in home]
        stores += self.stores(_ANY_NAME)
        types, doubtful = [*options_of(declared)] if declared else [], []
        for store in stores:
            is_to_it = self._is_to(store, definition)
            is_vague = store.by_name or (store.value == Unknown() and declared is not None)
            if is_to_it is None and is_vague:
                doubtful.append(store)
            elif is_to_it is not False:
                types += options_of(store.value)
        types = list(dict.fromkeys(types))
        if any(isinstance(one, Unknown) for one in types):
            return Field(Unknown())
        return Field(Sum(tuple(types)) if types[1:] else types[0] if types else None, doubtful)

    def settled_fields(self, definition: Class) -> list[str]:
        """The fields that nothing is seen to assign to, once an instance has been set up."""
        stores = {name: self.stores(name) for name in sorted(definition.set_once)}
        by_name = (self._is_to(store, definition) for store in self.stores(_ANY_NAME))
        return (
            []
            if any(by_name)
            else [
                name
                for name, some in stores.items()
                if all(self._is_to(store, definition) is False for store in some)
            ]
        )

    def stores_by_name(self, definition: Class, *, on_instance: bool) -> list[Store]:
        """The stores under a computed name that may be to a class, or to an instance of it."""

        def may_apply(store: Store) -> bool:
            to_instance = self._is_to(store, definition)
            return to_instance is None or (on_instance and to_instance)

        return list(filter(may_apply, self.stores(_ANY_NAME)))

    def replacements(self, definition: Class, name: str, *, on_instance: bool) -> list[Store]:
        """The stores in other files that may replace a method."""
        homes = {one.span.path for one in self.hierarchy.ancestors(definition)}
        wholesale = [
            store
            for store in self.stores(_ANY_NAME)
            if self._is_to(store, definition, on_class=True)
            or (on_instance and store.code and self._is_to(store, definition))
        ]
        return wholesale + [
            store
            for store in self.stores(name)
            if store.by_name or store.span.path not in homes
            if self._is_to(store, definition, on_class=True)
            or (on_instance and self._may_hide_method(store, definition))
        ]

    def _may_hide_method(self, store: Store, definition: Class) -> bool:
        is_to_it = self._is_to(store, definition)
        return is_to_it or (is_to_it is None and store.code is not None)

    def _with_kinds_of_dict(self, declared: Type, field: str, maker: str) -> Type:
        if not (_has_dict(declared) and self.makes_kinds_of_dict()):
            return declared
        stored = [store.value for store in self.stores(field)]
        return or_kinds_of_dict(declared, [*stored, *self._passed_to(maker)])

    def parameter(self, function: Function, declared: Type) -> Type:
        """The type of a parameter, with the kinds of `dict` that any file passes."""
        if not (_has_dict(declared) and self.makes_kinds_of_dict()):
            return declared
        return or_kinds_of_dict(declared, self._passed_to(function.name))

    def _passed_to(self, qualified: str) -> tuple[Type, ...]:
        name = qualified.rpartition(".")[2]
        return self.hierarchy.take(name, self._program.passed_to(name, self._module))

    def makes_kinds_of_dict(self) -> bool:
        """Whether some file may make a `dict` that has a value for every key."""
        words = (*_KINDS_OF_DICT, "__missing__")
        return any(map(self.mentions, words))

    # What is made in one place and run in another

    def _makers(self, name: str) -> Reach:
        return self.reach(*self.hierarchy.take(name, self._program.users(name, self._module)))

    def _may_run_later(self, name: str) -> bool:
        """Whether the code that handles a variable or a field makes a costly lazy iterator."""
        return any(map(self.has_cost, self._makers(name).deferred))

    def may_hold_a_generator_that_cleans_up(self, definition: Class, field: str) -> bool:
        types = options_of(definition.fields.get(field, Unknown()))
        if any(isinstance(one, Builtin) and one.name.startswith("Itera") for one in types):
            return True
        return any(isinstance(one, Unknown) for one in types) and self._cleans_up(definition)

    def _has_generator_that_cleans_up(self, definition: Class) -> bool:
        """Among its methods and the functions that they name."""
        members = (m for one in self.hierarchy.ancestors(definition) for m in one.members.values())
        found = [self._program.definition(member.value) for member in members]
        methods = [one for one in found if isinstance(one, Function)]
        values = (value for method in methods for value in walk.values(method.body))
        found += [self._program.definition(one) for one in values if isinstance(one, Global)]
        return any(
            isinstance(term, terms.Try | terms.Finally)
            for one in found
            if isinstance(one, Function) and one.kind == "generator"
            for term in walk.subterms(one.body)
        )

    def _has_costly_factory(self, name: str, owner: Global | None) -> bool:
        """Whether that code, or the class that owns the field, makes a costly `defaultdict`."""
        makers = [self._makers(name), *([self.reach(owner)] if owner else [])]
        factories = [
            term.arguments[0].value
            for function in dict.fromkeys(one for some in makers for one in some.functions)
            for term in walk.subterms(function.body)
            if isinstance(term, terms.Call) and term.callee == Extern("collections.defaultdict")
            if term.arguments
        ]
        for factory in factories:
            if isinstance(factory, terms.Var) and any(one.charges for one in makers):
                return True
            code = factory.function if isinstance(factory, terms.Thunk) else factory
            if isinstance(code, Function | Global) and self.has_cost(code):
                return True
        return False


def _has_dict(type: Type) -> bool:
    return any(isinstance(one, Builtin) and one.name == "dict" for one in options_of(type))
