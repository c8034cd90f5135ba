"""Callable arguments, and the results of the project's own code that cannot be seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decalf.core.terms import Function, Span
from decalf.core.types import Arrow, Sum, Type
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape, library
from decalf_analyzer.absint.state import aliasing, candidates, declared, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Item, Kind, Place, Shape, in_order
from decalf_analyzer.absint.state.values import Sym, Value, code_of, syms_in
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly, horizon


class Callbacks:
    def __init__(self) -> None:
        # The bounding program of each callable under `@given`, by its code.
        self.given: dict[Poly, Function] = {}
        self.other_code: dict[str, Span] = {}


def cost_of(callee: Value) -> Poly:
    """What `cost(f)` means."""
    return apply("cost", code_of(callee), real=True, natural=True)


def call(m: Machine, callee: Sym, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    """Calls something of which only its `Callable` annotation is known."""
    sites = in_order(callee.sites)
    what, handed = f"`{sites[0].path}`", [*args, *keywords.values()]
    if m.exact:
        m.give_up(f"{what} cannot be evaluated")
    given: Function | None = m.current(Callbacks).given.get(code_of(callee))
    results = [site.type.result for site in sites if isinstance(site.type, Arrow)]
    m.callback_results[f"{sites[0].path}()"] = None
    shape = shapes.join_all(typed_result(m, type, f"{sites[0].path}()") for type in results)
    if all(library.is_a_librarys(m, site) for site in sites):
        library.external_call(m, what, handed)
    else:
        if given is not None and m.counts("marks") and m.options.upper:
            _charge_as(m, given, args, keywords)
        else:
            m.charge_up_to(cost_of(callee))
        can_change = any(sym.sites for value in handed for sym in syms_in(value))
        if not (can_change and m.may_assume(gaps.HARMLESS_CALLBACK, what)):
            escape.havoc(m, what, handed, is_priced=True)
        note_other_code(m, what)
        if any(kind.family == shapes.UNKNOWN for kind in heap.kinds_within(m, shape)):
            m.learnt(candidates.Sources).any_class.mark()
        may_fail(m)
    return library.result(m, shape, sites[0].path, args)


def note_other_code(m: Machine, what: str) -> None:
    """The caller's own code runs here, and could change whatever the caller can reach."""
    if not m.muted:
        m.current(Callbacks).other_code.setdefault(what, m.span)


def list_other_code(m: Machine) -> None:
    """Called at the end of a pass. It only matters if the call reads something that can change."""
    sites = (*m.tables.objects.members("outside"), *m.globals_read)
    if not all(aliasing.is_frozen(m, site) for site in sites):
        for what, span in m.current(Callbacks).other_code.items():
            with m.setting(span=span):
                m.meet(gaps.OTHER_CODE, what)


def may_fail(m: Machine) -> None:
    """Unlike a library, the project's own code may raise the project's own exceptions."""
    if m.catching:
        m.learnt(candidates.Sources).any_exception.mark()
    library.may_fail(m)


def _charge_as(
    m: Machine, given: Function, args: Sequence[Value], keywords: Mapping[str, Value]
) -> None:
    """Charges what the program in `@given` does. All that is promised is its cost."""
    program = m.interpreter.enter(m, given, (), ())
    before, private = dict(m.state.known), m.state.private
    time, scope = m.clock, horizon()
    merge.ignoring_errors(
        m, lambda: m.interpreter.finish(m, m.interpreter.call(m, program, args, keywords))
    )
    if any(m.state.known.get(key) != entry for key, entry in before.items() if key[1] in private):
        m.give_up("the program in `@given` changes its arguments")
    heap.forget(m, heap.changes_since(m, time, scope))


def typed_result(m: Machine, type: Type, path: str, *, is_shared: bool = False) -> Shape:
    """If it `is_shared`, the caller may have had it all along."""
    # A function that the project's own code may have made has a cost, unlike a library's.
    types = type.options if isinstance(type, Sum) else (type,)
    outside = is_shared or any(isinstance(option, Arrow) for option in types)
    m.typed_results[path] = None
    # What it was handed may come back, and comparing that would count.
    has_items = m.options.count == "comparisons" and m.options.upper
    place = Place("outside" if outside else "library", path, inside=has_items)
    shape = declared.shape_for(m, type, place)
    return tuple(map(_with_items_in_parts, shape)) if has_items else shape


def _with_items_in_parts(kind: Kind) -> Kind:
    parts = (
        tuple(_with_items_in_parts(one)._replace(item=Item.MAYBE) for one in part)
        for part in kind.parts
    )
    return kind._replace(parts=tuple(parts))
