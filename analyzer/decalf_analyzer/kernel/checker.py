"""Checks a certificate for a system of Horn clauses. The only maker of a `Proof`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from decalf_analyzer.kernel.entail import countermodel
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause, Predicate, System
from decalf_analyzer.logic.formula import TRUE, Formula, all_of
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.rewrite import atoms_in, polys_in, prune, replace_holds
from decalf_analyzer.results import Note, Proof

Layer = Mapping[Predicate, Formula]


@dataclass(frozen=True)
class Refusal:
    """A clause that was not shown to be valid, and where it may fail."""

    clause: Clause | None
    model: Model | None = None


class Checker:
    """Takes a certificate one layer at a time.

    A layer gives a formula for some predicates. It is admitted if it is inductive, given the
    layers before it. So all that is admitted is true of the least solution of the clauses, and a
    goal that follows from it is true of the program.
    """

    def __init__(self, system: System, solver: Solver) -> None:
        self.system = system
        self.clauses = tuple(system.clauses)
        self._definitions = system.definitions
        # What `kernel.martingales` has defined each draw to pay.
        self._payments = TRUE
        self.solver = solver
        self._layers: list[dict[Predicate, Formula]] = []
        # A goal that followed from some layers follows from more, and is not asked again.
        self._met: set[tuple[Formula, Formula]] = set()

    @property
    def layers(self) -> Sequence[Layer]:
        return self._layers

    def admit(
        self,
        layer: Layer,
        using: Sequence[int] | None = None,
        hopeless: Callable[[Clause, Model], bool] | None = None,
    ) -> Refusal | None:
        """`using` picks the earlier layers to assume, since needless ones slow the solver.

        `hopeless` can only make a refusal come sooner.
        """
        if not all(_in_scope(predicate, formula) for predicate, formula in layer.items()):
            return Refusal(None)
        assumed = _Meanings([*self._pick(using), layer])
        for clause in self.clauses:
            if clause.head.predicate in layer:
                refusal = self._check(
                    clause,
                    assumed,
                    meaning(clause.head, [layer]),
                    hopeless and partial(hopeless, clause),
                )
                if refusal:
                    return refusal
        self._layers.append(dict(layer))
        return None

    def check(self, goal: Clause, using: Sequence[int] | None = None) -> Refusal | None:
        if (goal.body, goal.head) in self._met:
            return None
        refusal = self._check(goal, _Meanings(self._pick(using)), goal.head)
        if refusal is None:
            self._met.add((goal.body, goal.head))
        return refusal

    def conclude(
        self,
        goals: Sequence[Clause] = (),
        *,
        invariants: tuple[Note, ...] = (),
        potentials: tuple[Note, ...] = (),
        granted: tuple[Note, ...] = (),
        laws: tuple[str, ...] = (),
    ) -> Proof | Refusal:
        """Checks the system's own goals, and `goals` as well."""
        for goal in (*self.clauses, *goals):
            if goal.head.predicate is None and (refusal := self.check(goal)):
                return refusal
        return Proof(invariants, potentials, granted, laws)

    def _pick(self, using: Sequence[int] | None) -> list[Layer]:
        return list(self._layers) if using is None else [self._layers[at] for at in using]

    def _check(
        self,
        clause: Clause,
        assumed: _Meanings,
        head: Formula,
        hopeless: Callable[[Model], bool] | None = None,
    ) -> Refusal | None:
        body = prune(
            replace_holds(clause.body, assumed.of) & self._payments,
            polys_in(head),
            self._definitions,
        )
        found = countermodel(self.solver, body, head, hopeless)
        return None if found is None else Refusal(clause, found.model)


class _Meanings:
    """As `meaning`, for clauses that share many premises."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._layers = layers
        self._found: dict[Formula, Formula] = {}

    def of(self, holds: Formula) -> Formula:
        if holds not in self._found:
            self._found[holds] = meaning(holds, self._layers)
        return self._found[holds]


def meaning(holds: Formula, layers: Sequence[Layer]) -> Formula:
    """What the layers say of one application of a predicate."""
    predicate = holds.predicate
    assert predicate is not None
    known = all_of([layer[predicate] for layer in layers if predicate in layer])
    return predicate.at(holds.args).formula(known)


def interpret(body: Formula, layers: Sequence[Layer]) -> Formula:
    return replace_holds(body, lambda holds: meaning(holds, layers))


def _in_scope(predicate: Predicate, formula: Formula) -> bool:
    if any(literal.op == "holds" for literal in formula.literals()):
        return False
    return all(
        atom.op != "symbol" or atom.index < predicate.horizon or atom in predicate.parameters
        for atom in atoms_in(polys_in(formula))
    )
