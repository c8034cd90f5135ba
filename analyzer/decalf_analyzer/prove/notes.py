"""Puts a certificate into words for `decalf explain`. No verdict depends on this."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from fractions import Fraction
from typing import NamedTuple

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.kernel.checker import Checker, Refusal
from decalf_analyzer.kernel.entail import countermodel
from decalf_analyzer.kernel.laws import Law
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, eq, ge
from decalf_analyzer.logic.poly import Atom, Poly, symbol
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, polys_in
from decalf_analyzer.prove.goals.goal import Certificate
from decalf_analyzer.prove.goals.sequences import BETWEEN_CALLS
from decalf_analyzer.results import Note
from decalf_analyzer.search.problem import HornProblem, varies
from decalf_analyzer.spelling import Speller

# The solver's work on one question. Tidying asks a few about each fact.
ALLOWANCE = 4_000_000
MOST_FACTS = 80
_tidying = ContextVar("tidying", default=False)


class _Fact(NamedTuple):
    layer: int
    predicate: Predicate
    formula: Formula


@contextmanager
def tidied() -> Iterator[None]:
    """Has the proofs made inside list only what they need, which takes longer than finding them."""
    token = _tidying.set(True)
    try:
        yield
    finally:
        _tidying.reset(token)


def explained(problem: HornProblem, goals: Sequence[Clause]) -> Certificate:
    """What the problem's checker has admitted, with the facts from which the goals follow."""
    facts = [
        _Fact(at, predicate, part)
        for at, layer in enumerate(problem.checker.layers)
        for predicate, formula in layer.items()
        for part in formula.conjuncts
    ]
    laws: list[Law] = []
    if _tidying.get() and len(facts) <= MOST_FACTS:
        facts = _shorten(problem, facts, goals)
        laws = _laws_needed(problem, facts, goals)
    notes: dict[bool, dict[Note, None]] = {True: {}, False: {}}
    cuts = {cut.predicate: cut for cut in problem.cuts if cut.kind != "whole"}
    about: dict[Predicate, list[Formula]] = {}
    for fact in facts:
        about.setdefault(fact.predicate, []).append(fact.formula)
    writers = {p: _Writer(problem, cuts[p], about[p]) for p in about if p in cuts}
    for fact in facts:
        if cut := cuts.get(fact.predicate):
            text = writers[fact.predicate].sentence(fact.formula)
            notes[fact.layer in problem.basic][Note(cut.predicate.span, text)] = None
    return Certificate(
        problem.checker,
        invariants=tuple(notes[True]),
        potentials=tuple(notes[False]),
        laws=tuple(law.citation for law in laws),
    )


def _suffice(
    problem: HornProblem, facts: Sequence[_Fact], goals: Sequence[Clause], solver: Solver
) -> bool:
    checker = Checker(problem.checker.system, solver)
    layers: dict[int, dict[Predicate, Formula]] = {}
    for at, predicate, formula in facts:
        layer = layers.setdefault(at, {})
        layer[predicate] = layer.get(predicate, TRUE) & formula
    with suppress(OutOfEffort):
        admitted = not any(map(checker.admit, layers.values()))
        return admitted and not isinstance(checker.conclude(goals), Refusal)
    return False


def _laws_needed(
    problem: HornProblem, facts: Sequence[_Fact], goals: Sequence[Clause]
) -> list[Law]:
    """Withholds each law in turn, and keeps those without which the check fails."""
    solver = Solver(ALLOWANCE)
    if not _suffice(problem, facts, goals, solver):
        return []
    needed = [law for law in Law if law in solver.laws_offered]
    # The general ones come last, and would stand in for the plainer ones if they were kept.
    for law in needed[::-1]:
        rest = [one for one in needed if one is not law]
        if _suffice(problem, facts, goals, Solver(ALLOWANCE, laws=rest)):
            needed = rest
    return needed


def _shorten(problem: HornProblem, facts: list[_Fact], goals: Sequence[Clause]) -> list[_Fact]:
    def suffices(kept: Sequence[_Fact]) -> bool:
        return _suffice(problem, kept, goals, Solver(ALLOWANCE))

    invariants = [fact for fact in facts if fact.layer in problem.basic]
    facts = [fact if fact in invariants else _unclamped(fact, invariants) for fact in facts]
    facts = _without(facts, _follows)
    # A proof about means rests on more than these layers, and keeps them all.
    return _without(facts, lambda _, rest: suffices(rest)) if suffices(facts) else facts


def _follows(fact: _Fact, others: Sequence[_Fact]) -> bool:
    known = all_of(one.formula for one in others if one.predicate is fact.predicate)
    with suppress(OutOfEffort):
        return countermodel(Solver(ALLOWANCE), known, fact.formula) is None
    return False


def _unclamped(fact: _Fact, invariants: Sequence[_Fact]) -> _Fact:
    """Writes `x` for `max(0, x)` wherever the invariants say that it makes no difference."""
    if fact.formula.op != ">=":
        return fact
    slack, tried = fact.formula.poly, set()
    while clamps := [a for a in atoms_in([slack]) if a.op == "pos" and a not in tried]:
        tried.add(clamp := clamps[0])
        plain = Substitution({clamp: clamp.args[0]}).poly(slack)
        if _follows(fact._replace(formula=ge(clamp.args[0], 0) | eq(plain, slack)), invariants):
            slack = plain
    return fact._replace(formula=ge(slack, 0))


def _without(facts: list[_Fact], is_spare: Callable[[_Fact, list[_Fact]], bool]) -> list[_Fact]:
    """Drops what can be spared: later layers first, as they lean on earlier ones."""

    def clumsiness(fact: _Fact) -> tuple[int, int]:
        return fact.layer, sum(len(poly.terms) for poly in polys_in(fact.formula))

    for fact in sorted(facts, key=clumsiness, reverse=True):
        rest = [one for one in facts if one is not fact]
        if is_spare(fact, rest):
            facts = rest
    return facts


class _Writer(Speller):
    """Spells the facts about one loop or recursion in the names that are in scope there."""

    def __init__(self, problem: HornProblem, cut: Cut, facts: Sequence[Formula]) -> None:
        super().__init__(problem.out, strict=False)
        self._cut = cut
        self._own = {atom.name for atom in cut.predicate.parameters}
        self._names: dict[Atom, str] = {}
        self._counters: dict[Atom, Poly] = {}
        mentioned = set(atoms_in(poly for fact in facts for poly in polys_in(fact)))
        for loop in problem.cuts:
            if loop.kind == "loop" and loop.predicate.horizon <= cut.predicate.horizon:
                if cut.predicate.horizon < loop.end or loop.predicate.parameters[-2] in mentioned:
                    self._name_counter(loop)
        for name, value in cut.labels():
            if value.atom is not None and value.atom.op == "symbol" and name not in self._own:
                self._names.setdefault(value.atom, name)

    def _name_counter(self, loop: Cut) -> None:
        """The variable of `for i in range(...)` stands in for the number of turns."""
        turns = loop.predicate.parameters[loop.roles.index("turns")]
        if loop is not self._cut:
            self._names[turns] = f"turns@{loop.predicate.span.line}"
        for name, value in loop.labels():
            step = value.coefficient(turns)
            if abs(step) != 1 or name == "_":
                continue
            if (start := value - turns.poly * step).newest < loop.predicate.horizon:
                variable = symbol(name)
                assert variable.atom is not None
                self._names[variable.atom] = name
                self._counters[turns] = (variable - start) * step
                return

    def atom(self, atom: Atom) -> str:
        if atom in self._cut.predicate.parameters:
            return atom.name
        if atom.op in ("height", "heights"):
            # No bound on a whole call has these, so they have no spelling as Python.
            size, node = map(self.poly, atom.args)
            which = "height of node" if atom.op == "height" else "sum of heights up to node"
            return f"({which} {node} in a heap of {size})"
        text = self._names.get(atom) or super().atom(atom)
        return re.sub(r"^(len\()?", r"\1old.", text, count=1) if text in self._own else text

    def sentence(self, formula: Formula) -> str:
        name = self._cut.predicate.name
        subject = {
            "loop": "at each turn",
            "elements": "of the items",
            "entry": f"at each call of `{name}`",
        }.get(self._cut.kind, f"in `{name}`")
        subject = name if name == BETWEEN_CALLS else subject
        if formula is FALSE:
            return f"{subject}: this is never reached"
        for turns in sorted(self._counters, key=lambda atom: -atom.index):
            formula = Substitution({turns: self._counters[turns]}).formula(formula)
        cost = self._cut.cost
        if cost and formula.op == ">=" and (weight := formula.poly.coefficient(cost)):
            limit = cost.poly - formula.poly * (1 / Fraction(weight))
            if name == BETWEEN_CALLS:
                # The limit is the first potential less the present one.
                now = {m: -c for m, c in limit.terms.items() if varies(Poly({m: 1}), self._cut)}
                return f"{subject}: the potential is {self.poly(Poly(now))}"
            return f"{subject}: cost {'<=' if weight < 0 else '>='} {self.poly(limit)}"
        return f"{subject}: {self.formula(formula)}"
