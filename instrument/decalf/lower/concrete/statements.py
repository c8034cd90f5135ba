"""Statements, from libcst's nodes to `ast`'s. Each form takes its tokens in the order written."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from typing import Any

import libcst as cst

from decalf.lower.concrete.cursor import Cursor
from decalf.lower.concrete.expressions import Expressions
from decalf.lower.concrete.patterns import pattern

# The type parameters of the `def`, `class` or `type` on each line, with the text of their bounds.
Generics = dict[int, dict[str, str | None]]

# Python 3.12 and later require this field.
_NO_TYPE_PARAMETERS: dict[str, Any] = {"type_params": []}


class Statements:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor, self.expressions = cursor, Expressions(cursor)
        self.generics: Generics = {}
        self._owners: list[str] = []

    def sequence(self, written: Sequence[Any]) -> list[ast.stmt]:
        built: list[ast.stmt] = []
        for node in written:
            if isinstance(node, cst.SimpleStatementLine):
                built += self.sequence(node.body)
            elif isinstance(node, cst.FunctionDef | cst.ClassDef):
                built.append(self._definition(node))
            else:
                built.append(self._statement(node))
        return built

    def _statement(self, node: Any) -> ast.stmt:
        if type(node) not in _FORMS:
            raise self.cursor.error(f"this syntax is not supported ({type(node).__name__})")
        keyword, form = _FORMS[type(node)]
        first = self._start(node, keyword)
        self.cursor.descend()
        built = self.cursor.place(form(self, node), first)
        self.cursor.ascend()
        if isinstance(getattr(node, "semicolon", None), cst.Semicolon):
            self.cursor.take(";")
        return built

    def _start(self, node: Any, keyword: str) -> int:
        first = self.cursor.next
        if getattr(node, "asynchronous", None):
            self.cursor.take("async")
        if keyword:
            self.cursor.take(keyword)
        return first

    def _suite(self, node: Any) -> list[ast.stmt]:
        self.cursor.take(":")
        return self.sequence(node.body.body)

    def _clause(self, keyword: str, node: Any) -> list[ast.stmt]:
        if node is None:
            return []
        self.cursor.take(keyword)
        return self._suite(node)

    # Definitions

    def _definition(self, node: cst.FunctionDef | cst.ClassDef) -> ast.stmt:
        cursor, expressions = self.cursor, self.expressions
        starts, decorators = [], []
        for decorator in node.decorators:
            starts.append(cursor.next)
            decorators.append(expressions.after("@", decorator.decorator))
        first = self._start(node, "class" if isinstance(node, cst.ClassDef) else "def")
        name = expressions.identifier(node.name)
        self._type_parameters(node.type_parameters, first)
        self._owners.append(name)
        built: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef
        if isinstance(node, cst.ClassDef):
            with cursor.brackets("()" * isinstance(node.lpar, cst.LeftParen)):
                bases, keywords = expressions.arguments([*node.bases, *node.keywords])
            body = self._suite(node)
            built = ast.ClassDef(name, bases, keywords, body, decorators, **_NO_TYPE_PARAMETERS)
        else:
            with cursor.brackets("()"):
                parameters = expressions.parameters(node.params)
            result = expressions.after("->", node.returns.annotation) if node.returns else None
            kind = ast.AsyncFunctionDef if node.asynchronous else ast.FunctionDef
            body = self._suite(node)
            built = kind(name, parameters, body, decorators, result, **_NO_TYPE_PARAMETERS)
        self._owners.pop()
        cursor.layout.add_header(built, self._owners, map(cursor.line_of, [*starts, first]))
        return cursor.place(built, first)

    def _type_parameters(self, node: cst.TypeParameters | None, owner: int) -> None:
        if node is None:
            return
        found = self.generics[self.cursor.line_of(owner)] = {}
        with self.cursor.brackets("[]"):
            for one in node.params:
                name = self.expressions.identifier(one.param.name)
                first = self.cursor.next
                has_bound = self.expressions.optional(getattr(one.param, "bound", None))
                found[name] = self.cursor.text_from(first) if has_bound else None
                self.expressions.optional(one.default)

    def _type_alias(self, node: cst.TypeAlias) -> ast.stmt:
        keyword, name = self.cursor.next - 1, self.expressions.target(node.name)
        self._type_parameters(node.type_parameters, keyword)
        return ast.Assign([name], self.expressions.convert(node.value))

    # Simple statements

    def _assign(self, node: cst.Assign) -> ast.stmt:
        targets = [self.expressions.target(one.target) for one in node.targets]
        return ast.Assign(targets, self.expressions.convert(node.value))

    def _augmented(self, node: cst.AugAssign) -> ast.stmt:
        target, operator = self.expressions.target(node.target), node.operator
        return ast.AugAssign(
            target, self.expressions.operator(operator), self.expressions.convert(node.value)
        )

    def _annotated(self, node: cst.AnnAssign) -> ast.stmt:
        target = self.expressions.target(node.target)
        annotation = self.expressions.convert(node.annotation.annotation)
        is_simple = isinstance(node.target, cst.Name) and not node.target.lpar
        value = self.expressions.optional(node.value)
        return ast.AnnAssign(target, annotation, value, int(is_simple))

    def _delete(self, node: cst.Del) -> ast.stmt:
        target = self.expressions.target(node.target, ast.Del())
        is_several = isinstance(node.target, cst.Tuple) and not node.target.lpar
        return ast.Delete(target.elts if is_several else [target])

    def _raise(self, node: cst.Raise) -> ast.stmt:
        raised = self.expressions.optional(node.exc)
        cause = self.expressions.after("from", node.cause.item) if node.cause else None
        return ast.Raise(raised, cause)

    def _assert(self, node: cst.Assert) -> ast.stmt:
        return ast.Assert(self.expressions.convert(node.test), self.expressions.optional(node.msg))

    def _names(self, node: cst.Global | cst.Nonlocal) -> list[str]:
        return [self.expressions.identifier(item.name) for item in node.names]

    def _import_from(self, node: cst.ImportFrom) -> ast.stmt:
        module = self._dotted(node.module) if node.module else None
        self.cursor.take("import")
        if isinstance(node.names, cst.ImportStar):
            names = [self.cursor.place(ast.alias("*"), self.cursor.take("*"))]
        else:
            with self.cursor.brackets("()" * bool(node.lpar)):
                names = [self._alias(one) for one in node.names]
        return ast.ImportFrom(module, names, len(node.relative))

    def _alias(self, node: cst.ImportAlias) -> ast.alias:
        first, name = self.cursor.next, self._dotted(node.name)
        return self.cursor.place(ast.alias(name, self._renamed(node.asname)), first)

    def _dotted(self, node: Any) -> str:
        names = []
        while isinstance(node, cst.Attribute):
            names.append(node.attr)
            node = node.value
        return ".".join(map(self.expressions.identifier, [node, *reversed(names)]))

    def _renamed(self, node: cst.AsName | None) -> str | None:
        if node is None:
            return None
        self.cursor.take("as")
        return self.expressions.identifier(node.name)

    # Compound statements

    def _if(self, node: cst.If) -> ast.stmt:
        test, body = self.expressions.convert(node.test), self._suite(node)
        if not isinstance(node.orelse, cst.If):
            return ast.If(test, body, self._clause("else", node.orelse))
        first = self.cursor.take("elif")
        self.cursor.descend()
        rest = self.cursor.place(self._if(node.orelse), first)
        self.cursor.ascend()
        return ast.If(test, body, [rest])

    def _while(self, node: cst.While) -> ast.stmt:
        test = self.expressions.convert(node.test)
        return ast.While(test, self._suite(node), self._clause("else", node.orelse))

    def _for(self, node: cst.For) -> ast.stmt:
        kind = ast.AsyncFor if node.asynchronous else ast.For
        target = self.expressions.target(node.target)
        source = self.expressions.after("in", node.iter)
        return kind(target, source, self._suite(node), self._clause("else", node.orelse))

    def _with(self, node: cst.With) -> ast.stmt:
        with self.cursor.brackets("()" * isinstance(node.lpar, cst.LeftParen)):
            items = [
                ast.withitem(self.expressions.convert(i.item), self._as(i)) for i in node.items
            ]
        return (ast.AsyncWith if node.asynchronous else ast.With)(items, self._suite(node))

    def _as(self, item: cst.WithItem) -> Any:
        if item.asname is None:
            return None
        self.cursor.take("as")
        return self.expressions.target(item.asname.name)

    def _try(self, node: cst.Try | cst.TryStar) -> ast.stmt:
        body, handlers = self._suite(node), [self._handler(one) for one in node.handlers]
        rest = self._clause("else", node.orelse), self._clause("finally", node.finalbody)
        return (ast.Try if isinstance(node, cst.Try) else ast.TryStar)(body, handlers, *rest)

    def _handler(self, node: cst.ExceptHandler | cst.ExceptStarHandler) -> ast.ExceptHandler:
        first = self.cursor.take("except")
        caught, name = self.expressions.optional(node.type), self._renamed(node.name)
        return self.cursor.place(ast.ExceptHandler(caught, name, self._suite(node)), first)

    def _match(self, node: cst.Match) -> ast.stmt:
        built = ast.Match(self.expressions.convert(node.subject), [])
        for case in node.cases:
            self.cursor.take("case")
            matched = pattern(self.expressions, case.pattern)
            guard = self.expressions.after("if", case.guard) if case.guard else None
            built.cases.append(ast.match_case(matched, guard, self._suite(case)))
        return built


# For each kind of statement, the keyword that it starts with, and how to read the rest.
_FORMS: dict[type, tuple[str, Callable[[Statements, Any], ast.stmt]]] = {
    cst.Expr: ("", lambda s, node: ast.Expr(s.expressions.convert(node.value))),
    cst.Assign: ("", Statements._assign),
    cst.AugAssign: ("", Statements._augmented),
    cst.AnnAssign: ("", Statements._annotated),
    cst.TypeAlias: ("type", Statements._type_alias),
    cst.Del: ("del", Statements._delete),
    cst.Pass: ("pass", lambda s, node: ast.Pass()),
    cst.Break: ("break", lambda s, node: ast.Break()),
    cst.Continue: ("continue", lambda s, node: ast.Continue()),
    cst.Return: ("return", lambda s, node: ast.Return(s.expressions.optional(node.value))),
    cst.Raise: ("raise", Statements._raise),
    cst.Assert: ("assert", Statements._assert),
    cst.Global: ("global", lambda s, node: ast.Global(s._names(node))),
    cst.Nonlocal: ("nonlocal", lambda s, node: ast.Nonlocal(s._names(node))),
    cst.Import: ("import", lambda s, node: ast.Import([s._alias(one) for one in node.names])),
    cst.ImportFrom: ("from", Statements._import_from),
    cst.If: ("if", Statements._if),
    cst.While: ("while", Statements._while),
    cst.For: ("for", Statements._for),
    cst.With: ("with", Statements._with),
    cst.Try: ("try", Statements._try),
    cst.TryStar: ("try", Statements._try),
    cst.Match: ("match", Statements._match),
}
