"""Terms for some idioms. They are offered once the least potentials have missed a claim."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import TYPE_CHECKING

from decalf_analyzer.logic.formula import ge, lt
from decalf_analyzer.logic.functions import choose, indicator, lg, minimum, pos
from decalf_analyzer.logic.poly import ZERO, Atom
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.problem import in_scope, varies

if TYPE_CHECKING:
    from decalf_analyzer.logic.poly import Term
    from decalf_analyzer.search.potentials.templates import Template


def terms(template: Template) -> list[Term]:
    return [
        *_between_guards(template),
        *_last_bit(template),
        *_still_unset(template),
        *_euclid(template),
    ]


def _between_guards(template: Template) -> Iterator[Term]:
    """Under `0 <= i < n`, no more is left than the distance between the two limits."""
    for one, other in permutations(template.guards[:4], 2):
        span = one + other - 1
        if span.constant is None and not varies(span, template.head):
            yield (pos(one) - pos(one - pos(span)),)


def _last_bit(template: Template) -> Iterator[Term]:
    """Where an odd number is made even and then halved, its last bit costs a step of its own."""
    for half in _quotients(template) if template.problem.tight else ():
        number, divisor = half.args
        if divisor.constant == 2 and number in template.own:
            yield (choose(ge(number, 0), number - 2 * half.poly, ZERO),)
            yield (pos(lg(number + 1) - 1),)


def _still_unset(template: Template) -> Iterator[Term]:
    """What a loop pays once, when it first finds that a variable is `None`."""
    problem, head = template.problem, template.head
    tags = [atom for atom in head.predicate.parameters if vocabulary.is_type_tag(atom)]
    steady = [(amount,) for amount in template.amounts if not varies(amount, head)]
    literals = (one for clause in problem.repeats(head) for one in clause.body.literals())
    for test in dict.fromkeys(literals) if head.kind == "loop" else ():
        atom = (test.poly - test.poly.offset).atom
        if test.op == "==" and test in problem.out.tests and atom in tags:
            yield from ((indicator(test), *amount) for amount in [(), *steady[:2]])


def _euclid(template: Template) -> Iterator[Term]:
    """A remainder is below both its operands, after at most one turn that only swaps them."""
    # These terms crowd out the usual ones, so they are only for a claim that has a `min`.
    clamped = (atom.args[0] for atom in atoms_in(template.claimed) if atom.op == "pos")
    has_minimum = any(len(list(difference.atoms())) > 1 for difference in clamped)
    for _, value in template.successors if has_minimum else ():
        if value.atom and value.atom.op == "remainder" and in_scope(value, template.head):
            top, bottom = value.atom.args
            yield (lg(minimum(top, bottom) + 1),)
            yield (indicator(lt(top, bottom)),)


def _quotients(template: Template) -> list[Atom]:
    """The divisions by a constant in the tests of a turn or a call."""
    problem, head = template.problem, template.head
    inside = atoms_in(test.poly for test in problem.tests(head, problem.repeats(head)))
    return [atom for atom in inside if atom.op == "div" and atom.args[1].constant]
