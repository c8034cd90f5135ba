"""What the project's class bodies and registrations say, as plain data for a plugin to read.

Names are resolved, but no class is laid out: a layout may itself be waiting for a plugin.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from astroid import nodes

from decalf.core.terms import Extern, Global
from decalf.lower.index import Relation
from decalf.lower.names import Names
from decalf.lower.parse import Node
from decalf.lower.source import Source, source_of
from decalf.lower.syntax import FUNCTIONS, assigned_value, decorators_of, in_order
from decalf.lower.text import BadSource

T = TypeVar("T")
_DEEPEST = 12


@dataclass(frozen=True)
class Named:
    """A class or a function. One of a library has a dotted name, and a key if it has a model."""

    key: Global | None
    library: str = ""
    is_class: bool = False


@dataclass(frozen=True)
class Call:
    callee: Expression
    arguments: tuple[Expression, ...]
    # A `**` argument is under that name.
    keywords: Mapping[str, Expression] = field(default_factory=dict)

    def given(self, name: str, position: int | None = None) -> Expression:
        """An argument, or None if it is left out."""
        if position is not None and position < len(self.arguments):
            return self.arguments[position]
        return self.keywords.get(name, self.keywords.get("**"))


@dataclass(frozen=True)
class Attribute:
    owner: Expression
    name: str


@dataclass(frozen=True)
class Computed:
    """Any other expression, or a name that is bound more than once or under a condition."""


# A list and a set are tuples too, and a dict whose keys are texts is a call of `dict`.
Expression: TypeAlias = (
    "None | bool | int | float | str | tuple[Expression, ...] | Named | Call | Attribute | Computed"
)


@dataclass(frozen=True, eq=False)
class ClassBody:
    key: Global
    name: str
    path: str
    # Whether it is in one of the files of models.
    is_model: bool
    bases: tuple[Expression, ...]
    # All that it binds, in order: methods and inner classes too.
    values: Mapping[str, Expression]


@dataclass(frozen=True)
class Use:
    """A call, anywhere in the project."""

    call: Call
    module: str
    # Whether importing the module surely makes it.
    is_on_import: bool
    # If the call is a decorator, what it is given.
    decorated: Expression = None


class Declarations:
    def __init__(self, names: Names) -> None:
        self._names, self._project = names, names.project

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self._project.remember(("declarations", key), compute)

    def body(self, key: Global) -> ClassBody:
        return self.remember(key, lambda: self._body(key))

    def ancestry(self, key: Global) -> list[ClassBody]:
        """A class and those of its bases that can be read, each before its own bases."""

        def walk(key: Global, depth: int) -> Iterator[Global]:
            yield key
            for base in self.body(key).bases if depth < _DEEPEST else ():
                if isinstance(base, Named) and base.key and base.is_class:
                    yield from walk(base.key, depth + 1)

        backwards = dict.fromkeys(reversed(list(walk(key, 0))))
        return [self.body(one) for one in reversed(backwards)]

    def descendants(self, root: Global, near: str) -> list[ClassBody]:
        """The subclasses of a class, in the project round the module `near` or round its own."""
        found, pending = dict[Global, ClassBody](), [root]
        while pending:
            key = pending.pop()
            homes = map(self._project.path_of, {key.module, near})
            words, sources = self._names.models.words_for(key), self._project.sources
            paths = {p for h in homes for word in words for p in sources.deriving_files(word, h)}
            for body in (one for path in sorted(paths) for one in self.classes_in(path)):
                bases = (base.key for base in body.bases if isinstance(base, Named))
                if body.key not in found and key in bases:
                    found[body.key] = body
                    pending.append(body.key)
        return list(found.values())

    def files(self, relation: Relation, word: str, near: str) -> list[str]:
        """The project's own files that may stand in a relation to a word."""
        sources = self._project.sources
        found = sources.files_that(relation, word, self._project.path_of(near))
        return [path for path in found if not sources.model_origin(path)]

    def classes_in(self, path: str) -> list[ClassBody]:
        source = self._source(path)
        written = in_order(source.all(nodes.ClassDef)) if source else ()
        return [self.body(source_of(node).site(node)) for node in written]

    def variable(self, path: str, name: str) -> list[Expression]:
        """Each value that a file assigns to one of its names."""
        source = self._source(path)
        bindings = source.bindings(source.root, name) if source else ()
        return [self._read(assigned_value(one)) for one in bindings if assigned_value(one)]

    def calls_in(self, path: str) -> Iterator[Use]:
        if source := self._source(path):
            for node in source.all(nodes.Call):
                statement = node.statement()
                call = self._call(node, 0)
                is_decorator = isinstance(node.parent, nodes.Decorators)
                given = self._decorated(node) if is_decorator else None
                yield Use(call, source.module, statement.parent is source.root, given)

    def _source(self, path: str) -> Source | None:
        try:
            return self._project.source(path)
        except BadSource:
            return None

    def _decorated(self, decorator: Node) -> Expression:
        """The bare `def`, if no other kind of decorator comes between."""
        function = decorator.parent.parent
        written = decorators_of(function)
        inner = self._names.wrappers(written[written.index(decorator) + 1 :])
        callee = self._read(decorator.func)
        is_bare = all(self._read(getattr(one, "func", one)) == callee for one in inner)
        is_closure = isinstance(function.parent.frame(), FUNCTIONS)
        return (
            Named(source_of(function).site(function)) if is_bare and not is_closure else Computed()
        )

    def _body(self, key: Global) -> ClassBody:
        node = self._names.node(key)
        if not isinstance(node, nodes.ClassDef):
            return ClassBody(key, key.name, self._project.path_of(key.module), False, (), {})
        values: dict[str, Expression] = {}
        for name in node.locals:
            match self._names.bindings(node, name):
                case []:
                    continue
                case [nodes.FunctionDef() | nodes.ClassDef() as inner]:
                    values[name] = self._named(source_of(inner).site(inner))
                case [binding] if binding.statement().parent is node:
                    values[name] = self._read(assigned_value(binding))
                case [nodes.FunctionDef() as first, *_]:
                    values[name] = Named(source_of(first).site(first))
                case _:
                    values[name] = Computed()
        bases = (base.value if isinstance(base, nodes.Subscript) else base for base in node.bases)
        is_model = self._names.models.of(node) is not None
        path = source_of(node).path
        return ClassBody(key, node.name, path, is_model, tuple(map(self._read, bases)), values)

    def _named(self, key: Global) -> Named:
        node = self._names.node(key)
        library = self._names.models.names_of(node) if node else []
        return Named(key, library[0] if library else "", isinstance(node, nodes.ClassDef))

    def _read(self, node: Node | None, depth: int = 0) -> Expression:
        if node is None or depth > _DEEPEST:
            return Computed()
        node = self._names.constant(node)
        if isinstance(meaning := self._names.of(node), Extern):
            return Named(None, meaning.name)
        if isinstance(meaning, Global):
            return self._named(meaning)
        if isinstance(node, nodes.Const) and isinstance(node.value, int | float | str | None):
            return node.value
        if isinstance(node, nodes.List | nodes.Tuple | nodes.Set):
            return tuple(self._read(item, depth + 1) for item in node.elts)
        if isinstance(node, nodes.Call):
            return self._call(node, depth)
        if isinstance(node, nodes.Dict):
            items = {self._names.text(k) or "**": self._read(v, depth + 1) for k, v in node.items}
            return Computed() if "**" in items else Call(Named(None, "builtins.dict"), (), items)
        if isinstance(node, nodes.Attribute):
            owner = self._read(node.expr, depth + 1)
            if isinstance(owner, Named) and owner.key and owner.is_class:
                inner = self._names.in_scope(self._names.node(owner.key), node.attrname)
                if isinstance(inner, Global) and (named := self._named(inner)).is_class:
                    return named
            return Attribute(owner, node.attrname)
        return Computed()

    def _call(self, node: Node, depth: int) -> Call:
        return Call(
            self._read(node.func, depth + 1),
            tuple(self._read(argument, depth + 1) for argument in node.args),
            {
                one.arg or "**": self._read(one.value if one.arg else None, depth + 1)
                for one in node.keywords
            },
        )
