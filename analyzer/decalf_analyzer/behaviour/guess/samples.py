"""Runs a flow on small inputs, and keeps the values met at each predicate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from decalf_analyzer.behaviour.flow import (
    Assume,
    Begin,
    Check,
    Finish,
    Flow,
    Fork,
    Head,
    Invoke,
    Jump,
    Resume,
    Return,
    Step,
)
from decalf_analyzer.behaviour.guess.inputs import Inputs
from decalf_analyzer.behaviour.guess.meanings import Meanings, Point, TooBig
from decalf_analyzer.behaviour.obligations import agreement
from decalf_analyzer.behaviour.translate.values import WORLD
from decalf_analyzer.behaviour.unfolding import Definition
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.poly import Atom, Number

RUNS, ATTEMPTS, FUEL, DEEPEST = 48, 600, 400, 80
FUEL_FOR_DEFINITIONS = 30_000
_LARGEST_BIT_LENGTH = 400
# The tag and the results. None for a run that fails a check, or that a precondition excludes.
Outcome = tuple[int, tuple[Number, ...]] | None


@dataclass
class Samples:
    rows: dict[Predicate, list[Point]] = field(default_factory=lambda: defaultdict(list))
    visits: dict[Step, list[Point]] = field(default_factory=lambda: defaultdict(list))
    # The checks that failed, each with the first input on which it did.
    failures: dict[Check, Point] = field(default_factory=dict)
    # An input on which the two programs differ, and where the first ended.
    difference: tuple[Finish, Point] | None = None


class Runner:
    def __init__(self, flow: Flow, meanings: Meanings) -> None:
        self._flow, self._meanings = flow, meanings
        self._samples = Samples()
        self._known: dict[Hashable, Outcome] = {}
        self._fuel, self._spare_fuel = 0, FUEL_FOR_DEFINITIONS
        # The input of the present run, and whether the preconditions let it through.
        self._input, self._allowed = Point(meanings, {}), False

    def sample(self) -> Samples:
        source = Inputs(self._flow, self._meanings)
        tried: set[Hashable] = set()
        useful = 0
        for attempt in range(ATTEMPTS):
            inputs = source.make(attempt)
            key = tuple(value for atom, value in inputs.items() if self._flow.shapes[atom] != WORLD)
            if useful >= RUNS or (key in tried and attempt % 4):
                continue
            tried.add(key)
            with suppress(TooBig):
                self.run(inputs)
            useful += self._allowed
        # From here on, runs are only for the values of definitions.
        samples, self._samples = self._samples, Samples()
        return samples

    def run(self, inputs: dict[Atom, Number]) -> tuple[Step, Point]:
        """Gives the step at which the function under the claim stops."""
        self._input, self._fuel, self._allowed = Point(self._meanings, inputs), FUEL, False
        return self._walk(self._flow.root, Point(self._meanings, dict(inputs)), 0)

    def give_meaning(self, definition: Definition) -> None:
        functions = self._meanings.functions
        for place in ((), *definition.places()):
            functions[definition.name(*place)] = partial(self._defined, definition, place)

    def _defined(self, definition: Definition, place: tuple[int, ...], *args: Number) -> Number:
        self._fuel = fuel = min(FUEL // 2, self._spare_fuel)
        try:
            symbols = dict(zip(definition.parameters, args, strict=True))
            outcome = self._start(definition.head, symbols, 0)
        finally:
            self._spare_fuel -= fuel - self._fuel
        if not place:
            return outcome[0] if outcome else -1
        return outcome[1][place[1]] if outcome and outcome[0] == place[0] else 0

    def _start(self, head: Head, symbols: dict[Atom, Number], depth: int) -> Outcome:
        key = (head, *symbols.values())
        if key not in self._known:
            point = self._arrive(head, symbols, depth)
            self._known[key] = self._outcome(self._walk(head, point, depth + 1))
        return self._known[key]

    def _arrive(self, head: Head, symbols: dict[Atom, Number], depth: int) -> Point:
        self._fuel -= 1
        sizes = (int(symbols[atom]).bit_length() for atom in head.parameters)
        if self._fuel < 0 or depth > DEEPEST or max(sizes, default=0) > _LARGEST_BIT_LENGTH:
            raise TooBig
        point = Point(self._meanings, symbols)
        self._samples.rows[head.predicate].append(point)
        return point

    def _outcome(self, end: tuple[Step, Point]) -> Outcome:
        step, point = end
        if not isinstance(step, Return | Finish):
            return None
        values = tuple(map(point.poly, step.values))
        if isinstance(step, Finish):
            return step.tag, values
        symbols = point.symbols | dict(zip(step.ending.results, values, strict=True))
        self._samples.rows[step.ending.predicate].append(Point(self._meanings, symbols))
        return step.ending.tag, values

    def _walk(self, step: Step, point: Point, depth: int) -> tuple[Step, Point]:
        """Runs on from a step, and gives the last one."""
        while True:
            following: Step | None = None
            if isinstance(step, Check) and not point.holds(step.fact):
                self._samples.failures.setdefault(step, self._input)
            elif isinstance(step, Jump | Invoke):
                self._samples.visits[step].append(point)
                passed = dict(zip(step.head.parameters, map(point.poly, step.args), strict=True))
                if isinstance(step, Jump):
                    point = self._arrive(step.head, point.symbols | passed, depth)
                    following = step.head
                elif outcome := self._start(step.head, passed, depth):
                    following = step.children[outcome[0]]
                    assert isinstance(following, Resume)
                    point.symbols.update(zip(following.results, outcome[1], strict=True))
            elif isinstance(step, Fork):
                return self._compare(step, point)
            else:
                for child in step.children.values():
                    if not isinstance(child, Assume) or point.holds(child.fact):
                        following = child
                        break
            self._allowed |= isinstance(step, Begin)
            if following is None:
                return step, point
            step = following

    def _compare(self, fork: Fork, point: Point) -> tuple[Step, Point]:
        (ours, here), (theirs, there) = (
            self._walk(side, Point(self._meanings, dict(point.symbols)), 0)
            for side in fork.children.values()
        )
        if isinstance(ours, Finish) and isinstance(theirs, Finish):
            both = Point(self._meanings, here.symbols | there.symbols)
            if not both.holds(agreement(ours, theirs)):
                self._samples.difference = self._samples.difference or (ours, self._input)
        return ours, here
