"""Limits the turns of a loop, or the depth of a recursion, by something that each step uses up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from decalf_analyzer.infer import maxima
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.functions import div, floor, isqrt, lg, pos, remainder
from decalf_analyzer.logic.poly import ZERO, Atom, Number, Poly, atom_at, total
from decalf_analyzer.logic.rewrite import atoms_in

if TYPE_CHECKING:
    from decalf_analyzer.infer.repetition import Repetition, Step

MOST_GUARDS = 4
# For each step, what is never negative when it is taken.
Guards = list[list[Poly]]


class Rank(NamedTuple):
    turns: Maximum
    # What every step lowers by 1 or more, and finds positive, if there is one such thing.
    measure: Poly | None = None
    # Whether a search could find no lower order.
    tight: bool = False
    # What every step finds positive, and at least halves.
    halved: Poly | None = None


def find(repetition: Repetition) -> Rank:
    steps = repetition.steps
    guards = [guards_in(repetition, step.facts.forms) for step in steps]
    for guard in guards[0] if len(steps) == 1 else ():
        if guard.coefficient(repetition.turns) and (drop := steps[0].change(guard).constant):
            if drop < 0:
                return Rank(_until_spent(repetition, guard, -drop), tight=True)
    for number in numbers_of(repetition):
        digits = lg(number.poly + 1)
        if is_divided(repetition, number):
            return Rank([repetition.start(digits)], digits, tight=True, halved=number.poly)
        if _loses_its_lowest_bit(repetition, number):
            return Rank([repetition.start(digits)], tight=True)
    for rule in (_by_halving, _by_doubling, _by_stride, _by_guards):
        if found := rule(repetition, guards):
            return found
    for form in _counted_down(repetition):
        unequal = [_is_unequal(step, form) for step in steps]
        guards = [own + [form - 1] * known for own, known in zip(guards, unequal, strict=True)]
    if found := _by_guards(repetition, guards):
        return found
    indices = [guards_in(repetition, step.facts.in_range) for step in steps]
    if found := _by_guards(repetition, [a + b for a, b in zip(guards, indices, strict=True)]):
        # The turn in which the index is out of range has a cost too.
        return Rank([turns + 1 for turns in found.turns], found.measure)
    if found := _by_unknown_stride(repetition, guards):
        return found
    raise Unlimited(repetition.turns)


def guards_in(repetition: Repetition, forms: Sequence[Poly]) -> list[Poly]:
    """What the forms say of the things that change from turn to turn."""
    found: dict[Poly, None] = {}
    for form in (form for form in forms if form.newest >= repetition.horizon):
        terms = form.terms.items()
        kept = Poly({m: c for m, c in terms if all(repetition.holds(atom_at(i)) for i in m)})
        if (kept - form).is_natural and kept.newest >= repetition.horizon:
            found[_rooted(repetition, kept)] = None
    return list(found)


def _rooted(repetition: Repetition, guard: Poly) -> Poly:
    """`i * i <= n` as `i <= isqrt(n)`."""
    moving = [m for m in guard.terms if Poly({m: 1}).newest >= repetition.horizon]
    if len(moving) != 1 or guard.terms[moving[0]] != -1 or not guard.is_integer:
        return guard
    side = Poly({moving[0][:1]: 1})
    return isqrt(guard + side * side) - side if Poly({moving[0]: 1}) == side * side else guard


def numbers_of(repetition: Repetition) -> list[Atom]:
    pairs = zip(repetition.parameters, repetition.cut.roles, strict=True)
    return [atom for atom, role in pairs if role in ("number", "size")]


def _until_spent(repetition: Repetition, guard: Poly, drop: Number) -> Maximum:
    return [ZERO, repetition.start(guard) * (1 / Fraction(drop)) + 1]


def _shared(guards: Guards) -> list[Poly]:
    return [guard for guard in guards[0] if all(guard in others for others in guards)]


def _by_halving(repetition: Repetition, guards: Guards) -> Rank | None:
    """By a length, or the width of a range, of which each step keeps one half."""
    if any(_divides(repetition, step) for step in repetition.steps):
        for width in _halved_widths(repetition, guards):
            return Rank([lg(pos(repetition.start(width)) + 1)], tight=True, halved=width)
    return None


def _halved_widths(repetition: Repetition, guards: Guards) -> Iterator[Poly]:
    steps = repetition.steps

    def is_halved(width: Poly) -> bool:
        return all(_is_halved(repetition, step, width) for step in steps)

    for guard in _shared(guards):
        if guard.is_integer and guard.degree == 1:
            yield from filter(is_halved, (guard + 1, guard + 2))
    for width in (form for form in _tested_against_zero(repetition) if form.degree == 1):
        kept = all(_is_unequal(s, width) and _stays_natural(repetition, s, width) for s in steps)
        if kept and is_halved(width) and _starts_from(repetition, width, 0):
            yield width


def _divides(repetition: Repetition, step: Step) -> bool:
    """Whether a quotient by a constant may go into the next turn."""
    arms, seen = repetition.calculator.out.arms, set[Atom]()
    waiting = [step.after.atom(number) for number in numbers_of(repetition)]
    while waiting:
        for atom in atoms_in([waiting.pop()], inside_applications=False):
            if atom not in seen and atom.newest >= repetition.horizon:
                if atom.op == "div" and atom.args[1].constant:
                    return True
                seen.add(atom)
                waiting += [arm.value for arm in arms.get(atom, ())]
    return False


def _is_halved(repetition: Repetition, step: Step, width: Poly) -> bool:
    rise = most_rise(repetition, step, 2 * step.after.poly(width) - width, roughly=False)
    return rise is not None and rise < 1


def _stays_natural(repetition: Repetition, step: Step, width: Poly) -> bool:
    """If it is positive before the step."""
    lowest = most_rise(repetition, step, width - 2 * step.after.poly(width), roughly=False)
    return lowest is not None and lowest < 3


def _strides(repetition: Repetition, guards: Guards) -> Iterator[tuple[Poly, Poly]]:
    """Each guard that goes down by the same amount in every turn, with that amount."""
    for guard in guards[0] if len(guards) == 1 else ():
        stride = -repetition.steps[0].change(guard)
        fixed = stride.constant is None and stride.newest < repetition.horizon
        if fixed and stride.is_integer and guard.is_integer:
            yield guard, stride


def _by_stride(repetition: Repetition, guards: Guards) -> Rank | None:
    """As for `range(a, b, stride)`."""
    step, older = repetition.steps[0], Scope(repetition.horizon)
    for guard, stride in _strides(repetition, guards):
        if any((stride - 1 - form).is_natural for form in step.facts.forms):
            if (most := most_rise(repetition, step, stride)) is not None and most <= 0:
                return Rank([ZERO], tight=True)
            room = repetition.calculator.size(repetition.start(guard), older, step.facts)
            return Rank([ZERO, floor(div(room, stride)) + 1], guard + 1)
    return None


def _by_unknown_stride(repetition: Repetition, guards: Guards) -> Rank | None:
    calculator = repetition.calculator
    for guard, stride in _strides(repetition, guards):
        moved = [number.name for number in numbers_of(repetition) if guard.coefficient(number)]
        if len(stride.terms) == 1 and len(moved) == 1 and max(stride.terms.values()) > 0:
            words = f"the amount by which `{moved[0]}` moves in each turn is positive"
            if calculator.supposes_natural(stride - 1) or calculator.supposes(words):
                return Rank(_until_spent(repetition, guard, 1), guard + 1)
    return None


def _by_doubling(repetition: Repetition, guards: Guards) -> Rank | None:
    """By a number with a fixed ceiling that each step doubles, as it is or with 1 added."""
    for guard, number in product(_shared(guards), numbers_of(repetition)):
        ceiling = guard - number.poly * guard.coefficient(number)
        if guard.coefficient(number) <= -1 and ceiling.newest < repetition.horizon:
            for shift in (1, 0):
                if _doubles(repetition, number, shift) and _starts_from(
                    repetition, number.poly + shift, 1
                ):
                    return Rank([lg(pos(ceiling) + 1) + 1], tight=True)
    return None


def _doubles(repetition: Repetition, number: Atom, shift: int) -> bool:
    scope = Scope(-1, lambda one: one is number)
    for _, after, facts in repetition.steps:
        value = after.atom(number)
        if value.degree != 1 or not (value.coefficient(number) >= 2 or value.newest > number.index):
            return False
        try:
            negated = repetition.calculator.above(-value - shift, scope, facts)
        except Unlimited:
            return False
        for one in negated:
            factor = -one.coefficient(number)
            if factor < 2 or not (-one - (number.poly + shift) * factor).is_natural:
                return False
    return True


def _by_guards(repetition: Repetition, guards: Guards) -> Rank | None:
    steps = repetition.steps
    shared = _shared(guards)
    changes = {guard: [step.change(guard).constant for step in steps] for guard in shared}
    steady = {g: -max(c or 0 for c in changes[g]) for g in shared if None not in changes[g]}
    drops = {guard: drop for guard, drop in steady.items() if drop > 0}
    if not (tight := bool(drops)):
        moving = [guard for guard in shared if guard not in steady][-MOST_GUARDS:]
        # Where a turn moves one of two pointers, it lowers the sum of their guards.
        for guard in [*moving, total(moving)] if len(moving) > 1 else moving:
            if drops and guard not in moving:
                break
            rises = [most_rise(repetition, step, step.change(guard)) for step in steps]
            if None not in rises and (drop := -max(rise or 0 for rise in rises)) > 0:
                drops[guard] = drop
            elif all(is_at_most_zero(repetition, s, s.change(guard) + 1) for s in steps):
                drops[guard] = 1
    ranks = [
        Rank(_until_spent(repetition, guard, drop), guard + 1 if drop >= 1 else None, tight)
        for guard, drop in drops.items()
    ]
    if ranks:
        return min(ranks, key=lambda rank: maxima.rating(rank.turns))
    return _by_several(repetition, guards) if len(steps) > 1 else None


def _by_several(repetition: Repetition, guards: Guards) -> Rank | None:
    """By a weighted sum of what is left of some guards, where each step lowers its own."""
    table: dict[Poly, list[Number]] = {}
    for guard in dict.fromkeys(guard for own in guards for guard in own):
        rises = [most_rise(repetition, step, step.change(guard)) for step in repetition.steps]
        if None not in rises and guard.is_integer and len(table) < MOST_GUARDS:
            pairs = zip(rises, guards, strict=True)
            gains = [max(rise or 0, -1 if guard in own else 0) for rise, own in pairs]
            table.update({guard: gains} if min(gains) < 0 else {})
    for weights in sorted(product(range(3), repeat=len(table)), key=sum)[1:]:
        columns = zip(*table.values(), strict=True)
        if all(sum(w * g for w, g in zip(weights, one, strict=True)) <= -1 for one in columns):
            parts = zip(table, weights, strict=True)
            return Rank([total(pos(repetition.start(guard) + 1) * w for guard, w in parts)])
    return None


def most_rise(
    repetition: Repetition, step: Step, change: Poly, *, roughly: bool = True
) -> Number | None:
    """A constant that `change` does not exceed when the step is taken."""
    calculator = repetition.calculator
    try:
        rises = calculator.above(change, Scope(repetition.parameters[-1].index + 1), step.facts)
        if any(rise.constant is None for rise in rises):
            calculator.rough |= roughly
            rises = calculator.above(change, Scope(-1), step.facts)
    except Unlimited:
        return None
    return max(rise.offset for rise in rises)


def is_at_most_zero(repetition: Repetition, step: Step, poly: Poly) -> bool:
    rise = most_rise(repetition, step, poly)
    if rise is not None and rise <= 0:
        return True
    return repetition.calculator.shows(Clause(step.clause.body, le(poly, 0), step.clause.span))


def _is_unequal(step: Step, form: Poly) -> bool:
    return form in step.facts.unequal or -form in step.facts.unequal


def _tested_against_zero(repetition: Repetition) -> list[Poly]:
    """With either sign, each integer that has a value at every turn and that a step finds not 0."""
    tested = dict.fromkeys(form for step in repetition.steps for form in step.facts.unequal)
    own = (form for form in tested if form.is_integer and all(map(repetition.holds, form.atoms())))
    return [form * sign for form in own for sign in (1, -1)]


def _counted_down(repetition: Repetition) -> Iterator[Poly]:
    """Forms that cannot pass 0, as they start above it and go down by 1 only while they are not."""
    steps = repetition.steps
    for form in _tested_against_zero(repetition):
        changes = [step.change(form).constant for step in steps]
        pairs = zip(steps, changes, strict=True)
        careful = all(c == 0 or (c == -1 and _is_unequal(step, form)) for step, c in pairs)
        if careful and any(changes) and _starts_from(repetition, form, 0):
            yield form


def _starts_from(repetition: Repetition, form: Poly, least: int) -> bool:
    calculator, start = repetition.calculator, repetition.start(form) - least
    try:
        if all(one.offset <= 0 for one in calculator.above(-start, Scope(-1), repetition.on_entry)):
            return True
    except Unlimited:
        pass
    return calculator.supposes_natural(start)


def _loses_its_lowest_bit(repetition: Repetition, number: Atom) -> bool:
    own = number.poly
    cleared = {("and", (own, own - 1)), ("and", (own - 1, own))}
    made = [step.after.atom(number).atom for step in repetition.steps]
    if not all(one is not None and (one.name, one.args) in cleared for one in made):
        return False
    return _stays_positive(repetition, number)


def is_divided(repetition: Repetition, number: Atom) -> bool:
    """Whether each step finds it positive, and divides it by 2 or more."""
    if number not in repetition.parameters:
        return False
    for _, after, facts in repetition.steps:
        quotient = after.atom(number).atom
        if quotient is None or quotient.op != "div" or quotient.args[0] != number.poly:
            return False
        try:
            negated = repetition.calculator.above(-quotient.args[1], Scope(-1), facts)
        except Unlimited:
            return False
        if any(one.offset > -2 for one in negated):
            return False
    return bool(repetition.steps) and _stays_positive(repetition, number)


def _stays_positive(repetition: Repetition, number: Atom) -> bool:
    """For a number that no step makes negative, and that none makes 0 by an exact division."""
    steps, own = repetition.steps, number.poly
    if all(any((own - 1 - form).is_natural for form in step.facts.forms) for step in steps):
        return True
    if all(_is_unequal(step, own) for step in steps):
        return _starts_from(repetition, own, 0)
    if not all(_divides_exactly(step, number) for step in steps):
        return False
    name = number.name
    return _starts_from(repetition, own, 1) or repetition.calculator.supposes(
        f"`{name}` is positive where its factors are divided out"
    )


def _divides_exactly(step: Step, number: Atom) -> bool:
    quotient = step.after.atom(number).atom
    if quotient is None or quotient.op != "div":
        return False
    return -remainder(*quotient.args) in step.facts.forms
