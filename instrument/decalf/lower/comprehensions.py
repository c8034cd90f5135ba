"""Comprehensions, which are loops in place, and generator expressions, which are functions."""

from __future__ import annotations

from collections.abc import Callable

from astroid import nodes

from decalf.core.terms import Value, Yield
from decalf.lower import assignments, expressions, functions
from decalf.lower.body import Body
from decalf.lower.builder import UNBOUND
from decalf.lower.parse import Node


def collection(b: Body, node: Node) -> Value:
    span = b.span(node)
    first = expressions.value(b, node.generators[0].iter)
    kind = {nodes.ListComp: "list", nodes.SetComp: "set", nodes.DictComp: "dict"}[type(node)]
    made = b.op(kind, span)

    def add() -> None:
        if kind == "dict":
            b.op("setitem", span, made, *expressions.values(b, [node.key, node.value]))
        elif kind == "set":
            b.call_method(made, "add", span, expressions.value(b, node.elt))
        else:
            b.op("append", span, made, expressions.value(b, node.elt))

    for local in b.scopes.locals[node].values():
        b.declare(local, UNBOUND, span)
    _clauses(b, node, first, add)
    return made


def generator(b: Body, node: Node) -> Value:
    first = expressions.value(b, node.generators[0].iter)
    return b.call(functions.closure(b, node), b.span(node), first)


def generator_body(b: Body, node: Node, first: Value) -> None:
    _clauses(b, node, first, lambda: b.do(Yield(expressions.value(b, node.elt), b.span(node))))


def _clauses(b: Body, node: Node, first: Value, innermost: Callable[[], None]) -> None:
    span = b.span(node)
    carried = b.scopes.assigned(node)

    def loop(at: int) -> None:
        if at == len(node.generators):
            return innermost()
        clause = node.generators[at]

        def turn(item: Value) -> None:
            assignments.assign(b, clause.target, item)
            guard(clause.ifs, at)

        iterable = expressions.value(b, clause.iter) if at else first
        b.each(iterable, carried, turn, span, is_async=bool(clause.is_async))

    def guard(tests: list[Node], at: int) -> None:
        if not tests:
            return loop(at + 1)
        test = expressions.condition(b, tests[0])
        b.branch(test, lambda: guard(tests[1:], at), lambda: None, b.span(tests[0]))

    loop(0)
