"""`raise`, `try` and `with`.

A handler cannot know how far the body got, so it sees each variable that the body assigns as
stale. If anything turns out to read a stale value, the function is lowered again with that
variable in a cell.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from astroid import nodes

from decalf.core.terms import Charge, Finally, Global, Lit, Raise, Span, Try, Value, Var
from decalf.lower import assignments, calls, expressions, statements
from decalf.lower.body import Body
from decalf.lower.builder import NONE, UNBOUND, Emitter, Target
from decalf.lower.library import NEVER_SUPPRESSING, SUPPRESSING
from decalf.lower.parse import Node
from decalf.lower.scopes import Local


def raise_statement(b: Body, node: Node) -> None:
    span = b.span(node)
    if node.exc is not None:
        error, cause = expressions.values(b, [node.exc, node.cause])
        if isinstance(cause, Global) and isinstance(b.names.node(cause), nodes.ClassDef):
            b.call(cause, span)
    else:
        error = b.handling or b.opaque(
            "a bare `raise` is outside an `except` clause", span, harmless=True
        )
    b.stop(Raise(error, span))


def guarded(
    b: Body,
    body: Emitter,
    assigned: Sequence[Local],
    handler: Callable[[Value], Sequence[Value] | None],
    span: Span,
) -> Sequence[Value]:
    error = b.fresh()

    def handle() -> Sequence[Value] | None:
        b.spoil(assigned)
        return handler(Var(error))

    arms = [b.arm(body), b.arm(handle)]
    return b.join(arms, lambda tried, handled: Try(tried, error, handled, span), span)


def catching(b: Body, error: Value, classes: Value, caught: Emitter, span: Span) -> None:
    matches = b.check("isinstance", span, error, classes)
    b.branch(matches, caught, lambda: b.stop(Raise(error, span)), span)


def try_statement(b: Body, node: Node) -> None:
    if not node.finalbody:
        return _try_except(b, node)
    span = b.span(node)

    def cleanup() -> None:
        b.spoil(b.scopes.assigned(node))
        outer, b.handling = b.handling, None
        statements.suite(b, node.finalbody)
        b.handling = outer

    tried, cleaned = b.arm(lambda: _try_except(b, node)), b.arm(cleanup)
    b.join([tried], lambda body: Finally(body, cleaned.close((), span), span), span)


def _try_except(b: Body, node: Node) -> None:
    if not node.handlers:
        return statements.suite(b, node.body)
    span = b.span(node)

    def whole(done: Target) -> None:
        def handle(error: Value) -> None:
            outer, b.handling = b.handling, error
            for clause in node.handlers:
                _clause(b, clause, error, done)
            b.handling = outer
            b.stop(Raise(error, span))

        guarded(b, lambda: statements.suite(b, node.body), _unsettled(b, node.body), handle, span)
        statements.suite(b, node.orelse)

    b.block("try", b.scopes.assigned(node), whole, span)


def _unsettled(b: Body, body: list[Node]) -> list[Local]:
    """What `body` may assign before it raises. Nothing raises after a final `name = value`."""
    last = body[-1]
    targets = getattr(last, "targets", None) or [getattr(last, "target", None)]
    if isinstance(last, nodes.Assign | nodes.AnnAssign | nodes.AugAssign):
        if all(isinstance(target, nodes.AssignName) for target in targets):
            if not any(last.nodes_of_class(nodes.NamedExpr)):
                return b.scopes.assigned(*body[:-1])
    return b.scopes.assigned(*body)


def _clause(b: Body, clause: Node, error: Value, done: Target) -> None:
    span = b.span(clause)

    def handle() -> None:
        local = clause.name and b.scopes.find(clause.name)
        if clause.name:
            b.store(clause.name, clause.name.name, error)
        if local in b.cells:
            forget = b.arm(lambda: b.assign(local, UNBOUND, span)).close((), span)
            handled = b.arm(lambda: statements.suite(b, clause.body))
            b.join([handled], lambda body: Finally(body, forget, span), span)
        else:
            statements.suite(b, clause.body)
        if local:
            b.note(local, UNBOUND)
        b.jump(done, span)

    if clause.type is None:
        return handle()
    matches = b.check("isinstance", span, error, expressions.value(b, clause.type))
    b.branch(matches, handle, lambda: None, span)


def with_statement(b: Body, node: Node, at: int = 0) -> None:
    if at == len(node.items):
        return statements.suite(b, node.body)
    context, target = node.items[at]
    span, carried = b.span(context), b.scopes.assigned(node)
    is_async = isinstance(node, nodes.AsyncWith)
    is_simple = at == len(node.items) - 1 and isinstance(target, nodes.AssignName | None)
    unsettled = _unsettled(b, node.body) if is_simple else carried
    maker = calls.callee_name(b, context) if isinstance(context, nodes.Call) else None

    def protect(entered: Value, handler: Callable[[Value], None]) -> None:
        def body() -> None:
            if target is not None and not is_simple:
                assignments.assign(b, target, entered)
            with_statement(b, node, at + 1)

        if target is not None and is_simple:
            assignments.assign(b, target, entered)
        guarded(b, body, unsettled, handler, span)

    if maker in SUPPRESSING and not is_async and _is_plain(context):
        classes = b.op("tuple", span, *expressions.values(b, context.args))
        b.do(Charge(Lit(1), "steps", span))
        return protect(NONE, lambda error: catching(b, error, classes, lambda: None, span))
    manager = expressions.value(b, context)

    def special(name: str, *arguments: Value) -> Value:
        result = b.call_method(manager, f"__{'a' * is_async}{name}__", span, *arguments)
        return b.op("await", span, result) if is_async else result

    def leave() -> None:
        special("exit", NONE, NONE, NONE)

    def whole(done: Target) -> None:
        def handle(error: Value) -> None:
            kind = b.call("type", span, error)
            answer = special(
                "exit", kind, error, b.op("getattr", span, error, detail="__traceback__")
            )
            if maker not in NEVER_SUPPRESSING:
                b.branch(b.truth(answer, span), lambda: b.jump(done, span), lambda: None, span)
            b.stop(Raise(error, span))

        def run() -> None:
            protect(entered, handle)
            leave()
            b.jump(done, span)

        entered = special("enter")
        _intercepting(b, list(b.targets), carried, run, leave, span)

    b.block("with", carried, whole, span)


def _is_plain(call: Node) -> bool:
    return not call.keywords and not any(isinstance(one, nodes.Starred) for one in call.args)


def _intercepting(
    b: Body,
    kinds: list[str],
    carried: Sequence[Local],
    run: Callable[[], None],
    leave: Callable[[], None],
    span: Span,
) -> None:
    """Emits `run`, with `leave` on the way of each `return`, `break` or `continue` out of it."""
    if not kinds:
        return run()

    def inside(caught: Target) -> None:
        with statements.jumping(b, **{kinds[0]: caught}):
            _intercepting(b, kinds[1:], carried, run, leave, span)

    results = b.block(kinds[0], carried, inside, span)
    leave()
    b.jump(b.targets[kinds[0]], span, *results)
