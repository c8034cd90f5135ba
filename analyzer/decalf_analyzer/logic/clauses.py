"""Horn clauses: what must be true of a program for a claim to hold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from decalf.core.terms import Span
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import Substitution


@dataclass(eq=False)
class Predicate:
    """An unknown relation, such as a loop's invariant.

    Besides its parameters, its meaning may mention any symbol with an index below `horizon`.
    Those must keep their values from where the predicate is established to where it is used.
    """

    name: str
    parameters: tuple[Atom, ...]
    horizon: int
    span: Span

    def __call__(self, *args: Poly) -> Formula:
        if len(args) != len(self.parameters):
            raise ValueError(f"{self.name} takes {len(self.parameters)} arguments")
        return Formula("holds", predicate=self, args=args)

    def at(self, args: tuple[Poly, ...]) -> Substitution:
        pairs = zip(self.parameters, args, strict=True)
        return Substitution({atom: arg for atom, arg in pairs if arg != atom.poly})


@dataclass(eq=False)
class Clause:
    """`body` implies `head`, for all values of the symbols.

    `head` is one application of a predicate or, in a goal, a formula with none.
    """

    body: Formula
    head: Formula
    span: Span

    @cached_property
    def premises(self) -> list[Formula]:
        """The applications of predicates in the body."""
        return [literal for literal in self.body.literals() if literal.op == "holds"]


@dataclass(frozen=True, eq=False)
class System:
    """True if the predicates can be given meanings under which every clause is valid."""

    clauses: list[Clause] = field(default_factory=list)
    # Equations that only define a symbol. A check leaves out those that it has no use for.
    definitions: Mapping[Formula, Atom] = field(default_factory=dict)
    # The random choices that a proof may average over. With none, the goals are about every run.
    draws: frozenset[Draw] = frozenset()

    @property
    def goals(self) -> list[Clause]:
        return [clause for clause in self.clauses if clause.head.predicate is None]
