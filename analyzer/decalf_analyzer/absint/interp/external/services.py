"""The rules for `decalf.primitives.services`, on which the models of clients and drivers rest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decalf.core.types import Builtin, Unknown
from decalf.primitives import services
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape, inspection, library
from decalf_analyzer.absint.state import candidates, containers, declared, fresh, heap, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Place
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    integer,
    shape_of,
)
from decalf_analyzer.absint.world.reach import is_built_in
from decalf_analyzer.logic.formula import eq, le, truth

_ROWS = Builtin("list", (Unknown(declared=True),))


def call(m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    first, second = (*map(_text, args), None, None)[:2]
    match name.removeprefix(services.PREFIX):
        case "in_library" | "exchange":
            _work(m, first or "", [*args[1:], *keywords.values()])
            return library.unknown(m)
        case "row_count":
            _work(m, first or "", ())
            count = library.some_length(m)
            if second is not None and (most := services.row_limit(second)) is not None:
                m.assume(le(count, most))
            m.policy.on_result(m, count, gaps.name_of(first or ""), (), of_a_call=True)
            return integer(count)
        case "rows":
            made = fresh.anything(m, declared.shape_for(m, _ROWS, Place("library", "rows")))
            assert isinstance(made, Sym)
            m.assume(eq(containers.size_of(m, made), m.pos(code_of(args[0]))))
            return made
        case "instance_of":
            return library.unknown(m, first or "")
        case "declare_data":
            m.current(candidates.Data).classes[str(first)] = tuple(map(str, map(_text, args[1:])))
            return NONE
        case "is_counting":
            return boolean(truth(m.counts(str(first))))
        case "is_a_run":
            return boolean(truth(False))
        case "is_one_of":
            is_known = first is not None and second is not None
            return boolean(
                truth(services.is_one_of(str(first), str(second))) if is_known else coin()
            )
        case "is_query":
            return boolean(coin() if first is None else truth(services.is_query(first)))
        case "queries_in":
            return integer(library.some_length(m) if first is None else services.queries_in(first))
    m.give_up(f"{first or 'this use of a library'} is not modelled")


def _text(value: Value) -> str | None:
    return value.literal if isinstance(value, Sym) and isinstance(value.literal, str) else None


def _work(m: Machine, name: str, handed: Sequence[Value]) -> None:
    what = gaps.name_of(name)
    if m.exact:
        m.give_up(f"{what} cannot be evaluated")
    package = name.partition(".")[0]
    for word in services.HOOKS.get(package, "").split() if not m.muted else ():
        if m.world.mentions(word):
            m.meet(gaps.HOOK, word, package)
    if is_built_in(m.options.count) and not m.muted:
        m.meet(gaps.UNSEEN_STEPS, what)
    else:
        code = [value for value in handed if not _only_read(m, value)]
        # A hook that was handed over earlier may run now.
        if code or m.tables.handed.shape():
            escape.havoc(m, what, code)
    library.may_fail(m)


def _only_read(m: Machine, value: Value) -> bool:
    shape = shape_of(value)
    if not escape.is_data(m, shape):
        return False
    inspection.call_special_methods(m, shape, ("__str__", "__bytes__"), lambda: None)
    for kind in heap.kinds_within(m, shape):
        if kind.family == shapes.UNKNOWN:
            candidates.check_members(m, kind.sites, escape.CALLED_BY_LIBRARIES)
    return True
