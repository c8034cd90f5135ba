"""Statements: branches, loops and jumps. Exceptions and patterns have files of their own."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile

from astroid import nodes

from decalf.core.terms import IMPORTING, Argument, Call, Extern, Lit, Raise, Value
from decalf.lower import assignments, exceptions, expressions, functions, patterns
from decalf.lower.body import Body
from decalf.lower.builder import Target
from decalf.lower.parse import Node
from decalf.lower.scopes import imported_names
from decalf.lower.syntax import decorators_of


def suite(b: Body, statements: Sequence[Node]) -> None:
    for node in statements:
        if b.end is not None:
            return
        _FORMS.get(type(node), _unsupported)(b, node)


@contextmanager
def jumping(b: Body, **targets: Target) -> Iterator[None]:
    """Sends `return`, `break` or `continue` to other targets for a while."""
    outer, b.targets = b.targets, {**b.targets, **targets}
    yield
    b.targets = outer


def _unsupported(b: Body, node: Node) -> None:
    reasons = {
        nodes.ClassDef: "a class is defined inside a function",
        nodes.TryStar: "`except*` is not supported",
    }
    other = f"this statement is not supported ({type(node).__name__})"
    unknown = b.opaque(reasons.get(type(node), other), b.span(node))
    for local in b.scopes.assigned(node):
        b.assign(local, unknown, b.span(node))


def _if(b: Body, node: Node) -> None:
    chain = [node]
    while len(rest := chain[-1].orelse) == 1 and isinstance(rest[0], nodes.If):
        chain.append(rest[0])
    if len(chain) <= expressions.LONGEST_NESTED_CHAIN:
        test = expressions.condition(b, node.test)
        b.branch(test, lambda: suite(b, node.body), lambda: suite(b, node.orelse), b.span(node))
        return

    def clause(link: Node, done: Target) -> None:
        def taken() -> None:
            suite(b, link.body)
            b.jump(done, b.span(link))

        b.branch(expressions.condition(b, link.test), taken, lambda: None, b.span(link))

    def flat(done: Target) -> None:
        for link in chain:
            clause(link, done)
        suite(b, chain[-1].orelse)

    b.block("if", b.scopes.assigned(node), flat, b.span(node))


def _turn(b: Body, node: Node, leave: Target) -> None:
    def run(again: Target) -> None:
        with jumping(b, **{"break": leave, "continue": again}):
            suite(b, node.body)

    b.block("continue", b.scopes.assigned(*node.body), run, b.span(node))


def _while(b: Body, node: Node) -> None:
    span, carried = b.span(node), b.scopes.assigned(node)

    def loop(done: Target, leave: Target) -> None:
        def turn() -> None:
            test = expressions.condition(b, node.test)
            b.branch(test, lambda: _turn(b, node, leave), lambda: b.jump(done, span), span)

        b.loop(carried, turn, span)

    def whole(leave: Target) -> None:
        if not node.orelse:
            return loop(leave, leave)
        b.block("else", carried, lambda done: loop(done, leave), span)
        suite(b, node.orelse)

    b.block("break", carried, whole, span)


def _for(b: Body, node: Node) -> None:
    span, carried = b.span(node), b.scopes.assigned(node)
    iterable = expressions.value(b, node.iter)

    def whole(leave: Target) -> None:
        def turn(item: Value) -> None:
            assignments.assign(b, node.target, item)
            _turn(b, node, leave)

        b.each(iterable, carried, turn, span, is_async=isinstance(node, nodes.AsyncFor))
        suite(b, node.orelse)

    b.block("break", carried, whole, span)


def _jump(b: Body, node: Node) -> None:
    kind, span = type(node).__name__.lower(), b.span(node)
    results = expressions.values(b, [node.value]) if kind == "return" else []
    if kind in b.targets:
        b.jump(b.targets[kind], span, *results)
    else:
        b.opaque(f"`{kind}` is outside a loop", span)


def _assert(b: Body, node: Node) -> None:
    span = b.span(node)

    def fail() -> None:
        error: Value = Extern("builtins.AssertionError")
        if node.fail is not None:
            error = b.call(error, span, expressions.value(b, node.fail))
        b.stop(Raise(error, span))

    b.branch(expressions.condition(b, node.test), lambda: None, fail, span)


def _delete(b: Body, node: Node) -> None:
    for target in node.targets:
        assignments.delete(b, target)


def _import(b: Body, node: Node) -> None:
    # A library may not be installed, and a caller may catch that.
    inside = takewhile(lambda outer: outer is not node.frame(), node.node_ancestors())
    is_guarded = any(isinstance(outer, nodes.Try | nodes.With) for outer in inside)
    meanings = (b.names.imported(node, name) for name in imported_names(node))
    libraries = {one.name.partition(".")[0] for one in meanings if isinstance(one, Extern)}
    if libraries and (is_guarded or not libraries <= {"decalf", *sys.stdlib_module_names}):
        b.emit(Call(IMPORTING, (Argument(Lit(is_guarded)),), b.span(node)))
    for name in imported_names(node):
        if b.scopes.find(node, name) or b.unit.source.declared(node.frame(), name):
            b.store(node, name, b.static(b.names.imported(node, name), b.span(node)))


def _def(b: Body, node: Node) -> None:
    if not b.names.is_overload(node):
        made = functions.decorated(b, decorators_of(node), lambda: functions.closure(b, node))
        b.store(node, node.name, made)


def _nothing(b: Body, node: Node) -> None:
    pass


_FORMS: dict[type, Callable[[Body, Node], object]] = {
    nodes.Expr: lambda b, node: expressions.value(b, node.value),
    nodes.Assign: lambda b, node: assignments.assignment(b, node),
    nodes.AnnAssign: lambda b, node: assignments.assignment(b, node),
    nodes.AugAssign: lambda b, node: assignments.augmented(b, node),
    nodes.Delete: _delete,
    nodes.If: _if,
    nodes.While: _while,
    nodes.For: _for,
    nodes.AsyncFor: _for,
    nodes.Return: _jump,
    nodes.Break: _jump,
    nodes.Continue: _jump,
    nodes.Assert: _assert,
    nodes.Raise: lambda b, node: exceptions.raise_statement(b, node),
    nodes.Try: lambda b, node: exceptions.try_statement(b, node),
    nodes.With: lambda b, node: exceptions.with_statement(b, node),
    nodes.AsyncWith: lambda b, node: exceptions.with_statement(b, node),
    nodes.Match: lambda b, node: patterns.match_statement(b, node),
    nodes.Import: _import,
    nodes.ImportFrom: _import,
    nodes.FunctionDef: _def,
    nodes.AsyncFunctionDef: _def,
    nodes.Pass: _nothing,
    nodes.Global: _nothing,
    nodes.Nonlocal: _nothing,
}
