"""The exact distribution of a program that has finitely many states. Trusted.

A state is a step, the values of its symbols, the calls that wait for it, the cost so far, and the
tests on the arguments that led there. Removing states one at a time solves any cycle exactly, and
leaves each outcome with its probability.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from decalf.core.terms import Span
from decalf_analyzer.behaviour.flow import (
    Assume,
    Check,
    Draw,
    Finish,
    Flow,
    Fork,
    Invoke,
    Jump,
    Pay,
    Resume,
    Return,
    Step,
)
from decalf_analyzer.behaviour.theory.displays import Reduction
from decalf_analyzer.behaviour.translate.values import WORLD, Value, map_value
from decalf_analyzer.kernel.entail import countermodel
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, ge, le, lt
from decalf_analyzer.logic.functions import inverse, minimum, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, lift

MOST_SPLITS_AT_A_STEP = 6
Values = frozenset[tuple[Atom, Poly]]


class Unbounded(Exception):
    def __init__(self, reason: str, span: Span) -> None:
        self.reason, self.span = reason, span


class Outcome(NamedTuple):
    """Has its probability on the arguments that pass `tests`, and none on the others."""

    tests: Formula
    result: Value
    cost: Poly


class _State(NamedTuple):
    step: Step
    values: Values
    callers: tuple[tuple[Invoke, Values], ...]
    cost: Poly
    tests: tuple[tuple[Step, Formula], ...]

    @property
    def known(self) -> Formula:
        return all_of(test for _, test in self.tests)


class Enumeration:
    """The distributions hold if `goals` do. With no `resource`, nothing costs anything."""

    def __init__(self, flow: Flow, solver: Solver, resource: str | None, most_states: int) -> None:
        self._flow, self._solver, self._resource = flow, solver, resource
        self._most_states = most_states
        self.goals: dict[Clause, Check | None] = {}

    def distribution(self, side: int) -> dict[Outcome, Poly]:
        start = _State(self._flow.root, frozenset(), (), ZERO, ())
        edges: dict[object, dict[object, Poly]] = {None: {start: ONE}}
        waiting, self._side, self._steps = [start], side, 0
        while waiting:
            state = waiting.pop()
            if state not in edges:
                found: dict[object, Poly] = defaultdict(lambda: ZERO)
                edges[state] = found
                for weight, target in self._run(state, ONE):
                    found[target] += weight
                waiting += (target for target in found if isinstance(target, _State))
        return self._solve(edges)

    def _solve(self, edges: dict[object, dict[object, Poly]]) -> dict[Outcome, Poly]:
        sources: dict[object, dict[object, None]] = defaultdict(dict)
        for source, targets in edges.items():
            for target in targets:
                sources[target][source] = None
        for state in [state for state in edges if isinstance(state, _State)]:
            onward = edges.pop(state)
            again = onward.pop(state, ZERO)
            if again != ZERO:
                self.goals[Clause(state.known, lt(again, 1), state.step.span)] = None
            visits = inverse(1 - again)
            for source in (source for source in sources[state] if source in edges):
                weight = edges[source].pop(state) * visits
                for target, share in onward.items():
                    edges[source][target] = edges[source].get(target, ZERO) + weight * share
                    sources[target][source] = None
        return {end: weight for end, weight in edges[None].items() if isinstance(end, Outcome)}

    def _run(self, state: _State, weight: Poly) -> Iterator[tuple[Poly, _State | Outcome]]:
        """Where the steps after this state lead, up to the next jump, call or return."""
        step, put = state.step, Reduction(dict(state.values))
        self._steps += 1
        if self._steps > 10 * self._most_states:
            raise Unbounded("the program has too many states to list", step.span)
        match step:
            case Finish():
                result = map_value(step.result, lambda poly, _: put.poly(poly), lambda place: place)
                yield weight, Outcome(state.known, result, state.cost)
            case Jump() | Invoke() | Return():
                yield weight, self._transfer(state, step, put)
            case Fork():
                yield from self._run(
                    state._replace(step=step.children[self._side], cost=ZERO), weight
                )
            case Draw():
                for value, share in self._draw(state, step, put.poly(step.parameter)):
                    drawn = self._bind(state.values, step.outcome.atoms(), [lift(value)])
                    yield from self._children(state._replace(values=drawn), weight * share)
            case Pay() if step.resource == self._resource:
                yield from self._children(
                    state._replace(cost=state.cost + put.poly(step.amount)), weight
                )
            case Check() if (fact := put.formula(step.fact)) is not TRUE:
                self.goals[Clause(state.known, fact, step.span)] = step
                yield from self._children(state, weight)
            case _:
                yield from self._children(state, weight)

    def _children(self, state: _State, weight: Poly) -> Iterator[tuple[Poly, _State | Outcome]]:
        options = []
        for child in state.step.children.values():
            test = (
                Reduction(dict(state.values)).formula(child.fact)
                if isinstance(child, Assume)
                else TRUE
            )
            if test is TRUE or not self._follows(state, ~test):
                options.append((child, test))
        for child, test in options:
            tests = (*state.tests, (child, test)) if options[1:] else state.tests
            if sum(where is child for where, _ in tests) > MOST_SPLITS_AT_A_STEP:
                raise Unbounded("how long this goes on depends on the arguments", child.span)
            yield from self._run(state._replace(step=child, tests=tests), weight)

    def _follows(self, state: _State, fact: Formula) -> bool:
        return fact is not FALSE and countermodel(self._solver, state.known, fact) is None

    def _draw(self, state: _State, draw: Draw, parameter: Poly) -> list[tuple[int, Poly]]:
        count = parameter.constant
        if draw.kind == "flip":
            if not self._follows(state, ge(parameter, 0) & le(parameter, 1)):
                parameter = minimum(ONE, pos(parameter))
            return [
                (v, share) for v, share in enumerate((1 - parameter, parameter)) if share != ZERO
            ]
        if draw.kind == "call":
            raise Unbounded("nothing is known of what this call gives", draw.span)
        if count is None or count > self._most_states:
            raise Unbounded("this draw has too many outcomes to list", draw.span)
        return [(value, lift(Fraction(1, count))) for value in range(int(count))]

    def _transfer(self, state: _State, step: Jump | Invoke | Return, put: Reduction) -> _State:
        callers, passed = state.callers, [put.poly(poly) for poly in step.polys]
        if isinstance(step, Return):
            invoke, values = callers[-1]
            resume = invoke.children[step.ending.tag]
            assert isinstance(resume, Resume)
            values = self._bind(values, resume.results, passed)
            return state._replace(step=resume, values=values, callers=callers[:-1])
        if isinstance(step, Invoke):
            callers += ((step, state.values),)
        horizon = step.head.predicate.horizon
        kept = frozenset((atom, value) for atom, value in state.values if atom.newest < horizon)
        values = self._bind(kept, step.head.parameters, passed)
        return state._replace(step=step.head, values=values, callers=callers)

    def _bind(self, values: Values, atoms: Iterable[Atom], polys: Iterable[Poly]) -> Values:
        """Leaves out the history of effects, on which no later draw depends."""
        pairs = zip(atoms, polys, strict=True)
        new = {atom: poly for atom, poly in pairs if self._flow.shapes.get(atom) != WORLD}
        return frozenset((dict(values) | new).items())
