"""The terms from which a potential is built: products of factors that are never negative.

Level 1 has the linear and logarithmic terms, each further level one more factor, and the last the
exponential ones.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations, combinations_with_replacement

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic import functions, growth
from decalf_analyzer.logic.functions import lg, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, Term, lift
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, leaves_in, polys_in
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.potentials import idioms
from decalf_analyzer.search.problem import HornProblem, in_scope, is_erratic, varies

LEVELS = (1, 2, 3, 4, 5)
EXPONENTIAL = 5
MOST_TERMS = 500
MOST_FACTORS = 9


def _unique(polys: Iterable[Poly]) -> list[Poly]:
    return [poly for poly in dict.fromkeys(polys) if poly.constant is None]


def _with_whole_powers(bound: Poly) -> Poly:
    """`2 ** n` is a fraction for a negative `n`, a case that only burdens the kernel here."""
    signed = [a for a in bound.atoms() if a.op == "if" and a.args[1].has_real]
    whole = {a: a.args[0] for a in signed if a.args[0].atom and a.args[0].atom.op == "power"}
    return Substitution(whole).poly(bound)


class Template:
    def __init__(
        self, problem: HornProblem, cut: Cut, costs: Sequence[Poly], claimed: Sequence[Poly]
    ) -> None:
        """`costs` are the amounts that arise inside the cut, and `claimed` the user's bounds."""
        self.problem = problem
        self.cut = cut
        self.head = cut if cut.kind == "loop" else problem.sibling(cut, "entry")
        self.own = list(filter(self._may_pay, candidates.own_quantities(problem, self.head)))
        self.start = self.head.predicate.at(self.head.initial)
        self.claimed = [_with_whole_powers(bound) for bound in (*claimed, *cut.bounds)]
        lifted = (one for cost in costs for one in problem.lift(cost, self.head))
        self.costs = _unique(one for one in lifted if not is_erratic(one, cut))
        tested = (form + 1 for form in candidates.guard_forms(problem, self.head))
        guards = self._distinct([*problem.measures.get(cut, ()), *tested])
        self.guards = [form for form in guards if self._varies(form)]
        self._outer_guards = [form for form in guards if not self._varies(form)]

    def _varies(self, poly: Poly) -> bool:
        return varies(poly, self.head)

    def _distinct(self, forms: Iterable[Poly]) -> list[Poly]:
        """Without those that the invariant makes equal to an earlier one."""
        seen: dict[Poly, Poly] = {}
        for form in forms:
            reduced = form
            for equality in self.problem.equalities.get(self.head, ()):
                monomial = max(equality.terms)
                if share := reduced.terms.get(monomial):
                    reduced -= equality * share * functions.inverse(lift(equality.terms[monomial]))
            seen.setdefault(reduced, form)
        return _unique(seen.values())

    @cached_property
    def successors(self) -> list[tuple[Poly, Poly]]:
        """Each quantity with each value that it may have next."""
        return [
            (x, value)
            for clause in self.problem.repeats(self.head)
            for x in self.own
            for value in self.problem.choices(
                self.head.predicate.at(clause.head.args).poly(x), self.head.predicate.horizon
            )
        ]

    @cached_property
    def halves(self) -> bool:
        """Whether something may shrink or grow by a factor."""
        for x, value in self.successors:
            inside = self.problem.sources([value])
            if any(atom.op in ("div", "remainder") for atom in inside) or value.degree > 1:
                return True
            if x.atom is not None and not -1 <= value.coefficient(x.atom) <= 1:
                return True
            if self.cut.kind != "loop" and x.is_natural and not in_scope(value, self.head):
                # A size that another call gave, such as that of one half of a split.
                if x.atom is not None and x.atom.op == "symbol" and value.coefficient(x.atom) == 0:
                    return not any(a.op == "prefix" for one in self.own for a in one.atoms())
        return False

    @cached_property
    def _only_doubles(self) -> bool:
        """Whether it is a loop that grows something towards a limit, and divides nothing."""
        inside = self.problem.sources(value for _, value in self.successors)
        divides = any(atom.op in ("div", "remainder") for atom in inside)
        doubles = self.cut.kind == "loop" and any(map(self._doublings, self.guards))
        return doubles and not divides and self.cut.upper

    @cached_property
    def _shrinks_slowly(self) -> bool:
        """Whether something may lose only a third or so at a time, as in a ternary search."""
        for x, value in self.successors:
            for atom in value.atoms():
                if atom.op == "div" and (atom.args[1].constant or 0) > 2:
                    if value != atom.poly or atom.args[0] != x:
                        return True
        return False

    @cached_property
    def unspent(self) -> list[Poly]:
        """For each running sum, how far it is from a sum over a whole container."""
        sums = [x.atom for x in self.own if x.atom is not None and x.atom.op == "prefix"]
        clauses = self.problem.repeats(self.head) if sums else []
        inside = atoms_in(poly for clause in clauses for poly in polys_in(clause.body))
        wholes = [a for a in inside if a.op == "prefix" and not self._varies(a.poly)]
        found = []
        for running in sums:
            alike = [whole for whole in wholes if whole.name == running.name]
            same = [whole for whole in alike if whole.args[0] == running.args[0]]
            found += [whole.poly - running.poly for whole in (same or alike)[:2]]
        caps = self.problem.out.caps
        capped = [cap - x for x in self.own if x.atom for cap in caps.get(x.atom, ())]
        return _unique([*(form for form in capped if in_scope(form, self.head)), *found])

    @cached_property
    def ranks(self) -> list[Poly]:
        """What may measure the work that is left."""
        sizes = [x for x in self.own if x.is_natural]
        numbers = [x for x in self.own if not x.is_natural and self.cut.kind != "loop"]
        found = [*self.guards, *self.unspent, *sizes, *numbers]
        if self.cut.kind != "loop":
            found += [a + b - 1 for a, b in combinations(sizes[:4], 2)]
        return self._distinct(found)

    @cached_property
    def amounts(self) -> list[Poly]:
        """The factors of what one turn or call costs."""
        found = []
        for cost in self.costs:
            for atom in cost.atoms():
                found.append(atom.poly if atom.natural else pos(atom.poly))
                inner = atom.args if atom.op in ("pos", "lg", "div", "isqrt") else ()
                found += [pos(leaf.poly) for leaf in leaves_in(inner) if self._is_number(leaf)]
        return _unique(found)

    def _is_number(self, atom: Atom) -> bool:
        return atom.natural or atom in self.problem.relevant

    @cached_property
    def limits(self) -> list[Poly]:
        """What stays the same throughout, and may bound the rest."""
        outer = [Poly({m: 1}) for form in self.guards for m in form.terms if m]
        outer += [self.start.poly(x) for x in self.own]
        plain = [one for one in outer if not self._varies(one) and not one.has_real]
        return _unique(map(pos, [*self._outer_guards, *plain]))

    @cached_property
    def special(self) -> list[Poly]:
        """Logarithms, roots and quotients that count the turns that are left."""
        found: list[Poly] = []
        for form in self.guards:
            found += self._root(form) + self._strides(form)
        found += self._quotients()
        if self.halves:
            shifts = (0, 1) if self.cut.upper else (0, 1, 2)
            if not self._only_doubles:
                found += [lg(form + c) - (c == 2) for form in self.ranks[:5] for c in shifts]
                found += [lg(pos(x) + 1) for x in self.own if not x.is_natural]
            if self._shrinks_slowly:
                # Two such turns halve it, and so one halves its square.
                found += [
                    lg(pos(form + c) * pos(form + c)) for form in self.ranks[:2] for c in (0, -1)
                ]
            found += _unique(one for form in self.guards for one in self._doublings(form))[:16]
            for _, value in self.successors:
                if value.atom and value.atom.op == "remainder" and in_scope(value, self.head):
                    # A remainder, as in Euclid's algorithm, halves only every other turn.
                    found.append(lg(value + 1))
        return _unique(found)

    def _root(self, form: Poly) -> list[Poly]:
        for x in self.own:
            rest = form + x * x
            if form.degree == 2 and rest.degree <= 1:
                return [pos(functions.isqrt(rest - 1) + 1 - x)]
        return []

    def _quotients(self) -> list[Poly]:
        """Where a turn costs `n // d` and `d` counts up, as in a sieve, all that is to come."""
        found = []
        for atom in atoms_in(self.amounts, inside_applications=False):
            if atom.op == "div" and self._varies(atom.args[1]):
                top, divisor = atom.args
                steady = Poly(
                    {m: c for m, c in top.terms.items() if not self._varies(Poly({m: 1}))}
                )
                found += [functions.quotients(pos(steady), divisor)] * (steady.constant is None)
        return found

    def _strides(self, form: Poly) -> list[Poly]:
        found = []
        for x, value in self.successors:
            stride = (x - value) * form.coefficient(x.atom) if x.atom else ZERO
            if stride.constant is None and not self._varies(stride):
                found.append(pos(functions.floor(functions.div(form + stride - 1, stride))))
        return found

    def _doublings(self, form: Poly) -> list[Poly]:
        found = []
        for x in self.own:
            share = form.coefficient(x.atom) if x.atom else 0
            grows = any(
                y == x and (v.coefficient(x.atom) > 1 or v.degree > 1)
                for y, v in self.successors
                if x.atom
            )
            if share < 0 and grows:
                top = form - x * share
                top -= top.offset
                found += [
                    pos(lg(top + a) + c - lg(x + b))
                    for a, b, c in ((0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 0))
                ]
                if self.cut.kind == "loop":
                    turns = self.head.predicate.parameters[-2].poly
                    found += [pos(lg(top + a) - turns) for a in (0, 1)]
        return found

    @cached_property
    def hinted(self) -> list[Term]:
        """The user's bounds and their parts, with what is left in place of what there was."""
        renaming: dict[Atom, Poly] = {}
        for form in self.ranks:
            first = self.start.poly(form)
            if (inner := first.atom) is not None and inner.op == "pos":
                first = inner.args[0]
            if (atom := (first - first.offset).atom) is not None:
                renaming.setdefault(atom, form - first.offset)
        # What is left may include what has been put by, such as the rows of a batch.
        put_by = [x for x in self.own if x.is_natural and self.start.poly(x) == ZERO]
        renamings = [renaming, *({a: to + x for a, to in renaming.items()} for x in put_by[:2])]
        found: list[Term] = idioms.terms(self) if self.claimed else []
        for left in (Substitution(one).poly(bound) for one in renamings for bound in self.claimed):
            for atom in left.atoms():
                if atom.op == "div" and atom.args[1].constant is None and in_scope(left, self.head):
                    top, stride = atom.args
                    found += [
                        (pos(functions.div(one, stride)),) for one in (top - stride + 1, -top)
                    ]
            if in_scope(left, self.head) and self._varies(left):
                # A case split round a product is hard on the kernel, and sizes need none.
                sizes = left.degree > 1 and all(atom.natural for atom in left.atoms())
                found.append((left if sizes else pos(left),))
                for monomial in left.terms:
                    found.append(tuple(pos(atom.poly) for atom in Poly({monomial: 1}).atoms()))
        return found

    def terms(self, level: int) -> list[Term]:
        ranks = _unique(map(pos, self.ranks))
        found: list[Term] = [] if self.cut.kind == "loop" else [()]
        found += [(pos(form + c),) for form in self.ranks for c in (0, 1, -1)]
        found += [(factor,) for factor in (*self.special, *self.amounts)]
        found += [(pos(x),) for x in self.own]
        if not self.cut.upper:
            # One unit if anything at all is left.
            found += [(pos(form) - pos(form - 1),) for form in self.ranks[:4]]
        found += [
            (pos(form),)
            for form in self.problem.inequalities.get(self.head, ())
            if len(form.terms) <= 4
        ]
        found += [
            (functions.choose(test, pos(form + c), ZERO),)
            for test in candidates.sentinels(self.problem, self.head)
            for form in self.problem.inequalities.get(self.head, ())[:12]
            for c in (0, 1)
        ]
        found += [
            term
            for term in self.hinted
            if self.problem.tight or growth.of_product(term).degree <= level
        ]
        # A callback's cost, or any other rate, scales a term without raising its level.
        rates = [factor for factor in self.amounts if factor.has_real and not self._varies(factor)]
        if level == EXPONENTIAL:
            found += self._exponential(ranks)
        elif level > 1:
            found += self._products(ranks, level)
        found += [(*term, rate) for rate in rates[:2] for term in found if rate not in term]
        terms = dict.fromkeys(tuple(sorted(term, key=hash)) for term in found if ZERO not in term)
        changing = [t for t in terms if self.cut.kind != "loop" or any(map(self._varies, t))]
        return [term for term in changing if all(map(self._may_pay, term))][:MOST_TERMS]

    def _may_pay(self, poly: Poly) -> bool:
        return not self.problem.out.has_tally(poly)

    def is_plain(self, term: Term) -> bool:
        """Whether it is at most one rank times what stays the same, which the kernel finds easy."""
        moving = [factor for factor in term if self._varies(factor)]
        if len(term) == 1 or self.cut.kind != "loop":
            return True
        return len(moving) == 1 and moving[0] in self._plain_ranks

    @cached_property
    def _plain_ranks(self) -> set[Poly]:
        return {*map(pos, self.ranks), *self.special}

    def _products(self, ranks: list[Poly], level: int) -> list[Term]:
        amounts = [factor for factor in self.amounts if not factor.has_real]
        inside = atoms_in(amounts, inside_applications=False)
        slow = [atom.poly for atom in inside if atom.op in ("lg", "isqrt", "harmonic")]
        plain = [
            f for f in amounts if not any(one in slow for one in (a.poly for a in atoms_in([f])))
        ]
        sizes = _unique([*ranks[:6], *plain, *self.limits])[: MOST_FACTORS + 6 - 2 * level]
        for build in (lg, functions.isqrt):
            if any(atom.op == build.__name__ for atom in inside):
                slow += [build(size + 1) for size in _unique([*self.limits[:3], *sizes[:4]])]
                slow += [build(size) for size in self.limits[:2]] * self.problem.tight
        slow.sort(key=self._varies)
        steady = [size for size in [*sizes, *slow] if not self._varies(size)]
        logs = [factor for factor in self.special if factor.atom and factor.atom.op == "lg"]
        slow = _unique([*slow, *logs])[:12]
        found: list[Term] = []
        for form in self.ranks[:6]:
            found += [(pos(form), pos(form + c)) for c in (-1, 1)]
            if level > 2:
                found += [tuple(pos(form + c + d) for d in (-1, 0, 1)) for c in (-1, 0, 1)]
        for count in range(1, level + 1):
            products = list(combinations_with_replacement(sizes, count))
            found += products
            if count < level:
                found += [
                    (*product, factor)
                    for product in products[:30]
                    for factor in slow[: 12 if count == 1 else 4]
                ]
        found += combinations_with_replacement(slow[:5], 2)
        calls = len(self.problem.repeats(self.head))
        if self.cut.kind != "loop" and self.halves and calls > 2:
            # Several calls on halves, less what the calls themselves cost on the way down.
            for size in ranks[:3]:
                leaves = functions.power(lift(calls), lg(size))
                found += [
                    (leaves - below, ONE)
                    for below in (ZERO, ONE, size, size * size)[: 3 + (calls > 4)]
                ]
        found += [(rank, factor) for rank in self.special for factor in steady[:8]]
        return found

    def _always_falls(self, x: Poly) -> bool:
        changes = [(value - x).constant for one, value in self.successors if one == x]
        return bool(changes) and all(change is not None and change < 0 for change in changes)

    def _exponential(self, ranks: list[Poly]) -> list[Term]:
        calls = (
            len(self.problem.repeats(self.problem.sibling(self.cut, "entry")))
            if self.cut.kind != "loop"
            else 2
        )
        powers = [
            f for f in self.amounts if any(a.op in ("power", "factorial") for a in atoms_in([f]))
        ]
        falling = [x for x in self.ranks[4:] if self._always_falls(x)]
        for form in [*self.ranks[:4], *falling[:1]]:
            powers += [functions.power(lift(base), form) - 1 for base in sorted({2, max(2, calls)})]
            powers += [functions.power(lift(2), form), functions.factorial(form)]
            powers += [functions.factorial(form) - 1, pos(form) - pos(form - 1)]
        others = _unique([*ranks[:3], *self.limits[:2]])
        found: list[Term] = [(power,) for power in powers]
        found += [(power, other) for power in powers for other in others]
        return found + list(combinations_with_replacement(others, 2))
