"""Runs core terms symbolically."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial

from decalf.core import terms, walk
from decalf.core.operations import ACCESS, ARITHMETIC, COMPARISONS, IN_PLACE, PRICED, UNARY
from decalf.core.terms import Computation
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import (
    builtin,
    calls,
    generators,
    iteration,
    loops,
    variables,
)
from decalf_analyzer.absint.interp.external import escape
from decalf_analyzer.absint.interp.operations import (
    access,
    attributes,
    chance,
    fstrings,
    operators,
    presence,
    prices,
    typetests,
)
from decalf_analyzer.absint.state import candidates, classes, containers, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Arrival, Dead, Machine
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    constant,
    extern_value,
    pack,
    product,
)
from decalf_analyzer.absint.world import standard
from decalf_analyzer.absint.world.receivers import ITERATING
from decalf_analyzer.logic.poly import Poly

Values = tuple[Value, ...]


def evaluate(m: Machine, value: terms.Value) -> Value:
    match value:
        case terms.Var(name):
            return merge.narrow(m, m.frame.variables[name])
        case terms.Lit(literal):
            return constant(literal, exact=m.exact)
        case terms.Global():
            return calls.global_value(m, value)
        case terms.Extern(name):
            return extern_value(name)
    parts = (
        m.frame.variables[v.name] if isinstance(v, terms.Var) else evaluate(m, v)
        for v in (*value.captured, *value.defaults)
    )
    return pack("closure", value.function, *parts)


def _all(m: Machine, values: Sequence[terms.Value]) -> Values:
    return tuple(evaluate(m, value) for value in values)


def assign(m: Machine, name: str, value: Value) -> None:
    function = m.frame.function
    if function is not None:
        value = m.policy.variable(m, function, name, value)
    m.frame.variables[name] = value
    if isinstance(value, Sym) and value.sites and function and not function.in_prelude:
        if own := name.partition("#")[0]:
            m.names.setdefault(value.code, own)


def run(m: Machine, term: Computation) -> Values:
    """Gives the term's values, or raises `Dead` if it never gives any."""
    while isinstance(term, terms.Bind):
        for names, computation in term.steps:
            for name, value in zip(names, run(m, computation), strict=False):
                assign(m, name, value)
        term = term.last
    m.spend()
    m.term = term
    running = m.frame.function
    if running is None or not (running.in_prelude or (running.model and running.model.is_own)):
        m.span = term.span
    match term:
        case terms.Op():
            return _operate(m, term, _all(m, term.operands))
        case terms.Ret(values):
            return _all(m, values)
        case terms.If(test, then, otherwise):
            condition = operators.test(m, evaluate(m, test))
            arms = [(condition, partial(run, m, then)), (~condition, partial(run, m, otherwise))]
            return merge.branch(m, arms)
        case terms.Call():
            return (_call(m, term),)
        case terms.Charge(amount, resource):
            if m.counts(resource):
                merge.dispatch(m, evaluate(m, amount), partial(_charge, m))
            return ()
        case terms.Flip(probability, tails, heads):
            condition = chance.flip(m, evaluate(m, probability))
            arms = [(condition, partial(run, m, heads)), (~condition, partial(run, m, tails))]
            return merge.branch(m, arms)
        case terms.Uniform(count):
            return (chance.uniform(m, evaluate(m, count)),)
        case terms.NewCell(initial):
            return (heap.new_cell(m, evaluate(m, initial)),)
        case terms.Read(terms.Global() as variable):
            return (variables.read(m, variable),)
        case terms.Read(cell):
            return (merge.dispatch(m, evaluate(m, cell), lambda ref: heap.read(m, ref, "value")),)
        case terms.Write(terms.Global() as variable, stored):
            variables.write(m, variable, evaluate(m, stored))
            return ()
        case terms.Write(cell, stored):
            target = evaluate(m, cell)
            assert isinstance(target, Sym)
            heap.write(m, target, "value", evaluate(m, stored))
            return ()
        case terms.Block(label, body):
            arrivals = m.frame.labels[label] = []
            _arrive(m, arrivals, partial(run, m, body))
            return merge.join(m, arrivals)
        case terms.Exit(label, values):
            given = _all(m, values)
            m.frame.labels[label].append((m.state, given))
            raise Dead
        case terms.Loop():
            return _loop(m, term)
        case terms.Each():
            return _each(m, term)
        case terms.Raise(exception):
            merge.dispatch(m, evaluate(m, exception), partial(_raise, m))
            raise Dead
        case terms.Try():
            return _try(m, term)
        case terms.Finally():
            return _finally(m, term)
        case terms.Yield(item):
            assert m.frame.on_yield is not None
            m.frame.on_yield(evaluate(m, item))
            return (generators.resume(m, term),)
    return (m.policy.run_opaque(m, term) or m.give_up(term.reason),)


def _arrive(m: Machine, arrivals: list[Arrival], action: Callable[[], Values]) -> None:
    with m.aside():
        values = action()
        arrivals.append((m.state, values))


def _charge(m: Machine, amount: Sym) -> Value:
    if amount.family == shapes.NONE:
        m.throw(TypeError)
    if amount.name not in ("int", "float", "Fraction"):
        m.give_up("the amount that is charged is not known to be a number")
    written = amount.ideal if amount.name == "float" and amount.ideal is not None else amount.number
    m.charge(m.pos(written))
    return NONE


def _raise(m: Machine, exception: Sym) -> Value:
    is_class = exception.name == "class" or (
        exception.name == "extern" and standard.python_class(str(exception.family.detail))
    )
    m.throw(calls.call(m, exception) if is_class else exception)


def _call(m: Machine, term: terms.Call) -> Value:
    callee = evaluate(m, term.callee)

    def go(at: int, args: list[Value], keywords: dict[str, Value]) -> Value:
        if at == len(term.arguments):
            return calls.call(m, callee, args, keywords)
        value, keyword = evaluate(m, term.arguments[at].value), term.arguments[at].keyword
        if keyword is None:
            return go(at + 1, [*args, value], keywords)
        if keyword not in ("*", "**"):
            return go(at + 1, args, {**keywords, keyword: value})

        def spread(sym: Sym) -> Value:
            if sym.name == "keywords":
                assert isinstance(sym.family.detail, tuple)
                return go(
                    at + 1, args, keywords | dict(zip(sym.family.detail, sym.parts, strict=True))
                )
            return go(at + 1, [*args, *_spread(m, sym, keyword == "**")], keywords)

        return merge.dispatch(m, value, spread)

    return go(0, [], {})


def _spread(m: Machine, sym: Sym, by_name: bool) -> list[Value]:
    """The arguments that a `*` or `**` gives. One `spread` stands for an unknown number."""
    if (
        sym.name == "instance"
        and not by_name
        and (parts := classes.tuple_parts(m, sym)) is not None
    ):
        sym = product(*parts)
    if by_name and classes.may_be_a_mapping(m, sym.family):
        m.meet(gaps.OBJECT_AS_MAPPING)
    if sym.family == shapes.UNKNOWN:
        candidates.check_members(m, sym.sites, ("keys", *ITERATING))
    if sym.name not in shapes.INDEXED and sym.family != shapes.UNKNOWN and not by_name:
        sym = iteration.drain(m, sym)
    if sym.name in shapes.INDEXED:
        size = containers.size_of(m, sym)
        m.steps(size)
        if size.constant == 0 or (size.constant is not None and size.constant <= 8 and not by_name):
            return [containers.item(m, sym, Poly({}) + at) for at in range(int(size.constant))]
    return [pack("spread", "**" if by_name else "*", sym)]


def _reads(m: Machine, body: Computation) -> list[Value]:
    return [m.frame.variables[name] for name in _free_variables(body) if name in m.frame.variables]


@lru_cache(maxsize=1_024)
def _free_variables(body: Computation) -> list[str]:
    return sorted(walk.free_variables(body))


def _loop(m: Machine, term: terms.Loop) -> Values:
    def turn(_: Poly, values: list[Value]) -> Values:
        m.halt()
        m.steps()
        for name, value in zip(term.parameters, values, strict=True):
            assign(m, name, value)
        following = run(m, term.body)
        for domain in m.domains:
            domain.on_turn(m, term, values, following)
        return following

    for name in term.parameters:
        m.frame.variables.pop(name, None)
    loops.run(m, _all(m, term.initial), term.parameters, turn, reads=_reads(m, term.body))


def _each(m: Machine, term: terms.Each) -> Values:
    def body(item: Value, carried: Sequence[Value]) -> Values:
        m.steps()
        for name, value in zip((term.item, *term.parameters), (item, *carried), strict=True):
            assign(m, name, value)
        if not m.frame.survives_errors:
            return run(m, term.body)
        return merge.or_if_it_raises(m, partial(run, m, term.body), tuple(carried))

    for name in (term.item, *term.parameters):
        m.frame.variables.pop(name, None)
    initial, reads = _all(m, term.initial), _reads(m, term.body)
    return iteration.each(m, evaluate(m, term.iterable), body, initial, term.parameters, reads)


@contextmanager
def _guarded_by(m: Machine, on_drop: Callable[[], object]) -> Iterator[None]:
    """Notes what would run if this frame, being a generator's, were dropped inside the block."""

    def drop() -> None:
        leaving: dict[str, list[Arrival]] = {label: [] for label in m.frame.labels}
        try:
            with m.setting(frame=replace(m.frame, labels=leaving)):
                on_drop()
        finally:
            # A `return` or a `break` ends what it costs, as falling off its end does.
            m.control.stops += [state for arrivals in leaving.values() for state, _ in arrivals]

    cleanups = m.current(generators.Generators).cleanups.setdefault(id(m.frame.variables), [])
    cleanups.append(drop)
    try:
        yield
    finally:
        cleanups.pop()


def _try(m: Machine, term: terms.Try) -> Values:
    def handle(exception: Value) -> Values:
        assign(m, term.name, exception)
        escape.note_handled(m, exception)
        with m.setting(is_in_a_handler=True):
            return run(m, term.handler)

    def on_drop() -> None:
        handle(pack("exception", GeneratorExit))

    if terms.Extern("builtins.AttributeError") in walk.values(term.handler):
        presence.watch_for_missing(m)
    raised: list[Arrival] = []
    ended: list[Arrival] = []
    with m.handling(raised), _guarded_by(m, on_drop):
        _arrive(m, ended, partial(run, m, term.body))
    _arrive(m, ended, lambda: handle(merge.join(m, raised)[0]))
    return merge.join(m, ended)


def _finally(m: Machine, term: terms.Finally) -> Values:
    labels, raised, ended = m.frame.labels, list[Arrival](), list[Arrival]()
    outer = dict(labels)
    leaving: dict[str, list[Arrival]] = {label: [] for label in outer}
    labels.update(leaving)

    def clean_up(arrivals: list[Arrival]) -> Values:
        values = merge.join(m, arrivals)
        run(m, term.cleanup)
        return values

    with m.handling(raised), _guarded_by(m, partial(run, m, term.cleanup)):
        _arrive(m, ended, partial(run, m, term.body))
    labels.update(outer)
    for label, arrivals in leaving.items():
        _arrive(m, outer[label], partial(clean_up, arrivals))
    with m.aside():
        m.throw(clean_up(raised)[0])
    return clean_up(ended)


def _operate(m: Machine, term: terms.Op, operands: Values) -> Values:
    name, detail = term.name, term.detail
    if name in PRICED:
        m.tick()
    if name == "unpack":
        assert isinstance(detail, tuple)
        return access.unpack(m, operands[0], detail)
    return (_operate_once(m, name, operands, str(detail)),)


def _literals(values: Values) -> list[str]:
    """The texts, if all are constants: an attribute's name may be put together from them."""
    found = [one.literal for one in values if isinstance(one, Sym) and isinstance(one.literal, str)]
    return found if len(found) == len(values) else []


def _operate_once(m: Machine, name: str, operands: Values, detail: str) -> Value:
    if name in COMPARISONS:
        return operators.compare(m, name, *operands)
    if name in ARITHMETIC:
        return operators.binary(m, name, operands[0], operands[1])
    if name in IN_PLACE:
        return operators.binary(m, name[1:], operands[0], operands[1], in_place=True)
    if name in UNARY:
        return operators.unary(m, name, operands[0])
    if name in ACCESS:
        return access.access(m, name, operands[0], operands[1:])
    match name:
        case "truth":
            return boolean(operators.test(m, operands[0]))
        case "not":
            return boolean(~operators.test(m, operands[0]))
        case "is":
            return operators.identical(m, *operands)
        case "isinstance":
            return typetests.is_instance(m, *operands)
        case "bound":
            m.may_throw(UnboundLocalError)
            return merge.dispatch(
                m,
                operands[0],
                lambda s: m.throw(UnboundLocalError) if s.family == shapes.UNBOUND else s,
            )
        case "getattr":
            return attributes.get(m, operands[0], detail)
        case "setattr" | "initattr":
            attributes.put(m, operands[0], detail, operands[1], directly=name == "initattr")
        case "delattr":
            attributes.delete(m, operands[0], detail)
        case "super":
            return attributes.get_from_super(m, operands[0], operands[1], detail)
        case "tuple":
            return (
                product(*operands) if len(operands) <= 12 else containers.display(m, name, operands)
            )
        case "list":
            return containers.display(m, name, operands)
        case "set" | "dict":
            prices.note_display(m, made := access.table(m, name, operands), operands)
            return made
        case "append":
            merge.dispatch(m, operands[0], lambda xs: containers.append(m, xs, operands[1]) or NONE)  # type: ignore[func-returns-value]
        case "extend":
            with m.outside_the_users_code():
                builtin.call(m, "list.extend", operands, {})
        case "format":
            shown = fstrings.formatted(m, operands[0], operands[1], detail)
            texts = _literals(operands)
            return operands[0] if texts and not texts[1] and not detail else shown
        case "concat":
            joined, texts = fstrings.concatenate(m, operands), _literals(operands)
            return constant("".join(texts)) if texts else joined
        case "is_sequence" | "is_mapping":
            return access.is_sequence(m, operands[0], mapping=name == "is_mapping")
        case "await":
            return generators.wait_for(m, operands[0])
        case _:
            m.give_up(f"the operation `{name}` is not modelled")
    return NONE
