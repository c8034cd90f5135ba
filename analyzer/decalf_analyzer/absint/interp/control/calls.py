"""Calls: matching arguments to parameters, and running a function's body in place."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, NoReturn

from decalf.core import terms, walk
from decalf.core.program import Class
from decalf.core.terms import Function, Global, Parameter
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import (
    builtin,
    caches,
    execute,
    generators,
    managers,
    priced,
    recursion,
    variables,
)
from decalf_analyzer.absint.interp.external import callbacks, escape, library
from decalf_analyzer.absint.interp.operations import attributes, keyed, misuse, objects, primitives
from decalf_analyzer.absint.state import classes, containers, merge, shapes
from decalf_analyzer.absint.state.machine import Frame, Machine
from decalf_analyzer.absint.state.shapes import Family
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    constant,
    option,
    options,
    pack,
    product,
    syms_in,
)
from decalf_analyzer.absint.world.reach import is_built_in
from decalf_analyzer.logic.poly import ZERO

DEEPEST_CALL = 60
Keywords = Mapping[str, Value]
NO_KEYWORDS: Keywords = MappingProxyType({})


Run = Callable[[Sequence[Value]], Value]


class Wrapper(NamedTuple):
    """Code that runs round a function's body, on each call. `identity` tells wrappers apart."""

    identity: Hashable
    run: Callable[[Sequence[Value], Run], Value]


class Restart(Exception):
    """The tables have learnt something that makes the rest of this pass useless."""


def global_value(m: Machine, name: Global) -> Value:
    definition = m.program.definition(name)
    if isinstance(definition, Function):
        if "." not in name.name and not definition.in_prelude:
            stores = (one for one in m.world.stores(name.name) if one.module == name.module)
            objects.check_replacements(m, stores, name.name)
        return pack("closure", definition)
    if isinstance(definition, Class):
        return Sym(Family("class", definition.name))
    return variables.read(m, name)


def call(
    m: Machine, callee: Value, args: Sequence[Value] = (), keywords: Keywords = NO_KEYWORDS
) -> Value:
    return merge.dispatch(m, callee, lambda sym: _call(m, sym, args, keywords))


def _call(m: Machine, callee: Sym, args: Sequence[Value], keywords: Keywords) -> Value:
    if any(map(primitives.is_spread, args)) and (dotted := _free_model(m, callee)):
        # Which parameters they fill is not known, so the call is left to the library itself.
        return library.call(m, dotted, args, keywords)
    match callee.name:
        case "closure":
            function = callee.family.function
            captured = callee.parts[: len(function.captures)]
            return enter(m, function, captured, match_arguments(m, callee, args, keywords))
        case "bound":
            return call(m, callee.parts[0], [callee.parts[1], *args], keywords)
        case "partial":
            names = callee.family.detail
            assert isinstance(names, tuple)
            cut = len(callee.parts) - len(names)
            given = dict(zip(names, callee.parts[cut:], strict=True))
            return call(m, callee.parts[0], [*callee.parts[1:cut], *args], {**given, **keywords})
        case "cached":
            return caches.call_cached(m, callee, args, keywords)
        case "extern":
            return builtin.call(m, str(callee.family.detail), args, keywords)
        case "method":
            name = str(callee.family.detail)
            return merge.dispatch(
                m, callee.parts[0], lambda own: builtin.call_method(m, own, name, args, keywords)
            )
        case "class":
            return objects.construct(m, callee, args, keywords)
        case "instance" if classes.has_method(m, callee.family, "__call__"):
            return call(m, attributes.get(m, callee, "__call__"), args, keywords)
        case "callable" | "unknown" if found := m.policy.call_unseen(m, callee, args, keywords):
            return found
        case "callable":
            return callbacks.call(m, callee, args, keywords)
        case "unknown":
            return library.call_unknown(m, callee, args, keywords)
        case "inherited" | "instance":
            name = str(callee.family.detail) if callee.name == "inherited" else "__call__"
            return library.call(m, f".{name}", [callee, *args], keywords)
        case "manager maker":
            return managers.make(m, call(m, callee.parts[0], args, keywords))
        case "manager":
            m.give_up("a context manager is used as a decorator")
        case "nothing":
            escape.keep(m, args)
            return NONE
        case "identity":
            m.tick()
            return args[0] if args else m.throw(TypeError)
    if m.policy.is_guessed(m, callee):
        return library.call(m, ".__call__", args, keywords)
    misuse.type_error(m, callee)


def _free_model(m: Machine, callee: Sym) -> str | None:
    """The library's name for a model of decalf's own, if nothing in that charges the resource."""
    if callee.name not in ("closure", "class") or is_built_in(m.options.count):
        return None
    code = callee.family.function if callee.name == "closure" else callee.family.owner
    definition = m.program.definition(code) if isinstance(code, Global) else code
    model = definition.model if isinstance(definition, Function | Class) else None
    if not (model and model.is_own and model.name) or m.world.reach(code).charges:
        return None
    if isinstance(definition, Function) and _passes_everything_on(definition):
        return None
    _, dot, method = code.name.rpartition(".")
    # The rest of an object's model needs the fields that this sets.
    return None if method == "__init__" else f"{model.name}.{method}" if dot else model.name


def _passes_everything_on(model: Function) -> bool:
    kinds = {parameter.kind for parameter in model.parameters}
    return {"*", "**"} <= kinds and not any(one.has_default for one in model.parameters)


def match_arguments(
    m: Machine, closure: Sym, args: Sequence[Value], keywords: Keywords
) -> list[Value]:
    """A value for each parameter, in order."""
    function = closure.family.function
    if (spread := m.policy.match_spread(m, function, args, keywords)) is not None:
        return spread
    left, named = _with_unknown_keywords(function, args, keywords)
    values = []
    defaulted = 0
    for parameter in function.parameters:
        by_name = parameter.kind in ("either", "keyword") and parameter.name in named
        if parameter.kind == "*":
            values.append(_rest(m, left))
            left = []
        elif parameter.kind == "**":
            values.append(_keywords(m, function, parameter, named))
            named = {}
        elif left and parameter.kind != "keyword":
            if by_name:
                _misfit(m, function)
            values.append(_single(m, left.pop(0)))
        elif by_name:
            values.append(named.pop(parameter.name))
        elif not parameter.has_default:
            _misfit(m, function)
        elif function.defaults:
            values.append(variables.read(m, function.defaults[defaulted]))
        else:
            values.append(closure.parts[len(function.captures) + defaulted])
        defaulted += parameter.has_default
    if left or named:
        _single(m, left[0] if left else NONE)
        _misfit(m, function)
    return values


def _with_unknown_keywords(
    function: Function, args: Sequence[Value], keywords: Keywords
) -> tuple[list[Value], dict[str, Value]]:
    """A `**` argument of unknown names goes among the keywords only if it can fill no parameter."""

    def is_spread(value: Value) -> bool:
        return isinstance(value, Sym) and value.family == Family("spread", "**")

    spreads = list(filter(is_spread, (*args, *keywords.values())))
    left = [value for value in args if not is_spread(value)]
    named = {name: value for name, value in keywords.items() if not is_spread(value)}
    if function.model and not any(one.has_default for one in function.parameters):
        return left, named | {f"**{at}": value for at, value in enumerate(spreads)}
    return left + spreads, named


def _misfit(m: Machine, function: Function) -> NoReturn:
    """The real thing may take arguments that its model does not, if only in a later version."""
    if function.model or (function.in_prelude and "." not in function.name):
        m.give_up(f"the model of `{function.name.strip('_')}` does not take these arguments")
    m.throw(TypeError)


def _single(m: Machine, value: Value) -> Value:
    if isinstance(value, Sym) and value.name == "spread":
        m.give_up("a `*` or `**` argument of unknown length fills named parameters")
    return value


def _rest(m: Machine, args: Sequence[Value]) -> Value:
    if not any(isinstance(arg, Sym) and arg.name == "spread" for arg in args):
        return product(*args)
    if any(isinstance(arg, Sym) and arg.family == Family("spread", "**") for arg in args):
        m.meet(gaps.UNKNOWN_KEYWORDS)
    gathered = containers.new(m, "list", ZERO, "arguments")
    with m.setting(muted=True):
        for arg in args:
            spread = arg.parts[0] if isinstance(arg, Sym) and arg.name == "spread" else product(arg)
            builtin.call(m, "list.extend", [gathered, spread], {})
        return builtin.call(m, "builtins.tuple", [gathered], {})


def _keywords(m: Machine, function: Function, parameter: Parameter, named: Keywords) -> Value:
    """The value of a `**` parameter. One that is only passed on need not be a real dict."""
    uses = [
        isinstance(term, terms.Call) and terms.Argument(operand, "**") in term.arguments
        for term in walk.subterms(function.body)
        for operand in walk.operands(term)
        if terms.Var(parameter.variable) in walk.parts(operand)
    ]
    if all(uses):
        return pack("keywords", tuple(named), *named.values())
    table = containers.new(m, "dict", ZERO, "keywords")
    for name, value in named.items():
        keyed.store(m, table, constant(name), _single(m, value))
    return table


def enter(
    m: Machine,
    function: Function,
    captured: Sequence[Value],
    args: Sequence[Value],
    wrapper: Wrapper | None = None,
) -> Value:
    """Calls a function with a value for each capture and parameter."""
    args = [merge.narrow(m, arg) for arg in args]
    for at, (parameter, arg) in enumerate(zip(function.parameters, args, strict=True)):
        arg = m.policy.argument(m, function, parameter, arg)
        if _is_optional_table(parameter, arg) and m.tables.recursive_functions.has(function):

            def with_option(sym: Sym, at: int = at) -> Value:
                with m.setting(term=(m.term, sym.family)):
                    return enter(m, function, captured, [*args[:at], sym, *args[at + 1 :]], wrapper)

            return merge.dispatch(m, arg, with_option)
    if function.model and function.model.name and not function.model.is_own:
        m.meet(gaps.USERS_MODEL, function.model.name)
    if not function.in_prelude:
        m.steps()
        args = [
            arg if parameter.kind in ("*", "**") else library.coerce(m, arg, parameter.type)
            for parameter, arg in zip(function.parameters, args, strict=True)
        ]
    pairs = zip(function.parameters, args, strict=True)
    inputs = [*captured, *(m.policy.variable(m, function, p.variable, arg) for p, arg in pairs)]
    if function.kind != "plain":
        return generators.suspend(m, function, inputs)
    return run(m, function, inputs, wrapper=wrapper)


def _is_optional_table(parameter: Parameter, value: Value) -> bool:
    """As in `seen=None`. The recursion is simpler on either table than on their join."""
    names = {sym.name for _, sym in options(value)}
    return parameter.has_default and "None" in names and bool(names & shapes.CONTAINERS)


def run(
    m: Machine,
    function: Function,
    inputs: list[Value],
    body: Callable[[], Value] | None = None,
    *,
    wrapper: Wrapper | None = None,
) -> Value:
    """Runs a function now. `body` stands in for the plain running of its body in the new frame."""
    for domain in m.domains:
        if (taken := domain.call_function(m, function, inputs)) is not None:
            return taken
    signature = _signature(function, inputs), wrapper and wrapper.identity
    frame = m.frame
    while frame.caller is not None:
        # A cycle has one of the project's functions on it, and that is where it is cut.
        if frame.signature == signature and not (function.in_prelude or function.is_own_model):
            m.policy.on_recursion(m, function)
            if frame.recurse is not None:
                m.recurred[frame.context] = m.spent
                return frame.recurse(inputs)
            if m.exact:
                for domain in m.domains:
                    domain.on_recursive_statement(m, function)
            else:
                m.tables.recursive_calls.mark(frame.context)
            raise Restart
        frame = frame.caller
    if body is None and wrapper is None and (found := m.policy.call_function(m, function, inputs)):
        return found
    check_depth(m)
    frame = new_frame(m, function)
    apart = m.tables.calls_apart.has(frame.context)
    frame.signature = None if apart else signature

    def go(inputs: Sequence[Value]) -> Value:
        bind(m, function, inputs)
        return body() if body else run_body(m, function)

    def price(inputs: Sequence[Value]) -> Value:
        if function.costs:
            return priced.call(m, function, list(inputs), go)
        if priced.is_stub(function) and body is None:
            return priced.call_stub(m, function, list(inputs), go)
        return go(inputs)

    def whole(inputs: Sequence[Value]) -> Value:
        return wrapper.run(inputs, price) if wrapper else price(inputs)

    with m.setting(frame=frame, term=None, span=m.span):
        if not (function.costs or apart) and m.tables.recursive_calls.has(frame.context):
            return recursion.run(m, function, inputs, whole)
        return whole(inputs)


def check_depth(m: Machine) -> None:
    frame, depth = m.frame, 0
    while frame.caller is not None:
        frame, depth = frame.caller, depth + 1
    if depth > DEEPEST_CALL:
        raise TooComplex("calls nest too deeply to follow")


def _signature(function: Function, inputs: Sequence[Value]) -> Hashable:
    """A function that is called again with other callbacks is not recursing.

    Nor is a first call that leaves out a table, which it makes and hands to the others.
    """
    pairs = zip(function.parameters, inputs[len(function.captures) :], strict=True)
    omitted = [p.name for p, value in pairs if p.has_default and option(value, NONE.family)]
    code = [
        sym.family.detail for value in inputs for sym in syms_in(value) if sym.name == "closure"
    ]
    return function, frozenset(code), *omitted


def new_frame(m: Machine, function: Function) -> Frame:
    return Frame(function, m.tables.number(m.key(function)), caller=m.frame)


def bind(m: Machine, function: Function, inputs: Sequence[Value]) -> None:
    names = [*function.captures, *(parameter.variable for parameter in function.parameters)]
    for name, value in zip(names, inputs, strict=True):
        execute.assign(m, name, value)


def run_body(m: Machine, function: Function) -> Value:
    (result,) = execute.run(m, function.body)
    if function.in_prelude or function.kind in ("generator", "async generator"):
        return result
    return library.coerce(m, result, function.returns)
