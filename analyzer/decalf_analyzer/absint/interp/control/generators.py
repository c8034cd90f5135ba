"""Generators and coroutines.

A generator that one loop consumes runs in place, with the loop's body at each `yield`. Any other
is run to its end when it is made, and stands for the items that it gave. That bounds the lazy
run from above, as long as it changes nothing and nothing changes what it reads.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from decalf.core import terms, walk
from decalf.core.terms import Function
from decalf.core.types import Builtin, Unknown
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import calls, iteration, tasks
from decalf_analyzer.absint.interp.external import callbacks, dry_runs, library
from decalf_analyzer.absint.seams.domain import Body
from decalf_analyzer.absint.state import (
    aliasing,
    classes,
    containers,
    declared,
    fresh,
    heap,
    layout,
    merge,
    shapes,
)
from decalf_analyzer.absint.state.machine import Arrival, Dead, Frame, Machine, Reads, State
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import Place, Site, in_order
from decalf_analyzer.absint.state.tables import Flags, Tables
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    code_of,
    coin,
    integer,
    options,
    pack,
    product,
    shape_of,
)
from decalf_analyzer.logic.poly import ZERO, horizon

_FRESH, _STARTED, _FINISHED = 0, 1, 2


class Generators:
    def __init__(self) -> None:
        # What would run if each frame were dropped, by the identity of its variables.
        self.cleanups: dict[int, list[Callable[[], object]]] = {}
        # For each eager generator: when it ran, and the iterators that it drew from.
        self.drawn_from: dict[Hashable, tuple[int, int, list[Site]]] = {}
        # And from when it lives, the horizon then, and what it reads.
        self.suspended: dict[Hashable, tuple[int, int, Reads]] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.eager: Flags[Site | Function] = Flags(tables)
        self.disturbed: Flags[Hashable] = Flags(tables)
        self.has_unknown_consumer: Flags[()] = Flags(tables)


def suspend(m: Machine, function: Function, inputs: list[Value]) -> Value:
    inputs = _open_sources(m, function, inputs)
    cursor = heap.allocate(m, shapes.CURSOR, function)
    heap.write(m, cursor, "position", integer(_FRESH))
    if function.kind == "coroutine":
        tasks.note_made(m, function, cursor)
        return pack("coroutine", function, cursor, *inputs)
    eager = m.learnt(_Learnt).eager
    if any(map(eager.has, cursor.sites)) or eager.has(function):
        return _run_eagerly(m, function, inputs)
    return pack("generator", function, cursor, *inputs)


def _open_sources(m: Machine, function: Function, inputs: list[Value]) -> list[Value]:
    """A generator expression or a builtin iterator calls `__iter__` as soon as it is made."""

    def opened(value: Value) -> Value:
        syms = [sym for _, sym in options(value)]
        if any(sym.name in shapes.NUMBERS | {"None"} for sym in syms):
            m.may_throw(TypeError)
        if not any(classes.has_method(m, sym.family, "__iter__") for sym in syms):
            return value
        return merge.dispatch(m, value, lambda sym: iteration.iterator_for(m, sym))

    found = list(inputs)
    # `chain` alone opens each source when it comes to it.
    builtin = function.in_prelude and function.name != "chain"
    for at, parameter in enumerate(function.parameters, len(function.captures)):
        iterable = isinstance(parameter.type, Builtin) and parameter.type.name == "Iterable"
        value = found[at]
        if builtin and parameter.type == Builtin("int"):
            if any(sym.name != "int" for _, sym in options(value)):
                m.may_throw(TypeError)
        if parameter.name == ".0" or (builtin and iterable and parameter.kind != "*"):
            found[at] = opened(value)
        elif builtin and iterable and isinstance(value, Sym) and value.name == "product":
            found[at] = product(*map(opened, value.parts))
    return found


def wait_for(m: Machine, awaitable: Value) -> Value:
    def one(sym: Sym) -> Value:
        if sym.name == "coroutine":
            cursor = containers.part(sym, 0)
            if code_of(heap.read(m, cursor, "position")) != ZERO:
                m.may_throw(RuntimeError)
            heap.write(m, cursor, "position", integer(_STARTED))
            return calls.run(m, sym.family.function, list(sym.parts[1:]))
        if classes.has_method(m, sym.family, "__await__"):
            definition = classes.class_of(m, sym.family)
            if not (definition.model and definition.model.is_own):
                m.give_up("an object with its own `__await__` is awaited")
            # In decalf's own models it gives a coroutine.
            return wait_for(m, m.interpreter.call_method(m, sym, "__await__"))
        if sym.family == shapes.UNKNOWN and not library.may_be_handed_back(m, sym):
            m.meet(gaps.UNTYPED_AWAIT)
        return (
            library.operate(m, "`await`", [sym], ("__await__",)) if sym.name == "unknown" else sym
        )

    return merge.dispatch(m, awaitable, lambda sym: tasks.awaiting(m, sym, lambda: one(sym)))


def finish(m: Machine, value: Value) -> Value:
    """Runs a generator or a coroutine to its end. Any other value is left as it is."""

    def one(sym: Sym) -> Value:
        if sym.name == "coroutine":
            return wait_for(m, sym)
        return iteration.drain(m, sym) if sym.name == "generator" else sym

    return merge.dispatch(m, value, one)


def hand_to_the_caller(m: Machine, value: Value) -> Value:
    """As `finish`, for what the claim's function gives. Its caller may drive it in any way."""

    def one(sym: Sym) -> Value:
        inner = containers.part(sym, 0) if sym.name == "manager" else sym
        if inner.name in ("generator", "stream") and any(
            s.origin == "local" for s in _sites(inner)
        ):
            m.learnt(_Learnt).has_unknown_consumer.mark()
            callbacks.note_other_code(m, "the generator's consumer")
        return finish(m, inner)

    return merge.dispatch(m, value, one)


def _sites(sym: Sym) -> frozenset[Site]:
    return sym.sites or containers.part(sym, 0).sites


def resume(m: Machine, pause: terms.Yield) -> Value:
    """What a `yield` gives. An unknown consumer may send a value, throw, or close.

    `yield from` passes these on, so any of the project's generators may get them.
    """
    function = m.frame.function
    if function is None or function.in_prelude or not m.learnt(_Learnt).has_unknown_consumer.has():
        return NONE
    callbacks.may_fail(m)
    if not _is_read(function, pause):
        return NONE
    sent = declared.shape_for(m, Unknown(), Place("outside", "what is sent"))
    return fresh.anything(m, shapes.join(shape_of(NONE), sent))


def _is_read(function: Function, pause: terms.Yield) -> bool:
    """Whether the value of a `yield` may be used."""
    binds = (term for term in walk.subterms(function.body) if isinstance(term, terms.Bind))
    return not any(made is pause and not names for bind in binds for names, made in bind.steps)


def _make_eager(m: Machine, what: Site | Function) -> None:
    if not m.options.upper:
        m.give_up("a generator is resumed, or is recursive")
    m.learnt(_Learnt).eager.mark(what)
    m.tables.stale = True


def each(
    m: Machine,
    generator: Sym,
    body: Body,
    carried: Sequence[Value],
    names: Sequence[str],
    reads: Sequence[Value],
) -> tuple[Value, ...]:
    function, cursor = generator.family.function, containers.part(generator, 0)
    stage = code_of(heap.read(m, cursor, "position")).constant
    if stage == _FINISHED:
        if function.in_prelude and _has_several_inputs(generator):
            m.meet(gaps.SPENT_ZIP)
        return tuple(carried)
    if stage != _FRESH:
        for site in in_order(cursor.sites):
            _make_eager(m, site)
        raise Dead
    if function.costs:
        m.give_up("`@costs` is on a generator")
    if not function.in_prelude and _is_running(m.frame, function):
        _make_eager(m, function)
        raise calls.Restart
    calls.check_depth(m)
    heap.write(m, cursor, "position", integer(_STARTED))
    for value in reads:
        layout.touch(m, value)
    # The generator's own loops carry these, as they would any other cell.
    cells = [heap.new_cell(m, value, ("carried", at)) for at, value in enumerate(carried)]
    for cell, name in zip(cells, names, strict=False):
        m.names[cell.code] = name.partition("#")[0]
    consumer, control, term = m.frame, m.control, m.term

    def on_yield(item: Value) -> None:
        _price_abandonment(m)
        frame = replace(consumer, context=m.tables.number(m.key("yield")))
        with m.setting(frame=frame, control=control, term=term, span=m.span):
            values = body(item, [heap.read(m, cell, "value") for cell in cells])
        for cell, value in zip(cells, values, strict=True):
            heap.write(m, cell, "value", value)

    frame = calls.new_frame(m, function)
    frame.on_yield = on_yield
    inside = replace(control, generator=(function, len(control.handlers)))
    with m.setting(frame=frame, control=inside, term=None, span=m.span):
        calls.bind(m, function, generator.parts[1:])
        calls.run_body(m, function)
    heap.write(m, cursor, "position", integer(_FINISHED))
    return tuple(heap.read(m, cell, "value") for cell in cells)


def _has_several_inputs(model: Sym) -> bool:
    name = model.family.function.name
    return name.startswith("_zip") or (name.startswith("map") and model.parts[-1] != product())


def _price_abandonment(m: Machine) -> None:
    """A generator that is dropped inside a `try` runs its handlers, at no certain time."""
    for run in list(m.current(Generators).cleanups.get(id(m.frame.variables), ())):
        with m.setting(state=_any_time_later(m.state)):
            found = dry_runs.effects_of(m, run)
        if found is None or found[0] or (found[1] != 0 and m.options.upper):
            m.meet(gaps.DROPPED_GENERATOR)


def _any_time_later(state: State) -> State:
    later = state.fork()
    later.path = Path()
    later.known = {key: one for key, one in state.known.items() if one.ref.family == shapes.CURSOR}
    return later


def _is_running(frame: Frame | None, function: Function) -> bool:
    while frame is not None and frame.function is not function:
        frame = frame.caller
    return frame is not None


def _run_eagerly(m: Machine, function: Function, inputs: list[Value]) -> Value:
    if not m.options.upper or m.exact:
        m.give_up("a generator is resumed, or is recursive")
    m.tables.runs_ahead.mark()
    time, scope = m.clock, horizon()

    def gather() -> Value:
        stream = containers.new(m, "stream", ZERO)
        ended: list[Arrival] = []

        def may_rest() -> None:
            # The consumer may ask for no more, and go on where this would never have ended.
            rests = coin()
            with m.aside():
                m.take(rests)
                ended.append((m.state, ()))
            m.take(~rests)

        def on_yield(item: Value) -> None:
            containers.append(m, stream, item)
            _price_abandonment(m)
            may_rest()

        m.frame.on_yield = on_yield
        m.frame.survives_errors = function.in_prelude
        with m.aside():
            may_rest()
            # An exception is only raised if the consumer gets that far, so the stream may raise.
            merge.ignoring_errors(m, lambda: calls.run_body(m, function))
            ended.append((m.state, ()))
        merge.join(m, ended)
        return stream

    with m.noting_reads() as reads:
        stream = calls.run(m, function, inputs, gather)
    changed = heap.changes_since(m, time, scope)
    if any(change.site.family not in (shapes.CURSOR, shapes.STREAM) for change in changed):
        m.give_up("a generator that is resumed, or is recursive, changes something")
    # How far it has drawn from an iterator that it was given depends on its consumer.
    heap.forget(m, [change._replace(field="*") for change in changed])
    key = m.key("eager", function)
    sources = [
        c.site for c in changed if c.site.family == shapes.CURSOR or c.site.origin != "local"
    ]
    m.current(Generators).drawn_from[key] = (time, m.clock, sources)
    if m.learnt(_Learnt).disturbed.has(key):
        m.give_up("something changes what a generator reads, while it is suspended")
    m.current(Generators).suspended[key] = (
        m.clock if m.outermost is None else m.outermost_time,
        scope,
        reads,
    )
    return stream


def check_suspended(m: Machine) -> None:
    """At the end of a pass, notes each eager generator whose reads were written while it lived."""
    for key, (time, scope, reads) in m.current(Generators).suspended.items():
        start, end, sources = m.current(Generators).drawn_from[key]
        for (change, birth), when in m.writes.items():
            if when > time and not start < when <= end and birth < scope:
                if any(aliasing.overlap(m, change.site, source) for source in sources):
                    m.learnt(_Learnt).disturbed.mark(key)
            if when > time and birth < scope and change.site.family != shapes.CURSOR:
                if change.site.family == shapes.STREAM:
                    continue
                if any(
                    change.field in (field, "*") and aliasing.overlap(m, change.site, site)
                    for field, site in reads
                ):
                    m.learnt(_Learnt).disturbed.mark(key)
