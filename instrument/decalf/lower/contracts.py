"""decalf's decorators: the functions that they state, and `@requires`, `@given` and `@costs`."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Problem
from decalf.core.terms import Argument, Call, Extern, Function, Global, Lit, Opaque, Ret, Var
from decalf.core.types import Unknown
from decalf.lower import calls, expressions, functions
from decalf.lower.facts import Cyclic
from decalf.lower.names import Slot, Unresolved
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import decorators_of, parameter_names, qualified_name, signature

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions


class Malformed(Exception):
    """A decorator that makes no sense."""

    def __init__(self, node: Node, message: str) -> None:
        super().__init__(message)
        self.problem = Problem(source_of(node).span(node), message)


@dataclass(frozen=True)
class Statement:
    function: Function
    text: str
    asymptotic: bool = False


def suggestion(name: str, known: Collection[str]) -> str:
    near = difflib.get_close_matches(name, list(known), n=1, cutoff=0.5)
    if near:
        return f"; did you mean `{near[0]}`?"
    return f"; it has {', '.join(f'`{one}`' for one in known)}" if known else ""


def decorator_calls(definitions: Definitions, node: Node) -> Iterator[tuple[Node, str, Node]]:
    """Each of decalf's decorators on a `def`: as written, by name, and the call that it means."""
    for written in decorators_of(node):
        name = definitions.names.decorator(written) or ""
        if name.startswith("decalf."):
            yield written, name.removeprefix("decalf."), definitions.names.constant(written)


def arguments_of(
    call: Node, name: str, parameters: tuple[str, ...], positional: int
) -> dict[str, Node]:
    if not isinstance(call, nodes.Call):
        raise Malformed(call, f"`@{name}` needs arguments: write `@{name}(...)`")
    for keyword in call.keywords:
        if keyword.arg is not None and keyword.arg not in parameters:
            hint = suggestion(keyword.arg, parameters)
            raise Malformed(keyword, f"`@{name}` has no keyword `{keyword.arg}`{hint}")
    found = calls.by_name(call, parameters)
    if found is None or len(call.args) > positional:
        raise Malformed(call, f"the arguments of `@{name}` are too many, repeated or starred")
    return found


def predicate(
    definitions: Definitions, call: Node, name: str, node: Node, extra: tuple[str, ...] = ()
) -> Statement:
    given = arguments_of(call, name, ("predicate",), 1)
    if not given:
        raise Malformed(call, f"`@{name}` needs a function")
    written = given["predicate"]
    if isinstance(written, nodes.Const | nodes.Compare | nodes.BoolOp):
        raise Malformed(written, f"`@{name}` takes a function, such as `lambda n: n >= 0`")
    return statement(definitions, written, node, extra, may_be_asymptotic=False)


def statement(
    definitions: Definitions,
    written: Node,
    subject: Node,
    extra: tuple[str, ...] = (),
    may_be_asymptotic: bool = True,
) -> Statement:
    """A number, or a function of some of the parameters of the `def` `subject`."""
    names = definitions.names
    is_order = _is_order(definitions, written)
    inner = written.args[0] if is_order else written
    node = _stated(definitions, inner)
    if isinstance(node, nodes.Lambda | nodes.FunctionDef):
        _check_parameters(node, subject, extra, inner)
        orders = _orders(definitions, node)
        function = _stated_function(definitions, node, inner, orders)
        is_order = is_order or bool(orders)
    else:
        if _is_order(definitions, node):
            is_order, node = True, node.args[0]
        _check_number(definitions, node)
        function = functions.of_expression(definitions, "<bound>", node)
        if isinstance(meaning := names.of(node), Extern) and not meaning.name.startswith("math."):
            function.body = Opaque(f"`{meaning.name}` is not in the project", function.span)
    if is_order and not may_be_asymptotic:
        raise Malformed(written, "`O(...)` is only for `at_most` and `expected`")
    shown = written.body if isinstance(written, nodes.Lambda) else written
    return Statement(function, source_of(shown).written(shown), is_order)


def _stated(definitions: Definitions, written: Node) -> Node:
    """The lambda or `def` that an argument names, or else the argument."""
    names = definitions.names
    node = names.constant(written)
    meaning = names.of(node)
    if isinstance(meaning, Slot) and meaning.stable:
        node = names.bindings(*names.locate(meaning.name))[0]
    elif isinstance(meaning, Global):
        node = names.node(meaning)
    is_function = isinstance(node, nodes.Lambda | nodes.FunctionDef)
    return node if is_function or _is_order(definitions, node) else written


def _stated_function(
    definitions: Definitions, node: Node, written: Node, orders: frozenset[Node]
) -> Function:
    if isinstance(node, nodes.FunctionDef) and definitions.names.wrappers(decorators_of(node)):
        if orders:
            raise Malformed(written, "a bound with `O(...)` cannot be a decorated function")
        return _forwarding(definitions, node, written)
    if orders:
        return functions.outermost(definitions, node, orders)
    try:
        return definitions.function(source_of(node).site(node))
    except Cyclic:
        raise Malformed(written, "a function's contract cannot be the function itself") from None


def _forwarding(definitions: Definitions, node: Node, written: Node) -> Function:
    """A function with the parameters of a decorated `def`, which calls it by its name."""
    bare = definitions.function(source_of(node).site(node))
    arguments = tuple(
        Argument(Var(one.variable), one.name if one.kind == "keyword" else None)
        for one in bare.parameters
    )
    made = functions.computed(
        definitions,
        bare.name,
        written,
        [written],
        lambda b: b.emit(Call(expressions.value(b, written), arguments, b.span(written))),
    )
    return replace(made, parameters=bare.parameters, defaults=bare.defaults)


def _is_order(definitions: Definitions, node: Node) -> bool:
    return definitions.names.called(node) == "decalf.O" and len(node.args) == 1


def _orders(definitions: Definitions, node: Node) -> frozenset[Node]:
    """The calls of `O` that are the results of a function. It may have no others."""
    body = node.body if isinstance(node, nodes.FunctionDef) else [node.body]
    found = [
        c for part in body for c in part.nodes_of_class(nodes.Call) if _is_order(definitions, c)
    ]
    results = body
    if isinstance(node, nodes.FunctionDef):
        returns = (one for part in body for one in part.nodes_of_class(nodes.Return))
        results = [one.value for one in returns if one.frame() is node]
    if found and set(found) != set(results):
        raise Malformed(found[-1], "`O(...)` must go round the whole bound")
    return frozenset(found)


def _check_parameters(node: Node, subject: Node, extra: tuple[str, ...], written: Node) -> None:
    known = [*_parameters_of(subject), *extra]
    for formal in signature(node):
        if formal.kind in ("*", "**"):
            raise Malformed(
                written, f"name each parameter that is needed, not `{formal.kind}{formal.name}`"
            )
        if formal.name not in known and formal.default is None:
            hint = suggestion(formal.name, known)
            raise Malformed(
                written, f"`{qualified_name(subject)}` has no parameter `{formal.name}`{hint}"
            )


def _parameters_of(subject: Node) -> list[str]:
    """A class stands for a method of its own that has no `def`."""
    return [] if isinstance(subject, nodes.ClassDef) else parameter_names(subject)


def _check_number(definitions: Definitions, node: Node) -> None:
    constant = definitions.names.constant(node)
    is_text = isinstance(constant, nodes.Const) and not isinstance(constant.value, int | float)
    if is_text or isinstance(constant, nodes.List | nodes.Tuple | nodes.Dict | nodes.Set):
        raise Malformed(node, "a bound is a number, or a function such as `lambda xs: len(xs)`")
    for call in node.nodes_of_class(nodes.Call):
        if _is_order(definitions, call):
            raise Malformed(call, "`O(...)` must go round the whole bound")


def check_names(definitions: Definitions, call: Node, subject: Node) -> None:
    """Refuses a name that is not defined, which is most often a parameter left out of a lambda."""
    for node in call.nodes_of_class(nodes.Name):
        meaning = definitions.names.of_name(node, deferred=True)
        if isinstance(meaning, Unresolved) and meaning.kind == "undefined":
            hint = ""
            if node.name in _parameters_of(subject):
                hint = f"; take it as a parameter: `lambda {node.name}: ...`"
            elif near := difflib.get_close_matches(node.name, _parameters_of(subject), n=1):
                hint = f"; did you mean `{near[0]}`?"
            raise Malformed(node, meaning.reason + hint)


def program(definitions: Definitions, written: Node) -> Statement:
    """Another program, as `returns=`, `program=` and `@given` take it."""
    if isinstance(definitions.names.constant(written), nodes.Const):
        raise Malformed(written, "expected a function to compare with")
    function = functions.of_expression(definitions, "<program>", written)
    return Statement(function, source_of(written).written(written))


def attach(definitions: Definitions, node: Node, function: Function) -> None:
    """Fills in `requires`, `given` and `costs`. One that is malformed makes the body opaque."""
    for resource, amount in definitions.costs_of(source_of(node).site(node)).items():
        function.costs[resource] = _number(amount, function)
    priced: set[str] = set()
    for _, name, call in decorator_calls(definitions, node):
        try:
            if name in ("requires", "given", "costs"):
                check_names(definitions, call, node)
                _attach(definitions, name, call, node, function, priced)
        except Malformed as error:
            definitions.problems.setdefault(function, []).append(error.problem)
            function.body = Opaque(error.problem.message, error.problem.span)


def _number(amount: Fraction, subject: Function) -> Function:
    span, parts = subject.span, tuple(Argument(Lit(part)) for part in amount.as_integer_ratio())
    whole, ratio = Ret((parts[0].value,), span), Call(Extern("fractions.Fraction"), parts, span)
    body = whole if amount.denominator == 1 else ratio
    return Function("<bound>", subject.module, (), body, Unknown(), span)


def _attach(
    definitions: Definitions,
    name: str,
    call: Node,
    node: Node,
    function: Function,
    priced: set[str],
) -> None:
    if name == "requires":
        function.requires += (predicate(definitions, call, name, node).function,)
    elif name == "given":
        for parameter, written in arguments_of(call, name, tuple(parameter_names(node)), 0).items():
            if parameter in function.given:
                raise Malformed(written, f"`{parameter}` has more than one `@given`")
            function.given[parameter] = program(definitions, written).function
    else:
        given = arguments_of(call, name, ("amount", "resource"), 2)
        resource = definitions.names.text(given["resource"]) if "resource" in given else "marks"
        if "amount" not in given or resource is None:
            raise Malformed(
                call, "`@costs` takes an amount, and a constant string for the resource"
            )
        if resource in priced:
            raise Malformed(call, f"there is more than one `@costs` for `{resource}`")
        priced.add(resource)
        stated = statement(definitions, given["amount"], node, may_be_asymptotic=False)
        function.costs[resource] = stated.function
