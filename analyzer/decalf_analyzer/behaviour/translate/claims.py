"""The flow of a claim: its arguments, its preconditions, and the programs that it speaks of."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace

from decalf.core import types
from decalf.core.program import Claim, Program
from decalf.core.terms import Function, Parameter
from decalf_analyzer.behaviour.flow import Begin, Check, Finish, Flow, Fork, Step
from decalf_analyzer.behaviour.translate import items, iteration, operators
from decalf_analyzer.behaviour.translate.arguments import shape_of
from decalf_analyzer.behaviour.translate.execute import Executor, Setting
from decalf_analyzer.behaviour.translate.frames import Capture
from decalf_analyzer.behaviour.translate.path import (
    COST_PLACE,
    FIXED_PLACES,
    WORLD_PLACE,
    Ended,
    Guesses,
    Path,
    Raised,
    Revised,
    TooLarge,
    Unsupported,
)
from decalf_analyzer.behaviour.translate.values import (
    INT,
    NONE,
    WORLD,
    Closure,
    Const,
    Int,
    Object,
    Oracle,
    Ref,
    Seq,
    Shape,
    Token,
    Tup,
    Value,
)
from decalf_analyzer.logic.formula import FALSE, eq
from decalf_analyzer.logic.poly import ZERO, Poly

# The terms that may be executed, over all paths and tries.
FUEL = 30_000
MOST_TRIES = 60
FALSE_CLAIM = "the claim was not shown to hold where this path ends"


class Translator:
    def __init__(
        self, program: Program, claim: Claim, effort: int, *, with_cost: bool = False
    ) -> None:
        self._claim = claim
        self._resource = claim.count if with_cost else None
        self._setting = Setting(program, FUEL * effort)
        self.guesses = Guesses()

    def loop_tail_calls(self) -> bool:
        """Has later flows run as loops what only ever calls itself last. Says if there is any."""
        self._setting.looping = self._setting.recursive - self._setting.not_only_tail
        return bool(self._setting.looping)

    def flow(self) -> Flow:
        """Tries until a try finds nothing that it did not already allow for."""
        boundaries = self._setting.boundaries
        for _ in range(MOST_TRIES):
            revision = self.guesses.revision
            flow = self._flow = Flow(Step(None, self._claim.span), seeded=self._setting.seeded)
            self._inputs: dict[Hashable, Poly] = {}
            self._tags: dict[Hashable, int] = {}
            boundaries.start(flow)
            self._explore(flow.root, self._run)
            while boundaries.waiting:
                self._explore(*boundaries.waiting.pop())
            if revision == self.guesses.revision and not boundaries.drop_unused_endings():
                return flow
        raise TooLarge

    def _explore(self, start: Step, run: Callable[[Path], None]) -> None:
        untried: list[list[int]] = [[]]
        while untried:
            path = Path(start, untried.pop(), untried, self.guesses, self._resource)
            try:
                run(path)
            except Unsupported as unsupported:
                path.advance(Check, FALSE, str(unsupported))
            except Ended:
                pass
            except Revised:
                return

    # Arguments

    def _input(self, key: Hashable, name: str, shape: Shape) -> Poly:
        if (key, shape) not in self._inputs:
            (atom,) = self._setting.boundaries.symbols([(name, shape)])
            self._flow.inputs.append(atom)
            self._inputs[key, shape] = atom.poly
        return self._inputs[key, shape]

    def _argument(self, path: Path, key: Hashable, name: str, shape: Shape) -> Value:
        if shape.kind == "product":
            parts = enumerate(shape.parts)
            return Tup(tuple(self._argument(path, (key, k), f"{name}[{k}]", s) for k, s in parts))
        code = self._input(key, name, shape)
        if shape.is_sequence:
            return items.place(path, Seq(shape.kind, code, shape.parts[0]))
        return items.decode(path, code, shape)

    def _option(self, path: Path, parameter: Parameter) -> types.Type:
        """For a union, each of its options on a path of its own."""
        if parameter.kind in ("*", "**"):
            raise Unsupported("starred parameters have no model")
        if not isinstance(parameter.type, types.Sum):
            return parameter.type
        which = self._input(("option", parameter.name), f"type({parameter.name})", INT)
        *others, last = parameter.type.options
        return next((one for k, one in enumerate(others) if path.decide(eq(which, k))), last)

    def _arguments(self, path: Path, function: Function) -> dict[str, Value]:
        """Any two lists may be one, and any list may be inside another argument."""
        chosen = {p.name: self._option(path, p) for p in function.parameters}
        shapes = {n: shape_of(t) for n, t in chosen.items() if not isinstance(t, types.Arrow)}
        inner = [part for shape in shapes.values() for part in shape.parts]
        unknown = [name for name, shape in shapes.items() if items.has_shape(shape, "other")]
        lists = [name for name, s in shapes.items() if items.has_shape(s, *items.MUTABLE)]
        apart = all(one == other for one in unknown for other in lists)
        values: dict[str, Value] = {}
        for name, annotation in chosen.items():
            if isinstance(annotation, types.Arrow):
                values[name] = Oracle(len(values), shape_of(annotation.result), apart)
            else:
                values[name] = self._argument(path, name, name, shapes[name])
        places = range(len(FIXED_PLACES), len(path.state.heap))
        path.arguments = places
        for place in places:
            for other in places:
                path.alias(place, other)
            if not apart or any(items.has_shape(part, *items.MUTABLE) for part in inner):
                path.hold(place)
        path.state.names |= {v.location: name for name, v in values.items() if isinstance(v, Ref)}
        return values

    # The programs

    def _run(self, path: Path) -> None:
        claim, function = self._claim, self._claim.entry.function
        path.span = function.span
        path.state.heap[WORLD_PLACE] = Token(self._input("effects", "effects", WORLD), WORLD)
        values = self._arguments(path, function)
        for precondition in function.requires:
            if not self._holds(path, precondition, values):
                raise Ended
        path.advance(Begin)
        if claim.kind == "ensures":
            self._ensure(path, values)
        else:
            self._compare(path, values)

    def _compare(self, path: Path, values: dict[str, Value]) -> None:
        claim, executor = self._claim, Executor(self._setting, path)
        other = executor.on_import(claim.statement, "the other program")
        side = path.choose(2)
        path.advance(Fork)
        path.branch(side, Step)
        path.state.heap[COST_PLACE] = Int(ZERO)
        if side and self._flow.seeded:
            # Nothing then ties the draws of one program to those of the other.
            path.state.heap[WORLD_PLACE] = Token(self._input("others", "effects", WORLD), WORLD)
        try:
            result = self._call_other(path, other, values) if side else self._call(path, values)
            if claim.entry.function.kind == "generator" and iteration.is_iterator(result):
                result = replace(iteration.collect(executor, result), kind="generator")
        except Raised as raised:
            result = raised.error
        result = NONE if self._is_cost_alone(other) else items.snapshot(path, result)
        capture = Capture(path, [("", result), ("", Int(path.cost()))], 0, ())
        tag = self._tags.setdefault(capture.picture, len(self._tags))
        path.advance(Finish, tag, capture.args, result)

    def _is_cost_alone(self, other: Value) -> bool:
        """A bound annotated `-> None`, on a function that is not, says nothing of results."""
        if (
            self._claim.kind != "program"
            or not isinstance(other, Closure)
            or other.function.in_prelude
        ):
            return False
        return other.function.returns == types.Builtin("None") != self._claim.entry.function.returns

    def _call(self, path: Path, values: dict[str, Value]) -> Value:
        executor = Executor(self._setting, path)
        function, target = self._claim.entry.function, self._claim.entry.target
        bare = Closure(function, Tup(()), None)
        callee = executor.on_import(target, "the decorated function") if target else bare
        return self._apply(path, callee, values)

    def _call_other(self, path: Path, other: Value, values: dict[str, Value]) -> Value:
        function = self._claim.entry.function
        if isinstance(other, Closure) and not other.function.takes_keywords_of(function):
            return Executor(self._setting, path).call(other, list(values.values()))
        return self._apply(path, other, values)

    def _apply(self, path: Path, callee: Value, values: dict[str, Value]) -> Value:
        function = self._claim.entry.function
        named = {p.name: values[p.name] for p in function.parameters if p.kind == "keyword"}
        args = [value for name, value in values.items() if name not in named]
        return Executor(self._setting, path).call(callee, args, named)

    def _holds(self, path: Path, statement: Function, values: dict[str, Value]) -> bool:
        """Decides a statement. One that raises does not hold."""
        before = list(path.state.heap)
        executor = Executor(self._setting, path, exact=True)
        keywords = {p.name: values[p.name] for p in statement.parameters if p.name in values}
        if statement.captures:
            raise Unsupported("the statement uses variables of an enclosing function")
        try:
            result = executor.call(Closure(statement, Tup(()), None), [], keywords)
        except Raised:
            return False
        before[COST_PLACE] = path.state.heap[COST_PLACE]
        if before != path.state.heap[: len(before)]:
            raise Unsupported("the statement changes an argument, or has effects")
        return path.decide(operators.truth_of(path, result))

    def _ensure(self, path: Path, values: dict[str, Value]) -> None:
        claim = self._claim
        if claim.entry.function.kind == "generator":
            raise Unsupported("the result of a generator has no model here")
        on_entry = {name: _copy(path, value) for name, value in values.items()}
        try:
            result = self._call(path, values)
        except Raised:
            raise Ended from None
        fields = [part for name, value in values.items() for part in (Const(name), value)]
        seen = {**on_entry, "result": result, "after": Object("record", tuple(fields))}
        if not self._holds(path, claim.statement, seen):
            path.span = claim.span
            raise Unsupported(FALSE_CLAIM)


def _copy(path: Path, value: Value) -> Value:
    if isinstance(value, Tup):
        return Tup(tuple(_copy(path, item) for item in value.items))
    return Ref(path.allocate(path.read(value.location))) if isinstance(value, Ref) else value
