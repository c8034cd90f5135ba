"""Functions whose body does not say what they do: those under `@costs`, and abstract methods."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from decalf.core import terms, walk
from decalf.core.terms import Function
from decalf.core.types import Builtin, Unknown
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import generators, statements
from decalf_analyzer.absint.interp.external import callbacks, dry_runs, escape
from decalf_analyzer.absint.state import fresh, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Output
from decalf_analyzer.absint.state.tables import Flags, Shapes, Tables
from decalf_analyzer.absint.state.values import Value, pack, shape_of
from decalf_analyzer.absint.world.reach import is_built_in
from decalf_analyzer.gaps import Treatment
from decalf_analyzer.logic.poly import horizon

Body = Callable[[Sequence[Value]], Value]


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.changes_things_later: Flags[Hashable] = Flags(tables)
        # What the body gives at each call.
        self.results: Shapes[Hashable] = Shapes(tables)


def call(m: Machine, function: Function, inputs: Sequence[Value], body: Body) -> Value:
    """A price replaces the cost of the body in its own resource. In any other the body counts."""
    if m.options.count in function.costs or m.muted or is_stub(function):
        return _at_its_price(m, function, inputs, body)
    with m.setting(under_a_price=True):
        with m.dry_run() as (out, _), m.setting(term="trial"):
            generators.finish(m, body(inputs))
        if _may_charge(m, function, out):
            callbacks.may_fail(m)
            return body(inputs)
    m.keep_gaps(out)
    if out.obstacles:
        m.meet(gaps.UNREAD_BODY, function.name, m.options.count)
    return _at_its_price(m, function, inputs, body)


def _may_charge(m: Machine, function: Function, trial: Output) -> bool:
    """Whether a dry run of the body shows a cost. What it could not see through shows none."""
    if not trial.obstacles:
        return bool(trial.charges)
    kinds = (one.kind for one in trial.obstacles)
    if any(kind and kind.treatment is Treatment.DISPROVED for kind in kinds):
        return True
    return not is_built_in(m.options.count) and bool(
        trial.charges or m.world.reach(function).charges
    )


def _at_its_price(m: Machine, function: Function, inputs: Sequence[Value], body: Body) -> Value:
    """The body is consulted only for what it may change or hand back."""
    if (price := function.costs.get(m.options.count)) and not m.muted:
        args = inputs[len(function.captures) :]
        named = {p.name: arg for p, arg in zip(function.parameters, args, strict=True)}
        m.charge(m.pos(statements.number(m, price, named)))
    key, results = m.key(), m.learnt(_Learnt).results

    def quietly() -> None:
        with m.setting(muted=True):
            result = body(inputs)
            results.widen(key, shape_of(result))
            time, scope = m.clock, horizon()
            with m.aside():
                generators.finish(m, result)
            if any(one.site.family != shapes.CURSOR for one in m.writes_since(time, scope)):
                m.learnt(_Learnt).changes_things_later.mark(key)

    for value in inputs:
        heap.publish(m, value)
    found = dry_runs.effects_of(m, quietly)
    if found is None or is_stub(function):
        handed = [] if is_stub(function) else [pack("closure", function), *inputs]
        with m.setting(muted=True):
            escape.havoc(m, f"`{function.name}`", handed)
    else:
        heap.forget(m, found[0])
    if m.learnt(_Learnt).changes_things_later.has(key):
        m.meet(gaps.LAZY_RESULT, function.name)
    callbacks.may_fail(m)
    declared = callbacks.typed_result(m, function.returns, f"{function.name}()")
    families = {kind.family for kind in declared}
    if shapes.UNKNOWN in families:
        m.tables.handed.widen(results.shape(key))
    aliases = tuple(k for k in results.shape(key) if k.sites and k.family in families)
    for kind in heap.kinds_within(m, results.shape(key)):
        # What is inside the declared result may be one of these.
        if kind.sites and kind not in aliases and not m.may_assume(gaps.NO_HIDDEN_EFFECTS):
            for site in shapes.in_order(kind.sites):
                m.tables.escaped.mark(site)
    return fresh.anything(m, shapes.join(declared, aliases), "result")


def is_stub(function: Function) -> bool:
    """Whether the body is `...`, `pass` or a bare `raise`, where a value is promised."""
    if isinstance(function.returns, Unknown) or function.returns == Builtin("None"):
        return False
    for term in walk.subterms(function.body):
        if isinstance(term, terms.Ret):
            if not all(isinstance(v, terms.Lit) and v.value is None for v in term.values):
                return False
        elif not isinstance(term, terms.Bind | terms.Raise | terms.Call):
            return False
        elif isinstance(term, terms.Call) and term.callee != terms.Extern(
            "builtins.NotImplementedError"
        ):
            return False
    return not function.in_prelude


def call_stub(m: Machine, function: Function, inputs: Sequence[Value], body: Body) -> Value:
    """A subclass from elsewhere behaves as its base does, but gives what the annotation says."""
    declared = callbacks.typed_result(m, function.returns, f"{function.name}()")
    callbacks.may_fail(m)
    return merge.perhaps(m, lambda: body(inputs), lambda: fresh.anything(m, declared, "result"))
