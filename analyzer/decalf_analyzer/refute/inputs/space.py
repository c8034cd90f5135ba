"""All the inputs of one function: small ones, growing families, and the neighbours of each."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import permutations
from random import Random
from typing import NamedTuple

from decalf.core.program import Entry, Program
from decalf.core.terms import Function, Global, Parameter
from decalf.core.types import Arrow, Builtin, Unknown
from decalf.core.walk import values
from decalf_analyzer.refute.inputs.callbacks import gives_nothing, lambda_text, named_program
from decalf_analyzer.refute.inputs.catalog import Catalog
from decalf_analyzer.refute.inputs.code import Code
from decalf_analyzer.refute.inputs.domain import (
    Choices,
    Domain,
    Either,
    Shape,
    combinations,
    fixed,
    in_turn,
    with_part,
)
from decalf_analyzer.refute.inputs.guessing import Guesses
from decalf_analyzer.refute.inputs.objects import TooDeep
from decalf_analyzer.refute.inputs.recipes import (
    OMITTED,
    Bounding,
    Built,
    Input,
    Interrupt,
    Items,
    Named,
    Recipe,
    Same,
    Slot,
    World,
    can_be_passed,
)
from decalf_analyzer.refute.inputs.spelling import Speller
from decalf_analyzer.refute.inputs.worlds import Worlds, histories, interrupts, supposable_errors

_MOST_ITEMS = 70_000


class Family(NamedTuple):
    """A shape for each part of an input."""

    shapes: tuple[Shape, ...]

    @property
    def grows(self) -> bool:
        return any(shape.name for shape in self.shapes)

    def at(self, n: int) -> Input | None:
        """The member of size `n`, or None if it is too large to make."""
        if any(n**shape.degree > _MOST_ITEMS for shape in self.shapes):
            return None
        if n > _MOST_ITEMS and any(shape.name not in ("", "n") for shape in self.shapes):
            return None
        try:
            return tuple(shape.make(n) for shape in self.shapes)
        except TooDeep:
            return None


class Space:
    """`statements` are the claim's own functions, whose constants are worth trying too."""

    def __init__(
        self,
        program: Program,
        entry: Entry,
        count: str,
        statements: Sequence[Function] = (),
        is_asymptotic: bool = False,
    ) -> None:
        function = entry.function
        self.entry = entry
        self._program = program
        self.code = Code(program, [function, *statements, *filter(None, [entry.target])])
        self._by_name = [*statements, *function.requires]
        self.catalog = Catalog(program, self.code, count, lambda: self.guesses, is_asymptotic)
        self.is_constructor = entry.owner is not None and function.name.endswith("__init__")
        self.parameters = function.parameters[self.is_constructor :]
        self.slots = tuple(Slot(p.name, p.kind) for p in self.parameters)
        self.speller = Speller(program, entry, self.slots, count)
        self._errors = supposable_errors(self.code, self.catalog)
        self._histories: list[Shape] = []
        self._interrupts: list[Interrupt] = []
        self.domains = [*map(self._domain, self.parameters), Worlds(self._errors, ())]

    @cached_property
    def guesses(self) -> Guesses:
        return Guesses(self._program, self.code.functions, self.entry.function, self._by_name)

    def _domain(self, parameter: Parameter) -> Domain:
        function, owner = self.entry.function, self.entry.owner
        if owner and self.entry.member_kind == "class" and parameter is function.parameters[0]:
            return Choices([Named(owner)])
        if thunk := function.given.get(parameter.name):
            return self._bounded_by(thunk, parameter)
        return self.catalog.parameter(function, parameter)

    def _bounded_by(self, thunk: Function, parameter: Parameter) -> Domain:
        """Callables that certainly meet a `@given`: the program itself, or one that is free."""
        program = named_program(self._program, thunk)
        if program is None:
            return Choices([])
        names = [value for value in values(thunk.body) if isinstance(value, Global)]
        text = self.speller.name(names[0]) if names else lambda_text(program.span)
        if text is None:
            return Choices([])
        bounding = Bounding(thunk, text)
        arrow = self.catalog.type_of(self.entry.function, parameter)
        if not gives_nothing(program) or not isinstance(arrow, Arrow):
            return Choices([bounding])
        arrow = Arrow(arrow.parameters or (Unknown(),) * len(program.parameters), arrow.result)
        wrappers = self.catalog.callbacks(arrow, bounding)
        if isinstance(arrow.result, Unknown) or arrow.result == Builtin("None"):
            return Either([Choices([bounding]), wrappers])
        return wrappers

    def allow_earlier_calls(self) -> None:
        """Not at first, since it lowers the whole module."""
        self._histories = histories(self._program, self.entry, self.code, self.catalog)
        self.domains[-1] = Worlds(self._errors, self._histories, self._interrupts)

    def allow_interrupts(self) -> None:
        """For a claim that covers every run, and not only those that reach their end."""
        self._interrupts = interrupts(self.entry, self.catalog)
        self.domains[-1] = Worlds(self._errors, self._histories, self._interrupts)

    def stop_supposing(self) -> None:
        """For when the runs have shown that nothing ever needs to be supposed."""
        self.domains[-1] = Worlds(None, self._histories, self._interrupts)

    def without_values(self) -> Parameter | None:
        """A parameter for which no argument can be made, if there is one."""
        pairs = zip(self.parameters, self.domains, strict=False)
        return next((parameter for parameter, domain in pairs if not domain.edges), None)

    def is_valid(self, values: Input) -> bool:
        return can_be_passed(self.slots, values) and all(
            self._can_share(at, value, values)
            for at, value in enumerate(values)
            if isinstance(value, Same)
        )

    def _can_share(self, at: int, alias: Same, values: Input) -> bool:
        shared = alias.within(values)
        return _is_mutable(shared) and self.domains[at].owns(shared)

    @cached_property
    def _aliases(self) -> list[tuple[int, Same]]:
        """Each parameter that may be another's mutable object, or one inside it."""
        single = [at for at, slot in enumerate(self.slots) if slot.passed not in ("*", "**")]
        found = []
        for source, at in permutations(single, 2):
            for edge in self.domains[source].edges[1:6]:
                fields = [slot.name for slot in edge.slots] if isinstance(edge, Built) else [0]
                for inside in [None] * (source < at) + fields:
                    if self._can_share(at, Same(0, inside), (edge,)):
                        found.append((at, Same(source, inside)))
        return list(dict.fromkeys(found))[:6]

    def small(self, limit: int) -> Iterator[Input]:
        plain = list(combinations([domain.edges for domain in self.domains], limit))
        aliased = [
            with_part(values, at, alias)
            for values in plain[: limit // 4]
            for at, alias in self._aliases
        ]
        return iter([*plain, *aliased[: limit // 4]])

    def families(self, limit: int) -> list[Family]:
        columns = [domain.shapes for domain in self.domains]
        plain = list(combinations(columns, limit))
        aliased = [
            with_part(shapes, at, fixed(alias))
            for shapes in plain[: limit // 8]
            for at, alias in self._aliases
        ]
        uneven = [
            with_part(shapes, at, _halved(shape))
            for shapes in plain[: limit // 8]
            if sum(shape.degree > 0 for shape in shapes) > 1
            for at, shape in enumerate(shapes)
            if shape.degree
        ]
        # One in four is of these two kinds, while they last.
        others = list(in_turn([aliased, uneven]))[: limit // 4]
        mixed = in_turn([plain[0::3], plain[1::3], plain[2::3], others])
        return [family for family in map(Family, mixed) if family.grows]

    def relatives(self, family: Family) -> Iterator[Family]:
        """The families that differ in one shape."""
        columns = (
            [with_part(family.shapes, at, shape) for shape in domain.shapes]
            for at, domain in enumerate(self.domains)
        )
        return (relative for relative in map(Family, in_turn(columns)) if relative.grows)

    def hinted(self, hint: Mapping[str, int], limit: int) -> Iterator[Input]:
        """Inputs with the values and sizes at which a proof failed."""
        columns: list[list[Recipe]] = []
        for slot, domain in zip(self.slots, self.domains, strict=False):
            word = re.compile(rf"\b{re.escape(slot.name)}\b")
            sizes = [size for text, size in hint.items() if word.search(text) and size >= 0]
            if slot.name in hint and domain.owns(hint[slot.name]):
                columns.append([hint[slot.name]])
            elif sizes:
                made = (Family((shape,)).at(n) for shape in domain.shapes[:8] for n in sizes)
                columns.append([member[0] for member in made if member])
            else:
                columns.append(domain.edges)
        return combinations([*columns, self.domains[-1].edges], limit)

    def describe(self, family: Family) -> str:
        parts = []
        for name, shape in zip([*(s.name for s in self.slots), "with"], family.shapes, strict=True):
            if shape.name:
                parts.append(f"{name}: {shape.name}")
            elif isinstance(value := shape.make(0), Same):
                parts.append(f"{name}: shared with {self.slots[value.position].name}")
            elif value is not OMITTED and not isinstance(value, World):
                parts.append(f"{name}: {self.speller.value(value)}")
        return "; ".join(parts)

    def smaller(self, values: Input) -> Iterator[Input]:
        for at, (domain, value) in enumerate(zip(self.domains, values, strict=True)):
            if isinstance(value, Same):
                yield with_part(values, at, value.within(values))
            else:
                yield from (with_part(values, at, simpler) for simpler in domain.smaller(value))

    def vary(self, values: Input, random: Random) -> Input:
        free = [
            at
            for at, value in enumerate(values)
            if len(self.domains[at].edges) > 1 and not isinstance(value, Same)
        ]
        if not free:
            return values
        at = random.choice(free)
        return with_part(values, at, self.domains[at].vary(values[at], random))


def _halved(shape: Shape) -> Shape:
    return Shape(f"{shape.name} (at half of n)", lambda n: shape.make(n // 2), shape.degree)


def _is_mutable(recipe: Recipe) -> bool:
    if isinstance(recipe, Items):
        return recipe.kind not in ("tuple", "frozenset")
    return isinstance(recipe, Built)
