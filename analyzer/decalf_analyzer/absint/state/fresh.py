"""Makes values of which only the shape is known."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from decalf_analyzer.absint.state import shapes
from decalf_analyzer.absint.state.machine import Dead, Machine
from decalf_analyzer.absint.state.shapes import REALS, TEXTS, Kind, Shape
from decalf_analyzer.absint.state.values import NONE, Sym, Union, Value, code_of, length_of
from decalf_analyzer.logic.formula import TRUE, Formula, any_of, eq, ge, implies, le
from decalf_analyzer.logic.functions import apply, choose
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift, symbol

_STAND_INS = ("list", "set", "dict", "stream")


def decode(m: Machine, shape: Shape, code: Poly, when: Formula = TRUE) -> Value:
    """The value with this code, if there is one `when`. All else is a function of the code."""
    which = family_of(shape, code) if len(shape) > 1 else ZERO

    def one(kind: Kind) -> Sym:
        chosen = when & eq(which, m.tables.tag(kind.family)) if len(shape) > 1 else when
        parts = [decode(m, part, part_of(code, at), chosen) for at, part in enumerate(kind.parts)]
        real = kind.family.name in REALS
        if len(shape) == 1 and kind.family == shapes.INT and not kind.boolean:
            m.out.integers.add(code)
        return assemble(
            kind, code, apply("real", code, real=True) if real else length_of(code), parts
        )

    if len(shape) > 1 or any(kind.family == shapes.STREAM for kind in shape):
        m.out.alternatives.setdefault(code, set()).update(kind.family.name for kind in shape)
    for kind in shape if m.options.calculating else ():
        if kind.family.name in shapes.CONTAINERS:
            m.out.rows[code] = m.out.rows.get(code, frozenset()) | kind.sites
        elif kind.family.name in TEXTS:
            m.out.texts.add(code)
        elif kind.family.name == "product" and len(shape) > 1:
            m.out.tuples[code] = max(len(kind.parts), m.out.tuples.get(code, 0))
    return unite(m, shape, code, lambda: which, [one(kind) for kind in shape], when)


def anything(m: Machine, shape: Shape, name: str = "value") -> Value:
    return decode(m, shape, symbol(name))


def part_of(code: Poly, at: int) -> Poly:
    return apply(f"[{at}]", code)


def family_of(shape: Shape, code: Poly) -> Poly:
    # A value of unknown type may really be of another family in the shape, with the same code.
    if any(kind.family == shapes.UNKNOWN for kind in shape):
        return symbol("family")
    # One object may go by two stand-ins, as a `Counter` does that is also a `Mapping`.
    loose = {kind.family.name for kind in shape if any(site.loose for site in kind.sites)}
    # So each choice of stand-ins has a function of its own.
    return apply("family", code, *(lift(at) for at, one in enumerate(_STAND_INS) if one in loose))


def has_code(kind: Kind) -> bool:
    """Whether its code is used, which that of a closure, say, is not."""
    return bool(kind.sites) or kind.family.name in ("int", "float", *TEXTS)


def assemble(kind: Kind, code: Poly, amount: Poly, parts: Sequence[Value]) -> Sym:
    name = kind.family.name
    coded = has_code(kind) or name == "product"
    return Sym(
        kind.family,
        code if coded else None,
        ONE if kind.character else amount if name in TEXTS or name in REALS else ZERO,
        tuple(parts),
        kind.sites,
        ge(code, 1) if coded and kind.boolean else None,
        ideal=amount if name == "float" else None,
        item=kind.item,
    )


def unite(
    m: Machine,
    shape: Shape,
    code: Poly,
    tag: Callable[[], Poly],
    syms: Sequence[Sym],
    when: Formula = TRUE,
) -> Value:
    """The value that is whichever of `syms` the tag picks. It only exists `when`."""
    if not syms:
        # A real run raises here, as on reading an empty list, and its cost so far counts.
        m.halt()
        raise Dead
    if len(syms) == 1:
        m.assume(implies(when, _range(syms[0])))
        return syms[0]
    which = tag()
    options = tuple(
        (eq(which, m.tables.tag(kind.family)), sym) for kind, sym in zip(shape, syms, strict=True)
    )
    if m.options.for_solver:
        m.assume(implies(when, any_of(condition for condition, _ in options)))
    for condition, sym in options:
        if sym.test is not None:
            m.assume(implies(when & condition, _range(sym)))
        if sym.family == shapes.NONE:
            if which.atom is None or which.atom.op != "apply":
                code = choose(condition, code_of(NONE), code)
            elif m.options.for_solver:
                m.assume(implies(condition, eq(code, code_of(NONE))))
    return Union(options, code)


def _range(sym: Sym) -> Formula:
    if sym.test is None:
        return TRUE
    return ge(code_of(sym), 0) & le(code_of(sym), 1)
