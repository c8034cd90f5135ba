"""Bounds the cost of each loop and recursion, inner ones first."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import islice
from math import ceil

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import ZERO, Poly, Term
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.fitting.fitter import Fitter
from decalf_analyzer.search.fitting.unknowns import Unknown, slowest_first
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.potentials import capped, counted, master
from decalf_analyzer.search.potentials.templates import EXPONENTIAL, LEVELS, Template
from decalf_analyzer.search.problem import HornProblem, in_scope
from decalf_analyzer.search.ranking import measures

MOST_RANKINGS = 2


class Potentials:
    def __init__(self, problem: HornProblem, whole: Cut, claimed: Sequence[Poly]) -> None:
        self._templates: dict[Cut, Template] = {}
        self.problem = problem
        self.whole = whole
        self.claimed = claimed
        self.fitter = Fitter(problem)
        self.levels: dict[Cut, int] = {}
        self._needs: dict[Cut, list[Cut]] = {}
        self.groups = self._groups()

    def needs(self, cut: Cut) -> list[Cut]:
        """The cuts whose costs are part of this one's."""
        if cut not in self._needs:
            problem = self.problem
            fed = (h for c in problem.into(cut) for h in self.fitter.feeds(c, c.head.args[-1]))
            found = dict.fromkeys(map(problem.cut_of, fed))
            self._needs[cut] = [one for one in found if one not in problem.unreachable]
        return self._needs[cut]

    def below(self, cut: Cut) -> list[Cut]:
        found = dict.fromkeys(self.needs(cut))
        waiting = list(found)
        while waiting:
            new = [one for one in self.needs(waiting.pop()) if one not in found]
            found.update(dict.fromkeys(new))
            waiting += new
        return list(found)

    def _groups(self) -> list[tuple[Cut, ...]]:
        """The cuts that depend on one another, each group after those that it needs."""
        below = {cut: self.below(cut) for cut in self.below(self.whole)}
        order = {cut: at for at, cut in enumerate(self.problem.cuts)}
        group = {
            cut: tuple(
                sorted({cut, *(one for one in inner if cut in below[one])}, key=order.__getitem__)
            )
            for cut, inner in below.items()
        }
        graph = {
            own: [group[one] for cut in own for one in self.needs(cut) if group[one] != own]
            for own in group.values()
        }
        return list(TopologicalSorter(graph).static_order())

    def is_bounded(self, cut: Cut) -> bool:
        return any(p.cut is cut and p.quantity.atom is cut.cost for p in self.problem.potentials)

    def bound_all(self, but: Cut | None = None) -> Cut | None:
        """Gives the first cut for which no bound from above was found."""
        for group in (one for one in self.groups if but not in one):
            if not self.is_bounded(group[0]) and not self._bound(group) and group[0].upper:
                return group[-1]
        return None

    def _bound(self, group: Sequence[Cut]) -> bool:
        if len(group) == 1:
            self.levels[group[0]] = 1
            for bound, terms in counted.guesses(self, group[0]):
                if self.fitter.propose([(self._unknown(group[0], []), bound, terms)]):
                    self.levels[group[0]] = max([1, *map(len, terms)])
                    return True
        if not group[0].upper:
            # There is always some bound from below. Only the claim can say which is wanted.
            return False
        alone, divided = len(group) == 1, master.unknowns(self.problem, group)
        return (
            self._fit_first(group, capped.unknowns(self, group))
            or (not alone and self._fit_first(group, divided))
            or self._fit_at(group, LEVELS[:2])
            or self._fit_by_ranking(group)
            or (alone and not self.problem.tight and self._fit_first(group, divided))
            or self._fit_at(group, LEVELS[2:])
        )

    def _fit_first(self, group: Sequence[Cut], templates: Iterable[list[Unknown]]) -> bool:
        for unknowns in templates:
            if self.fitter.fit(unknowns, slack=Fraction(1 if self.problem.tight else 2)):
                longest = max([1, *(len(term) for one in unknowns for term in one.terms)])
                self.levels.update(dict.fromkeys(group, longest))
                return True
        return False

    def _fit_by_ranking(self, group: Sequence[Cut]) -> bool:
        """For a loop whose tests do not show how long it goes on."""
        problem, cut = self.problem, group[0]
        if len(group) > 1 or cut.kind != "loop":
            return False
        if len(problem.repeats(cut)) == 1 and counted.turns_left(problem, cut) is not None:
            return False
        guards = {form - form.offset for form in self._templates[cut].guards}
        for forms in islice(measures.of_loop(problem, cut), MOST_RANKINGS):
            if len(forms) == 1 and forms[0] - forms[0].offset in guards:
                # It is the cost of a turn that is the trouble.
                break
            problem.measures[cut] = forms
            if self._fit_at(group, LEVELS[:2]):
                return True
        problem.measures.pop(cut, None)
        return False

    def _fit_at(self, group: Sequence[Cut], levels: Sequence[int]) -> bool:
        for level in levels:
            whole_level = self.unknowns(group, dict.fromkeys(group, level))
            if level > 1 and not self.fitter.may_fit(whole_level):
                continue
            for unknowns in slowest_first(whole_level, level):
                if any(map(self.fitter.fit, self._plainest_first(unknowns))):
                    self.levels.update(dict.fromkeys(group, level))
                    if len(group) == 1 and (by_turns := counted.by_turns(self, group[0])):
                        self.fitter.propose([(self._unknown(group[0], []), by_turns, [])])
                    return True
        return False

    def _plainest_first(self, unknowns: list[Unknown]) -> list[list[Unknown]]:
        """The tightest potential may be beyond the lemmas, unless it is a polynomial."""

        def only(keeps: Callable[[Unknown, Term], bool]) -> list[Unknown]:
            return [
                replace(u, terms=[term for term in u.terms if keeps(u, term)]) for u in unknowns
            ]

        def is_plain(unknown: Unknown, term: Term) -> bool:
            return self._templates[unknown.cut].is_plain(term)

        def has_no_log(unknown: Unknown, term: Term) -> bool:
            return not growth.of_product(term).logs or term in unknown.inherited

        rates = [growth.of_product(term) for unknown in unknowns for term in unknown.terms]
        if any(rate.exponential for rate in rates):
            # On small samples a polynomial can stand in for part of a power, and never holds.
            order = [
                only(lambda _, term: not term or bool(growth.of_product(term).exponential)),
                unknowns,
            ]
        elif max(rates, default=growth.Growth()).logs:
            order = [only(is_plain), unknowns]
        elif self.problem.tight:
            order = [only(has_no_log), unknowns, only(is_plain)]
        else:
            order = [only(lambda u, term: is_plain(u, term) and has_no_log(u, term)), unknowns]
        return list({tuple(one.width for one in each): each for each in order}.values())

    def _unknown(self, cut: Cut, terms: list[Term], refunds: Sequence[Term] = ()) -> Unknown:
        assert cut.cost is not None
        return Unknown(cut, cut.cost.poly, terms, list(refunds))

    def costs_in(self, cut: Cut, others: Sequence[Unknown] = ()) -> list[Poly]:
        """The amounts of which one turn or call's cost is made."""
        problem, found = self.problem, []
        for clause in problem.into(cut):
            target = clause.head.args[-1]
            fed = self.fitter.feeds(clause, target)
            own = {holds.args[-1].atom for holds in fed}
            for amount in [
                target,
                *(c for a in problem.sources([target]) for c in problem.out.joined.get(a, ())),
            ]:
                found += [
                    Poly({m: 1}) for m in amount.terms if m and own.isdisjoint(Poly({m: 1}).atoms())
                ]
            for holds in fed:
                inner = problem.cut_of(holds)
                terms = [
                    t
                    for p in problem.potentials
                    if p.cut is inner and p.quantity.atom is inner.cost
                    for t in p.terms
                ]
                if inner.kind != "loop" and cut.kind == "loop":
                    terms += [t for u in others if u.cut is inner for t in u.terms if len(t) == 1]
                if inner is not cut:
                    at = inner.predicate.at(holds.args if inner.kind != "loop" else inner.initial)
                    found += [at.poly(factor) for term in terms for factor in term]
        return [
            one for one in dict.fromkeys(found) if not any(map(vocabulary.is_cost, one.atoms()))
        ]

    def unknowns(
        self, cuts: Sequence[Cut], levels: dict[Cut, int], *, directed: bool = False
    ) -> list[Unknown]:
        made: dict[Cut, Unknown] = {}
        for cut in sorted(cuts, key=lambda cut: cut.kind == "loop"):
            costs = self.costs_in(cut, list(made.values()))
            if cut.kind != "loop":
                costs += [
                    c for inner in self.needs(cut) if inner in cuts for c in self.costs_in(inner)
                ]
            template = self._templates[cut] = Template(
                self.problem, cut, costs, self.claimed if directed else ()
            )
            earlier = [t for p in self.problem.potentials if p.cut is cut for t in p.terms]
            terms = list(dict.fromkeys([*template.terms(levels[cut]), *earlier]))
            made[cut] = self._unknown(cut, terms, self._refunds(cut, template, directed))
            made[cut].inherited = [(amount,) for amount in template.amounts]
        return [made[cut] for cut in cuts]

    def _refunds(self, cut: Cut, template: Template, directed: bool) -> list[Term]:
        """What a call leaves for later ones, or for a loop what it may let grow."""
        if cut.kind == "loop":
            # The first turn is often special, as when it has nothing yet to combine with.
            later = pos(cut.predicate.parameters[-2].poly - 1)
            rates = [(later, rate) for rate in template.amounts if rate.has_real]
            return [*((x,) for x in template.own), (later,), *rates[:2]] if directed else []
        if cut.kind != "returns":
            return []
        outputs = [
            x
            for x in candidates.own_quantities(self.problem, cut)
            if not in_scope(x, template.head)
        ]
        outputs = [x for x in outputs if x.is_natural or x.atom in self.problem.relevant]
        found = [pos(x) for x in outputs]
        for form in [*template.guards, *template.unspent]:
            for old in template.own:
                share = form.terms.get(next(iter(old.terms)), 0)
                found += [
                    pos(form + (new - old) * share + c)
                    for new in outputs
                    if share and _alike(old, new)
                    for c in (0, -1)
                ]
        return [(one,) for one in list(dict.fromkeys(found))[:40] if one != ZERO]

    def _depth(self, cut: Cut) -> int:
        return sum(one is not cut for one in self.below(cut)) + (cut.kind != "loop") + 1

    def aim(self, whole: Unknown) -> bool:
        """Looks for potentials that suit the claim, where the least ones did not."""
        cuts = [cut for group in self.groups for cut in group]
        most = max([growth.Growth(degree=1), *map(growth.of, self.claimed)])
        needed = EXPONENTIAL if most.exponential else min(3, ceil(most.degree) + bool(most.logs))
        base = {cut: self.levels.get(cut, needed) for cut in cuts}
        raised = {cut: max(level, min(needed, self._depth(cut) + 1)) for cut, level in base.items()}
        for levels in [base] + [raised] * (raised != base) if cuts else ():
            unknowns = self.unknowns(cuts, levels, directed=True)
            for unknown in unknowns:
                own = [growth.of(p.bound) for p in self.problem.potentials if p.cut is unknown.cut]
                limit = max([most, *own])
                unknown.terms = [term for term in unknown.terms if growth.of_product(term) <= limit]
            if self.fitter.fit([*unknowns, whole]):
                return True
        return False


def _alike(old: Poly, new: Poly) -> bool:
    """Whether an output may be the same quantity as an input, later on."""
    a, b = old.atom, new.atom
    return (
        a is not None and b is not None and a.op == b.op and (a.op == "symbol" or a.name == b.name)
    )
