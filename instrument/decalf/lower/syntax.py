"""Questions about a node that the tree alone answers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from astroid import nodes

from decalf.core.terms import ParameterKind
from decalf.lower.parse import Node

COMPREHENSIONS = (nodes.ListComp, nodes.SetComp, nodes.DictComp, nodes.GeneratorExp)
FUNCTIONS = (nodes.FunctionDef, nodes.Lambda)


def receiver_of(node: Node) -> Node | None:
    """The method whose first parameter `node` names, if it does."""
    if isinstance(node, nodes.Name):
        scopes = (scope for scope in enclosing_scopes(node) if isinstance(scope, FUNCTIONS))
        method = next((scope for scope in scopes if node.name in scope.locals), None)
        if isinstance(method, nodes.FunctionDef) and isinstance(
            method.parent.frame(), nodes.ClassDef
        ):
            return method if parameter_names(method)[:1] == [node.name] else None
    return None


def enclosing_scopes(node: Node) -> Iterator[Node]:
    """The scopes that `node` is inside, innermost first, classes included.

    Decorators, defaults, annotations, bases and a first iterable belong to the scope outside.
    """
    below, child, parent = None, node, node.parent
    while parent is not None:
        if isinstance(parent, nodes.FunctionDef | nodes.ClassDef):
            if child.is_statement:
                yield parent
        elif isinstance(parent, nodes.Lambda):
            if child is not parent.args:
                yield parent
        elif isinstance(parent, COMPREHENSIONS):
            if below is not parent.generators[0].iter:
                yield parent
        elif parent.parent is None:
            yield parent
        below, child, parent = child, parent, parent.parent


def qualified_name(node: Node) -> str:
    """Python's `__qualname__`."""
    name = "<genexpr>" if isinstance(node, nodes.GeneratorExp) else node.name
    scope = next(s for s in enclosing_scopes(node) if not isinstance(s, COMPREHENSIONS))
    if isinstance(scope, nodes.ClassDef):
        prefix = "_" + scope.name.lstrip("_")
        unmangled = name[len(prefix) :] if name.startswith(prefix + "__") else name
        return f"{qualified_name(scope)}.{unmangled}"
    return f"{qualified_name(scope)}.<locals>.{name}" if scope.parent else str(name)


def decorators_of(node: Node) -> list[Node]:
    """Outermost first."""
    decorators = getattr(node, "decorators", None)
    return list(decorators.nodes) if decorators else []


def is_accessor(decorator: Node) -> bool:
    """Whether this is `@name.setter` or its like."""
    return getattr(decorator, "attrname", None) in ("setter", "getter", "deleter")


def assigned_value(binding: Node) -> Node | None:
    """The `value` of `name = value`, given the node of `name`."""
    statement = binding.parent
    if isinstance(statement, nodes.Assign | nodes.AnnAssign):
        return statement.value
    if isinstance(statement, nodes.Tuple) and isinstance(statement.parent, nodes.Assign):
        targets, value = statement.elts, statement.parent.value
        if isinstance(value, nodes.Tuple) and len(value.elts) == len(targets):
            if not any(isinstance(item, nodes.Starred) for item in (*targets, *value.elts)):
                return value.elts[targets.index(binding)]
    return None


def in_order(found: list[Node]) -> list[Node]:
    return sorted(found, key=lambda node: (node.lineno or 0, node.col_offset or 0))


def descendants(node: Node) -> Iterator[Node]:
    """`node` and all below it, in no particular order."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += current.get_children()


class Formal(NamedTuple):
    """A parameter as written."""

    name: str
    kind: ParameterKind
    annotation: Node | None
    default: Node | None


def signature(node: Node) -> list[Formal]:
    given = node.args
    leading = [*given.posonlyargs, *given.args]
    annotations = [*given.posonlyargs_annotations, *given.annotations]
    defaults = [*[None] * (len(leading) - len(given.defaults)), *given.defaults]
    found = [
        Formal(one.name, "positional" if at < len(given.posonlyargs) else "either", *rest)
        for at, (one, *rest) in enumerate(zip(leading, annotations, defaults, strict=True))
    ]
    if given.vararg:
        found.append(Formal(given.vararg, "*", given.varargannotation, None))
    keywords = zip(given.kwonlyargs, given.kwonlyargs_annotations, given.kw_defaults, strict=True)
    found += [
        Formal(one.name, "keyword", annotation, default) for one, annotation, default in keywords
    ]
    if given.kwarg:
        found.append(Formal(given.kwarg, "**", given.kwargannotation, None))
    return found


def parameter_names(node: Node) -> list[str]:
    return list(node.argnames())
