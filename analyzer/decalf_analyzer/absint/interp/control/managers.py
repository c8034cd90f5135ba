"""Context managers made from a generator with one `yield`.

Entering runs the generator up to it. Leaving runs what comes after it, as a term of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from decalf.core import terms, walk
from decalf.core.terms import Computation, Function
from decalf_analyzer.absint.interp.control import calls, execute
from decalf_analyzer.absint.state import containers, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Arrival, Control, Dead, Machine
from decalf_analyzer.absint.state.tables import Tables
from decalf_analyzer.absint.state.values import Sym, Value, boolean, code_of, integer, pack, product
from decalf_analyzer.logic.poly import ZERO

_THROWN = "#thrown"


class _Continuations:
    """Terms name places, so each is made once for all the passes."""

    def __init__(self, _: Tables) -> None:
        self.known: dict[tuple[Function, bool], Computation | None] = {}


def make(m: Machine, generator: Value) -> Value:
    if not isinstance(generator, Sym) or generator.name != "generator":
        m.give_up("a context manager is made from something other than a plain generator")
    return pack(
        "manager", generator.family.detail, generator, heap.allocate(m, shapes.CELL, "saved")
    )


def call_method(m: Machine, manager: Sym, name: str, args: Sequence[Value]) -> Value:
    generator, saved = containers.part(manager, 0), containers.part(manager, 1)
    function, cursor = generator.family.function, containers.part(generator, 0)
    after = _after_yield(m, function, terms.Ret((terms.Lit(None),), function.span))
    stage = code_of(heap.read(m, cursor, "position"))
    in_turn = name in ("__enter__", "__exit__") and stage == ZERO + (name == "__exit__")
    if not (in_turn and _leaves(m.frame.function)):
        m.give_up("a context manager is used other than by one `with`")
    heap.write(m, cursor, "position", integer(stage + 1))
    names = sorted(walk.free_variables(after))
    if name == "__enter__":
        entered, *live = _enter(m, function, generator.parts[1:], names)
        heap.write(m, saved, "value", product(*live))
        return entered
    kept = heap.read(m, saved, "value")
    assert isinstance(kept, Sym)

    def leave(error: Sym) -> Value:
        thrown = error.family != shapes.NONE
        rest = _after_yield(m, function, terms.Raise(terms.Var(_THROWN), function.span))
        # A `StopIteration` that was thrown in comes out as itself.
        control = m.control if error.family.detail is StopIteration else _inside(m, function)
        frame = calls.new_frame(m, function)
        with m.setting(frame=frame, control=control, term=None, span=m.span):
            m.frame.variables.update({**dict(zip(names, kept.parts, strict=True)), _THROWN: error})
            execute.run(m, rest if thrown else after)
        return boolean(thrown)

    return merge.dispatch(m, args[1], leave)


def _leaves(user: Function | None) -> bool:
    """A manager that is only entered runs its `finally` whenever it is dropped."""
    inside = walk.subterms(user.body) if user else ()
    return any(isinstance(term, terms.Op) and term.detail == "__exit__" for term in inside)


def _inside(m: Machine, function: Function) -> Control:
    return replace(m.control, generator=(function, len(m.control.handlers)))


def _enter(
    m: Machine, function: Function, inputs: Sequence[Value], names: list[str]
) -> tuple[Value, ...]:
    """What is yielded, and then the values of `names`."""
    paused: list[Arrival] = []

    def pause(item: Value) -> None:
        paused.append((m.state, (item, *(m.frame.variables[name] for name in names))))
        raise Dead

    frame = calls.new_frame(m, function)
    frame.on_yield = pause
    with m.aside(), m.setting(frame=frame, control=_inside(m, function), term=None):
        calls.bind(m, function, inputs)
        calls.run_body(m, function)
        m.throw(RuntimeError)
    return merge.join(m, paused)


def _after_yield(m: Machine, function: Function, instead: Computation) -> Computation:
    """What is left of the body, with `instead` in place of the `yield`."""
    memo = m.learnt(_Continuations).known
    key = (function, isinstance(instead, terms.Raise))
    if key not in memo:
        memo[key] = _rest(function.body, instead) if _yields(function.body) == 1 else None
    found = memo[key]
    if found is None or function.costs:
        m.give_up(f"`{function.name}` has several `yield`s, or one in a loop or a handler")
    return found


def _yields(term: Computation) -> int:
    return sum(isinstance(inner, terms.Yield) for inner in walk.subterms(term))


def _rest(term: Computation, instead: Computation) -> Computation | None:
    match term:
        case terms.Yield():
            return instead
        case terms.If(_, then, otherwise):
            return _rest(then if _yields(then) else otherwise, instead)
        case terms.Try() | terms.Finally() | terms.Block() if _yields(term.body):
            body = _rest(term.body, instead)
            return None if body is None else replace(term, body=body)
        case terms.Bind(steps, last):
            for at, (names, computation) in enumerate(steps):
                if _yields(computation):
                    first = _rest(computation, instead)
                    return first and replace(
                        term, steps=(terms.Step(names, first), *steps[at + 1 :])
                    )
            return _rest(last, instead)
    return None
