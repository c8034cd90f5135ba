"""Expressions. Each emits its effects in Python's order, and gives a value."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from astroid import nodes

from decalf.core.terms import Charge, Lit, Span, Value, Yield
from decalf.lower import calls, comprehensions, functions
from decalf.lower.body import Body
from decalf.lower.builder import FALSE, NONE, TRUE, Target
from decalf.lower.parse import Node
from decalf.lower.syntax import descendants

ARITHMETIC = {
    **{"+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod"},
    **{"**": "pow", "<<": "lshift", ">>": "rshift", "&": "and", "|": "or", "^": "xor"},
    "@": "matmul",
}
_UNARY = {"-": "neg", "+": "pos", "~": "invert"}
_ORDER = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}

# A longer chain of `and`, `or`, `elif` or comparisons is laid out flat, with exits.
LONGEST_NESTED_CHAIN = 12

Operand = Callable[[], Value]


def value(b: Body, node: Node) -> Value:
    lower = _FORMS.get(type(node))
    if lower is None:
        return b.opaque(f"this expression is not supported ({type(node).__name__})", b.span(node))
    return lower(b, node)


def values(b: Body, parts: Sequence[Node | None]) -> list[Value]:
    return [NONE if part is None else value(b, part) for part in parts]


def condition(b: Body, node: Node) -> Value:
    """Lowers a test to a real bool, and asks for the truth of each operand at most once."""
    span = b.span(node)
    if isinstance(node, nodes.UnaryOp) and node.op == "not":
        return negation(b, condition(b, node.operand), span)
    if isinstance(node, nodes.BoolOp):
        operands = [_later(condition, b, operand) for operand in node.values]
        return _short_circuit(b, node, operands, node.op == "or", as_test=True)
    if isinstance(node, nodes.Compare):
        return _comparison(b, node, as_test=True)
    if isinstance(node, nodes.IfExp):
        return conditional(b, node, condition)
    return b.truth(value(b, node), span)


def negation(b: Body, test: Value, span: Span) -> Value:
    if isinstance(test, Lit):
        return FALSE if test.value else TRUE
    return b.check("not", span, test)


def _later(lower: Callable[[Body, Node], Value], b: Body, node: Node) -> Operand:
    return lambda: lower(b, node)


def _short_circuit(
    b: Body, node: Node, operands: Sequence[Operand], stop_at: bool, as_test: bool
) -> Value:
    """The first operand whose truth is `stop_at`, or else the last."""
    span = b.span(node)

    def choose(
        operand: Value, stop: Callable[[Value], Sequence[Value] | None], rest: Operand
    ) -> Sequence[Value]:
        result = (TRUE if stop_at else FALSE) if as_test else operand
        arms = (lambda: stop(result), lambda: [rest()])
        return b.branch(b.truth(operand, span), arms[not stop_at], arms[stop_at], span)

    def nested(at: int) -> Value:
        operand = operands[at]()
        if at == len(operands) - 1:
            return operand
        return choose(operand, lambda result: [result], lambda: nested(at + 1))[0]

    def flat(done: Target) -> list[Value]:
        for operand in operands[:-1]:
            choose(operand(), lambda result: b.jump(done, span, result), lambda: NONE)
        return [operands[-1]()]

    if len(operands) <= LONGEST_NESTED_CHAIN:
        return nested(0)
    targets = (part for part in descendants(node) if isinstance(part, nodes.AssignName))
    found = (b.scopes.find(target) for target in targets)
    carried = list(dict.fromkeys(local for local in found if local and local.frame is b.frame))
    return b.block("chain", carried, flat, span)[0]


def _boolean(b: Body, node: Node) -> Value:
    operands = [_later(value, b, operand) for operand in node.values]
    return _short_circuit(b, node, operands, node.op == "or", as_test=False)


def conditional(b: Body, node: Node, lower: Callable[[Body, Node], Value] = value) -> Value:
    test = condition(b, node.test)
    arms = (lambda: [lower(b, node.body)], lambda: [lower(b, node.orelse)])
    return b.branch(test, *arms, b.span(node))[0]


def _comparison(b: Body, node: Node, as_test: bool = False) -> Value:
    span = b.span(node)
    is_marked = node.lineno in b.unit.source.directives.charged_lines
    result = calls.coin(b, node)
    if result is None:
        left = value(b, node.left)

        def link(operator: str, operand: Node) -> Operand:
            def compare() -> Value:
                nonlocal left
                previous, left = left, value(b, operand)
                outcome = _compare(b, operator, previous, left, span)
                return b.truth(outcome, span) if as_test and len(node.ops) > 1 else outcome

            return compare

        links = [link(operator, operand) for operator, operand in node.ops]
        result = _short_circuit(b, node, links, False, as_test)
    if is_marked:
        b.do(Charge(Lit(1), "marks", span))
    return b.truth(result, span) if as_test else result


def _compare(b: Body, operator: str, left: Value, right: Value, span: Span) -> Value:
    if operator in _ORDER:
        return b.op(_ORDER[operator], span, left, right)
    if operator.startswith("is"):
        found = b.check("is", span, left, right)
    else:
        found = b.check("contains", span, right, left)
    return negation(b, found, span) if "not" in operator else found


def _constant(b: Body, node: Node) -> Value:
    if node.value is None or isinstance(node.value, bool):
        return {None: NONE, True: TRUE, False: FALSE}[node.value]
    return Lit(node.value)


def _name(b: Body, node: Node) -> Value:
    span = b.span(node)
    if local := b.scopes.find(node):
        return b.read(local, span)
    if node.name == "__name__":
        return Lit(b.unit.source.module)
    return b.static(b.names.of_name(node), span)


def _attribute(b: Body, node: Node) -> Value:
    span = b.span(node)
    if meaning := b.meaning(node):
        return b.static(meaning, span)
    if isinstance(node.expr, nodes.Call) and calls.callee_name(b, node.expr) == "builtins.super":
        return calls.inherited(b, node)
    return b.op("getattr", span, value(b, node.expr), detail=node.attrname)


def subscript_parts(b: Body, node: Node) -> tuple[str, list[Value]]:
    """`item` or `slice`, and the operands that say which."""
    key = node.slice
    if isinstance(key, nodes.Slice):
        return "slice", values(b, [node.value, key.lower, key.upper, key.step])
    return "item", values(b, [node.value, key])


def _subscript(b: Body, node: Node) -> Value:
    # The arguments of `deque[int]()` and `Stack[int]()` make no difference to a run.
    if b.meaning(node.value) and b.definitions.types.is_class(node.value):
        return value(b, node.value)
    kind, operands = subscript_parts(b, node)
    return b.op("get" + kind, b.span(node), *operands)


def _slice(b: Body, node: Node) -> Value:
    return b.call("slice", b.span(node), *values(b, [node.lower, node.upper, node.step]))


def _binary(b: Body, node: Node) -> Value:
    return b.op(ARITHMETIC[node.op], b.span(node), value(b, node.left), value(b, node.right))


def _unary(b: Body, node: Node) -> Value:
    if node.op == "not":
        return condition(b, node)
    operand = value(b, node.operand)
    if node.op == "-" and isinstance(node.operand, nodes.Const):
        if type(node.operand.value) in (int, float):
            return Lit(-node.operand.value)
    return b.op(_UNARY[node.op], b.span(node), operand)


def _display(b: Body, node: Node) -> Value:
    kind, span, items = type(node).__name__.lower(), b.span(node), node.elts
    plain = next((at for at, item in enumerate(items) if isinstance(item, nodes.Starred)), None)
    if plain is None:
        return b.op(kind, span, *values(b, items))
    made = b.op("list", span, *values(b, items[:plain]))
    for item in items[plain:]:
        if isinstance(item, nodes.Starred):
            b.op("extend", b.span(item), made, value(b, item.value))
        else:
            b.op("append", b.span(item), made, value(b, item))
    return made if kind == "list" else b.call(kind, span, made)


def _dict(b: Body, node: Node) -> Value:
    span, items = b.span(node), node.items
    starred = (at for at, (key, _) in enumerate(items) if isinstance(key, nodes.DictUnpack))
    plain = next(starred, len(items))
    made = b.op("dict", span, *values(b, [part for item in items[:plain] for part in item]))
    for key, item in items[plain:]:
        if isinstance(key, nodes.DictUnpack):
            b.call_method(made, "update", span, value(b, item))
        else:
            b.op("setitem", span, made, *values(b, [key, item]))
    return made


def _formatted(b: Body, node: Node) -> Value:
    shown = value(b, node.value)
    spec = Lit("") if node.format_spec is None else value(b, node.format_spec)
    conversion = chr(node.conversion) if node.conversion > 0 else ""
    return b.op("format", b.span(node), shown, spec, detail=conversion)


def _joined(b: Body, node: Node) -> Value:
    parts = values(b, node.values) or [Lit("")]
    # One field copies nothing, unless its width is computed.
    is_plain = len(list(node.nodes_of_class(nodes.FormattedValue))) <= 1 and len(parts) == 1
    return parts[0] if is_plain else b.op("concat", b.span(node), *parts)


def _walrus(b: Body, node: Node) -> Value:
    result = value(b, node.value)
    b.store(node.target, node.target.name, result)
    return result


def _yield(b: Body, node: Node) -> Value:
    if b.frame.node is None:
        return b.opaque("`yield` is outside a function", b.span(node))
    span = b.span(node)
    [given] = values(b, [node.value])
    if not isinstance(node, nodes.YieldFrom):
        return b.emit(Yield(given, span))
    b.each(given, [], lambda item: b.do(Yield(item, span)), span)
    if isinstance(node.parent, nodes.Expr):
        return NONE
    return b.opaque("the result of `yield from` is used", span)


_FORMS: dict[type, Callable[[Body, Node], Value]] = {
    nodes.Const: _constant,
    nodes.Name: _name,
    nodes.AssignName: _name,
    nodes.Attribute: _attribute,
    nodes.Subscript: _subscript,
    nodes.Slice: _slice,
    nodes.BinOp: _binary,
    nodes.UnaryOp: _unary,
    nodes.BoolOp: _boolean,
    nodes.Compare: _comparison,
    nodes.IfExp: conditional,
    nodes.Tuple: _display,
    nodes.List: _display,
    nodes.Set: _display,
    nodes.Dict: _dict,
    nodes.JoinedStr: _joined,
    nodes.FormattedValue: _formatted,
    nodes.NamedExpr: _walrus,
    nodes.Yield: _yield,
    nodes.YieldFrom: _yield,
    nodes.Await: lambda b, node: b.op("await", b.span(node), value(b, node.value)),
    nodes.Call: lambda b, node: calls.call(b, node),
    nodes.Lambda: lambda b, node: functions.closure(b, node),
    nodes.GeneratorExp: lambda b, node: comprehensions.generator(b, node),
    nodes.ListComp: lambda b, node: comprehensions.collection(b, node),
    nodes.SetComp: lambda b, node: comprehensions.collection(b, node),
    nodes.DictComp: lambda b, node: comprehensions.collection(b, node),
}
