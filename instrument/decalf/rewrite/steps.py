"""Writes out each step: function entries, loop turns, calls and operators.

An operator stays where it is, and an operand is wrapped: `hooks.op(a) + b`, `hooks.op(xs)[i] = v`.
So the order of evaluation, the layout and the depth of the stack are all as they were.
"""

from __future__ import annotations

from collections.abc import Iterator

import libcst as cst
from libcst import matchers

from decalf.rewrite.syntax import call, parenthesized, prepended

_LOOSER_THAN_AND = (cst.BooleanOperation, cst.IfExp, cst.Lambda, cst.NamedExpr)
_NUMBERS = (cst.Integer, cst.Float, cst.Imaginary)
_IN_PLACE: dict[type[cst.CSTNode], str] = {
    cst.AddAssign: "__iadd__",
    cst.SubtractAssign: "__isub__",
    cst.MultiplyAssign: "__imul__",
    cst.MatrixMultiplyAssign: "__imatmul__",
    cst.DivideAssign: "__itruediv__",
    cst.FloorDivideAssign: "__ifloordiv__",
    cst.ModuloAssign: "__imod__",
    cst.PowerAssign: "__ipow__",
    cst.LeftShiftAssign: "__ilshift__",
    cst.RightShiftAssign: "__irshift__",
    cst.BitAndAssign: "__iand__",
    cst.BitOrAssign: "__ior__",
    cst.BitXorAssign: "__ixor__",
}


class Calls(cst.CSTTransformer):
    """Writes out entries, turns and calls alone: enough to see every draw, and to stop a run.

    What runs on import is never metered, so only the bodies of functions are rewritten.
    """

    def __init__(self, hooks: cst.Name, *, decorators: bool = True) -> None:
        self._hooks = hooks
        self._decorators = decorators
        self._depth = 0
        # Nodes that look like those to rewrite, but are a target or part of a longer string.
        self._exempt: set[cst.CSTNode] = set()
        self._lone_fields: set[cst.CSTNode] = set()

    def _hook(self, name: str, *arguments: cst.BaseExpression) -> cst.Call:
        return call(cst.Attribute(self._hooks, cst.Name(name)), *arguments)

    def _before(self, hook: cst.Call, node: cst.BaseExpression) -> cst.BaseExpression:
        """`hook and node`, which has the value of `node`."""
        operand = parenthesized(node) if isinstance(node, _LOOSER_THAN_AND) else node
        return cst.BooleanOperation(hook, cst.And(), operand)

    def on_visit(self, node: cst.CSTNode) -> bool:
        # A pattern only looks like an expression, and `f"{x=}"` prints its own source.
        if isinstance(node, cst.FormattedStringExpression):
            self._exempt.update(node.format_spec or ())
            return node.equal is None
        if isinstance(node, cst.Decorator):
            return self._decorators
        if isinstance(node, cst.AssignTarget | cst.For | cst.CompFor | cst.AsName):
            self._exempt.update(_stars(node.name if isinstance(node, cst.AsName) else node.target))
        elif isinstance(node, cst.ConcatenatedString):
            self._exempt.update((node.left, node.right))
        elif isinstance(node, cst.FormattedString) and node not in self._exempt:
            self._lone_fields.update(node.parts if _is_one_part(node) else ())
        return not isinstance(node, cst.Annotation | cst.MatchPattern | cst.TypeAlias)

    def on_visit_attribute(self, node: cst.CSTNode, attribute: str) -> None:
        self._depth += attribute == "body" and isinstance(node, cst.FunctionDef | cst.Lambda)

    def on_leave_attribute(self, original_node: cst.CSTNode, attribute: str) -> None:
        self._depth -= attribute == "body" and isinstance(
            original_node, cst.FunctionDef | cst.Lambda
        )

    def on_leave(self, original_node, updated_node):  # type: ignore[no-untyped-def]
        if self._depth or isinstance(original_node, cst.FunctionDef | cst.Lambda):
            return super().on_leave(original_node, updated_node)
        return updated_node

    def leave_FunctionDef(self, _: cst.FunctionDef, node: cst.FunctionDef) -> cst.FunctionDef:
        return node.with_changes(body=prepended(node.body, self._hook("enter")))

    def leave_Lambda(self, _: cst.Lambda, node: cst.Lambda) -> cst.Lambda:
        return node.with_changes(body=self._before(self._hook("enter"), node.body))

    def leave_GeneratorExp(self, _: cst.GeneratorExp, node: cst.GeneratorExp) -> cst.GeneratorExp:
        # The first iterable is evaluated as the generator is made.
        source = self._before(self._hook("enter"), node.for_in.iter)
        return node.with_changes(for_in=node.for_in.with_changes(iter=source))

    def leave_While(self, _: cst.While, node: cst.While) -> cst.While:
        return node.with_changes(test=self._before(self._hook("turn"), node.test))

    def leave_For(self, _: cst.For, node: cst.For) -> cst.For:
        turn = self._hook("turn", *_starred_names(node.target))
        return node.with_changes(body=prepended(node.body, turn))

    def leave_CompFor(self, _: cst.CompFor, node: cst.CompFor) -> cst.CompFor:
        turn = cst.CompIf(self._hook("turn", *_starred_names(node.target)))
        return node.with_changes(ifs=[turn, *node.ifs])

    def leave_Call(self, _: cst.Call, node: cst.Call) -> cst.Call:
        return node.with_changes(func=self._hook("call", node.func))

    def leave_Comparison(self, _: cst.Comparison, node: cst.Comparison) -> cst.Comparison:
        """`is` must see through the wrappers that count comparisons."""
        [target, *others] = node.comparisons
        if (
            others
            or not _is_identity(target)
            or matchers.matches(target.comparator, matchers.Name("None"))
        ):
            return node
        return node.with_changes(
            left=self._hook("plain", node.left),
            comparisons=[target.with_changes(comparator=self._hook("plain", target.comparator))],
        )


class Steps(Calls):
    """Also writes out operators, and the copying that a star or an f-string does."""

    def leave_Comparison(self, original: cst.Comparison, node: cst.Comparison) -> cst.Comparison:
        targets = node.comparisons
        if any(map(_is_identity, targets)):
            return super().leave_Comparison(original, node)
        operands = [node.left, *(target.comparator for target in targets)]
        # A test of membership belongs to its right operand, and any other to its left.
        wrapped = {
            at + isinstance(target.operator, cst.In | cst.NotIn)
            for at, target in enumerate(targets)
        }
        left, *rest = (
            self._hook("op", each) if at in wrapped else each for at, each in enumerate(operands)
        )
        return node.with_changes(
            left=left,
            comparisons=[t.with_changes(comparator=c) for t, c in zip(targets, rest, strict=True)],
        )

    def leave_BinaryOperation(
        self, _: cst.BinaryOperation, node: cst.BinaryOperation
    ) -> cst.BinaryOperation:
        return node.with_changes(left=self._hook("op", node.left))

    def leave_UnaryOperation(
        self, _: cst.UnaryOperation, node: cst.UnaryOperation
    ) -> cst.UnaryOperation:
        if isinstance(node.operator, cst.Not) or isinstance(node.expression, _NUMBERS):
            return node
        return node.with_changes(expression=self._hook("op", node.expression))

    def leave_Subscript(self, _: cst.Subscript, node: cst.Subscript) -> cst.Subscript:
        return node.with_changes(value=self._hook("op", node.value))

    def leave_AugAssign(self, _: cst.AugAssign, node: cst.AugAssign) -> cst.BaseSmallStatement:
        target = node.target
        if isinstance(target, cst.Name):
            method = cst.Attribute(
                self._hook("op", target), cst.Name(_IN_PLACE[type(node.operator)])
            )
            return cst.Assign([cst.AssignTarget(target)], call(method, node.value), node.semicolon)
        assert isinstance(target, cst.Attribute | cst.Subscript)
        owner = target.value
        if isinstance(target, cst.Subscript) and isinstance(owner, cst.Call):
            # It is `hooks.op(container)` by now.
            owner = owner.args[0].value
        return node.with_changes(target=target.with_changes(value=self._hook("update", owner)))

    def leave_Assign(
        self, _: cst.Assign, node: cst.Assign
    ) -> cst.Assign | cst.FlattenSentinel[cst.BaseSmallStatement]:
        names = [name for target in node.targets for name in _starred_names(target.target)]
        if not names:
            return node
        return cst.FlattenSentinel([node, cst.Expr(self._hook("copied", *names))])

    def leave_MatchCase(self, _: cst.MatchCase, node: cst.MatchCase) -> cst.MatchCase:
        stars = matchers.findall(node.pattern, matchers.MatchStar(name=matchers.Name()))
        names = {
            star.name.value: star.name
            for star in stars
            if isinstance(star, cst.MatchStar) and star.name
        }
        if not names:
            return node
        copied = self._hook("copied", *names.values())
        space = cst.SimpleWhitespace(" ")
        guard = copied if node.guard is None else self._before(copied, node.guard)
        return node.with_changes(guard=guard, whitespace_before_if=space, whitespace_after_if=space)

    def leave_Yield(self, _: cst.Yield, node: cst.Yield) -> cst.Yield:
        source = node.value
        if not isinstance(source, cst.From):
            return node
        return node.with_changes(
            value=source.with_changes(item=self._hook("delegate", source.item))
        )

    def leave_Decorator(self, _: cst.Decorator, node: cst.Decorator) -> cst.Decorator:
        if isinstance(node.decorator, cst.Call):
            return node
        return node.with_changes(decorator=self._hook("call", node.decorator))

    def leave_Arg(self, _: cst.Arg, node: cst.Arg) -> cst.Arg:
        return node.with_changes(value=self._hook("spread", node.value)) if node.star else node

    def leave_StarredElement(
        self, original: cst.StarredElement, node: cst.StarredElement
    ) -> cst.StarredElement:
        if original in self._exempt:
            return node
        return node.with_changes(value=self._hook("spread", node.value))

    def leave_StarredDictElement(
        self, _: cst.StarredDictElement, node: cst.StarredDictElement
    ) -> cst.StarredDictElement:
        return node.with_changes(value=self._hook("spread", node.value))

    def leave_FormattedString(
        self, original: cst.FormattedString, node: cst.FormattedString
    ) -> cst.BaseExpression:
        is_joined = original not in self._exempt and not _is_one_part(original)
        return self._hook("joined", node) if is_joined else node

    def leave_FormattedStringExpression(
        self, original: cst.FormattedStringExpression, node: cst.FormattedStringExpression
    ) -> cst.FormattedStringExpression:
        if node.equal is not None or original in self._exempt:
            return node
        hook = "shown" if original in self._lone_fields else "field"
        return node.with_changes(expression=self._hook(hook, node.expression))

    def leave_ConcatenatedString(
        self, original: cst.ConcatenatedString, node: cst.ConcatenatedString
    ) -> cst.BaseExpression:
        if original in self._exempt or not matchers.findall(original, matchers.FormattedString()):
            return node
        return self._hook("joined", node)


def _is_one_part(text: cst.FormattedString) -> bool:
    """One field copies nothing, unless its width is computed."""
    fields = matchers.findall(text, matchers.FormattedStringExpression())
    return len(text.parts) <= 1 and len(fields) <= 1


def _is_identity(target: cst.ComparisonTarget) -> bool:
    return isinstance(target.operator, cst.Is | cst.IsNot)


def _stars(target: cst.BaseExpression) -> Iterator[cst.StarredElement]:
    for element in target.elements if isinstance(target, cst.Tuple | cst.List) else ():
        if isinstance(element, cst.StarredElement):
            yield element
        yield from _stars(element.value)


def _starred_names(target: cst.BaseExpression) -> list[cst.Name]:
    """The names that an assignment fills with a new list."""
    return [star.value for star in _stars(target) if isinstance(star.value, cst.Name)]
