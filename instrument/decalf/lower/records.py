"""What the standard library generates: dataclasses, named tuples, enums and `total_ordering`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Member
from decalf.core.terms import Extern, Lit, Parameter, Value, Var
from decalf.core.types import Unknown
from decalf.lower import calls
from decalf.lower.builder import FALSE, Builder
from decalf.lower.generated import (
    GENERATED,
    SELF,
    Field,
    add_constant,
    add_init,
    add_method,
    add_variable,
)
from decalf.lower.parse import Node
from decalf.lower.syntax import assigned_value, decorators_of, qualified_name

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions

_FIELD = "dataclasses.field"
_OTHER = Var("other#0")
_OTHER_PARAMETER = (Parameter("other", _OTHER.name, "positional", Unknown()),)
_NOT_IMPLEMENTED = Extern("builtins.NotImplemented")
# From each root of `total_ordering`: the operator that it gives when negated, the one that it
# gives when equality is added or taken away, and the one that it gives with both.
_DERIVED = {
    "lt": ("ge", "le", "gt"),
    "le": ("gt", "lt", "ge"),
    "gt": ("le", "ge", "lt"),
    "ge": ("lt", "gt", "le"),
}


def complete(definitions: Definitions, layout: Layout, node: Node) -> None:
    if "typing.NamedTuple" in layout.markers:
        _named_tuple(layout, list(_declared_fields(definitions, layout, node, False).values()))
    if "enum.Enum" in layout.markers:
        _enum(definitions, layout, node)
    for decorator in reversed(decorators_of(node)):
        name = definitions.names.decorator(decorator)
        if name == "dataclasses.dataclass":
            _dataclass(definitions, layout, node, _flags(definitions, layout, decorator))
        elif name == "functools.total_ordering":
            _total_ordering(layout)
    _check_overrides(layout, node)
    # What was generated may be what the bases left abstract.
    made = {name for name, one in layout.cls.members.items() if GENERATED in one.value.name}
    layout.abstract_methods -= made
    layout.cls.abstract &= bool(layout.abstract_methods)
    init = layout.member("__init__")
    if layout.cls.tuple_fields and init and GENERATED not in init.value.name:
        layout.refuse("it is a named tuple with its own `__init__`")


def _check_overrides(layout: Layout, node: Node) -> None:
    """The generated methods store each field directly, and a named tuple is read by its fields."""
    cls = layout.cls
    if cls.tuple_fields and {*cls.tuple_fields, "__iter__", "__getitem__"} & cls.members.keys():
        layout.refuse("it is a named tuple that overrides a field, or how it is read")
    for name, one in layout.record_fields.items():
        member = layout.member(name)
        redefined = name in cls.members and not one.init and name not in _annotated_in(node)
        if member and (member.kind == "property" or redefined):
            layout.refuse(f"its field `{name}` is also a property or a class attribute")


def _annotated_in(node: Node) -> list[str]:
    targets = (one.target for one in node.body if isinstance(one, nodes.AnnAssign))
    return [target.name for target in targets if isinstance(target, nodes.AssignName)]


# Dataclasses


def _flags(definitions: Definitions, layout: Layout, call: Node) -> dict[str, bool]:
    """The keywords of `dataclass(...)` or `field(...)` that are True or False."""
    found = {}
    for keyword in getattr(definitions.names.constant(call), "keywords", ()):
        value = definitions.names.constant(keyword.value)
        if keyword.arg not in ("default", "default_factory", "metadata", "doc"):
            if keyword.arg is None or not isinstance(value, nodes.Const):
                layout.refuse("the options of its dataclass are not constants")
            elif value.value is not None:
                found[keyword.arg] = bool(value.value)
    return found


def _declared_fields(
    definitions: Definitions, layout: Layout, node: Node, keyword_only: bool
) -> dict[str, Field]:
    found = {}
    nested = node.nodes_of_class(nodes.AnnAssign, skip_klass=(nodes.FunctionDef, nodes.ClassDef))
    if any(statement.parent is not node for statement in nested):
        layout.refuse("one of its fields is declared conditionally")
    for statement in node.body:
        if not isinstance(statement, nodes.AnnAssign) or not isinstance(
            statement.target, nodes.AssignName
        ):
            continue
        name, value, head = (
            statement.target.name,
            statement.value,
            definitions.types.head(statement.annotation),
        )
        keyword_only |= head == "dataclasses.KW_ONLY"
        if head in ("typing.ClassVar", "dataclasses.KW_ONLY"):
            continue
        kind = definitions.types.of(statement.annotation)
        written, flags = {"default": value}, {}
        if definitions.names.called(value) == _FIELD:
            written = {keyword.arg: keyword.value for keyword in value.keywords}
            flags = _flags(definitions, layout, value)
            if flags.get("hash", flags.get("compare", True)) != flags.get("compare", True):
                layout.refuse(f"its field `{name}` is hashed and not compared, or the reverse")
        elif value and definitions.names.called(definitions.names.constant(value)) == _FIELD:
            layout.refuse(f"the `field` of `{name}` is written elsewhere")
        default, factory = (
            written.get(role)
            and add_variable(definitions, layout, f"<{role}>{name}", written[role], declared)
            for role, declared in (("default", kind), ("default_factory", Unknown()))
        )
        if value is not None and written.get("default") is not value:
            del layout.cls.members[name]
            if default and layout.member(name):
                layout.cls.members[name] = Member("attribute", default)
        elif value is None and (inherited := layout.member(name)):
            default = inherited.value if inherited.kind == "attribute" else None
        found[name] = Field(
            name,
            kind,
            default,
            factory,
            init=flags.get("init", True),
            compare=flags.get("compare", True),
            shown=flags.get("repr", True),
            keyword_only=flags.get("kw_only", keyword_only),
            only_for_init=head == "dataclasses.InitVar",
        )
    return found


def _dataclass(
    definitions: Definitions, layout: Layout, node: Node, flags: dict[str, bool]
) -> None:
    cls, span = layout.cls, layout.cls.span
    layout.record_fields = {}
    for parent in reversed(layout.bases):
        layout.record_fields.update(parent.record_fields)
    layout.record_fields.update(
        _declared_fields(definitions, layout, node, flags.get("kw_only", False))
    )
    fields = list(layout.record_fields.values())
    stored = [one for one in fields if not one.only_for_init]
    cls.frozen = flags.get("frozen", False)
    if flags.get("match_args", True) and "__match_args__" not in node.locals:
        layout.match_arguments = tuple(
            one.name for one in fields if one.init and not one.keyword_only
        )
    if flags.get("init", True) and "__init__" not in cls.members:
        add_init(layout, fields, bool(layout.member("__post_init__")))

    def compared(b: Builder, instance: Value) -> Value:
        parts = (b.op("getattr", span, instance, detail=one.name) for one in stored if one.compare)
        return b.op("tuple", span, *parts)

    def comparison(operator: str) -> Callable[[Builder], Value]:
        def is_alike(b: Builder) -> Value:
            # The first test is implied by the second, and is far easier to decide.
            return b.branch(
                b.check("isinstance", span, _OTHER, cls.name),
                lambda: [
                    b.check("is", span, b.call("type", span, _OTHER), b.call("type", span, SELF))
                ],
                lambda: [FALSE],
                span,
            )[0]

        return lambda b: b.branch(
            is_alike(b),
            lambda: [b.op(operator, span, compared(b, SELF), compared(b, _OTHER))],
            lambda: [_NOT_IMPLEMENTED],
            span,
        )[0]

    def shown(b: Builder) -> Value:
        parts: list[Value] = [Lit(f"{qualified_name(node)}(")]
        for at, one in enumerate(one for one in stored if one.shown):
            value = b.op("getattr", span, SELF, detail=one.name)
            parts += [
                Lit(f"{', ' * bool(at)}{one.name}="),
                b.op("format", span, value, Lit(""), detail="r"),
            ]
        return b.op("concat", span, *parts, Lit(")"))

    has_eq = flags.get("eq", True)
    for operator in ["eq"] * has_eq + list(_DERIVED) * flags.get("order", False):
        if f"__{operator}__" not in cls.members:
            add_method(layout, f"__{operator}__", _OTHER_PARAMETER, comparison(operator))
    if ((has_eq and cls.frozen) or flags.get("unsafe_hash")) and "__hash__" not in cls.members:
        add_method(layout, "__hash__", (), lambda b: b.call("hash", span, compared(b, SELF)))
    if flags.get("repr", True) and "__repr__" not in cls.members:
        add_method(layout, "__repr__", (), shown)


def _total_ordering(layout: Layout) -> None:
    span = layout.cls.span
    present = [operator for operator in _DERIVED if layout.member(f"__{operator}__")]
    if not present:
        return layout.refuse("`total_ordering` has no comparison to start from")
    root = present[0]

    def derived(way: int) -> Callable[[Builder], Value]:
        def decided(b: Builder, outcome: Value) -> Sequence[Value]:
            holds = b.truth(outcome, span)
            if way != 1:
                holds = b.check("not", span, holds)
            if way == 0:
                return [holds]
            if _DERIVED[root][way].endswith("e"):
                return b.branch(
                    holds, lambda: [holds], lambda: [b.op("eq", span, SELF, _OTHER)], span
                )
            return b.branch(holds, lambda: [b.op("ne", span, SELF, _OTHER)], lambda: [FALSE], span)

        def lower(b: Builder) -> Value:
            outcome = b.call_method(SELF, f"__{root}__", span, _OTHER)
            declined = b.check("is", span, outcome, _NOT_IMPLEMENTED)
            return b.branch(declined, lambda: [outcome], lambda: decided(b, outcome), span)[0]

        return lower

    for way, operator in enumerate(_DERIVED[root]):
        if operator not in present:
            add_method(layout, f"__{operator}__", _OTHER_PARAMETER, derived(way))


# Named tuples and enums


def _named_tuple(layout: Layout, fields: list[Field]) -> None:
    cls = layout.cls
    cls.frozen = True
    cls.tuple_fields = layout.match_arguments = tuple(one.name for one in fields)
    for one in fields:
        cls.fields[one.name] = one.type
        cls.members.pop(one.name, None)
        layout.annotated.add(one.name)
    add_init(layout, fields, runs_post_init=False)


def from_tuple_factory(definitions: Definitions, layout: Layout, call: Node) -> None:
    """`namedtuple("P", "x y")` and `NamedTuple("P", [("x", int)])`."""
    names = definitions.names
    given = calls.by_name(call, ("typename", "field_names", "defaults")) or {}
    listed = given.get("field_names") and names.constant(given["field_names"])
    pairs: list[tuple[str | None, Node | None]] = [(None, None)]
    if listed and (text := names.text(listed)) is not None:
        pairs = [(name, None) for name in text.replace(",", " ").split()]
    elif isinstance(listed, nodes.List | nodes.Tuple):
        items = (getattr(item, "elts", None) or [item, None] for item in listed.elts)
        pairs = [(names.text(item[0]), item[-1]) for item in items]
    defaults = getattr(given["defaults"], "elts", None) if "defaults" in given else []
    if defaults is None or len(defaults) > len(pairs) or not all(name for name, _ in pairs):
        return layout.refuse("the fields of the named tuple are not written out")
    fields = []
    for (name, annotation), node in zip(
        pairs, [None] * (len(pairs) - len(defaults)) + defaults, strict=True
    ):
        kind = definitions.types.of(annotation)
        default = node and add_variable(definitions, layout, f"<default>{name}", node, kind)
        fields.append(Field(name or "", kind, default))
    _named_tuple(layout, fields)


def _enum(definitions: Definitions, layout: Layout, node: Node) -> None:
    cls, names = layout.cls, definitions.names
    values: dict[str, object] = {}
    for name, member in list(cls.members.items()):
        found = names.bindings(node, name)
        if member.kind != "attribute" or not found or name.startswith("_") and name.endswith("_"):
            continue
        written = assigned_value(found[0])
        if names.called(written) == "enum.auto":
            numbers = [value for value in values.values() if isinstance(value, int)]
            is_text = "enum.StrEnum" in layout.markers
            if not is_text and len(numbers) < len(values):
                layout.refuse("`auto()` follows a value that is not an integer")
            values[name] = name.lower() if is_text else max(numbers, default=0) + 1
            cls.members[name] = Member("attribute", add_constant(layout, name, values[name]))
        else:
            values[name] = _literal(written)
    if Extern("builtins.str") in cls.mro and not all(isinstance(v, str) for v in values.values()):
        layout.refuse("its values are converted to `str`")
    if {"name", "value"} & values.keys():
        layout.refuse("one of its members is called `name` or `value`")
    cls.enum_members = tuple(values)
    cls.final |= bool(values)
    if None in values.values() or len(set(values.values())) < len(values):
        layout.refuse("its members are not distinct literals")
    if any(map(layout.member, ("__init__", "_missing_", "_generate_next_value_", "_ignore_"))):
        layout.refuse("it changes how its members are made")


def _literal(node: Node | None) -> object:
    """A hashable stand-in for a literal, or None for any other expression."""
    if isinstance(node, nodes.Tuple):
        items = tuple(map(_literal, node.elts))
        return None if None in items else items
    if isinstance(node, nodes.UnaryOp) and node.op == "-":
        operand = _literal(node.operand)
        return -operand if isinstance(operand, int | float) else None
    return node.value if isinstance(node, nodes.Const) else None
