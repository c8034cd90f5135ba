"""Functions: parameters, closures, decorators, and expressions that stand as functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core import types
from decalf.core.terms import (
    Computation,
    Function,
    Global,
    Opaque,
    Parameter,
    Ret,
    Span,
    Thunk,
    Value,
    Var,
)
from decalf.lower import comprehensions, contracts, expressions, statements
from decalf.lower.body import Body, Unit
from decalf.lower.builder import MAX_TERM_DEPTH, NONE, UNBOUND, Builder, Target, TooDeep
from decalf.lower.parse import Node
from decalf.lower.project import in_prelude
from decalf.lower.scopes import Frame, Local, Scopes
from decalf.lower.source import source_of
from decalf.lower.syntax import qualified_name, signature
from decalf.lower.tidy import Tidier

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

DEFAULT = ".<default>."


def outermost(
    definitions: Definitions, node: Node, skipped_calls: frozenset[Node] = frozenset()
) -> Function:
    """A `def` or a lambda on its own. A variable of a function round it reads as `Opaque`."""
    source = source_of(node)
    unit = Unit(definitions, source, Scopes(definitions.names, node), skipped_calls)
    function = _function(unit, node, doubtful=set())
    site = source.site(node)
    function.defaults = tuple(
        Global(site.module, f"{site.name}{DEFAULT}{parameter.name}")
        for parameter in function.parameters
        if parameter.has_default
    )
    return function


def computed(
    definitions: Definitions,
    name: str,
    at: Node,
    parts: Sequence[Node],
    lower: Callable[[Body], Value],
) -> Function:
    """A function of no parameters that gives `lower`'s value, made from the expressions `parts`."""
    return in_scopes(definitions, name, at, Scopes(definitions.names, None, parts), None, lower)


def in_scopes(
    definitions: Definitions,
    name: str,
    at: Node,
    scopes: Scopes,
    root: Node | None,
    lower: Callable[[Body], Value],
) -> Function:
    """The same, with the variables of `root` as its own."""
    source = source_of(at)
    span, frame = source.span(at), scopes.frame if root is None else scopes.frames[root]
    body = _lowered(Unit(definitions, source, scopes), frame, lower, span)
    return Function(
        name, source.module, (), body, types.Unknown(), span, in_prelude=in_prelude(source.path)
    )


def of_expression(definitions: Definitions, name: str, node: Node) -> Function:
    return computed(definitions, name, node, [node], lambda b: expressions.value(b, node))


def of_decorators(
    definitions: Definitions, node: Node, decorators: list[Node], bare: Global
) -> Function:
    """A function of no parameters that gives the `def` at `node` under some of its decorators."""
    return computed(
        definitions,
        qualified_name(node),
        node,
        definitions.names.wrappers(decorators),
        lambda b: decorated(b, decorators, lambda: bare),
    )


def decorated(b: Body, decorators: list[Node], make: Callable[[], Value]) -> Value:
    wrappers = b.names.wrappers(decorators)
    callees = expressions.values(b, wrappers)
    result = make()
    for node, callee in reversed(list(zip(wrappers, callees, strict=True))):
        result = b.call(callee, b.span(node), result)
    return result


def closure(b: Body, node: Node) -> Value:
    span, captures = b.span(node), b.scopes.frames[node].captures
    written = [] if isinstance(node, nodes.GeneratorExp) else signature(node)
    defaults = expressions.values(b, [one.default for one in written if one.default is not None])
    if node not in b.unit.closures:
        doubtful = {local for local in captures if b.may_be_unbound(local)}
        # A plain `def` is bound to its name before anything can call it.
        own = b.scopes.find(node) if isinstance(node, nodes.FunctionDef) else None
        if own and not own.deleted and not b.definitions.may_call_at_once(node):
            doubtful.discard(own)
        b.unit.closures[node] = _function(b.unit, node, doubtful)
    captured = tuple(b.cells[one] if one.shared else b.content(one, span) for one in captures)
    return b.emit(Ret((Thunk(b.unit.closures[node], captured, tuple(defaults)),), span))


def _function(unit: Unit, node: Node, doubtful: set[Local]) -> Function:
    frame, span = unit.scopes.frames[node], unit.source.span(node)
    if isinstance(node, nodes.GeneratorExp):
        parameters = [Parameter(".0", "#0", "positional", types.Unknown())]
    else:
        parameters = unit.definitions.types.parameters(node)
    captures = tuple(f"{local.name}#0" for local in frame.captures)

    def lower(b: Body) -> Value:
        for local, name in zip(frame.captures, captures, strict=True):
            b.note(local, Var(name))
            if local in doubtful:
                b.doubtful.add(name)
            if local.shared:
                b.cells[local] = Var(name)
        given = {parameter.name: Var(parameter.variable) for parameter in parameters}
        for name, local in unit.scopes.locals[node].items():
            b.declare(local, given.get(name, UNBOUND), span)
        return _result(b, node)

    function = Function(
        qualified_name(node),
        unit.source.module,
        tuple(parameters),
        _lowered(unit, frame, lower, span),
        unit.definitions.types.result(node),
        span,
        captures=captures,
        in_prelude=in_prelude(unit.source.path),
        model=unit.definitions.names.models.of(node),
    )
    if isinstance(node, nodes.GeneratorExp):
        function.kind = "async generator" if frame.awaits else "generator"
    elif isinstance(node, nodes.AsyncFunctionDef):
        function.kind = "async generator" if frame.yields else "coroutine"
    elif frame.yields:
        function.kind = "generator"
    if isinstance(node, nodes.FunctionDef):
        contracts.attach(unit.definitions, node, function)
    if doubt := unit.source.doubt_about(node):
        function.body = Opaque(doubt.message, doubt.span)
    return function


def _result(b: Body, node: Node) -> Value:
    if isinstance(node, nodes.GeneratorExp):
        comprehensions.generator_body(b, node, Var("#0"))
        return NONE
    if not isinstance(node, nodes.FunctionDef):
        return expressions.value(b, node.body)

    def run(leave: Target) -> list[Value]:
        b.targets = {"return": leave}
        statements.suite(b, node.body)
        return [NONE]

    results = b.block("return", [], run, b.span(node))
    return results[0] if results else NONE


def finished(b: Builder, lower: Callable[[], Value], span: Span) -> Tidier:
    arm = b.arm(lambda: [lower()])
    return Tidier(arm.close(arm.results, span), b.renamed)


def _lowered(unit: Unit, frame: Frame, lower: Callable[[Body], Value], span: Span) -> Computation:
    b = Body(unit, frame)
    try:
        tidier = finished(b, lambda: lower(b), span)
    except TooDeep:
        return Opaque(f"the function is nested more than {MAX_TERM_DEPTH} levels deep", span)
    stale = [local for name, local in b.stale.items() if name in tidier.live]
    if not stale:
        return tidier.term()
    for local in stale:
        local.in_cell = True
    return _lowered(unit, frame, lower, span)
