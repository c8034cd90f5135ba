"""Each loop and recursive function as a mathematical function, for invariants to mention. Trusted.

`ending` is the tag of how a run from a head ends, and -1 if it never does. `result` is one of the
numbers that it ends with. As these mean just what the steps do, their equations need no proof that
anything ends.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from decalf_analyzer.behaviour.flow import (
    Assume,
    Check,
    Draw,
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
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.theory.terms import same
from decalf_analyzer.behaviour.translate.values import INT, RATIO, Shape, Value, map_value
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, any_of, eq, implies
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import Substitution, atoms_in


@dataclass(eq=False)
class Definition:
    number: int
    head: Head
    # The symbols from before a loop that the rest of the run reads.
    context: list[Atom] = field(default_factory=list)
    # For each tag that the run may end with, the shapes of its results.
    results: dict[int, list[Shape]] = field(default_factory=dict)

    @property
    def parameters(self) -> list[Atom]:
        return [*self.context, *self.head.parameters]

    def name(self, *place: int) -> str:
        return " ".join(map(str, ("run", self.number, *place)))

    def ending(self, args: Sequence[Poly]) -> Poly:
        return apply(self.name(), *args)

    def result(self, tag: int, at: int, args: Sequence[Poly]) -> Poly:
        return apply(self.name(tag, at), *args, real=self.results[tag][at] == RATIO)

    def places(self) -> list[tuple[int, int]]:
        return [(tag, at) for tag, shapes in self.results.items() for at in range(len(shapes))]


def define(flow: Flow, theory: Theory) -> dict[Head, Definition]:
    """Leaves out the loops of preconditions, after which the run goes both ways."""
    found = {head: Definition(number, head) for number, head in enumerate(flow.heads)}
    forking: set[Head] = set()
    for head, definition in found.items():
        reached = [head]
        for start in reached:
            jumps = (step for step in start.onward() if isinstance(step, Jump))
            reached += dict.fromkeys(jump.head for jump in jumps if jump.head not in reached)
        for step in (step for start in reached for step in start.onward()):
            if isinstance(step, Fork):
                forking.add(head)
            elif isinstance(step, Return):
                definition.results[step.ending.tag] = [flow.shapes[r] for r in step.ending.results]
            elif isinstance(step, Finish):
                definition.results[step.tag] = [*_shapes(step.result), INT]
    _find_contexts(found)
    found = {head: definition for head, definition in found.items() if head not in forking}
    for definition in found.values():
        unfold = partial(_equations, found, definition)
        for place in ((), *definition.places()):
            theory.unfoldings[definition.name(*place)] = unfold
    return found


def _shapes(value: Value) -> list[Shape]:
    found: list[Shape] = []

    def note(poly: Poly, shape: Shape) -> Poly:
        found.append(shape)
        return poly

    map_value(value, note, lambda place: place)
    return found


def _find_contexts(definitions: dict[Head, Definition]) -> None:
    growing = True
    while growing:
        growing = False
        for head, definition in definitions.items():
            steps = list(head.onward())
            read = atoms_in(poly for step in steps for poly in step.polys)
            read += [a for s in steps if isinstance(s, Jump) for a in definitions[s.head].context]
            bound = {a for s in steps if isinstance(s, Resume) for a in s.results}
            free = {atom for atom in read if atom.op == "symbol"} - bound - {*head.parameters}
            growing |= len(free) > len(definition.context)
            definition.context = sorted(free, key=lambda atom: atom.index)


def equals(left: Poly, right: Poly, shape: Shape) -> Formula:
    return same(left, right) if shape.is_sequence else eq(left, right)


def _equations(
    definitions: dict[Head, Definition], definition: Definition, args: tuple[Poly, ...]
) -> Iterator[Formula]:
    """One for each way from the head to the next, or to the end."""

    def gives(tag: int, at: int, value: Poly) -> Formula:
        return equals(definition.result(tag, at, args), value, definition.results[tag][at])

    def follow(step: Step, guard: Formula, values: dict[Atom, Poly]) -> Iterator[Formula]:
        put = Substitution(values)
        match step:
            case Assume() | Check() | Draw():
                guard &= put.formula(step.fact)
            case Invoke():
                inner = definitions[step.head].ending([put.poly(arg) for arg in step.args])
                returns = any_of(eq(inner, tag) for tag in step.children)
                yield implies(guard, returns | (eq(inner, -1) & eq(definition.ending(args), -1)))
            case Resume():
                callee, tag = definitions[step.invoke.head], step.ending.tag
                passed = [put.poly(arg) for arg in step.invoke.args]
                guard &= eq(callee.ending(passed), tag)
                values = values | {
                    r: callee.result(tag, k, passed) for k, r in enumerate(step.results)
                }
            case Return() | Finish():
                tag = step.ending.tag if isinstance(step, Return) else step.tag
                results = (gives(tag, at, put.poly(value)) for at, value in enumerate(step.values))
                yield implies(guard, eq(definition.ending(args), tag) & all_of(results))
            case Jump():
                rest = definitions[step.head]
                passed = [*map(put.atom, rest.context), *map(put.poly, step.args)]
                results = (gives(*place, rest.result(*place, passed)) for place in rest.places())
                ends = eq(definition.ending(args), rest.ending(passed))
                yield implies(guard, ends & all_of(results))
        for child in step.children.values():
            yield from follow(child, guard, values)

    return follow(definition.head, TRUE, dict(zip(definition.parameters, args, strict=True)))
