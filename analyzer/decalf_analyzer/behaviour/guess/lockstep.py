"""Guesses how the state of one loop or function is tied to a run of another.

Either a variable is what some run gives, or the work done so far, joined to a run from here, gives
what the whole run does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, product
from math import prod

from decalf_analyzer.behaviour.flow import Invoke, Jump
from decalf_analyzer.behaviour.guess.measures import near
from decalf_analyzer.behaviour.guess.scope import Scope, unique
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate.values import BOOL, INT, Shape
from decalf_analyzer.behaviour.unfolding import Definition, equals
from decalf_analyzer.logic.formula import Formula, all_of, eq, implies
from decalf_analyzer.logic.poly import ONE, ZERO, Poly

MOST_CALLS = 200
_SCREENING_ROWS = 10
Call = tuple[Poly, ...]


def ties(scope: Scope, definition: Definition) -> Iterator[Formula]:
    if scope.is_ending and definition.head is scope.head:
        yield _own_run(scope, definition)
    elif scope.is_loop or (scope.is_ending and definition.head.parent is None):
        few = scope.thinned(_SCREENING_ROWS)
        calls = _calls(scope, definition)
        calls = [call for call in calls if min(few.column(definition.ending(call)) or (-1,)) >= 0]
        if definition.head.parent is None:
            yield from _as_results(scope, few, definition, calls)
        if scope.is_loop:
            moving = [call for call in calls if scope.is_own(*call)]
            for start in _starts(scope, definition, calls):
                found = (_continues(scope, few, definition, start, call) for call in moving)
                best = sorted(islice(filter(None, found), 4), key=len, reverse=True)
                yield from (all_of(facts) for facts in best[:2] if len(facts) == len(best[0]))


def _own_run(scope: Scope, definition: Definition) -> Formula:
    (tag,) = (e.tag for e in scope.flow.endings[scope.head] if e.predicate is scope.predicate)
    args = [atom.poly for atom in definition.parameters]
    return eq(definition.ending(args), tag) & all_of(
        equals(atom.poly, definition.result(tag, at, args), scope.flow.shapes[atom])
        for at, atom in enumerate(scope.own)
    )


def _options(scope: Scope, shape: Shape) -> list[Poly]:
    """What changes comes before what does not, each in the order of the parameters."""
    exact = sorted(scope.shaped(shape), key=lambda poly: not scope.is_own(poly))
    starts = [v for a, v in scope.initial.items() if scope.flow.shapes[a] == shape]
    if shape.is_sequence:
        ends = [
            p for p in scope.all_pieces if p.low == ZERO or p.high == terms.size(p.base or ZERO)
        ]
        return scope.distinct([*exact, *starts, *(piece.term for piece in ends), terms.empty()])
    if shape == INT:
        return scope.distinct([*exact, *starts, *near(scope), ZERO, ONE])
    return unique([*exact, *starts])


def _calls(scope: Scope, definition: Definition) -> list[Call]:
    """Lists of arguments, the plainest first."""
    shapes, visible = scope.flow.shapes, {*scope.given, *scope.own}
    options = [
        [atom.poly]
        if atom in visible and (atom in definition.context or definition.head is scope.head)
        else _options(scope, shapes[atom])
        for atom in definition.parameters
    ]
    while prod(map(len, options)) > MOST_CALLS * 20:
        max(options, key=len).pop()
    if scope.is_ending:
        options = [[arg for arg in option if not scope.is_own(arg)] for option in options]
    places = sorted(product(*(range(len(option)) for option in options)), key=sum)
    calls = (tuple(map(list.__getitem__, options, place)) for place in places)
    return list(islice((call for call in calls if not _repeats(scope, call)), MOST_CALLS))


def _repeats(scope: Scope, call: Call) -> bool:
    return any(call.count(arg) > 1 and scope.is_own(arg) for arg in call)


def _starts(scope: Scope, definition: Definition, calls: Sequence[Call]) -> list[Call]:
    """The calls that the program itself makes, if they are in scope. Else any that never change."""
    made = [
        (*(atom.poly for atom in definition.context), *step.args)
        for step in scope.flow.steps()
        if isinstance(step, Jump | Invoke) and step.head is definition.head
    ]
    visible = (
        {*scope.given, *scope.flow.inputs}
        if scope.head.ancestry()[0] is scope.flow.root
        else {*scope.given}
    )
    fixed = [call for call in dict.fromkeys(made) if scope.symbols_in(*call) <= visible]
    return fixed or [call for call in calls if not scope.is_own(*call)][:4]


def _joins(scope: Scope, shape: Shape, own: bool) -> list[Callable[[Poly], Poly]]:
    """Ways to put a variable together with a result."""
    found: list[Callable[[Poly], Poly]] = [lambda result: result]
    if shape.is_sequence:
        held = [s for s in scope.sequences if scope.is_own(s) == own]
        for part in (*held, *map(terms.reverse, held)):
            found += (partial(terms.cat, part), partial(_before, part))
    elif shape == INT:
        held = [n for n in scope.numbers if scope.is_own(n) == own]
        held += [terms.add_up(s) for s in scope.sequences if scope.is_own(s) == own]
        for part in held:
            found += (part.__add__, part.__mul__)
    return found


def _before(part: Poly, result: Poly) -> Poly:
    return terms.cat(result, part)


def _as_results(
    scope: Scope, few: Scope, definition: Definition, calls: Sequence[Call]
) -> Iterator[Formula]:
    """A variable holds what a run gives."""
    ending = {call: set(few.values(definition.ending(call))) for call in calls}
    steady = [(call, int(min(tags))) for call, tags in ending.items() if len(tags) == 1]
    if not scope.own:
        ends = (eq(definition.ending(call), tag) for call, tag in steady)
        yield from islice(filter(scope.always, ends), 2)
    subjects = [(atom.poly, scope.flow.shapes[atom]) for atom in scope.own]
    subjects += [(item, INT) for item in scope.items if _is_entry(scope, item)]
    for subject, shape in subjects:
        mine = scope.symbols_in(*terms.view(subject)[1][:1] or [subject])
        joins = _joins(scope, shape, own=False)
        facts = (
            eq(definition.ending(call), tag) & equals(subject, made, shape)
            for join in joins
            for call, tag in steady
            if mine.isdisjoint(scope.symbols_in(*call))
            for at, other in enumerate(definition.results[tag])
            if other == shape or {other, shape} == {INT, BOOL}
            if few.column(made := join(definition.result(tag, at, call))) == few.column(subject)
        )
        yield from islice(filter(scope.always, facts), 1)


def _is_entry(scope: Scope, item: Poly) -> bool:
    """Whether it is read from a table that the loop is filling."""
    name, args = terms.view(item)
    return name == "at" and scope.is_own(args[0])


def _continues(
    scope: Scope, few: Scope, definition: Definition, start: Call, call: Call
) -> list[Formula]:
    """That the run from here ends as the run from the start does, in as many results as it may."""
    ending = definition.ending(start)
    if few.column(definition.ending(call)) != few.column(ending):
        return []
    facts: list[Formula] = []
    for tag, at in definition.places():
        shape = definition.results[tag][at]
        whole, rest = (definition.result(tag, at, args) for args in (start, call))
        joined = (equals(whole, join(rest), shape) for join in _joins(scope, shape, own=True))
        ways = (implies(eq(ending, tag), fact) for fact in joined)
        facts += islice((way for way in ways if few.always(way) and scope.always(way)), 1)
    telling = 2 * len(facts) > len(definition.places())
    return [eq(definition.ending(call), ending), *facts] if telling else []
