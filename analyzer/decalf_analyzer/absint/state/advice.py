"""Questions that the abstraction puts to the search, between passes.

No answer is believed. A limit or a cost is used only where any value would be sound, and a choice
becomes a goal for the kernel.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Choice, Ending, Limit
from decalf_analyzer.absint.state.tables import Flags, Key, Tables
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import Formula, all_of, any_of, le
from decalf_analyzer.logic.functions import maximum, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Poly

# The greatest of some polynomials over the parameters.
Ceiling = tuple[Poly, ...]
# A ceiling for a limit or a cost, the position of a choice, or None if there is no answer.
Answers = dict[Hashable, Ceiling | int | None]


class _Advice:
    def __init__(self, _: Tables) -> None:
        self.answers: Answers = {}


class _Withdrawn:
    def __init__(self) -> None:
        self.hopes: list[Callable[[], None]] = []


def is_available(m: Machine) -> bool:
    """Whether this is the run that is being bounded from above, with a search to ask."""
    return m.advised is m.out and m.options.upper and not m.exact


def withdraw(m: Machine, flags: Flags[*Key], *key: *Key) -> None:
    """Notes that a hope has failed. It counts only if nothing else puts this pass out of date."""
    m.current(_Withdrawn).hopes.append(lambda: flags.mark(*key))


def apply_withdrawals(m: Machine) -> None:
    for mark in () if m.tables.stale else m.current(_Withdrawn).hopes:
        mark()
        m.tables.stale = True


def is_refused(m: Machine, key: Hashable) -> bool:
    return m.learnt(_Advice).answers.get(key, ()) is None


def receive(tables: Tables, answers: Answers) -> None:
    """A ceiling is kept only if it is over the parameters, and so means the same in every pass."""
    for key, one in answers.items():
        usable = not isinstance(one, tuple) or all(poly.newest < 0 for poly in one)
        tables.owned_by(_Advice).answers[key] = one if usable else None


def answer(m: Machine, key: Hashable) -> Ceiling | None:
    found = m.learnt(_Advice).answers.get(key)
    return found if isinstance(found, tuple) else None


def ask_cost(m: Machine, key: Hashable, path: Formula, cost: Poly) -> None:
    if key not in m.learnt(_Advice).answers:
        m.out.questions.costs.setdefault(key, []).append(Ending(path, cost))


def choose(m: Machine, key: Hashable, path: Formula, alternatives: Sequence[Formula]) -> None:
    """Makes a goal of one of the alternatives: the same one wherever `key` is used."""
    if key not in m.learnt(_Advice).answers:
        m.out.questions.choices.setdefault(key, []).append(Choice(path, tuple(alternatives)))
    elif isinstance(chosen := m.learnt(_Advice).answers[key], int):
        m.out.clauses.append(Clause(path, alternatives[chosen], m.span))


class Box(NamedTuple):
    """A set of tuples of integers. Each has a ceiling, and so has its negation."""

    sides: tuple[tuple[Ceiling, Ceiling], ...]

    def contains(self, point: Sequence[Poly]) -> Formula:
        return all_of(
            any_of(le(sign * x, limit) for limit in ceiling)
            for x, side in zip(point, self.sides, strict=True)
            for sign, ceiling in zip((1, -1), side, strict=True)
        )

    @property
    def volume(self) -> Poly:
        result = ONE
        for above, below in self.sides:
            widths = [high + low + 1 for high in above for low in below]
            constants = [width for width in widths if width.constant is not None]
            widest = max([ZERO, *constants], key=lambda width: width.offset)
            for width in widths:
                widest = widest if width in constants else maximum(widest, width)
            result *= pos(widest)
        return result


def _sides(key: Hashable, dimensions: int) -> list[Hashable]:
    return [(key, at, sign) for at in range(dimensions) for sign in (1, -1)]


def ask_box(m: Machine, key: Hashable, path: Formula, point: Sequence[Poly], *, must: bool) -> None:
    """Asks for a box that has `point` in it. Unless it `must`, the point may be left out."""
    amounts = [sign * x for x in point for sign in (1, -1)]
    for side, amount in zip(_sides(key, len(point)), amounts, strict=True):
        if side not in m.learnt(_Advice).answers:
            m.out.questions.limits.setdefault(side, []).append(Limit(path, amount, must))


def box(m: Machine, key: Hashable, dimensions: int) -> Box | None:
    answers = [answer(m, side) for side in _sides(key, dimensions)]
    found = [one for one in answers if one and all(limit.is_integer for limit in one)]
    if len(found) < len(answers):
        return None
    return Box(tuple(zip(found[::2], found[1::2], strict=True)))
