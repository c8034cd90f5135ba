"""Compiles the instrumented twin of a function's code, from its source."""

from __future__ import annotations
import __future__

import ast
import bisect
import linecache
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

from decalf.meter.errors import CannotMeasure

# The name under which rewritten source calls the hooks. It is compiled to a constant, so that
# the module's globals need no new entry.
_HOOKS = "_decalf_hooks_"
_PLACEHOLDER = "<decalf hooks>"
_ADDED_LINE = re.compile(rf"\s*{_HOOKS}\.(enter|turn)\([^()]*\)")

# By the `id` of code that takes a function's place: that code, and the code it stands for.
_originals: dict[int, tuple[CodeType, CodeType]] = {}
_twins: dict[tuple[int, bool], tuple[CodeType, CodeType | None]] = {}
# The source of code that was compiled from a comment in a file.
_written_as: dict[tuple[str, CodeType], str] = {}


def original_code(function: FunctionType) -> CodeType:
    code = function.__code__
    return _originals.get(id(code), (code, code))[1]


def stands_for(stand_in: CodeType, original: CodeType) -> None:
    _originals[id(stand_in)] = stand_in, original


def forget(stand_in: CodeType) -> None:
    del _originals[id(stand_in)]


def compile_comment(expression: str, path: str, line: int) -> CodeType:
    """Code whose lambdas can be instrumented, though the file does not compile to them."""
    source = "\n" * (line - 1) + expression
    code = compile(source, path, "eval", dont_inherit=True)
    _written_as.update({(path, each): source for each in nested_code(code)})
    return code


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def instrumented(function: FunctionType, hooks: object, *, steps: bool) -> CodeType | None:
    """None if the source is not to be had. Without `steps`, operators are left as they are."""
    code = original_code(function)
    if (id(code), steps) not in _twins:
        linecache.checkcache(code.co_filename)
        source = "".join(linecache.getlines(code.co_filename, function.__globals__))
        source = _written_as.get((code.co_filename, code), source)
        if not source or code.co_filename == "<string>":
            _twins[id(code), steps] = code, None
        else:
            with warnings.catch_warnings(action="ignore"):
                _pair(code, _linked(_twin(code, source, steps), hooks), steps)
    return _twins[id(code), steps][1]


def is_instrumented(code: CodeType, *, steps: bool) -> bool:
    """Whether `code` is a twin that counts all that is asked."""
    original = _originals.get(id(code), (code, code))[1]
    return any(_twins.get((id(original), each), (None, None))[1] is code for each in {steps, True})


def is_written_out(function: FunctionType, hooks: object) -> bool:
    """Whether it comes from `decalf instrument --count steps`, and so counts for itself."""
    return any(function.__globals__.get(name) is hooks for name in original_code(function).co_names)


def _pair(code: CodeType, twin: CodeType, steps: bool) -> None:
    """Nested code too, since a closure made during one run may be measured in another."""
    inner, inner_twins = (
        [each for each in parent.co_consts if isinstance(each, CodeType)] for parent in (code, twin)
    )
    _twins[id(code), steps] = code, twin
    stands_for(twin, code)
    if len(inner) == len(inner_twins):
        for each, its_twin in zip(inner, inner_twins, strict=True):
            _pair(each, its_twin, steps)


def _twin(code: CodeType, source: str, steps: bool) -> CodeType:
    path, flags = code.co_filename, code.co_flags & __future__.annotations.compiler_flag
    stale = CannotMeasure(
        f"{path}:{code.co_firstlineno}: the code of {code.co_qualname} is not what its source "
        "compiles to. The file was edited after it was imported, or an import hook changed it"
    )
    try:
        statements, compiled = _parsed(source, path, flags)
    except (SyntaxError, ValueError):
        raise stale from None
    first, text = statements.get(code.co_firstlineno, (1, ""))
    key = code.co_qualname, code.co_firstlineno
    # A notebook compiles each statement alone, which can give different bytecode.
    for table in (compiled, _parsed("\n" * (first - 1) + text, path, flags)[1]):
        candidates = table.get(key, [])
        twins = _rewritten(text, first, path, flags, steps).get(key, [])
        for candidate, twin in zip(candidates, twins, strict=False):
            same = candidate == code or (_has_pytest_asserts(code) and len(candidates) == 1)
            if same and twin.co_freevars == code.co_freevars:
                return twin
    raise stale


def _has_pytest_asserts(code: CodeType) -> bool:
    return any("@pytest_ar" in each.co_names for each in nested_code(code))


Table = dict[tuple[str, int], list[CodeType]]


def _table(module: CodeType) -> Table:
    table = defaultdict(list)
    for code in nested_code(module):
        table[code.co_qualname, code.co_firstlineno].append(code)
    return table


@lru_cache(maxsize=256)
def _parsed(source: str, path: str, flags: int) -> tuple[dict[int, tuple[int, str]], Table]:
    """The first line and text of the top-level statement on each line, and the compiled code."""
    tree = ast.parse(source, path)
    spans: list[tuple[int, int]] = []
    for node in tree.body:
        first = min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
        if spans and first <= spans[-1][1]:
            first = spans.pop()[0]
        spans.append((first, node.end_lineno or first))
    lines = source.split("\n")
    statements: dict[int, tuple[int, str]] = {}
    for first, last in spans:
        text = "\n".join(lines[first - 1 : last]) + "\n"
        statements |= dict.fromkeys(range(first, last + 1), (first, text))
    return statements, _table(_compiled(tree, path, flags))


@lru_cache(maxsize=1024)
def _rewritten(text: str, first: int, path: str, flags: int, steps: bool) -> Table:
    # One statement at a time, since libcst is slow and most of a file is out of reach.
    from decalf.lower.text import BadSource
    from decalf.rewrite import for_meter

    try:
        rewritten = for_meter(text, _HOOKS, steps=steps)
    except BadSource as error:
        raise CannotMeasure(f"{path}:{first + error.line - 1}: {error.message}") from None
    added = [n for n, line in enumerate(rewritten.split("\n"), 1) if _ADDED_LINE.fullmatch(line)]
    tree = _Linker(first, added).visit(ast.parse(rewritten))
    return _table(_compiled(tree, path, flags))


def _compiled(tree: ast.Module, path: str, flags: int) -> CodeType:
    flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    code: CodeType = compile(tree, path, "exec", flags, dont_inherit=True)
    return code


def _linked(code: CodeType, hooks: object) -> CodeType:
    def linked(constant: object) -> object:
        if isinstance(constant, CodeType):
            return _linked(constant, hooks)
        return hooks if isinstance(constant, str) and constant == _PLACEHOLDER else constant

    return code.replace(co_consts=tuple(map(linked, code.co_consts)))


class _Linker(ast.NodeTransformer):
    """Makes the hooks a constant, and gives each node the line that it has in the file."""

    def __init__(self, first: int, added: list[int]) -> None:
        self._first = first
        self._added = added
        self._lambdas = 0

    def visit(self, node: Any) -> Any:
        if isinstance(node, ast.Name) and node.id == _HOOKS:
            node = ast.copy_location(ast.Constant(_PLACEHOLDER), node)
        if hasattr(node, "lineno"):
            node.lineno, node.end_lineno = self._line(node.lineno), self._line(node.end_lineno)
            # Columns would point at the wrong text, but they keep equal lambdas from being merged.
            if not self._lambdas:
                node.col_offset = node.end_col_offset = -1
        self._lambdas += isinstance(node, ast.Lambda)
        self.generic_visit(node)
        self._lambdas -= isinstance(node, ast.Lambda)
        return node

    def _line(self, line: int) -> int:
        return line - bisect.bisect_right(self._added, line) + self._first - 1
