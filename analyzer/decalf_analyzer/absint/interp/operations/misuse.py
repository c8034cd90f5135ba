"""Operations on values whose types do not allow them."""

from __future__ import annotations

from typing import NoReturn

from decalf.core.program import Class
from decalf.core.terms import Extern
from decalf_analyzer.absint.state import shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym
from decalf_analyzer.absint.world.reach import is_built_in

# What these allow depends on more than their family.
_OPEN = frozenset({"extern", "unknown", "callable", "class", "method", "inherited", "bytearray"})


def check_model(m: Machine, sym: Sym, use: str) -> None:
    """The real class may well have what its model lacks."""
    if sym.name in ("instance", "class") and not _derives_from_the_library(m, sym):
        definition = m.program.definition(sym.family.owner)
        for owner in (
            m.world.hierarchy.ancestors(definition) if isinstance(definition, Class) else ()
        ):
            if owner.model:
                name = owner.model.name or owner.name.name
                m.give_up(f"the model of `{name}` does not say that it {use}")


def is_remote(m: Machine) -> bool:
    """Whether the resource is one that a library may charge by itself."""
    count = m.options.count
    return count in ("queries", "requests") or bool(m.program.listed(count))


def leaves_the_rest_to_the_library(m: Machine, sym: Sym) -> bool:
    """Whether what a model of decalf's own lacks can be taken for any other code of a library."""
    if is_remote(m) or is_built_in(m.options.count):
        return False
    definition = m.program.definition(sym.family.owner)
    owners = m.world.hierarchy.ancestors(definition) if isinstance(definition, Class) else ()
    models = [one.model for one in owners if one.model]
    return bool(models) and all(model.is_own for model in models)


def _derives_from_the_library(m: Machine, sym: Sym) -> bool:
    definition = m.program.definition(sym.family.owner)
    return isinstance(definition, Class) and any(isinstance(b, Extern) for b in definition.mro)


def type_error(m: Machine, *operands: Sym) -> NoReturn:
    """Raises `TypeError` if the types are certain. Otherwise the run may well go on."""
    if all(sym.family != shapes.NONE for sym in operands):
        # What a loop carries no longer shows where it came from.
        carried = m.policy.has_guessed(m) and (m.outermost is not None or m.out.cuts)
        if carried or any(m.policy.is_guessed(m, sym) for sym in operands):
            m.give_up("no one type suits all that is done with a value")
        for sym in operands:
            check_model(m, sym, "is used in this way")
            if sym.name in _OPEN or any(site.loose for site in sym.sites):
                m.give_up("an operation is used on a type for which it is not modelled")
    if m.frame.function is not None and m.frame.function.in_prelude:
        # A builtin checks its arguments in its own way.
        m.may_throw(ValueError)
    m.throw(TypeError)
