"""Which generators may be seeded. Their draws have no known probability."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal

from decalf_analyzer.absint.state.machine import Frame, Machine
from decalf_analyzer.absint.state.shapes import Family, Kind
from decalf_analyzer.absint.state.tables import Flags, Tables
from decalf_analyzer.absint.state.values import Sym, extern

FAIR, SEEDED = Family("random", "unseeded"), Family("random", "seeded")
_SEEDERS = frozenset(extern(name).family for name in ("random", "random.seed", "random.setstate"))


class _Generators:
    def __init__(self) -> None:
        self.by_frame: dict[int, Family] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.seeded: Flags[Literal["an instance", "the module"]] = Flags(tables)


@contextmanager
def drawing_from(m: Machine, generator: Sym) -> Iterator[None]:
    """Inside the block, the running frame draws from this generator and not from the module's."""
    frame = id(_users_frame(m))
    m.current(_Generators).by_frame[frame] = generator.family
    try:
        yield
    finally:
        m.current(_Generators).by_frame.pop(frame, None)


def note_seeding(m: Machine) -> None:
    """Some generator is seeded, and generators are not told apart."""
    own = id(_users_frame(m)) in m.current(_Generators).by_frame
    m.learnt(_Learnt).seeded.mark("an instance" if own else "the module")


def note_handing(m: Machine, handed: Iterable[Kind]) -> None:
    """Code that cannot be seen may seed any generator that it has been given."""
    for kind in handed:
        if kind.family.name == "random":
            m.learnt(_Learnt).seeded.mark("an instance")
        elif kind.family in _SEEDERS:
            m.learnt(_Learnt).seeded.mark("the module")


def stored_generator(m: Machine, *, made_unseeded: bool = False) -> Family:
    """A generator that other code has had the use of, before the call."""
    seeding = m.program.seeding(m.world.hierarchy.module) if m.options.fair else ()
    return SEEDED if "method" in seeding or (seeding and not made_unseeded) else FAIR


def _users_frame(m: Machine) -> Frame:
    frame = m.frame
    while frame.caller is not None and frame.function is not None and frame.function.in_prelude:
        frame = frame.caller
    return frame


def is_seeded(m: Machine) -> bool:
    """Whether the generator that is being drawn from may be."""
    generator = m.current(_Generators).by_frame.get(id(_users_frame(m)))
    if generator is not None:
        return generator != FAIR or m.learnt(_Learnt).seeded.has("an instance")
    return _is_module_seeded(m)


def _is_module_seeded(m: Machine) -> bool:
    modules, frame = {m.world.hierarchy.module: None}, m.frame
    while frame.caller is not None:
        if frame.function is not None and not frame.function.in_prelude:
            modules[frame.function.module] = None
        frame = frame.caller
    return m.learnt(_Learnt).seeded.has("the module") or any(map(m.program.is_seeded, modules))


def may_be_seeded_flip(m: Machine) -> bool:
    """No seed reaches `flip`. But `random() < p` is lowered to one, unless its own module seeds."""
    function = m.frame.function
    if function is None or function.in_prelude or m.program.is_seeded(function.module):
        return False
    return _is_module_seeded(m)
