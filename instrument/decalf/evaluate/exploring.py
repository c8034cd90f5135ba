"""Exact distributions.

A run cannot be paused and copied, so it is replayed: along a script of outcomes, up to the first
choice that the script does not cover. The state there, without the cost so far, is a vertex of a
graph, and runs that reach the same state share a vertex.

The pending frames of a recursive function keep its states apart. So once a function is seen to
make choices under itself, each call of it is explored alone, once for each list of arguments, and
becomes a single choice between its results. That is given up if it proves to have side effects.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from operator import is_
from typing import Any, NamedTuple, TypeAlias

from decalf.evaluate.copying import copy
from decalf.evaluate.flow import UNFINISHED, Edges, End, Mass, flow
from decalf.evaluate.frames import transparent
from decalf.evaluate.freezing import freeze
from decalf.evaluate.meter import Session, headroom, meter
from decalf.evaluate.outcomes import (
    Cost,
    Distribution,
    Halt,
    Limits,
    Outcome,
    Run,
    Stuck,
    Supposition,
)
from decalf.evaluate.replaying import Attempt, InnerCall, Options, Pause, Replay
from decalf.evaluate.running import metered
from decalf.evaluate.snapshots import Hidden, snapshot
from decalf.evaluate.world import World

Start: TypeAlias = Callable[[], Attempt]

_MOST_NESTED_CALLS = 200


class _Restart(Exception):
    """The functions whose calls are explored alone have changed."""


@dataclass(eq=False)
class _Vertex:
    script: tuple[int, ...]
    cost: Cost
    options: Options
    edges: Edges | None = None


class _Result(NamedTuple):
    run: Run
    # The objects in that run's arguments, which the result may share.
    reachable: list[object]


class Explorer:
    def __init__(self, world: World, limits: Limits, runs: int, tolerance: Fraction) -> None:
        self._world, self._limits, self._tolerance = world, limits, float(tolerance)
        self._runs, self._fuel = runs, limits.fuel
        self._obstacle: Run | None = None
        self._suppositions: tuple[Supposition, ...] = ()
        # By name: the real callees of the functions whose calls are explored alone.
        self._alone: dict[str, Callable[..., object]] = {}
        self._refused: set[str] = set()
        self._summaries: dict[object, tuple[Options, list[_Result]]] = {}
        self._open: list[InnerCall] = []

    def distribution(self, prepare: Callable[[], Callable[[], object]]) -> Distribution:
        """`prepare` makes fresh arguments, and gives the call on them."""
        examples: dict[Outcome, object] = {}

        def classify(run: Run) -> End:
            is_raised = run.status == "raised"
            outcome = Outcome(
                run.status, type(run.value).__name__ if is_raised else freeze(run.value)
            )
            examples.setdefault(outcome, run.value)
            return End(outcome)

        try:
            with headroom():
                ends = self._explore_until_settled(lambda: Attempt(prepare(), classify))
        finally:
            self._world.callees.update(self._alone)
        unfinished = ends.pop(UNFINISHED, {})
        ended: dict[Any, Fraction] = {
            (cost, end.key): share for end, mass in ends.items() for cost, share in mass.items()
        }
        used = self._limits.fuel - self._fuel
        return Distribution(ended, unfinished, examples, self._obstacle, self._suppositions, used)

    def _explore_until_settled(self, start: Start) -> dict[End, Mass]:
        while True:
            try:
                return self._explore(start)
            except _Restart:
                self._open.clear()

    def _explore(self, start: Start) -> dict[End, Mass]:
        vertices: dict[object, _Vertex] = {}

        def follow(script: tuple[int, ...], spent: Cost, mass: Mass) -> tuple[Hashable, Mass]:
            run, replay = self._replay(start, script)
            if not run.has_probability:
                reason = "it uses chance that has no known probability"
                self._obstacle = self._obstacle or replace(run, status="stuck", reason=reason)
                return UNFINISHED, mass
            target: Hashable
            if replay.options is not None:
                target = vertices.setdefault(
                    replay.state, _Vertex(script, run.cost, replay.options)
                )
            else:
                target = self._end_of(run, replay.attempt.classify)
            return target, {cost + run.cost - spent: share for cost, share in mass.items()}

        def edges_from(vertex: Any, mass: Mass) -> Edges | None:
            if self._fuel <= 0 or (vertex.edges is None and self._runs <= 0):
                return None
            if vertex.edges is None:
                vertex.edges = [
                    (UNFINISHED, share)
                    if value is None or self._runs <= 0 or self._fuel <= 0
                    else follow((*vertex.script, value), vertex.cost, share)
                    for value, share in vertex.options
                ]
            self._fuel -= len(mass) * sum(len(share) for _, share in vertex.edges)
            edges: Edges = vertex.edges
            return edges

        return flow([follow((), 0, {0: Fraction(1)})], edges_from, self._tolerance)

    def _end_of(self, run: Run, classify: Callable[[Run], End]) -> End:
        if run.ended:
            try:
                return classify(run)
            except Stuck as stuck:
                run = replace(run, status="stuck", reason=str(stuck))
        self._obstacle = self._obstacle or run
        return UNFINISHED

    def _replay(self, start: Start, script: tuple[int, ...]) -> tuple[Run, Replay]:
        while True:
            self._world.globals.clear()
            replay = Replay(start(), script, max(2, self._runs // 2))
            # One run that never ends must leave fuel for the others.
            limits = Limits(max(0, self._fuel // 2 if script else self._fuel), self._limits.memory)
            run = metered(self._world, replay.perform, limits, replay)
            self._runs -= 1
            self._fuel -= run.fuel_used
            self._suppositions = max(self._suppositions, run.suppositions, key=len)
            self._notice(replay.recursive)
            if replay.needs is None:
                return run, replay
            if self._runs <= 0 or self._fuel <= 0:
                return replace(run, status="out of fuel", reason="there are too many runs"), replay
            self._summarize(replay.needs)

    def _notice(self, recursive: list[str]) -> None:
        callees = self._world.callees
        for name in recursive:
            if name in callees and name not in self._alone and name not in self._refused:
                self._alone[name] = callees[name]
                callees[name] = partial(self._intercept, name)
                raise _Restart

    def _refuse(self, name: str) -> _Restart:
        self._refused.add(name)
        self._world.callees[name] = self._alone.pop(name)
        return _Restart()

    @transparent
    def _intercept(self, name: str, /, *args: object, **kwargs: object) -> object:
        replay = meter.chooser
        if not isinstance(replay, Replay) or meter.is_muted or self._world.globals.state():
            return self._alone[name](*args, **kwargs)
        reachable: list[object] = []
        try:
            key = name, snapshot([args, kwargs], reachable)
        except Hidden:
            return self._alone[name](*args, **kwargs)
        if key not in self._summaries:
            replay.needs = InnerCall(name, key, (args, kwargs))
            raise Pause
        options, results = self._summaries[key]
        if len(options) == len(results) == len(options[0][1]) == 1:
            meter.cost += next(iter(options[0][1]))
            chosen = results[0]
        elif (index := next(replay.script, None)) is not None:
            chosen = results[index]
        else:
            raise replay.pause(options)
        value = copy(chosen.run.value, dict(zip(map(id, chosen.reachable), reachable, strict=True)))
        if chosen.run.status == "raised":
            raise value
        return value

    def _summarize(self, call: InnerCall) -> None:
        if len(self._open) >= _MOST_NESTED_CALLS or any(call.key == c.key for c in self._open):
            raise self._refuse(call.name)
        self._open.append(call)
        results: dict[End, _Result] = {}
        ends = self._explore(partial(self._start_alone, call, results))
        self._open.pop()
        options: list[tuple[int | None, Mass]] = [(at, ends[end]) for at, end in enumerate(results)]
        options += [(None, ends[UNFINISHED])] if UNFINISHED in ends else []
        self._summaries[call.key] = options, list(results.values())

    def _start_alone(self, call: InnerCall, results: dict[End, _Result]) -> Attempt:
        def examine(look: Callable[[], Any]) -> Any:
            try:
                with Session(self._world, self._limits):
                    return look()
            except (Hidden, Halt, RecursionError):
                raise self._refuse(call.name) from None

        def reachable_if_unchanged() -> list[object]:
            reachable: list[object] = []
            if (call.name, snapshot(inputs, reachable)) != call.key or self._world.globals.state():
                raise Hidden
            return reachable

        def result_key(run: Run) -> End:
            if not all(map(is_, before, reachable_if_unchanged())):
                raise Hidden
            copy(run.value, {})
            return End((run.status, snapshot([run.value, *inputs])))

        def classify(run: Run) -> End:
            end: End = examine(partial(result_key, run))
            results.setdefault(end, _Result(run, before))
            return end

        inputs = examine(lambda: copy(call.inputs, {}))
        before = examine(reachable_if_unchanged)
        return Attempt(partial(self._alone[call.name], *inputs[0], **inputs[1]), classify, inputs)
