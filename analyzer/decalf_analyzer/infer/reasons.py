"""Says which line carries a bound, or why there is none."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from decalf.core.terms import Span
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.infer import ranking
from decalf_analyzer.infer.calculator import Calculator
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.repetition import Repetition
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import atoms_in

if TYPE_CHECKING:
    from decalf_analyzer.prove.attempt import Attempt

_NO_SIZE = frozenset({"either", "type", "object", "family", "result", "stamp"})


class Reason(NamedTuple):
    words: str
    span: Span | None
    is_worth_a_search: bool


def explain(calculator: Calculator, atom: Atom | None) -> Reason:
    """For an atom on which no limit was found."""
    out, seen = calculator.out, set[Repetition]()
    loop = calculator.owner(atom) if atom else None
    while loop is not None and loop not in seen and atom is loop.cut.cost and loop.obstacle:
        seen.add(loop)
        atom, span = loop.obstacle, loop.cut.predicate.span
        loop = calculator.owner(atom)
    if atom is None:
        return Reason("its costs are too many to add up", None, False)
    if loop is not None and loop.cut.kind == "loop":
        span, hopeful = loop.cut.predicate.span, _tests_a_size(calculator, loop.cut)
        if atom is loop.turns or atom is loop.cut.cost:
            return Reason("nothing was found that limits the turns of this loop", span, hopeful)
        words = "no limit was found on something that this loop changes"
        # A search follows the lengths of containers, but not those of the texts that they hold.
        wordy = bool(atom.args) and (atom.op == "prefix" or atom.name == "len") and not out.rows
        return Reason(words, span, hopeful and not (calculator.explodes or wordy))
    recursions = [cut for cut in out.cuts if cut.kind == "entry"]
    if loop is not None:
        cut = loop.cut
        words = f"nothing was found that limits the recursion in `{cut.predicate.name}`"
        hopeful = all(one.tables or _tests_a_size(calculator, one) for one in recursions)
        return Reason(words, cut.predicate.span, hopeful and (bool(cut.tables) or _counts(loop)))
    charged = (span for amount, span in out.charges if atom in atoms_in([amount]))
    counted = (
        loop.cut.predicate.span
        for loop in calculator.loops
        for step in loop.steps
        if atom in atoms_in(ranking.guards_in(loop, step.facts.forms))
    )
    words = "the cost depends on a size that cannot be written over the parameters"
    return Reason(words, next(charged, None) or next(counted, None), bool(recursions))


def _counts(recursion: Repetition) -> bool:
    """Whether each call works out some number or length, and does not just look one up."""
    numbers = ranking.numbers_of(recursion)
    moves = ([s.after.atom(n) for n in numbers if s.change(n.poly).terms] for s in recursion.steps)
    inside = (atoms_in(values, inside_applications=False) for values in moves)
    return all(any(atom.op == "symbol" for atom in atoms) for atoms in inside)


def _tests_a_size(calculator: Calculator, cut: Cut) -> bool:
    """Whether a number or a length that it changes decides anything."""
    sized = {
        atom
        for atom, role in zip(cut.predicate.parameters, cut.roles, strict=True)
        if role in ("number", "size", "turns")
    }
    tests = (test.poly for test in calculator.out.tests if test.newest >= cut.predicate.horizon)
    return not sized.isdisjoint(atoms_in(tests, inside_applications=False))


def floors_for(attempt: Attempt) -> tuple[tuple[int, bool], ...]:
    """The least values, and the order, that the integer arguments may need for the code to end."""
    cut, out = attempt.unbounded, attempt.out
    arguments = [
        code for code in out.integers if code.atom and not code.atom.args and code.newest < 0
    ]
    if cut is None or not arguments:
        moves = (arg for clause in out.clauses for arg in clause.head.args[:-1])
        euclid = any(atom.op == "remainder" for arg in moves for atom in arg.atoms())
        return ((0, False),) if arguments and euclid and not out.rows else ()
    head = cut if cut.kind == "loop" else attempt.problem.sibling(cut, "entry")
    pairs = zip(head.predicate.parameters, head.roles, strict=True)
    numbers = {atom for atom, role in pairs if role == "number"}
    steps = attempt.problem.sources(
        a for one in attempt.problem.repeats(head) for a in one.head.args
    )
    divisors = [atom.args[1] for atom in steps if atom.op == "div"]
    if any(divisor in arguments for divisor in divisors):
        return ((2, False),)
    ends = [numbers.intersection(test.poly.atoms()) for test in out.tests if test.op != ">="]
    if any(len(end) > 1 for end in ends):
        return ((0, True), (0, False), (1, False))
    return ((0, False), (1, False)) if any(ends) else ((0, False),) * bool(divisors)


def dearest(calculator: Calculator, bound: Poly) -> Span | None:
    """The innermost line that costs more than a step, within the loops that carry the order."""
    out, facts = calculator.out, calculator.at(Path())

    def rate(amount: Poly) -> growth.Growth:
        try:
            return growth.of(calculator.size(amount, Scope(), facts))
        except Unlimited:
            return growth.of(bound)

    if bound.constant is not None:
        return None
    rates = {loop: rate(loop.parameters[-1].poly) for loop in calculator.loops}
    carrying = [loop for loop, own in rates.items() if own >= growth.of(bound)]
    amounts = [(amount, span) for amount, span in out.charges if amount.constant is None]
    if not carrying:
        entries = [cut.predicate.span for cut in out.cuts if cut.kind == "entry"]
        return (
            entries[-1] if entries else max(amounts, key=lambda a: rate(a[0]), default=(0, None))[1]
        )
    inner = [loop for loop in rates if loop.span.start in carrying[0].span]
    return inner[0].cut.predicate.span
