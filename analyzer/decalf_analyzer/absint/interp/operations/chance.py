"""Random choices. The clauses allow any outcome that has some probability.

If the options ask for it, each choice whose probabilities are known is also listed as a `Draw`.
"""

from __future__ import annotations

from typing import Literal

from decalf_analyzer.absint.interp.operations import numbers
from decalf_analyzer.absint.state import seeding
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value, code_of, integer, some_float
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula, all_of, ge, gt, implies, le, lt
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ONE, Atom, Poly, symbol
from decalf_analyzer.logic.rewrite import atoms_in


def flip(m: Machine, probability: Value) -> Formula:
    """When the flip comes up heads."""
    if m.exact:
        m.give_up("a statement makes a random choice")
    chance = _probability(probability)
    if chance is not None and chance.constant is not None and not 0 < chance.constant < 1:
        return gt(chance, 0)
    outcome = symbol("either")
    heads = ge(outcome, 1)
    _record(m, "flip", outcome, chance)
    if chance is not None:
        m.assume(implies(le(chance, 0), ~heads) & implies(ge(chance, 1), heads))
    return heads


def _probability(value: Value) -> Poly | None:
    if isinstance(value, Sym) and value.name in ("int", "float", "Fraction"):
        return numbers.ideal_of(value)
    return None


def uniform(m: Machine, count: Value) -> Value:
    if m.exact:
        m.give_up("a statement makes a random choice")
    drawn = symbol("drawn", natural=True)
    if isinstance(count, Sym) and count.name == "int":
        _record(m, "integer", drawn, code_of(count))
        m.assume(lt(drawn, code_of(count)))
    return integer(drawn)


def unit_interval(m: Machine) -> Value:
    """`random.random()`."""
    drawn = some_float()
    if not m.exact and _record(m, "real", drawn.amount, ONE):
        drawn = drawn._replace(ideal=drawn.amount)
    m.assume(ge(drawn.amount, 0) & lt(drawn.amount, 1) & le(apply("is NaN", code_of(drawn)), 0))
    return drawn


def _record(
    m: Machine, kind: Literal["flip", "integer", "real"], outcome: Poly, size: Poly | None
) -> bool:
    if m.out.draws is None:
        return False
    reason = None
    if seeding.may_be_seeded_flip(m) if kind == "flip" else seeding.is_seeded(m):
        reason = "the generator may be seeded, so this draw has no known probability"
    elif m.tables.runs_ahead.has():
        # The abstraction runs it early, so what really depends on a draw could seem not to.
        reason = "draws are not averaged beside a generator that is resumed, or is recursive"
    if reason or size is None:
        m.out.unpriced.append((reason or "this probability is not known exactly", m.span))
        return False
    payment = symbol("payment", real=True)
    assert outcome.atom is not None and payment.atom is not None
    path = m.state.path.formula()
    m.out.draws.append(Draw(kind, outcome.atom, size, payment.atom, path, m.span, m.state.private))
    m.state.cost += payment
    return True


def draw_in(m: Machine, poly: Poly) -> tuple[Draw, Poly] | None:
    """The draw whose outcome this is, and the amount fixed before it by which it is shifted."""
    for draw in reversed(m.out.draws or ()):
        shift = poly - draw.outcome.poly
        if draw.kind == "integer" and shift.newest < draw.outcome.index:
            return draw, shift
    return None


def note_membership(m: Machine, key: Value, present: Formula, content: Poly, size: Poly) -> None:
    """No more outcomes are in a set than it has members."""
    if isinstance(key, Sym) and key.name == "int" and (found := draw_in(m, code_of(key))):
        if present.op == ">=" and max(content.newest, size.newest) < found[0].outcome.index:
            found[0].scarce[present] = size


def compare_exactly(m: Machine, op: str, left: Sym, right: Sym) -> Formula | None:
    """A comparison with `random()` is a flip, so its probability is not rounded either."""
    if not m.out.draws or op in ("eq", "ne") or "complex" in (left.name, right.name):
        return None
    a, b = numbers.ideal_of(left), numbers.ideal_of(right)
    if a is None or b is None:
        return None
    inside: list[Atom] = atoms_in([a, b])
    if not any(draw.kind == "real" and draw.outcome in inside for draw in m.out.draws):
        return None
    floats = [atom.args[0] for atom in inside if atom.op == "apply" and atom.name == "real"]
    return numbers.RELATIONS[op](a, b) & all_of(le(apply("is NaN", code), 0) for code in floats)
