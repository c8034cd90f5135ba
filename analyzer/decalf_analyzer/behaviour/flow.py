"""A program as trees of steps over polynomials: what the translation makes, and the rest reads.

Each loop and each recursive function has a `Head`. All else is inlined, and paths never merge.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from decalf.core.terms import Span
from decalf_analyzer.behaviour.translate.values import Shape, Value
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.formula import TRUE, Formula
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import polys_in

# Starts the name of each symbol, so that a variable called `len` is not taken for the function.
MARK = "$"


@dataclass(eq=False)
class Step:
    """A point in a run. At most one child follows in any run, except at a `Fork`."""

    parent: Step | None
    span: Span
    children: dict[int, Step] = field(default_factory=dict, kw_only=True)

    def ancestry(self) -> list[Step]:
        """The steps from the root of its tree down to this one."""
        return [*self.parent.ancestry(), self] if self.parent else [self]

    @property
    def polys(self) -> list[Poly]:
        """The terms that this step itself mentions."""
        found = [*getattr(self, "args", ()), *getattr(self, "values", ())]
        return found + polys_in(getattr(self, "fact", TRUE))

    def onward(self) -> Iterator[Step]:
        """This step and those that follow, up to the next jump."""
        yield self
        for child in self.children.values():
            yield from child.onward()


@dataclass(eq=False)
class Head(Step):
    """The start of a turn or a call. A loop's head has the step that enters the loop as parent.

    A loop has one head for each shape that its variables take: None at first, say, then an int.
    """

    predicate: Predicate
    # The first jump to it.
    opener: Jump | None = None

    @property
    def parameters(self) -> tuple[Atom, ...]:
        return self.predicate.parameters


@dataclass(eq=False)
class Enter(Step):
    """The symbols made before a loop keep their values all through it."""

    horizon: int
    # Whether each head's first parameter counts the turns, from 0.
    counts: bool
    heads: dict[Hashable, Head] = field(default_factory=dict)


@dataclass(eq=False)
class Jump(Step):
    head: Head
    args: tuple[Poly, ...]


@dataclass(eq=False)
class Assume(Step):
    """One side of a branch."""

    fact: Formula


@dataclass(eq=False)
class Check(Step):
    """A fact to prove, since the run is not followed where it fails.

    Given `site`, the translation can be asked to follow it there after all.
    """

    fact: Formula
    reason: str
    site: Hashable | None = None


@dataclass(eq=False)
class Draw(Step):
    """`outcome` is a function of all the effects so far, and `fact` gives its range."""

    kind: Literal["flip", "uniform", "call"]
    parameter: Poly
    outcome: Poly
    fact: Formula


@dataclass(eq=False)
class Pay(Step):
    amount: Poly
    resource: str


@dataclass(eq=False)
class Ending:
    """One shape in which a function ends. `predicate` relates its arguments to its results."""

    tag: int
    predicate: Predicate
    results: tuple[Atom, ...]


@dataclass(eq=False)
class Invoke(Step):
    """A call of a recursive function. Each child is a `Resume`."""

    head: Head
    args: tuple[Poly, ...]


@dataclass(eq=False)
class Resume(Step):
    invoke: Invoke
    ending: Ending
    results: tuple[Atom, ...]


@dataclass(eq=False)
class Return(Step):
    ending: Ending
    values: tuple[Poly, ...]


@dataclass(eq=False)
class Begin(Step):
    """The preconditions hold, and the call under the claim is about to be made."""


@dataclass(eq=False)
class Fork(Step):
    """Child 0 starts the function under the claim, and child 1 the program that it is held to."""


@dataclass(eq=False)
class Finish(Step):
    """The end of one of the two programs. Equal tags mean values of the same shape."""

    tag: int
    values: tuple[Poly, ...]
    result: Value

    @property
    def cost(self) -> Poly:
        """The last of `values`, after the numbers in `result`. It is 0 unless cost is followed."""
        return self.values[-1]


@dataclass(eq=False)
class Flow:
    root: Step
    inputs: list[Atom] = field(default_factory=list)
    heads: list[Head] = field(default_factory=list)
    endings: dict[Head, list[Ending]] = field(default_factory=dict)
    shapes: dict[Atom, Shape] = field(default_factory=dict)
    # Whether the random generator is seeded, so that draws have no known probabilities.
    seeded: bool = False

    def steps(self) -> Iterator[Step]:
        for start in (self.root, *self.heads):
            yield from start.onward()
