"""The sizes of what code that cannot be seen gives back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from decalf.core.terms import Function, Opaque
from decalf.core.types import Builtin
from decalf.primitives.unmodelled import reads_through
from decalf_analyzer.absint.interp.external import callbacks, library
from decalf_analyzer.absint.state import containers, fresh, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Foreign
from decalf_analyzer.absint.state.shapes import Shape
from decalf_analyzer.absint.state.values import (
    PARAMETER,
    Sym,
    Value,
    extern,
    integer,
    length_of,
    options,
    syms_in,
)
from decalf_analyzer.infer import unknowns
from decalf_analyzer.infer.policy import assumptions, guessing, inputs
from decalf_analyzer.logic.poly import ZERO, Poly, symbol, total
from decalf_analyzer.logic.rewrite import atoms_in


def note(
    m: Machine, code: Poly | None, what: str, handed: Iterable[Value] = (), built: Poly = ZERO
) -> None:
    """Supposes that a result is no larger than what it was made from, give or take a constant."""
    if code is not None and code.atom is not None:
        handed = list(handed)
        m.out.foreign[code.atom] = Foreign(what, size(m, handed) + built + _input_in(m, handed))


def note_result(
    m: Machine, code: Poly | None, what: str, handed: Sequence[Value], *, of_a_call: bool
) -> None:
    if (read := inputs.size_of_result(m, what.strip("`"), handed)) is not None:
        note(m, code, what, (), read)
    else:
        note(m, code, what, handed, extent(m, handed) if of_a_call else ZERO)


def _input_in(m: Machine, handed: Sequence[Value]) -> Poly:
    """For values of unknown type that hold input, as a file does that is handed to a parser."""
    found: list[Poly] = []
    if list(handed) == [extern("sys.argv"), integer(0)]:
        # The name of the program is no input.
        return ZERO
    for sym in (sym for value in handed for _, sym in options(value)):
        if sym.name == "extern" and inputs.is_source(str(sym.family.detail)):
            found.append(inputs.here(m))
        elif sym.name == "unknown" and sym.code is not None:
            roots = atoms_in([guessing.root_of(m, sym.code)]) if m.out.foreign else ()
            made = (m.out.foreign[root].handed for root in roots if root in m.out.foreign)
            found += [atom.poly for atom in unknowns.inputs_within(*made)]
    return total(dict.fromkeys(found))


def result(
    m: Machine, shape: Shape, name: str, handed: Iterable[Value], built: Poly = ZERO
) -> Value:
    code = symbol("result")
    note(m, code, f"`{name.replace('()', '')}`" if name.strip(".") else "a library", handed, built)
    return fresh.decode(m, shape, code)


def in_place_of(m: Machine, term: Opaque) -> Value | None:
    """For code that could not be lowered, if there is no more to it than a name."""
    if not (m.counts("steps") and term.harmless):
        return None
    m.meet(assumptions.FREE_NAME, term.reason)
    return library.unknown(m)


def spread_over(
    m: Machine, function: Function, args: Sequence[Value], keywords: Mapping[str, Value]
) -> list[Value] | None:
    """A value for each parameter, where `*` or `**` may fill any that is not given outright."""
    spreads = [arg for arg in args if isinstance(arg, Sym) and arg.name == "spread"]
    if not spreads:
        return None
    given, values = list(args[: args.index(spreads[0])]), list[Value]()
    kinds = [parameter.kind for parameter in function.parameters]
    if "*" in kinds[: len(given) + 1] and all(one.family.detail == "*" for one in spreads):
        return None
    handed = [*args, *keywords.values()]
    for parameter in function.parameters:
        place = f"{function.name}.{parameter.name}"
        if parameter.kind in ("*", "**"):
            whole = Builtin("tuple" if parameter.kind == "*" else "dict")
            values.append(result(m, callbacks.typed_result(m, whole, place), place, handed))
        elif given and parameter.kind != "keyword":
            values.append(given.pop(0))
        else:
            values.append(keywords.get(parameter.name) or library.unknown(m, place, handed))
    if any(
        sym.name in ("closure", "bound")
        for one in handed
        if one not in values
        for sym in syms_in(one)
    ):
        return None
    m.meet(assumptions.PLAIN_SPREAD, function.name)
    return values


def extent(m: Machine, handed: Sequence[Value]) -> Poly:
    """What a library may size its result by, in arguments that have no length that is known."""
    found = ZERO
    for at, sym in enumerate(handed):
        atom = sym.code.atom if isinstance(sym, Sym) and sym.code is not None else None
        if isinstance(sym, Sym) and atom is not None and atom.name.startswith(PARAMETER):
            if sym.name == "int" and sym.test is None:
                found += m.pos(atom.poly)
            elif sym.name == "unknown" and at == 0:
                m.out.alternatives.setdefault(atom.poly, set()).add("unknown")
                found += length_of(atom.poly)
    return found


def size(m: Machine, values: Iterable[Value]) -> Poly:
    return total(_size(m, sym) for value in values for _, sym in options(value))


def _size(m: Machine, sym: Sym) -> Poly:
    if sym.name in ("product", "spread"):
        return size(m, sym.parts)
    if sym.literal is not None or sym.name not in shapes.INDEXED:
        return ZERO
    return containers.size_of(m, sym)


def read_through(m: Machine, name: str, handed: Iterable[Value]) -> bool:
    """Prices a library call for which one step would plainly be too few, if this is one."""
    if not (reads_through(name) and m.counts("steps")):
        return False
    m.meet(assumptions.LINEAR_LIBRARY, name)
    m.steps(size(m, handed))
    library.may_fail(m)
    return True
