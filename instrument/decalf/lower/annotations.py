"""Annotations as core types, under any spelling. What cannot be read is `Unknown`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from astroid import nodes

from decalf.core import types
from decalf.core.terms import Extern, Global, Parameter
from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Type, Unknown
from decalf.lower.facts import Cyclic
from decalf.lower.library import MEMBER_DECORATORS, MemberKind
from decalf.lower.names import Meaning, Names, Slot
from decalf.lower.parse import Node
from decalf.lower.project import Package
from decalf.lower.source import source_of
from decalf.lower.syntax import assigned_value, decorators_of, is_accessor, signature

NONE_TYPE = Builtin("None")

_CONCRETE = "bool int float complex str bytes bytearray list tuple set frozenset dict range type"
_ABSTRACT = {
    **{name: name for name in "Sequence MutableSequence Mapping MutableMapping MutableSet".split()},
    **{name: name for name in "Collection Iterable Iterator Awaitable".split()},
    **dict.fromkeys(("Generator", "AsyncGenerator", "AsyncIterator"), "Iterator"),
    **dict.fromkeys(("AsyncIterable", "Reversible"), "Iterable"),
    **dict.fromkeys(("KeysView", "ValuesView", "Sized"), "Collection"),
    "Coroutine": "Awaitable",
}
CLASSES = {
    **{f"builtins.{name}": name for name in _CONCRETE.split()},
    **{f"collections.{name}": name for name in ("deque", "defaultdict", "OrderedDict", "Counter")},
    "fractions.Fraction": "Fraction",
    "random.Random": "Random",
}
_BUILTINS = {
    **CLASSES,
    **{f"typing.{name}": name.lower() for name in "List Tuple Set FrozenSet Dict Type".split()},
    **{f"typing.{name}": name.lower() for name in ("Deque", "DefaultDict")},
    **{f"typing.{name}": name for name in ("OrderedDict", "Counter")},
    **{f"{m}.{a}": b for m in ("typing", "collections.abc") for a, b in _ABSTRACT.items()},
    **dict.fromkeys(("typing.AbstractSet", "collections.abc.Set"), "Set"),
    **dict.fromkeys(("typing.Text", "typing.LiteralString"), "str"),
    **dict.fromkeys(("typing.TypeGuard", "typing.TypeIs"), "bool"),
    "types.NoneType": "None",
}
_FUNCTIONS = ("functools.partial", "types.FunctionType", "types.MethodType")
# What these do is up to the code or the data that they were made from.
_HOLDERS = frozenset(
    """builtins.object contextlib.AbstractContextManager contextlib.AbstractAsyncContextManager
    types.SimpleNamespace types.ModuleType types.MappingProxyType collections.ChainMap""".split()
)
_TRANSPARENT = frozenset(
    {f"typing.{name}" for name in "Annotated ClassVar Final Required NotRequired ReadOnly".split()}
    | {"dataclasses.InitVar"}
)
# An alias may mention another several times, so their expansion has to be cut off.
_MAX_EXPANSIONS = 200


@dataclass
class _Reading:
    """The state of reading one annotation."""

    aliases: list[Node] = field(default_factory=list)
    expansions: int = 0


def union(options: Iterable[Type]) -> Type:
    flat = (one for t in options for one in (t.options if isinstance(t, Sum) else (t,)))
    merged: dict[Type, Type] = {}
    for one in flat:
        kept = merged.setdefault(one, one)
        if isinstance(one, Builtin) and isinstance(kept, Builtin) and kept.only:
            merged[one] = replace(kept, only=one.only and (*dict.fromkeys(kept.only + one.only),))
    distinct = tuple(merged.values())
    unknown = next((one for one in distinct if isinstance(one, Unknown)), None)
    if unknown or not distinct:
        return unknown or Unknown()
    return distinct[0] if len(distinct) == 1 else Sum(distinct)


def of_constant(value: object) -> Type:
    if value is Ellipsis:
        return Unknown()
    return NONE_TYPE if value is None else Builtin(type(value).__name__)


class Types:
    def __init__(self, names: Names) -> None:
        self.names = names

    def of(self, node: Node | None) -> Type:
        return Unknown() if node is None else self._read(node, _Reading())

    def parameters(self, node: Node) -> list[Parameter]:
        found: list[Parameter] = []
        for formal in signature(node):
            declared = self.of(formal.annotation)
            if isinstance(formal.default, nodes.Const) and formal.default.value is None:
                declared = union([declared, NONE_TYPE])
            if not found and formal.annotation is None and formal.kind in ("positional", "either"):
                declared = self._receiver(node)
            has_default = formal.default is not None
            found.append(
                Parameter(formal.name, f"{formal.name}#0", formal.kind, declared, has_default)
            )
        return found

    def result(self, node: Node) -> Type:
        return self.of(getattr(node, "returns", None))

    def member_kind(self, node: Node) -> MemberKind:
        """How a `def` in a class body is bound: the kind of its `Member`."""
        for decorator in decorators_of(node):
            if is_accessor(decorator):
                return "property"
            if kind := MEMBER_DECORATORS.get(self.names.decorator(decorator) or ""):
                return kind
        takes_class = node.name in ("__new__", "__init_subclass__", "__class_getitem__")
        return "class" if takes_class else "method"

    def _receiver(self, node: Node) -> Type:
        owner = node.parent.frame()
        if not isinstance(node, nodes.FunctionDef) or not isinstance(owner, nodes.ClassDef):
            return Unknown()
        kind, instance = self.member_kind(node), self._own_instance(owner)
        if kind == "static":
            return Unknown()
        return Builtin("type", (instance,)) if kind == "class" else instance

    def _own_instance(self, owner: Node) -> Type:
        key = source_of(owner).site(owner)
        return Instance(key.module, key.name, tuple(map(types.Variable, self.variables(owner))))

    def variables(self, owner: Node) -> tuple[str, ...]:
        """The type parameters of a class."""
        if written := source_of(owner).tree.generics.get(owner.lineno):
            return tuple(written)
        bases = [base for base in owner.bases if isinstance(base, nodes.Subscript)]
        listing = [b for b in bases if self.head(b) in ("typing.Generic", "typing.Protocol")]
        return self._variables_in([base.slice for base in listing or bases])

    def _variables_in(self, parts: list[Node]) -> tuple[str, ...]:
        mentioned = (name for part in parts for name in part.nodes_of_class(nodes.Name))
        found = (self.meaning(name) for name in mentioned)
        values = (self._alias(one) for one in found if isinstance(one, Slot))
        made = (value for value in values if self.names.called(value) == "typing.TypeVar")
        return tuple(dict.fromkeys(self._variable_name(call) for call in made))

    def _variable_name(self, call: Node) -> str:
        return (call.args and self.names.text(call.args[0])) or "T"

    # Names

    def meaning(self, node: Node) -> Meaning | None:
        """As `Names.of`, but as a type checker sees it: later and conditional bindings count."""
        found: Meaning | None = None
        if isinstance(node, nodes.Name):
            found = self.names.of_name(node, deferred=True)
        elif isinstance(node, nodes.Attribute):
            base = self.meaning(node.expr)
            if isinstance(base, Extern | Package):
                found = self.names.attribute(base, node.attrname, node)
            elif isinstance(base, Global) and (owner := self.names.node(base)):
                found = self.names.in_scope(owner, node.attrname)
        seen = set()
        while isinstance(found, Slot) and found not in seen:
            seen.add(found)
            binding = self._binding(found)
            if isinstance(binding, nodes.ClassDef):
                found = source_of(binding).site(binding)
            elif isinstance(binding, nodes.Import | nodes.ImportFrom):
                found = self.names.imported(binding, self.names.locate(found.name)[1])
        return found

    def _binding(self, slot: Slot) -> Node | None:
        found = self.names.bindings(*self.names.locate(slot.name))
        checked = [node for node in found if self._is_for_checkers(node.statement())]
        return (checked or found)[0] if len(checked or found) == 1 else None

    def _is_for_checkers(self, statement: Node) -> bool:
        guard = statement.parent
        is_guarded = isinstance(guard, nodes.If) and statement in guard.body
        return is_guarded and self.names.dotted(guard.test) == "typing.TYPE_CHECKING"

    def _alias(self, slot: Slot) -> Node | None:
        binding = self._binding(slot)
        return binding and assigned_value(binding)

    def head(self, node: Node | None) -> str | None:
        """The library name at the head of an annotation or a base, before any `[...]`."""
        if isinstance(node, nodes.Const) and isinstance(node.value, str):
            node = source_of(node).tree.expression(node.value, node)
        meaning = self.meaning(node.value if isinstance(node, nodes.Subscript) else node)
        return self.names.library_name(meaning)

    def is_class(self, node: Node) -> bool:
        """Whether subscripting `node` only gives type arguments."""
        meaning = self.names.of(node)
        if isinstance(meaning, Global) and isinstance(
            owner := self.names.node(meaning), nodes.ClassDef
        ):
            return bool(self.variables(owner)) and "__class_getitem__" not in owner.locals
        return isinstance(meaning, Extern) and meaning.name in CLASSES

    def is_typed_dict(self, key: Global) -> bool:
        def decide() -> bool:
            node = self.names.node(key)
            for base in node.bases if isinstance(node, nodes.ClassDef) else ():
                meaning = self.meaning(base.value if isinstance(base, nodes.Subscript) else base)
                if self.head(base) == "typing.TypedDict":
                    return True
                if isinstance(meaning, Global) and self.is_typed_dict(meaning):
                    return True
            return False

        try:
            return self.names.project.remember(("typed dict", key), decide)
        except Cyclic:
            return False

    # Annotations

    def _read(self, node: Node, reading: _Reading) -> Type:
        if isinstance(node, nodes.Const):
            if isinstance(node.value, str):
                return self._read_text(node.value, node, reading)
            return NONE_TYPE if node.value is None else Unknown()
        if isinstance(node, nodes.BinOp) and node.op == "|":
            return union([self._read(node.left, reading), self._read(node.right, reading)])
        if isinstance(node, nodes.Subscript):
            inside = node.slice.elts if isinstance(node.slice, nodes.Tuple) else [node.slice]
            return self._named(node.value, inside, reading)
        return self._named(node, None, reading)

    def _read_text(self, text: str, at: Node, reading: _Reading) -> Type:
        parsed = source_of(at).tree.expression(text, at)
        return Unknown() if parsed is None else self._read(parsed, reading)

    def _named(self, node: Node, inside: list[Node] | None, reading: _Reading) -> Type:
        if isinstance(node, nodes.Name) and (variable := self._type_parameter(node, reading)):
            return variable
        meaning = self.meaning(node)
        name = self.names.library_name(meaning)
        if name and (
            name in _BUILTINS or name.startswith("typing.") or isinstance(meaning, Extern)
        ):
            return self._library(name, node, inside, reading)
        arguments = tuple(self._read(part, reading) for part in inside or ())
        if isinstance(meaning, Global):
            if self.is_typed_dict(meaning):
                declared = self._declared_entries(meaning)
                required = frozenset(key for key in declared if self._is_required(declared[key]))
                return self._record(declared, reading, required)
            if not isinstance(self.names.node(meaning), nodes.FunctionDef):
                return Instance(meaning.module, meaning.name, arguments)
        if isinstance(meaning, Slot) and (value := self._alias(meaning)):
            return self._expand(value, arguments, reading)
        return Unknown()

    def _declared_entries(self, key: Global) -> dict[str, Node]:
        """The annotation of each key of a `TypedDict` class, inherited ones too."""
        found: dict[str, Node] = {}
        if isinstance(node := self.names.node(key), nodes.ClassDef):
            for base in node.bases:
                meaning = self.meaning(base.value if isinstance(base, nodes.Subscript) else base)
                if isinstance(meaning, Global) and self.is_typed_dict(meaning):
                    found.update(self._declared_entries(meaning))
            for line in node.body:
                if isinstance(line, nodes.AnnAssign) and isinstance(line.target, nodes.AssignName):
                    found[line.target.name] = line.annotation
        return found

    def _is_required(self, annotation: Node) -> bool:
        """False if in doubt: its class has a keyword such as `total`, or part of it is quoted."""
        parts = annotation.nodes_of_class((nodes.Name, nodes.Attribute, nodes.Const))
        return not annotation.parent.parent.keywords and not any(
            isinstance(part.value, str)
            if isinstance(part, nodes.Const)
            else (self.names.library_name(self.meaning(part)) or "").endswith(".NotRequired")
            for part in parts
        )

    def _record(
        self,
        annotations: Mapping[str, Node],
        reading: _Reading,
        required: frozenset[str] = frozenset(),
    ) -> Type:
        entries = tuple((key, self._expand(node, (), reading)) for key, node in annotations.items())
        arguments = (Builtin("str"), Unknown(declared=True))
        return Builtin("dict", arguments, entries=entries, required=required)

    def _type_parameter(self, node: Node, reading: _Reading) -> Type | None:
        generics = source_of(node).tree.generics
        for owner in node.node_ancestors() if generics else ():
            if owner.is_statement and node.name in generics.get(owner.lineno, ()):
                bound = generics[owner.lineno][node.name]
                if bound is None or owner in reading.aliases or isinstance(owner, nodes.Assign):
                    return types.Variable(node.name)
                parsed = source_of(node).tree.expression(bound, node)
                reading.aliases.append(owner)
                limits = parsed.elts if isinstance(parsed, nodes.Tuple) else [parsed]
                found = self._limited(node.name, limits, reading)
                reading.aliases.pop()
                return found
        return None

    def _limited(self, name: str, limits: list[Node], reading: _Reading) -> Type:
        """A type variable, or its bound or constraints if they say more than a protocol does."""
        found = union(self._read(limit, reading) for limit in limits)
        node = isinstance(found, Instance) and self.names.node(Global(found.module, found.name))
        is_protocol = node and any(self.head(base) == "typing.Protocol" for base in node.bases)
        is_vague = is_protocol or isinstance(found, Unknown | types.Foreign)
        return types.Variable(name) if is_vague else found

    def _expand(self, value: Node, arguments: tuple[Type, ...], reading: _Reading) -> Type:
        reading.expansions += 1
        if value in reading.aliases or reading.expansions > _MAX_EXPANSIONS:
            return Unknown(declared=True)
        reading.aliases.append(value)
        maker = self.names.called(value)
        if maker == "typing.TypeVar":
            bounds = [keyword.value for keyword in value.keywords if keyword.arg == "bound"]
            found = self._limited(self._variable_name(value), [*value.args[1:], *bounds], reading)
        elif maker == "typing.NewType" and len(value.args) == 2:
            found = self._read(value.args[1], reading)
        elif maker == "typing.TypedDict":
            pairs = (pair for part in value.args[1:] for pair in getattr(part, "items", ()))
            found = self._record({self.names.text(key) or "": item for key, item in pairs}, reading)
        else:
            written = source_of(value).tree.generics.get(value.statement().lineno)
            variables = tuple(written or self._variables_in([value]))
            given = arguments or (Unknown(declared=True),) * len(variables)
            found = _substitute(
                self._read(value, reading), dict(zip(variables, given, strict=False))
            )
        reading.aliases.pop()
        return found

    def _library(self, name: str, node: Node, inside: list[Node] | None, reading: _Reading) -> Type:
        def read(parts: Iterable[Node]) -> tuple[Type, ...]:
            return tuple(self._read(part, reading) for part in parts)

        parts = inside or []
        if name in _BUILTINS:
            return _builtin(_BUILTINS[name], name, inside, read(parts))
        if name in _TRANSPARENT:
            return union(read(parts[:1]))
        if name in ("typing.Union", "typing.Optional"):
            return (
                union([*read(parts), *[NONE_TYPE] * (name == "typing.Optional")])
                if parts
                else Unknown()
            )
        if name == "typing.Literal":
            return union(self._literal(part, reading) for part in parts)
        if name in ("typing.Callable", "collections.abc.Callable"):
            if len(parts) != 2:
                return Arrow(None, Unknown(declared=True))
            is_listed = isinstance(parts[0], nodes.List)
            return Arrow(read(parts[0].elts) if is_listed else None, self._read(parts[1], reading))
        if name == "typing.Self":
            owner = next((a for a in node.node_ancestors() if isinstance(a, nodes.ClassDef)), None)
            return self._own_instance(owner) if owner else Unknown()
        if name == "typing.AnyStr":
            return Sum((Builtin("str"), Builtin("bytes")))
        is_vague = name.startswith(("typing.", "collections.abc.", "numbers.", "_typeshed."))
        if name in _FUNCTIONS:
            return Arrow(None, Unknown(declared=True))
        if name in _HOLDERS or (is_vague and not name.endswith("IO")):
            return Unknown(declared=True)
        return types.Foreign(name, read(parts))

    def _literal(self, node: Node, reading: _Reading) -> Type:
        is_negative = isinstance(node, nodes.UnaryOp) and node.op == "-"
        node = node.operand if isinstance(node, nodes.UnaryOp) else node
        if isinstance(node, nodes.Const):
            value = -node.value if is_negative and isinstance(node.value, int) else node.value
            found = of_constant(value)
            return replace(found, only=(value,)) if isinstance(found, Builtin) else found
        return self._read(node.expr if isinstance(node, nodes.Attribute) else node, reading)


def _builtin(kind: str, name: str, inside: list[Node] | None, arguments: tuple[Type, ...]) -> Type:
    if kind == "tuple" and inside is not None:
        if any(isinstance(part, nodes.Starred) for part in inside):
            return Builtin(kind)
        is_open = len(inside) == 2 and getattr(inside[1], "value", None) is Ellipsis
        return Builtin(kind, arguments[:1]) if is_open else Product(arguments)
    if kind in ("Iterator", "Awaitable"):
        return Builtin(kind, arguments[-1:] if name.endswith("Coroutine") else arguments[:1])
    return Builtin(kind, () if kind == "bool" else arguments)


def _substitute(found: Type, given: Mapping[str, Type]) -> Type:
    def each(parts: Iterable[Type]) -> tuple[Type, ...]:
        return tuple(_substitute(part, given) for part in parts)

    match found:
        case _ if not given:
            return found
        case types.Variable():
            return given.get(found.name, found)
        case Builtin() | Instance():
            return replace(found, arguments=each(found.arguments))
        case Product():
            return Product(each(found.items))
        case Sum():
            return union(each(found.options))
        case Arrow():
            return Arrow(found.parameters and each(found.parameters), *each([found.result]))
    return found
