"""The functions that are worth trying in invariants: those that the programs use, and the folds
that their loops compute."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from decalf_analyzer.behaviour.flow import Assume, Finish, Flow, Head, Jump
from decalf_analyzer.behaviour.guess.scope import Scope, unique
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.theory.folds import Fold, FoldKind, Theory
from decalf_analyzer.behaviour.translate.values import INT
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, any_of
from decalf_analyzer.logic.functions import choose, indicator
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, symbol
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, polys_in


class Found(NamedTuple):
    """A fold, with the arguments that it has in the loop that it came from."""

    fold: Fold
    args: tuple[Poly, ...]
    # Whether it is over positions, and not the items at them.
    by_position: bool


class Vocabulary:
    def __init__(self, flow: Flow, theory: Theory) -> None:
        self._flow, self._theory = flow, theory
        self.atoms = atoms_in(poly for step in flow.steps() for poly in step.polys)
        self.names = {atom.name or atom.op for atom in self.atoms if atom.op != "symbol"}
        self._spare: list[Poly] = []
        found = (one for head in flow.heads if head.parent for one in self._folds_of(head))
        self.folds = list(dict.fromkeys(found))
        self.folds += dict.fromkeys(self._compositions())
        tests = (poly for s in flow.steps() if isinstance(s, Assume) for poly in polys_in(s.fact))
        self.compares_items = bool(self.names & {"max", "min"}) or any(
            atom.name == "at" for test in tests for atom in test.atoms()
        )

    def _compositions(self) -> Iterator[Found]:
        """The sum or length of a comprehension, and a list of lists joined together."""
        theory = self._theory
        for fold, args, by_position in list(self.folds):
            if fold.kind == "list":
                counted = [ONE] if fold.keep is not TRUE and self._gives_a_length() else []
                for value in [*counted, *([fold.value] if "sum" in self.names else [])]:
                    added = theory.fold("sum", choose(fold.keep, value, ZERO))
                    by_name = dict(zip(fold.parameters, args, strict=True))
                    yield Found(added, tuple(by_name[p] for p in added.parameters), by_position)
        shapes = (self._flow.shapes[atom] for atom in self._flow.inputs)
        if any(shape.is_sequence and shape.parts[0].is_sequence for shape in shapes):
            yield Found(theory.fold("join", theory.item), (), by_position=False)

    def _gives_a_length(self) -> bool:
        given = (v for s in self._flow.steps() if isinstance(s, Finish) for v in s.values)
        return any(atom.name == "len" for value in given for atom in value.atoms())

    def arguments(self, found: Found, scope: Scope) -> list[tuple[Poly, ...]]:
        """What a fold's parameters may be in some scope."""
        options = []
        for arg in found.args:
            if all(symbol in scope.given for symbol in scope.symbols_in(arg)):
                options.append([arg])
            elif arg.atom in self._flow.shapes:
                options.append(scope.shaped(self._flow.shapes[arg.atom]))
            else:
                options.append(unique([*scope.shaped(INT), *scope.items]))
        return list(islice(product(*options), 8))

    def _folds_of(self, head: Head) -> Iterator[Found]:
        """A variable is a fold if each turn adds to it what depends on that turn's item alone."""
        turns = []
        for step in head.onward():
            if isinstance(step, Jump) and step.head is head:
                path = step.ancestry()
                tests = [s.fact for s in path[path.index(head) :] if isinstance(s, Assume)]
                turns.append((all_of(tests[1:]), step.args))
        if not turns:
            return
        templates: list[tuple[FoldKind, Poly, Formula] | None] = []
        goes_on = any_of(test for test, _ in turns)
        if _has_early_exit(head):
            templates.append(("sum", indicator(~goes_on), TRUE))
        for at, atom in enumerate(head.parameters):
            changes = [(test, args[at]) for test, args in turns if args[at] != atom.poly]
            if changes and len(changes) == len(turns):
                changes[-1] = (TRUE, changes[-1][1])
            if changes and self._flow.shapes[atom].is_sequence:
                templates.append(_appended(atom, changes))
            elif changes and self._flow.shapes[atom] == INT:
                templates += [_added(atom, changes), _multiplied(atom, changes)]
        counters = [
            atom
            for at, atom in enumerate(head.parameters)
            if all((args[at] - atom.poly).constant in (1, -1) for _, args in turns)
        ]
        for template in filter(None, templates):
            yield from self._abstract(head, counters, *template)

    def _abstract(
        self, head: Head, counters: list[Atom], kind: FoldKind, value: Poly, keep: Formula
    ) -> Iterator[Found]:
        def moves(atom: Atom) -> bool:
            return atom.newest >= head.predicate.horizon

        def without(item: Atom) -> tuple[Poly, Formula, list[Atom]]:
            put = Substitution({item: self._theory.item})
            made = put.poly(value), put.formula(keep)
            return *made, atoms_in([made[0], *polys_in(made[1])])

        inside = atoms_in([value, *polys_in(keep)])
        reads = [atom for atom in inside if atom.name == "at"]
        for item in filter(moves, [*reads, *(atom for atom in inside if atom in counters)]):
            value_of, keep_of, left = without(item)
            symbols = (a for a in left if a.op == "symbol" and a.poly != self._theory.item)
            if any(map(moves, symbols)) or value_of.has_real or item.real:
                continue
            # Spare symbols in a fixed order let two loops that compute the same fold share it.
            fixed = _outermost([value_of, *polys_in(keep_of)], self._theory.item)
            self._spare += [symbol("parameter") for _ in fixed[len(self._spare) :]]
            put = Substitution(dict(zip(fixed, self._spare, strict=False)))
            fold = self._theory.fold(kind, put.poly(value_of), put.formula(keep_of))
            by_spare = dict(zip(self._spare, fixed, strict=False))
            args = tuple(by_spare[parameter.poly].poly for parameter in fold.parameters)
            yield Found(fold, args, item.op == "symbol")
            return


def _outermost(polys: list[Poly], item: Poly) -> list[Atom]:
    """The largest parts of some terms that do not mention the item."""
    found: list[Atom] = []
    for atom in (atom for poly in polys for atom in poly.atoms()):
        if item.atom not in atoms_in([atom.poly]):
            found += [atom] if atom.newest >= 0 else []
        else:
            found += _outermost([*atom.args, *polys_in(atom.test or TRUE)], item)
    return list(dict.fromkeys(found))


def _has_early_exit(head: Head) -> bool:
    """Whether a turn that has passed the loop's own test can still be the last."""
    first = next((step for step in head.onward() if isinstance(step, Assume)), None)
    for side in first.parent.children.values() if first and first.parent else ():
        ends = [step for step in side.onward() if not step.children]
        again = [isinstance(end, Jump) and end.head is head for end in ends]
        if any(again) and not all(again):
            return True
    return False


Changes = list[tuple[Formula, Poly]]


def _by_case(changes: Changes, otherwise: Poly) -> Poly:
    for test, value in reversed(changes):
        otherwise = choose(test, value, otherwise)
    return otherwise


def _added(total: Atom, changes: Changes) -> tuple[FoldKind, Poly, Formula]:
    return "sum", _by_case([(test, new - total.poly) for test, new in changes], ZERO), TRUE


def _multiplied(total: Atom, changes: Changes) -> tuple[FoldKind, Poly, Formula] | None:
    factors = [(test, Substitution({total: ONE}).poly(new)) for test, new in changes]
    if any(
        factor * total.poly != new for (_, factor), (_, new) in zip(factors, changes, strict=True)
    ):
        return None
    return "product", _by_case(factors, ONE), TRUE


def _appended(sequence: Atom, changes: Changes) -> tuple[FoldKind, Poly, Formula] | None:
    added, keep = [], FALSE
    for test, new in changes:
        name, parts = terms.view(new)
        others = [terms.view(part) for part in parts if part != sequence.poly]
        if name != "cat" or len(parts) != 2 or len(others) != 1 or others[0][0] != "unit":
            return None
        added.append((test, others[0][1][0]))
        keep |= test
    return "list", _by_case(added[:-1], added[-1][1]), keep
