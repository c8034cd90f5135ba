"""Which locals of translated code still matter at each line. Two runs that differ only in dead
locals are in the same state."""

from __future__ import annotations

import ast
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from decalf.evaluate.translate import Translation

Names: TypeAlias = frozenset[str]
# Counted as a live name wherever the function has more to do than to give back a value.
WORK = "more work"
_INERT = (ast.Assign, ast.Return, ast.Expr, ast.Pass, ast.Name, ast.Constant, ast.expr_context)


class Live(NamedTuple):
    """For one line: the locals that are read after it, those that it reads, and those it sets."""

    after: Names
    reads: Names
    writes: Names
    # Whether it gives back the result of a call.
    returns: bool


class _Exits(NamedTuple):
    """What is live where `break`, `continue` and an exception lead."""

    broken: Names = frozenset()
    continued: Names = frozenset()
    raised: Names = frozenset()


@lru_cache(maxsize=1024)
def live_by_line(translation: Translation) -> dict[int, Live]:
    found: dict[int, Live] = {}
    for node in ast.walk(ast.parse(translation.source)):
        if isinstance(node, ast.FunctionDef) and node.name != "_make":
            _suite(node.body, frozenset(), _Exits(), found)
    return found


def _suite(body: list[ast.stmt], after: Names, exits: _Exits, found: dict[int, Live]) -> Names:
    for statement in reversed(body):
        after = _statement(statement, after, exits, found)
    return after


def _statement(node: ast.stmt, after: Names, exits: _Exits, found: dict[int, Live]) -> Names:
    """What is live before `node`."""
    match node:
        case ast.Break():
            return exits.broken
        case ast.Continue():
            return exits.continued
        case ast.If(test, body, orelse):
            after = _suite(body, after, exits, found) | _suite(orelse, after, exits, found)
            return _line(test, after | {WORK}, exits, found)
        case ast.While() | ast.For():
            return _loop(node, after, exits, found)
        case ast.Try(body, [handler]):
            raised = _suite(handler.body, after, exits, found) - {handler.name}
            return _suite(body, after, exits._replace(raised=raised), found)
        case ast.Return() | ast.Raise():
            after = frozenset()
    return _line(node, after, exits, found)


def _loop(node: ast.While | ast.For, after: Names, exits: _Exits, found: dict[int, Live]) -> Names:
    head = found[node.lineno].after if node.lineno in found else frozenset()
    while True:
        before = _suite(node.body, head, _Exits(after, head, exits.raised), found)
        if isinstance(node, ast.For):
            before = (before - _names(node.target, ast.Store)) | _names(node.iter, ast.Load)
            before |= after | exits.raised | {WORK}
        if before <= head:
            found[node.lineno] = Live(head, frozenset(), frozenset(), returns=False)
            return head
        head |= before


def _line(node: ast.stmt | ast.expr, after: Names, exits: _Exits, found: dict[int, Live]) -> Names:
    reads, writes = _names(node, ast.Load), _names(node, ast.Store)
    if not all(isinstance(part, _INERT) for part in ast.walk(node)):
        reads |= {WORK}
    returns = isinstance(node, ast.Return) and isinstance(node.value, ast.Call)
    found[node.lineno] = Live(after | exits.raised, reads, writes - exits.raised, returns)
    return (after - writes) | reads | exits.raised


def _names(node: ast.AST, use: type[ast.expr_context]) -> Names:
    return frozenset(
        part.id for part in ast.walk(node) if isinstance(part, ast.Name) and type(part.ctx) is use
    )
