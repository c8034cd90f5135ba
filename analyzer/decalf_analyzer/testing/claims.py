"""The claims of an imported module, from what its decorators and comments declare."""

from __future__ import annotations

import ast
import inspect
import linecache
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import FunctionType, ModuleType
from typing import Any, get_args

from decalf import O
from decalf.core.program import ClaimKind
from decalf.core.terms import Span
from decalf.declarations import Declaration, declarations
from decalf.meter import comments
from decalf.meter.projects import look_up
from decalf_analyzer.decide import Verdict
from decalf_analyzer.report.building import claim_in_words

Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda


@dataclass(frozen=True)
class Claim:
    kind: str
    count: str
    statement: Any
    # The statement as written, and whether that is an `O(...)`.
    text: str
    asymptotic: bool
    # The bare `def`, and what to call: the `def` under the decorators that the claim covers.
    function: FunctionType
    target: Callable[..., Any]
    # The class of a method, and whether the first parameter is that class and not an instance.
    owner: type | None
    takes_class: bool
    requires: tuple[Any, ...]
    given: dict[str, Callable[..., Any]]
    line: int

    @property
    def name(self) -> str:
        return self.function.__qualname__

    @property
    def test_name(self) -> str:
        return f"{self.name}[{self.kind}-L{self.line}]"

    @property
    def words(self) -> str:
        span = Span(self.function.__code__.co_filename, self.line, 1)
        return claim_in_words(Verdict(span, self.name, self.kind, self.count, self.text))


def claims_in(module: ModuleType) -> Iterator[Claim]:
    comments.declare_all(module)
    namespace = comments.scope_in(vars(module))
    path = os.path.realpath(module.__file__ or "")
    records = [
        record
        for record in declarations()
        if isinstance(record.function, FunctionType) and os.path.realpath(record.path) == path
    ]
    records.sort(key=lambda record: record.line)
    for record in records:
        if record.kind not in get_args(ClaimKind):
            continue
        others = [other for other in records if other.function is record.function]
        written = _written(record)
        owner_name, _, member = record.function.__qualname__.rpartition(".")
        owner = look_up(owner_name, vars(module))
        held = inspect.getattr_static(owner, member, None)
        yield Claim(
            kind=record.kind,
            count=record.subject or "marks",
            statement=record.statement,
            text=repr(record.statement) if written is None else ast.unparse(written),
            asymptotic=any(_is_order(*each) for each in _results(record, written, namespace)),
            function=record.function,
            target=_callable(record.target),
            owner=owner if isinstance(owner, type) and not isinstance(held, staticmethod) else None,
            takes_class=isinstance(held, classmethod),
            requires=tuple(other.statement for other in others if other.kind == "requires"),
            given={
                str(other.subject): other.statement for other in others if other.kind == "given"
            },
            line=record.line,
        )


def _callable(target: Any) -> Any:
    if isinstance(target, property):
        return target.fget
    if isinstance(target, cached_property):
        return target.func
    return target.__func__ if isinstance(target, staticmethod | classmethod) else target


@lru_cache(maxsize=16)
def _parsed(source: str) -> list[Definition]:
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, Definition)]


def _definitions(path: str) -> list[Definition]:
    return _parsed("".join(linecache.getlines(path)))


def _written(record: Declaration) -> ast.expr | None:
    """The decorator's argument, or for a lambda its body."""
    calls = comments.calls_in("".join(linecache.getlines(record.path)), record.path)
    for definition in _definitions(record.path):
        calls += getattr(definition, "decorator_list", ())
    for call in calls:
        if isinstance(call, ast.Call) and call.lineno == record.line:
            named = (keyword.value for keyword in call.keywords if keyword.arg == record.kind)
            found = next(named, call.args[0] if call.args else None)
            return found.body if isinstance(found, ast.Lambda) else found
    return None


def _results(
    record: Declaration, written: ast.expr | None, namespace: dict[str, Any]
) -> Iterator[tuple[ast.AST | None, dict[str, Any]]]:
    """The expressions that the statement may give, each with the globals in which it is read."""
    yield written, namespace
    statement = record.statement
    if isinstance(statement, FunctionType):
        code = statement.__code__
        for node in _definitions(code.co_filename):
            if isinstance(node, ast.Lambda) and not isinstance(written, ast.Name | ast.Attribute):
                continue
            parts = (node, *getattr(node, "decorator_list", ()))
            name = getattr(node, "name", "<lambda>")
            if (name, min(part.lineno for part in parts)) == (code.co_name, code.co_firstlineno):
                returns = (each.value for each in ast.walk(node) if isinstance(each, ast.Return))
                for result in [node.body] if isinstance(node, ast.Lambda) else returns:
                    yield result, statement.__globals__


def _is_order(node: ast.AST | None, namespace: dict[str, Any]) -> bool:
    return isinstance(node, ast.Call) and look_up(ast.unparse(node.func), namespace) is O
