"""The rules for `decalf.primitives.history`.

A pass meets terms in an order in which they may run. So an event may precede a term if the pass has
met it already, or if control can come round: in a loop, a recursion, or code that is run out of
turn.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from decalf.core.types import Builtin, Instance
from decalf.primitives import history
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape
from decalf_analyzer.absint.state import containers, declared, fresh, shapes
from decalf_analyzer.absint.state.machine import Frame, Machine
from decalf_analyzer.absint.state.shapes import Family, Place
from decalf_analyzer.absint.state.tables import Sets, Tables
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    constant,
    shape_of,
    text,
)
from decalf_analyzer.logic.formula import eq, truth

Facts = frozenset[str]
_LOADED = "loaded rows"


class _SoFar:
    def __init__(self) -> None:
        self.events: dict[Hashable, list[Facts]] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.anywhere: Sets[Hashable, Facts] = Sets(tables)
        self.repeated: Sets[Hashable, Facts] = Sets(tables)


def call(m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    first, second = (*map(_text, args), None, None)[:2]
    match name.removeprefix(history.PREFIX):
        case "record":
            _record(m, _event(m, args[0]), frozenset((second or "").split()))
        case "may_have_happened":
            found = _before(m, _event(m, args[0]))
            return boolean(truth(any(second not in facts for facts in found)))
        case "ever_happens":
            return boolean(truth(bool(m.learnt(_Learnt).anywhere.members(_event(m, args[0])))))
        case "joined":
            return text("str") if None in (first, second) else constant(f"{first} {second}")
        case "loaded":
            return _loaded(m, args[0], args[1])
        case "is_from_outside":
            sites = [site for kind in shape_of(args[0]) for site in kind.sites]
            is_own = all(s.origin == "local" or s.path == f"{_LOADED}[]" for s in sites)
            return boolean(truth(not is_own))
        case "is_class_below":
            return boolean(truth(_is_class_below(m, args[0], second)))
        case "are_all" if isinstance(args[0], Sym):
            family = Family("instance", args[0].family.owner)
            return boolean(truth(all(k.family == family for v in args[1:] for k in shape_of(v))))
        case "has_only_keywords":
            return boolean(truth(keywords.keys() <= set((first or "").split())))
        case "keep":
            for value in (*args, *keywords.values()):
                kinds = shapes.kinds_in(shape_of(value))
                # What is of unknown type came from outside, and may come back from there anyway.
                if any(kind.sites and kind.family != shapes.UNKNOWN for kind in kinds):
                    escape.keep(m, [value])
        case "charge_at_most":
            if m.counts(str(second)):
                m.charge_up_to(m.pos(code_of(args[0])))
        case "has_price":
            listed = m.program.listed(m.options.count)
            return boolean(truth(any(one.startswith(str(first)) for one in listed)))
        case "is_about":
            return boolean(truth(first == m.options.count))
        case "assume" if not m.muted:
            m.meet(gaps.MODELS_ASSUMPTION, str(first))
    return NONE


def _text(value: Value) -> str | None:
    return value.literal if isinstance(value, Sym) and isinstance(value.literal, str) else None


def _event(m: Machine, value: Value) -> Hashable:
    if isinstance(value, Sym) and value.name == "class":
        return value.family
    return _text(value) or m.give_up("which class these rows have is not known")


def _is_class_below(m: Machine, value: Value, name: str | None) -> bool:
    if not (isinstance(value, Sym) and value.name == "class"):
        return False
    ancestors = m.world.hierarchy.ancestors(declared.class_named(m, value.family.owner))
    return any(one.model and one.model.name == name for one in ancestors)


def _may_come_round(m: Machine) -> bool:
    frame: Frame | None = m.frame
    while frame is not None:
        function = frame.function
        # The prelude's coroutines run tasks, which take turns.
        if function and function.in_prelude and function.kind == "coroutine":
            return True
        if function and m.tables.recursive_calls.has(frame.context):
            return True
        frame = frame.caller
    return m.outermost is not None


def _record(m: Machine, event: Hashable, facts: Facts) -> None:
    m.current(_SoFar).events.setdefault(event, []).append(facts)
    m.learnt(_Learnt).anywhere.note(event, facts)
    if _may_come_round(m):
        m.learnt(_Learnt).repeated.note(event, facts)


def _before(m: Machine, event: Hashable) -> list[Facts]:
    if m.tables.runs_ahead.has():
        return m.learnt(_Learnt).anywhere.members(event)
    again = m.learnt(_Learnt).repeated.members(event) if _may_come_round(m) else []
    return m.current(_SoFar).events.get(event, []) + again


def _loaded(m: Machine, cls: Value, count: Value) -> Value:
    _event(m, cls)
    assert isinstance(cls, Sym)
    rows = Builtin("list", (Instance(cls.family.owner.module, cls.family.owner.name),))
    made = fresh.anything(m, declared.shape_for(m, rows, Place("library", _LOADED)))
    assert isinstance(made, Sym)
    m.assume(eq(containers.size_of(m, made), m.pos(code_of(count))))
    return made
