"""What SQLAlchemy's metaclass makes of a class body: a descriptor of the model for each attribute.

A class that uses anything that the model does not know is given the library's class as a base
instead. It is then treated as any class is whose base has no model.
"""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Member, Variable
from decalf.core.terms import Argument, Call, Extern, Function, Global, Lit, Value
from decalf.core.types import Builtin, Foreign, Instance, Type, Unknown, options_of
from decalf.lower import generated
from decalf.lower.names import Slot
from decalf.lower.parse import Node
from decalf.lower.source import source_of

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions

_MODEL = "decalf.models.sqlalchemy.mapping"
_BASE = Global(_MODEL, "DeclarativeBase")
_COLUMNS = ("sqlalchemy.orm.mapped_column", "sqlalchemy.Column", "sqlalchemy.schema.Column")
_PLAIN_COLUMN = frozenset(
    "primary_key nullable index unique name type_ doc comment info autoincrement sort_order".split()
)
_DEFAULTS = frozenset("default insert_default onupdate server_default server_onupdate".split())
_PLAIN_RELATIONSHIP = frozenset(
    """back_populates backref secondary order_by cascade foreign_keys passive_deletes lazy doc
    info overlaps single_parent remote_side""".split()
)
_EAGER = ("joined", "selectin", "subquery")
# The model's attributes for the names of the relationships that are declared eager.
_EAGER_SLOTS = ("_first_eager", "_second_eager", "_third_eager")
_SETTINGS = frozenset(
    "__tablename__ __table_args__ __abstract__ metadata type_annotation_map".split()
)


class _Irregular(Exception):
    """The model does not cover the class."""


def complete(definitions: Definitions, layout: Layout, node: Node) -> None:
    cls = layout.cls
    cls.abstract |= cls.name == _BASE
    if _BASE not in cls.mro[1:]:
        return
    try:
        reader = _Reader(definitions, layout, node)
    except _Irregular:
        cls.mro = (*dict.fromkeys((*cls.mro, Extern("sqlalchemy.orm.DeclarativeBase"))),)
        # What it inherits from a regular class may work in another way here.
        cls.members["_columns"] = Member("attribute", generated.add_constant(layout, "_", None))
        return
    # No row is of a class that has no table.
    cls.abstract |= not reader.table
    for name, (kind, arguments) in reader.attributes.items():
        key = Global(cls.name.module, f"{cls.name.name}{generated.GENERATED}{name}")
        made = Call(Global(_MODEL, kind), tuple(map(Argument, arguments)), cls.span)
        initializer = Function(key.name, key.module, (), made, Unknown(), cls.span)
        layout.generated[key] = Variable(key, Instance(_MODEL, kind), initializer, False, cls.span)
        cls.members[name] = Member("attribute", key)
        cls.fields.pop(name, None)
    columns = (name for name, (kind, _) in reader.attributes.items() if kind == "Column")
    constants = {"_columns": " ".join(columns), "_table": reader.table}
    constants.update(zip_longest(_EAGER_SLOTS, reader.eager))
    for name, value in constants.items():
        cls.members[name] = Member("attribute", generated.add_constant(layout, name, value))


class _Reader:
    """Finds, for each mapped attribute, its class in the model and the arguments for that."""

    def __init__(self, definitions: Definitions, layout: Layout, node: Node) -> None:
        self._names, self._types, self._layout = definitions.names, definitions.types, layout
        if not all(isinstance(base, Global) for base in layout.cls.mro) or node.keywords:
            raise _Irregular
        own = [one for one in layout.bases if not one.cls.model]
        if any("__tablename__" in one.cls.members for one in own):
            raise _Irregular
        self.table = ""
        declared: dict[str, tuple[Node | None, Node | None]] = {}
        for body in (*(self._names.node(one.cls.name) for one in reversed(own)), node):
            declared |= self._declarations(body)
        if "__tablename__" in declared:
            self.table = self._text(declared["__tablename__"][1])
        mapped = {k: v for k, v in declared.items() if k not in _SETTINGS and self._is_mapped(*v)}
        # Whatever else a member is, it has been assigned to the class since.
        if any(m.kind == "attribute" and k not in declared for k, m in layout.cls.members.items()):
            raise _Irregular
        keys = [name for name, (_, value) in mapped.items() if _keyword(value, "primary_key")]
        self._key = keys[0] if len(keys) == 1 else None
        self.attributes = {name: self._attribute(name, *parts) for name, parts in mapped.items()}
        lazy = {name: _keyword(value, "lazy") for name, (_, value) in mapped.items()}
        self.eager = [name for name, how in lazy.items() if how and self._text(how) in _EAGER]
        if len(self.eager) > len(_EAGER_SLOTS):
            raise _Irregular

    def _declarations(self, body: Node) -> dict[str, tuple[Node | None, Node | None]]:
        """The annotation and the value of each name in a class body."""
        found: dict[str, tuple[Node | None, Node | None]] = {}
        for line in body.body if body else ():
            if isinstance(line, nodes.FunctionDef):
                wrappers = self._names.wrappers(getattr(line.decorators, "nodes", []))
                named = (self._names.decorator(one) or "" for one in wrappers)
                if line.name == "__init__" or any(one.startswith("sqlalchemy.") for one in named):
                    raise _Irregular
                found[line.name] = None, None
            elif isinstance(line, nodes.Assign | nodes.AnnAssign):
                target, *others = getattr(line, "targets", None) or [line.target]
                name = getattr(target, "name", "__")
                if others or (name.startswith("__") and name not in _SETTINGS):
                    raise _Irregular
                found[name] = getattr(line, "annotation", None), line.value
            elif not isinstance(line, nodes.Expr | nodes.Pass):
                raise _Irregular
        return found

    def _text(self, node: Node | None) -> str:
        if node is None or (text := self._names.text(node)) is None:
            raise _Irregular
        return text

    def _is_mapped(self, annotation: Node | None, value: Node | None) -> bool:
        is_annotated = (self._types.head(annotation) or "").startswith("sqlalchemy.")
        is_alias = annotation is not None and value is None
        is_made = value is not None and not isinstance(value, nodes.Const | nodes.Tuple)
        return is_annotated or is_made or (is_alias and self._held(annotation) is not None)

    def _held(self, annotation: Node | None) -> Type | None:
        """The `T` of `Mapped[T]`."""
        match self._types.of(annotation):
            case Foreign("sqlalchemy.orm.Mapped", (held,)):
                return held
        return None

    def _attribute(
        self, name: str, annotation: Node | None, value: Node | None
    ) -> tuple[str, list[Value]]:
        held, maker = self._held(annotation), self._names.called(value)
        if annotation is not None and held is None:
            raise _Irregular
        if maker == "sqlalchemy.orm.relationship" and held is not None:
            return "Relationship", [Lit(name), *self._relationship(held, value)]
        if value is not None and maker not in _COLUMNS:
            raise _Irregular
        return "Column", [Lit(name), *map(Lit, self._column(name, annotation, held, value))]

    def _column(
        self, name: str, annotation: Node | None, held: Type | None, call: Node | None
    ) -> list[str | bool]:
        refers_to, is_computed, is_hidden = "", False, self._has_hidden_options(annotation)
        for argument in getattr(call, "args", ()):
            maker = self._names.called(self._names.constant(argument)) or ""
            if isinstance(argument, nodes.Starred):
                raise _Irregular
            if maker.endswith(".ForeignKey"):
                first = next(iter(self._names.constant(argument).args), None)
                refers_to = self._text(first).rpartition(".")[0].rpartition(".")[2]
            is_computed |= maker.endswith((".Computed", ".FetchedValue", ".Identity", "Clause"))
        for keyword in getattr(call, "keywords", ()):
            if keyword.arg not in _PLAIN_COLUMN | _DEFAULTS:
                raise _Irregular
            is_constant = isinstance(self._names.constant(keyword.value), nodes.Const)
            is_by_python = is_constant and not keyword.arg.startswith("server_")
            is_computed |= keyword.arg in _DEFAULTS and not is_by_python
        if refers_to and (is_computed or is_hidden):
            raise _Irregular
        kinds = [one for one in options_of(held or Unknown()) if one != Builtin("None")]
        kind = kinds[0].name if len(kinds) == 1 and isinstance(kinds[0], Builtin) else "any"
        is_unique = bool(_keyword(call, "unique") or _keyword(call, "primary_key"))
        key_of = self.table if name == self._key else ""
        reloads = "always" if is_hidden else "written" if is_computed else "never"
        return [kind, key_of, is_unique or is_hidden, refers_to, reloads]

    def _has_hidden_options(self, annotation: Node | None) -> bool:
        """An `Annotated` type, which mostly goes by an alias, may hold a `mapped_column`."""
        if isinstance(annotation, nodes.Const):
            annotation = source_of(annotation).tree.expression(annotation.value, annotation)
        for part in annotation.nodes_of_class((nodes.Name, nodes.Attribute)) if annotation else ():
            meaning = self._types.meaning(part)
            if meaning == Extern("typing.Annotated") or isinstance(meaning, Slot):
                return True
        return False

    def _relationship(self, held: Type, call: Node) -> list[Value]:
        # `lazy=False` means "joined".
        lazy = next((one.value for one in call.keywords if one.arg == "lazy"), None)
        strategy = "select" if lazy is None else self._text(lazy)
        backref = _keyword(call, "backref")
        if (
            strategy not in ("select", "raise", "raise_on_sql", *_EAGER)
            or any(keyword.arg not in _PLAIN_RELATIONSHIP for keyword in call.keywords)
            or (backref is not None and not self._text(backref))
        ):
            raise _Irregular
        options = [one for one in options_of(held) if one != Builtin("None")]
        is_optional = len(options) < len(options_of(held))
        match options:
            case [Builtin("list", (Instance(module, name),))]:
                is_many = True
            case [Instance(module, name)]:
                is_many = False
            case _:
                raise _Irregular
        flags = is_many, is_optional, strategy
        return [Global(module, name), *map(Lit, flags)]


def _keyword(call: Node | None, name: str) -> Node | None:
    """Its value, unless it is missing or plainly `False`."""
    given = (one.value for one in getattr(call, "keywords", ()) if one.arg == name)
    return next((one for one in given if getattr(one, "value", None) is not False), None)
