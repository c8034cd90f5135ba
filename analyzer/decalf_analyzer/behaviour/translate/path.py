"""One way through a program. The executor runs from the start again for each, by a script of
choices, so it can be written as a plain interpreter."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Container, Hashable
from dataclasses import dataclass, field
from math import inf
from typing import Concatenate, NoReturn, ParamSpec, TypeAlias, TypeVar, cast

from decalf.core.terms import Span
from decalf_analyzer.behaviour.flow import MARK, Assume, Check, Step
from decalf_analyzer.behaviour.translate.values import (
    Cell,
    Error,
    Int,
    Ref,
    Seq,
    Shape,
    Token,
    Value,
)
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula
from decalf_analyzer.logic.poly import ZERO, Number, Poly

P = ParamSpec("P")
S = TypeVar("S", bound=Step)
Maker: TypeAlias = Callable[Concatenate[Step, Span, P], S]

# Each heap starts with the history of effects, and the cost since the present call began.
FIXED_PLACES = WORLD_PLACE, COST_PLACE = 0, 1
# Stands in an alias pair for any list that is an item of a container. Those must not change.
HELD = -1


class Unsupported(Exception):
    """The path does something that has no exact model. It must then be shown never to run."""


class Ended(Exception):
    """The path goes no further."""


class TooLarge(Exception):
    """The program has more paths than are followed."""


class Revised(Exception):
    """A guess was wrong, so the tree that is being built is of no use."""


class NeedsEffects(Exception):
    """A recursive function that was thought pure makes a draw, or calls a callable parameter."""


class Raised(Exception):
    """The program raises an exception."""

    def __init__(self, error: Error) -> None:
        self.error = error


def fail(name: str) -> NoReturn:
    raise Raised(Error(getattr(builtins, name)))


@dataclass
class Guesses:
    """What earlier tries at a translation found out. Any content gives a sound translation."""

    # The checks that fail on some input, so that both of their sides need following.
    failing: set[Hashable] = field(default_factory=set)
    items: dict[Hashable, Shape] = field(default_factory=dict)
    # Counts the changes. A translation during which there was one is thrown away.
    revision: int = 0

    def revise(self) -> NoReturn:
        self.revision += 1
        raise Revised


@dataclass
class State:
    """None in the heap is a list that may have changed through an alias, or a spent iterator.

    `aliases` has both orders of each pair of places that may be one list. `ranges` bounds the
    polynomials that were tested, so that most impossible branches are never built.
    """

    heap: list[Value | None]
    aliases: set[tuple[int, int]] = field(default_factory=set)
    ranges: dict[Poly, tuple[Number | float, Number | float]] = field(default_factory=dict)
    facts: set[Formula] = field(default_factory=set)
    names: dict[int, str] = field(default_factory=dict)

    def copy(self) -> State:
        parts = (self.heap, self.aliases, self.ranges, self.facts, self.names)
        return State(*(part.copy() for part in parts))  # type: ignore[arg-type]


class Path:
    def __init__(
        self,
        start: Step,
        script: list[int],
        untried: list[list[int]],
        guesses: Guesses,
        resource: str | None,
    ) -> None:
        self.step = start
        # Where the user's code has got to, the very term that is running, and how deep in calls.
        self.span: Span = start.span
        self.site: Hashable = None
        self.depth = 0
        # The places of the lists that are arguments of the call under the claim.
        self.arguments: Container[int] = ()
        self.state = State([None, Int(ZERO)], names={COST_PLACE: "cost"})
        # What is counted in the heap, if anything is.
        self.resource = resource
        self.guesses = guesses
        self._script, self._untried, self._position = script, untried, 0

    # The tree

    def advance(self, make: Maker[P, S], *args: P.args, **named: P.kwargs) -> S:
        """Goes on to the next step, which is made unless an earlier path made it."""
        return self.branch(0, make, *args, **named)

    def branch(self, option: int, make: Maker[P, S], *args: P.args, **named: P.kwargs) -> S:
        children = self.step.children
        if option not in children:
            children[option] = make(self.step, self.span, *args, **named)
        self.step = children[option]
        return cast(S, self.step)

    def choose(self, options: int) -> int:
        if self._position == len(self._script):
            if not options:
                raise Ended
            self._untried += ([*self._script, other] for other in range(options - 1, 0, -1))
            self._script.append(0)
        self._position += 1
        return self._script[self._position - 1]

    def decide(self, test: Formula) -> bool:
        known = self.knows(test)
        if known is not None:
            return known
        option = self.choose(2)
        fact = ~test if option else test
        self.learn(self.branch(option, Assume, fact).fact)
        return not option

    def expect(self, test: Formula, otherwise: str) -> bool:
        """As `decide`, for a test that few programs ever fail: it is left to be proved."""
        site = (self.site, otherwise)
        if site in self.guesses.failing or self.knows(test) is not None:
            return self.decide(test)
        self.check(test, otherwise, site)
        return True

    def check(self, fact: Formula, otherwise: str, site: Hashable | None = None) -> None:
        if not self.knows(fact):
            self.learn(self.advance(Check, fact, otherwise, site).fact)

    def require(self, test: Formula, exception: str) -> None:
        if not self.expect(test, f"this may raise {exception}"):
            fail(exception)

    # What is known without the solver

    def knows(self, test: Formula) -> bool | None:
        if test is TRUE or test in self.state.facts:
            return True
        if test is FALSE or ~test in self.state.facts:
            return False
        if test.parts:
            answers = {self.knows(part) for part in test.parts}
            settling = test.op == "or"
            return settling if settling in answers else None if None in answers else not settling
        if test.poly.has_real:
            return None
        core, rising, point = _split(test.poly)
        low, high = self._range(core)
        if test.op == ">=":
            low, high, point = (low, high, point) if rising else (-high, -low, -point)
            return True if low >= point else False if high < point else None
        equal = False if not low <= point <= high else True if low == high else None
        return None if equal is None else equal == (test.op == "==")

    def learn(self, fact: Formula) -> None:
        for part in fact.conjuncts:
            self.state.facts.add(part)
            if not part.parts and part is not FALSE and not part.poly.has_real:
                core, rising, point = _split(part.poly)
                low, high = self._range(core)
                if part.op == "!=":
                    low, high = low + (low == point), high - (high == point)
                else:
                    low = max(low, point) if rising or part.op == "==" else low
                    high = min(high, point) if not rising or part.op == "==" else high
                self.state.ranges[core] = low, high

    def _range(self, core: Poly) -> tuple[Number | float, Number | float]:
        return self.state.ranges.get(core, (0 if core.is_natural else -inf, inf))

    # The heap

    def allocate(self, content: Value | None) -> int:
        self.state.heap.append(content)
        return len(self.state.heap) - 1

    def name(self, value: Value, variable: str) -> None:
        """For explanations, calls a place or a nameless symbol by the first variable to hold it."""
        held: Value | None = value
        if isinstance(value, Ref | Cell):
            self.state.names.setdefault(value.location, variable)
            held = self.state.heap[value.location]
        atom = (
            held.poly.atom
            if isinstance(held, Int)
            else held.code.atom
            if isinstance(held, Seq)
            else None
        )
        if atom and atom.name in (f"{MARK}result", f"{MARK}value"):
            atom.name = MARK + variable

    def read(self, location: int) -> Value:
        content = self.state.heap[location]
        if content is None:
            raise Unsupported("this list or iterator may have been changed under another name")
        return content

    def world(self) -> Poly:
        history = self.state.heap[WORLD_PLACE]
        if not isinstance(history, Token):
            raise NeedsEffects
        return history.poly

    def cost(self) -> Poly:
        spent = self.state.heap[COST_PLACE]
        assert isinstance(spent, Int)
        return spent.poly

    def peers(self, location: int) -> list[int]:
        return sorted(other for one, other in self.state.aliases if one == location)

    def alias(self, one: int, other: int) -> None:
        if one != other:
            self.state.aliases |= {(one, other), (other, one)}

    def change(self, ref: Ref, content: Seq) -> None:
        peers = self.peers(ref.location)
        if HELD in peers:
            raise Unsupported("this changes a list that may be an item of another")
        for peer in peers:
            self.state.heap[peer] = None
        self.state.heap[ref.location] = content

    def hold(self, location: int) -> None:
        for held in (location, *self.peers(location)):
            self.alias(held, HELD)


def _split(poly: Poly) -> tuple[Poly, bool, Number]:
    """Writes a polynomial as `core - point` if it is rising, and `point - core` if not."""
    core = poly - poly.offset
    if core.terms[max(core.terms)] > 0:
        return core, True, -poly.offset
    return -core, False, poly.offset
