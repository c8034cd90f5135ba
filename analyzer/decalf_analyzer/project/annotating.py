"""Adds bounds to a file as whole new lines: comments, or decorators and their imports.

libcst says where they go and which names are free. The file's own bytes are never regenerated.
"""

from __future__ import annotations

import builtins
import codecs
import itertools
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import libcst as cst
from libcst import matchers as m
from libcst.helpers import get_full_name_for_node
from libcst.metadata import Assignment, ClassScope, MetadataWrapper, PositionProvider, ScopeProvider

from decalf_analyzer.expressions import respell

_FROM = {"Fraction": "fractions"} | dict.fromkeys(
    ("O", "bound", "cost", "harmonic", "lg"), "decalf"
)
# These make a descriptor, and type checkers want them outermost.
_OUTERMOST = frozenset(
    {"cached_property", "classmethod", "deleter", "getter", "property", "setter", "staticmethod"}
)
_IMPORTS = m.SimpleStatementLine([m.AtLeastN(m.Import() | m.ImportFrom(), n=1)])


@dataclass(frozen=True, slots=True)
class Wish:
    """A bound for the `def` on a line."""

    line: int
    expression: str
    parameters: tuple[str, ...]
    count: str
    # Whether to write it as a comment, which needs no import.
    as_comment: bool = False


class Annotated(NamedTuple):
    content: bytes
    # For each new line, the old line that it stands in front of.
    insertions: list[int]
    # The line in `content` of the decorator of each wish that was met.
    decorators: dict[int, Wish]


class CannotAnnotate(Exception):
    pass


def annotate(content: bytes, wishes: Sequence[Wish]) -> Annotated:
    source = _parse(content)
    functions = {source.line(node): node for node in source.functions()}
    placed = {
        source.line(_anchor(functions[wish.line], wish)): (source.decorator(wish), wish)
        for wish in wishes
        if wish.line in functions and "overload" not in map(_name, functions[wish.line].decorators)
    }
    mark = codecs.BOM_UTF8 if content.startswith(codecs.BOM_UTF8) else b""
    encoding = source.module.encoding.removesuffix("-sig")
    lines = content.removeprefix(mark).splitlines(keepends=True)
    newline = lines[0].removeprefix(lines[0].rstrip(b"\r\n")) or b"\n"
    import_line, imports = source.new_imports(lines)
    output: list[bytes] = []
    insertions, decorators = [], {}
    for number, line in enumerate(lines, start=1):
        new = [text.encode(encoding) for text in imports] if number == import_line else []
        if number in placed:
            text, wish = placed[number]
            indent = line[: len(line) - len(line.lstrip())]
            new.append(indent + text.encode(encoding, "backslashreplace"))
            decorators[len(output) + len(new)] = wish
        insertions += [number] * len(new)
        output += [*(text + newline for text in new), line]
    return Annotated(mark + b"".join(output), insertions, decorators)


def spell(content: bytes, wish: Wish) -> tuple[str, int, list[str]]:
    """The statement of a bound for this file, then the line for its imports, and the imports."""
    source = _parse(content)
    statement = source.statement(wish)
    return statement, *source.new_imports(content.removeprefix(codecs.BOM_UTF8).splitlines())


def _parse(content: bytes) -> _Source:
    try:
        return _Source(b"\n".join([*content.splitlines(), b""]))
    except (cst.ParserSyntaxError, cst.CSTValidationError, RecursionError):
        raise CannotAnnotate("libcst cannot parse it") from None


def _anchor(function: cst.FunctionDef, wish: Wish) -> cst.CSTNode:
    """The new decorator goes above this. An inferred bound covers the other decorators."""
    below = (one for one in function.decorators if wish.as_comment or _name(one) not in _OUTERMOST)
    return next(below, function)


def _module_of(helper: str) -> str | None:
    return _FROM.get(helper) or ("builtins" if hasattr(builtins, helper) else None)


def _name(decorator: cst.Decorator) -> str:
    return (get_full_name_for_node(decorator.decorator) or "").rpartition(".")[2]


class _Source:
    """A parsed file, and the imports that its new decorators need."""

    def __init__(self, content: bytes) -> None:
        wrapper = MetadataWrapper(cst.parse_module(content), unsafe_skip_copy=True)
        self.module = wrapper.module
        self._positions = wrapper.resolve(PositionProvider)
        scopes = {scope for scope in wrapper.resolve(ScopeProvider).values() if scope}
        self._globals = [scope for scope in scopes if scope is scope.globals]
        self._classes = [scope for scope in scopes if isinstance(scope, ClassScope)]
        self._unbound = {
            access.node.value
            for scope in scopes
            for access in scope.accesses
            if isinstance(access.node, cst.Name) and not access.referents
        }
        self._has_docstring = self.module.get_docstring() is not None
        statements = self.module.body[self._has_docstring :]
        self._imports = list(itertools.takewhile(lambda s: m.matches(s, _IMPORTS), statements))
        # The module, name and alias of each import to add. The module is None for `import math`.
        self._needed: set[tuple[str | None, str, str]] = set()

    def line(self, node: cst.CSTNode) -> int:
        return self._positions[node].start.line

    def functions(self) -> list[cst.FunctionDef]:
        return [node for node in self._positions if isinstance(node, cst.FunctionDef)]

    def decorator(self, wish: Wish) -> str:
        count = "" if wish.count == "marks" else f", count={json.dumps(wish.count)}"
        start = "# decalf: bound" if wish.as_comment else f"@{self._spelling('bound', ())}"
        return f"{start}({self.statement(wish)}{count})"

    def statement(self, wish: Wish) -> str:
        used = set()

        def spelling(name: str, is_called: bool) -> str:
            if name in wish.parameters and not is_called and name != "math":
                used.add(name)
                return name
            spell = self._spelling_in_comment if wish.as_comment else self._spelling
            return spell(name, wish.parameters)

        statement = respell(wish.expression, spelling)
        if not statement.isdigit():
            parameters = ", ".join(name for name in wish.parameters if name in used)
            statement = f"lambda {parameters}".rstrip() + f": {statement}"
        return statement

    def new_imports(self, lines: Sequence[bytes]) -> tuple[int, list[str]]:
        """The lines to add, and the line that they go in front of."""
        groups = defaultdict(list)
        for module, name, alias in sorted(self._needed, key=lambda need: need[1:]):
            groups[module].append(name if name == alias else f"{name} as {alias}")
        new = [f"import {name}" for name in groups.pop(None, [])]
        order = sorted(groups, key=lambda module: (module == "decalf", module))
        new += [f"from {module} import {', '.join(groups[module])}" for module in order]
        if not new:
            return 1, []
        if self._imports:
            return self._positions[self._imports[-1]].end.line + 1, new
        if self._has_docstring:
            return self._positions[self.module.body[0]].end.line + 1, ["", *new]
        # Comments just above the first statement are about it, unless they open the file.
        first = above = len(self.module.header)
        while above and lines[above - 1].strip():
            above -= 1
        return (above or first) + 1, [*new, "", ""]

    def _spelling_in_comment(self, name: str, parameters: Sequence[str]) -> str:
        """A helper is in scope there, unless the file or a parameter hides it."""
        module = _module_of(name)
        bindings = [each for scope in self._globals for each in scope.assignments[name]]
        is_hidden = name in parameters or not all(
            self._imports_as(each, module, name) for each in bindings
        )
        return f"{module}.{name}" if module and is_hidden else name

    def _spelling(self, name: str, parameters: Sequence[str]) -> str:
        """A name under which a decorator reaches a helper, without hiding any of the user's."""
        module = _module_of(name)
        if module is None and name != "math":
            return name
        # A decorator sees the names in its class, but a lambda in it does not.
        scopes = [*self._globals, *self._classes] if name == "bound" else self._globals
        aliases = (f"{module or 'std'}_{name}{'_' * n}" for n in itertools.count())
        for alias in itertools.chain([name], aliases):
            bindings = [each for scope in scopes for each in scope.assignments[alias]]
            if alias in parameters:
                continue
            if bindings and all(self._imports_as(each, module, name) for each in bindings):
                return alias
            if not bindings and alias not in self._unbound:
                break
        if (module, alias) != ("builtins", name):
            self._needed.add((module, name, alias))
        return alias

    def _imports_as(self, binding: object, module: str | None, name: str) -> bool:
        """Whether a binding is an import of that very thing, among the file's opening imports."""
        if not isinstance(binding, Assignment):
            return False
        node = binding.node
        if not any(node in getattr(line, "body", ()) for line in self._imports):
            return False
        wanted = f"{module}.{name}" if module else name
        return {each.name for each in binding.get_qualified_names_for(binding.name)} == {wanted}
