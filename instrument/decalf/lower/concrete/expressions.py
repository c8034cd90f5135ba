"""Expressions, from libcst's nodes to `ast`'s. Each form takes its tokens in the order written."""

from __future__ import annotations

import ast
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import libcst as cst

from decalf.lower.concrete.cursor import Cursor
from decalf.lower.concrete.strings import string

# For each of libcst's operators, its tokens and `ast`'s operator.
_ARITHMETIC: dict[str, tuple[str, ast.AST]] = {
    "Add": ("+", ast.Add()),
    "Subtract": ("-", ast.Sub()),
    "Multiply": ("*", ast.Mult()),
    "Divide": ("/", ast.Div()),
    "FloorDivide": ("//", ast.FloorDiv()),
    "Modulo": ("%", ast.Mod()),
    "Power": ("**", ast.Pow()),
    "LeftShift": ("<<", ast.LShift()),
    "RightShift": (">>", ast.RShift()),
    "BitOr": ("|", ast.BitOr()),
    "BitAnd": ("&", ast.BitAnd()),
    "BitXor": ("^", ast.BitXor()),
    "MatrixMultiply": ("@", ast.MatMult()),
}
_OPERATORS: dict[str, tuple[str, ast.AST]] = {
    **_ARITHMETIC,
    **{f"{name}Assign": (f"{token}=", made) for name, (token, made) in _ARITHMETIC.items()},
    "Plus": ("+", ast.UAdd()),
    "Minus": ("-", ast.USub()),
    "BitInvert": ("~", ast.Invert()),
    "Not": ("not", ast.Not()),
    "And": ("and", ast.And()),
    "Or": ("or", ast.Or()),
    "LessThan": ("<", ast.Lt()),
    "LessThanEqual": ("<=", ast.LtE()),
    "GreaterThan": (">", ast.Gt()),
    "GreaterThanEqual": (">=", ast.GtE()),
    "Equal": ("==", ast.Eq()),
    "NotEqual": ("!=", ast.NotEq()),
    "In": ("in", ast.In()),
    "NotIn": ("not in", ast.NotIn()),
    "Is": ("is", ast.Is()),
    "IsNot": ("is not", ast.IsNot()),
}
_KEYWORD_CONSTANTS = {"None": None, "True": True, "False": False}
_LOAD, _STORE = ast.Load(), ast.Store()


class Expressions:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor

    def convert(self, node: Any) -> ast.expr:
        cursor, form = self.cursor, _FORMS.get(type(node))
        if form is None:
            raise cursor.error(f"this syntax is not supported ({type(node).__name__})")
        # A tuple's or a generator's range takes in its innermost parentheses.
        own = bool(node.lpar) and isinstance(node, cst.Tuple | cst.GeneratorExp)
        for _ in node.lpar:
            cursor.open("(")
        first = cursor.next - own
        cursor.descend()
        built = form(self, node)
        cursor.ascend()
        if own:
            cursor.close(")")
        cursor.place(built, first)
        for _ in node.lpar[own:]:
            cursor.close(")")
        return built

    def optional(self, node: Any) -> ast.expr | None:
        return None if node is None else self.convert(node)

    def target(self, node: Any, context: ast.expr_context = _STORE) -> Any:
        built = self.convert(node)
        pending: list[Any] = [built]
        while pending:
            part = pending.pop()
            part.ctx = context
            pending += [part.value] if isinstance(part, ast.Starred) else getattr(part, "elts", ())
        return built

    def identifier(self, node: Any) -> str:
        name: str = node.value
        self.cursor.take(name)
        return name if name.isascii() else unicodedata.normalize("NFKC", name)

    def operator(self, node: cst.CSTNode) -> Any:
        tokens, made = _OPERATORS[type(node).__name__]
        for token in tokens.split():
            self.cursor.take(token)
        return made

    def trailing_comma(self, elements: Sequence[Any]) -> bool:
        has_one = bool(elements) and isinstance(elements[-1].comma, cst.Comma)
        if has_one:
            self.cursor.take(",")
        return has_one

    def starred(self, node: Any) -> ast.expr:
        first = self.cursor.take("*")
        return self.cursor.place(ast.Starred(self.convert(node), _LOAD), first)

    # Parameters and arguments

    def parameters(self, node: cst.Parameters) -> ast.arguments:
        only = [self._parameter(one) for one in node.posonly_params]
        either = [self._parameter(one) for one in node.params]
        rest = more = None
        if isinstance(node.star_arg, cst.Param):
            self.cursor.take("*")
            rest, _ = self._parameter(node.star_arg)
        keywords = [self._parameter(one) for one in node.kwonly_params]
        if node.star_kwarg:
            more, _ = self._parameter(node.star_kwarg)
        return ast.arguments(
            posonlyargs=[name for name, _ in only],
            args=[name for name, _ in either],
            vararg=rest,
            kwonlyargs=[name for name, _ in keywords],
            kw_defaults=[default for _, default in keywords],
            kwarg=more,
            defaults=[default for _, default in only + either if default],
        )

    def _parameter(self, node: cst.Param) -> tuple[ast.arg, ast.expr | None]:
        first, name = self.cursor.next, self.identifier(node.name)
        annotation = self.optional(node.annotation and node.annotation.annotation)
        return self.cursor.place(ast.arg(name, annotation), first), self.optional(node.default)

    def arguments(self, written: Sequence[cst.Arg]) -> tuple[list[ast.expr], list[ast.keyword]]:
        positional, keywords = [], []
        for one in written:
            if one.keyword or one.star == "**":
                first = self.cursor.next if one.keyword else self.cursor.take("**")
                name = self.identifier(one.keyword) if one.keyword else None
                keywords.append(
                    self.cursor.place(ast.keyword(name, self.convert(one.value)), first)
                )
            else:
                positional.append((self.starred if one.star else self.convert)(one.value))
        return positional, keywords

    # Forms

    def _name(self, node: cst.Name) -> ast.expr:
        name = self.identifier(node)
        if node.value in _KEYWORD_CONSTANTS:
            return ast.Constant(_KEYWORD_CONSTANTS[name])
        return ast.Name(name, _LOAD)

    def _number(self, node: cst.Integer | cst.Float | cst.Imaginary) -> ast.expr:
        self.cursor.take(node.value)
        try:
            if isinstance(node, cst.Integer):
                return ast.Constant(int(node.value, 0))
            return ast.Constant((float if isinstance(node, cst.Float) else complex)(node.value))
        except ValueError as error:
            raise self.cursor.error(f"syntax error: {error}") from None

    def _ellipsis(self, node: cst.Ellipsis) -> ast.expr:
        self.cursor.take("...")
        return ast.Constant(...)

    def _attribute(self, node: cst.Attribute) -> ast.expr:
        return ast.Attribute(self.convert(node.value), self.identifier(node.attr), _LOAD)

    def _call(self, node: cst.Call) -> ast.expr:
        callee, cursor = self.convert(node.func), self.cursor
        first = cursor.next
        cursor.open("(")
        positional, keywords = self.arguments(node.args)
        cursor.close(")")
        if node.args and isinstance(lone := node.args[0].value, cst.GeneratorExp) and not lone.lpar:
            cursor.place(positional[0], first)
        return ast.Call(callee, positional, keywords)

    def _subscript(self, node: cst.Subscript) -> ast.expr:
        value = self.convert(node.value)
        with self.cursor.brackets("[]"):
            first = self.cursor.next
            keys = [self._key(element.slice) for element in node.slice]
            if self.trailing_comma(node.slice) or keys[1:] or isinstance(keys[0], ast.Starred):
                keys = [self.cursor.place(ast.Tuple(keys, _LOAD), first)]
        return ast.Subscript(value, keys[0], _LOAD)

    def _key(self, node: Any) -> ast.expr:
        if isinstance(node, cst.Index):
            return (self.starred if node.star else self.convert)(node.value)
        first, lower = self.cursor.next, self.optional(node.lower)
        self.cursor.take(":")
        upper = self.optional(node.upper)
        if isinstance(node.second_colon, cst.Colon):
            self.cursor.take(":")
        return self.cursor.place(ast.Slice(lower, upper, self.optional(node.step)), first)

    def _unary(self, node: cst.UnaryOperation) -> ast.expr:
        return ast.UnaryOp(self.operator(node.operator), self.convert(node.expression))

    def _binary(self, node: cst.BinaryOperation) -> ast.expr:
        left = self.convert(node.left)
        return ast.BinOp(left, self.operator(node.operator), self.convert(node.right))

    def _boolean(self, node: cst.BooleanOperation) -> ast.expr:
        """libcst nests a chain to the left."""
        links = [node]
        while isinstance(left := links[-1].left, cst.BooleanOperation) and not left.lpar:
            if type(left.operator) is not type(node.operator):
                break
            links.append(left)
        operands = [self.convert(left)]
        for link in reversed(links):
            operator = self.operator(link.operator)
            operands.append(self.convert(link.right))
        return ast.BoolOp(operator, operands)

    def _comparison(self, node: cst.Comparison) -> ast.expr:
        first, left = self.cursor.next, self.convert(node.left)
        self.cursor.layout.comparisons.add(self.cursor.line_of(first))
        links = [(self.operator(c.operator), self.convert(c.comparator)) for c in node.comparisons]
        return ast.Compare(left, [one for one, _ in links], [one for _, one in links])

    def after(self, keyword: str, node: Any) -> ast.expr:
        self.cursor.take(keyword)
        return self.convert(node)

    def _conditional(self, node: cst.IfExp) -> ast.expr:
        body = self.convert(node.body)
        return ast.IfExp(self.after("if", node.test), body, self.after("else", node.orelse))

    def _lambda(self, node: cst.Lambda) -> ast.expr:
        self.cursor.take("lambda")
        return ast.Lambda(self.parameters(node.params), self.after(":", node.body))

    def _walrus(self, node: cst.NamedExpr) -> ast.expr:
        return ast.NamedExpr(self.target(node.target), self.convert(node.value))

    def _yield(self, node: cst.Yield) -> ast.expr:
        self.cursor.take("yield")
        if isinstance(node.value, cst.From):
            return ast.YieldFrom(self.after("from", node.value.item))
        return ast.Yield(self.optional(node.value))

    def _elements(self, written: Sequence[Any], brackets: str = "") -> list[ast.expr]:
        with self.cursor.brackets(brackets):
            built = [self.convert(e.value if isinstance(e, cst.Element) else e) for e in written]
            self.trailing_comma(written)
        return built

    def _dict(self, node: cst.Dict) -> ast.expr:
        built = ast.Dict([], [])
        with self.cursor.brackets("{}"):
            for element in node.elements:
                built.keys.append(self.optional(getattr(element, "key", None)))
                built.values.append(self.convert(element.value))
        return built

    def _comprehension(self, node: Any, brackets: str, *results: Any) -> list[Any]:
        """The results, and then the list of clauses."""
        with self.cursor.brackets(brackets):
            built = [self.convert(result) for result in results]
            clauses, clause = [], node.for_in
            while clause:
                if clause.asynchronous:
                    self.cursor.take("async")
                self.cursor.take("for")
                target, source = self.target(clause.target), self.after("in", clause.iter)
                tests = [self.after("if", one.test) for one in clause.ifs]
                is_async = int(clause.asynchronous is not None)
                clauses.append(ast.comprehension(target, source, tests, is_async))
                clause = clause.inner_for_in
        return [*built, clauses]


_FORMS: dict[type, Callable[[Expressions, Any], ast.expr]] = {
    cst.Name: Expressions._name,
    cst.Integer: Expressions._number,
    cst.Float: Expressions._number,
    cst.Imaginary: Expressions._number,
    cst.Ellipsis: Expressions._ellipsis,
    cst.SimpleString: string,
    cst.FormattedString: string,
    cst.TemplatedString: string,
    cst.ConcatenatedString: string,
    cst.Attribute: Expressions._attribute,
    cst.Call: Expressions._call,
    cst.Subscript: Expressions._subscript,
    cst.UnaryOperation: Expressions._unary,
    cst.BinaryOperation: Expressions._binary,
    cst.BooleanOperation: Expressions._boolean,
    cst.Comparison: Expressions._comparison,
    cst.IfExp: Expressions._conditional,
    cst.Lambda: Expressions._lambda,
    cst.NamedExpr: Expressions._walrus,
    cst.Yield: Expressions._yield,
    cst.Await: lambda e, node: ast.Await(e.after("await", node.expression)),
    cst.StarredElement: lambda e, node: e.starred(node.value),
    cst.Tuple: lambda e, node: ast.Tuple(e._elements(node.elements), _LOAD),
    cst.List: lambda e, node: ast.List(e._elements(node.elements, "[]"), _LOAD),
    cst.Set: lambda e, node: ast.Set(e._elements(node.elements, "{}")),
    cst.Dict: Expressions._dict,
    cst.GeneratorExp: lambda e, node: ast.GeneratorExp(*e._comprehension(node, "", node.elt)),
    cst.ListComp: lambda e, node: ast.ListComp(*e._comprehension(node, "[]", node.elt)),
    cst.SetComp: lambda e, node: ast.SetComp(*e._comprehension(node, "{}", node.elt)),
    cst.DictComp: lambda e, node: ast.DictComp(*e._comprehension(node, "{}", node.key, node.value)),
}
