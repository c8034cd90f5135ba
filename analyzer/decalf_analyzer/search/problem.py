"""The clauses under search, what has been admitted about them, and how they hang together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from decalf_analyzer.absint.state.output import Cut, Output
from decalf_analyzer.kernel.checker import Checker, Layer, Refusal, interpret
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.formula import Formula, ge
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import Atom, Poly, Term
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, polys_in, prune
from decalf_analyzer.search import vocabulary

MOST_LIFTED = 4


@dataclass(frozen=True)
class Potential:
    """An admitted bound on one quantity of one predicate."""

    cut: Cut
    quantity: Poly
    bound: Poly
    # The products of which the bound is a sum.
    terms: tuple[Term, ...]
    layer: int


class HornProblem:
    """`cuts` describes the predicates that the goal has added to those of `out`."""

    def __init__(
        self, out: Output, checker: Checker, cuts: Sequence[Cut] = (), *, tight: bool = False
    ) -> None:
        self.out = out
        self.checker = checker
        self.solver = checker.solver
        self.clauses = checker.clauses
        self.cuts = [*out.cuts, *cuts]
        self._cuts = {cut.predicate: cut for cut in self.cuts}
        self._into: dict[Predicate | None, list[Clause]] = {}
        for clause in self.clauses:
            self._into.setdefault(clause.head.predicate, []).append(clause)
        self._repeats: dict[Cut, list[Clause]] = {}
        self._starts = {
            atom: start
            for cut in self.cuts
            if cut.kind in ("loop", "entry")
            for atom, start in zip(cut.predicate.parameters, cut.initial, strict=True)
        }
        # The layers that say nothing of cost, and so are assumed in every check.
        self.basic: list[int] = []
        # Whether constant factors matter, as they do not for an order.
        self.tight = tight
        self.potentials: list[Potential] = []
        # For each predicate, the linear forms that its invariant keeps at or above 0, or at 0.
        self.inequalities: dict[Cut, list[Poly]] = {}
        self.equalities: dict[Cut, list[Poly]] = {}
        # For a loop, what a ranking function says is left to do. Each is used as its tests are.
        self.measures: dict[Cut, list[Poly]] = {}
        self.unreachable: set[Cut] = set()

    def introduce(self, cut: Cut) -> None:
        """Adds a cut that no clause mentions."""
        self._cuts[cut.predicate] = cut

    def cut_of(self, holds: Formula) -> Cut:
        assert holds.predicate is not None
        return self._cuts[holds.predicate]

    def into(self, cut: Cut | None) -> list[Clause]:
        return self._into.get(cut.predicate if cut else None, [])

    def sibling(self, cut: Cut, kind: str) -> Cut:
        """Another predicate of the same recursive function."""
        same = (cut.predicate.horizon, cut.end, kind)
        return next(one for one in self.cuts if (one.predicate.horizon, one.end, one.kind) == same)

    def repeats(self, cut: Cut) -> list[Clause]:
        """The clauses that start another turn of a loop, or a recursive call."""
        if cut not in self._repeats:
            head = cut if cut.kind == "loop" else self.sibling(cut, "entry")
            own = head.predicate
            found = [c for c in self.into(head) if any(p.predicate is own for p in c.premises)]
            self._repeats[cut] = found
        return self._repeats[cut]

    def admit(
        self,
        layer: Layer,
        using: Sequence[int] = (),
        *,
        basic: bool = False,
        hopeless: Callable[[Clause, Model], bool] | None = None,
    ) -> Refusal | None:
        refusal = self.checker.admit(layer, [*self.basic, *using], hopeless)
        if refusal is None and basic:
            self.basic.append(len(self.checker.layers) - 1)
        return refusal

    def admit_turns_left(self, cut: Cut, reason: Formula, left: Poly) -> bool:
        """That `left` is never negative. Only that is assumed later, as `reason` is not linear."""
        if self.admit({cut.predicate: reason}):
            return False
        using = [len(self.checker.layers) - 1]
        return not self.admit({cut.predicate: ge(left, 0)}, using, basic=True)

    def body(self, clause: Clause, wanted: Iterable[Poly]) -> Formula:
        """What is known in a clause, apart from costs."""
        known = interpret(clause.body, [self.checker.layers[at] for at in self.basic])
        return prune(known, wanted, self.out.definitions)

    def sources(self, polys: Iterable[Poly]) -> list[Atom]:
        """The atoms that these are made of, looking through joins."""
        found: dict[Atom, None] = {}
        waiting = list(polys)
        while waiting:
            new = [a for a in atoms_in(waiting, inside_applications=False) if a not in found]
            found.update(dict.fromkeys(new))
            waiting = [choice for atom in new for choice in self.out.joined.get(atom, ())]
        return list(found)

    def choices(self, poly: Poly, since: int, most: int = 8) -> list[Poly]:
        """What a polynomial may be, once the joins after `since` are undone."""
        done: list[Poly] = []
        waiting = [poly]
        while waiting and len(done) < most:
            one = waiting.pop()
            joins = [a for a in one.atoms() if a in self.out.joined and a.index >= since]
            if joins:
                atom = max(joins, key=lambda atom: atom.index)
                waiting += [Substitution({atom: to}).poly(one) for to in self.out.joined[atom]]
            else:
                done.append(one)
        return list(dict.fromkeys(done))

    def is_inner(self, poly: Poly, cut: Cut) -> bool:
        """Whether it depends on a parameter of a loop or recursion inside `cut`."""
        return any(atom in self._starts for atom in outside_scope([poly], cut))

    def lift(self, poly: Poly, cut: Cut) -> list[Poly]:
        """Something from inside a cut, as it is when inner loops start, in the cut's own terms."""
        done: list[Poly] = []
        waiting, budget = [poly], 8 * MOST_LIFTED
        while waiting and len(done) < MOST_LIFTED and (budget := budget - 1):
            one = waiting.pop()
            strangers = list(outside_scope([one], cut))
            if not strangers:
                done.append(one)
            elif (atom := strangers[-1]) in self._starts:
                waiting.append(Substitution({atom: self._starts[atom]}).poly(one))
            else:
                waiting += [
                    Substitution({atom: to}).poly(one) for to in self.out.joined.get(atom, ())
                ]
        return list(dict.fromkeys(done))

    def tests(self, cut: Cut, clauses: Iterable[Clause]) -> list[Formula]:
        """The relations on sizes and counters that these clauses assert inside a cut."""
        found = {
            literal: None
            for clause in clauses
            for literal in clause.body.literals()
            if literal in self.out.tests
            and literal.newest >= cut.predicate.horizon
            and self.is_about_sizes(literal)
        }
        return list(found)

    def is_about_sizes(self, literal: Formula) -> bool:
        if literal.poly.has_real and literal.poly.degree == 1 and len(literal.poly.terms) <= 2:
            return False
        for atom in literal.poly.atoms():
            is_followed = self.follows_items and vocabulary.is_load(atom)
            if vocabulary.is_tag(atom) or (vocabulary.is_data(atom) and not is_followed):
                return False
        return True

    @cached_property
    def follows_items(self) -> bool:
        return any(cut.kind == "elements" for cut in self.cuts)

    @cached_property
    def relevant(self) -> set[Atom]:
        """The atoms on which control or cost may depend. No invariant is sought for the rest."""
        flows: dict[Atom, list[Poly]] = {a: list(to) for a, to in self.out.joined.items()}
        waiting: list[Poly] = list(self.out.watched)
        for clause in self.clauses:
            head = clause.head
            if head.predicate is None:
                waiting += polys_in(head)
            else:
                cut = self.cut_of(head)
                for atom, role, arg in zip(
                    head.predicate.parameters, cut.roles, head.args, strict=True
                ):
                    flows.setdefault(atom, []).append(arg)
                    waiting += [arg] * (role == "cost")
        for literal in {one: None for clause in self.clauses for one in clause.body.literals()}:
            if literal.predicate is not None:
                for atom, arg in zip(literal.predicate.parameters, literal.args, strict=True):
                    for inner in arg.atoms() if inner_differs(atom, arg) else ():
                        flows.setdefault(inner, []).append(atom.poly)
            elif literal in self.out.tests:
                waiting += [literal.poly] * self.is_about_sizes(literal)
            elif literal not in self.out.definitions and self.is_about_sizes(literal):
                # A fact ties its newest symbol to the others.
                symbols = [a for a in self.sources([literal.poly]) if a.op == "symbol"]
                sums = any(atom.op == "prefix" for atom in literal.poly.atoms())
                if symbols and not sums:
                    newest = max(symbols, key=lambda atom: atom.index)
                    flows.setdefault(newest, []).append(literal.poly)
        found: set[Atom] = set()
        while waiting:
            new = [
                a
                for a in atoms_in(waiting, inside_applications=self.follows_items)
                if a not in found
            ]
            found.update(new)
            waiting = [poly for atom in new for poly in flows.get(atom, ())]
            waiting += [atom.args[1] for atom in new if atom.op == "prefix"]
        return found


def inner_differs(parameter: Atom, arg: Poly) -> bool:
    return arg.atom is not parameter


def outside_scope(polys: Iterable[Poly], cut: Cut) -> Iterator[Atom]:
    predicate = cut.predicate
    for atom in atoms_in(polys):
        if atom.op == "symbol" and atom.index >= predicate.horizon:
            if atom not in predicate.parameters:
                yield atom


def in_scope(poly: Poly, cut: Cut) -> bool:
    return poly.newest < cut.predicate.horizon or next(outside_scope([poly], cut), None) is None


def varies(poly: Poly, cut: Cut) -> bool:
    """Whether something in scope depends on the cut's parameters."""
    return poly.newest >= cut.predicate.horizon


def is_erratic(poly: Poly, cut: Cut) -> bool:
    """Whether it depends on an item that a loop picks, and so jumps about from turn to turn."""
    items = filter(vocabulary.is_load, atoms_in([poly]))
    return cut.kind == "loop" and any(varies(item.poly, cut) for item in items)
