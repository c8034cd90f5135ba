"""The quantities that an invariant may relate, and the inequalities that are worth trying."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.functions import power
from decalf_analyzer.logic.poly import Atom, Monomial, Poly, atom_at, lift
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, polys_in
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.problem import HornProblem, in_scope, is_erratic, varies

MOST_OWN, MOST_OUTER, MOST_GUARDS = 14, 14, 14


@dataclass
class Candidates:
    """`guesses` are disjunctions of `poly >= 0`, each linear in `features`."""

    features: list[Monomial] = field(default_factory=list)
    guesses: list[tuple[Poly, ...]] = field(default_factory=list)


def own_quantities(problem: HornProblem, cut: Cut) -> list[Poly]:
    """The parameters that matter, and the sums and measures of them."""
    pairs = zip(cut.predicate.parameters, cut.roles, strict=True)
    found = [
        atom.poly
        for atom, role in pairs
        if role == "turns"
        or (role in ("number", "size") and (atom in problem.relevant or cut.kind == "elements"))
    ]
    found += cut.features
    if cut.kind != "elements" and cut.kind != "whole":
        inside = [poly for clause in problem.repeats(cut) for poly in polys_in(clause.body)]
        sums = [
            a for a in atoms_in(inside) if a.op == "prefix" or vocabulary.counts_smaller_keys(a)
        ]
        sums = [a for a in sums if not a.args[1].offset]
        found += [
            a.poly
            for a in sums
            if varies(a.poly, cut) and in_scope(a.poly, cut) and not is_erratic(a.poly, cut)
        ]
        if problem.follows_items and cut.kind == "loop":
            # What the last turn stored, and this one reads back.
            own = cut.predicate.parameters
            found += [
                a.poly
                for a in atoms_in(inside)
                if vocabulary.is_item(a) and a.args[1:] == (own[-2].poly,) and a.args[0].atom in own
                if a in problem.relevant
            ]
    return list(dict.fromkeys(found))[: MOST_OWN + 2 * len(problem.out.tallies)]


def guard_forms(problem: HornProblem, cut: Cut) -> list[Poly]:
    """Polynomials in the cut's terms that its tests hold at or above 0, the nearest first."""
    found: dict[Poly, None] = {}
    repeats = problem.repeats(cut)
    tests = problem.tests(cut, repeats)
    always = [one for one in tests if any(one in clause.body.conjuncts for clause in repeats)]
    # Of an inner loop's tests, only those that it needs in order to go on say how long it runs.
    own = [one for one in tests if not problem.is_inner(one.poly, cut)]
    inner: list[Formula] = []
    for loop in problem.cuts:
        if loop.kind == "loop" and cut.predicate.horizon < loop.predicate.horizon < cut.end:
            for clause in problem.repeats(loop):
                inside = problem.tests(loop, [clause])
                needed = [one for one in inside if one in clause.body.conjuncts]
                inner += needed if any(in_scope(one.poly, loop) for one in needed) else inside
    for literal in dict.fromkeys([*(one for one in always if one in own), *own, *inner]):
        signs = (1,) if literal.op in (">=", ">") else (1, -1)
        for form in problem.lift(literal.poly, cut):
            if any(atom.op == "remainder" for atom in form.atoms()) and varies(form, cut):
                continue
            if form.constant is None and not form.has_real and not is_erratic(form, cut):
                found.update({form * sign - (literal.op == "!="): None for sign in signs})
    return list(found)[: 2 * MOST_GUARDS]


def for_cut(problem: HornProblem, cut: Cut, *, quadratic: bool = False) -> Candidates:
    if cut.kind in ("stops", "whole"):
        return Candidates()
    own = own_quantities(problem, cut)
    guesses: list[tuple[Poly, ...]] = []
    extra: list[Poly] = []
    if cut.kind == "elements":
        outer = _outer_of_elements(problem, cut)
        guesses += _octagon(own, outer)
    else:
        guards = [form for form in guard_forms(problem, cut) if varies(form, cut)][:MOST_GUARDS]
        if cut.kind == "returns":
            guesses += _on_return(problem, cut, own, guards)
        else:
            start = cut.predicate.at(cut.initial)
            guesses += _from_start(own, start)
            for form in guards:
                guesses += [(form + slack,) for slack in (0, 1, 2)]
                guesses += [(form + slack, form - start.poly(form)) for slack in (0, 1)]
            guesses += _unless_stopped(problem, cut, [*guards, *own[:4]])
            steps, extra = _progressions(problem, cut, own)
            guesses += steps
        outer = [m for g in guesses for p in g for m in _monomials(p) if not varies(m, cut)]
        if cut.kind == "loop" and problem.out.rich and not any(one.is_natural for one in outer):
            outer += _lengths_that_limit(problem, cut)
        outer = [one for one in dict.fromkeys(outer) if _is_size_like(one)][:MOST_OUTER]
        guesses += _octagon(own, outer)
        guesses += _claimed(problem, cut) + _paid_by_marks(problem, cut, own)
    if quadratic:
        extra += [a * b for a, b in combinations(own[:4], 2)] + [a * a for a in own[:4]]
    used = [*own, *extra, *(poly for guess in guesses for poly in guess)]
    features = dict.fromkeys(m for poly in used for m in poly.terms if m)
    kept = [g for g in dict.fromkeys(guesses) if not any(p.is_natural or p.has_real for p in g)]
    return Candidates([m for m in features if not any(atom_at(i).real for i in m)], kept)


def _lengths_that_limit(problem: HornProblem, cut: Cut) -> list[Poly]:
    """For a loop whose tests name no length, as when it goes from one `find` to the next."""
    inside = (poly for clause in problem.repeats(cut) for poly in polys_in(clause.body))
    return [
        a.poly for a in atoms_in(inside) if vocabulary.is_length(a) and not varies(a.poly, cut)
    ][:3]


def _monomials(poly: Poly) -> list[Poly]:
    return [Poly({monomial: 1}) for monomial in poly.terms if monomial]


def _is_size_like(monomial: Poly) -> bool:
    return monomial.degree == 1


def _octagon(own: list[Poly], outer: list[Poly]) -> list[tuple[Poly, ...]]:
    found = [
        (sign * x + c,) for x in own for sign, c in ((1, 1), (1, 0), (1, -1), (-1, 0), (-1, 1))
    ]
    pairs = [*combinations(own, 2), *((x, y) for x in own for y in outer)]
    found += [(sign * (x - y) + c,) for x, y in pairs for sign in (1, -1) for c in (-1, 0, 1)]
    return [*found]


def _from_start(own: list[Poly], start: Substitution) -> list[tuple[Poly, ...]]:
    moved = [x - start.poly(x) for x in own]
    found = [(sign * d,) for d in moved for sign in (1, -1)]
    for d, e in combinations(moved, 2):
        found += [(sign * (d + other * e),) for sign in (1, -1) for other in (1, -1)]
    return found + [(x, d) for x, d in zip(own, moved, strict=True)]


def sentinels(problem: HornProblem, cut: Cut) -> list[Formula]:
    """A loop's own tests of one variable against a constant, such as `i != -1` and `not done`."""
    repeats = problem.repeats(cut)
    if cut.kind != "loop" or not repeats or not problem.out.rich:
        return []
    own = cut.predicate.parameters
    return [
        test
        for test in repeats[0].body.conjuncts
        if test.op in ("==", "!=", ">=") and varies(test.poly, cut)
        if all(test in one.body.conjuncts for one in repeats)
        if test.poly.degree == 1 and (test.poly - test.poly.offset).norm == 1
        if all(atom in own and not atom.natural for atom in test.poly.atoms())
    ][-2:]


def _unless_stopped(problem: HornProblem, cut: Cut, guards: list[Poly]) -> list[tuple[Poly, ...]]:
    """What may hold on every turn but the one that sets a flag."""
    flags = [test.poly for test in sentinels(problem, cut) if test.op != "!="]
    stops = [sign * flag - 1 for flag in flags for sign in (1, -1)]
    return [(stop, form + slack) for stop in stops for form in guards for slack in (0, 1)]


def _progressions(
    problem: HornProblem, cut: Cut, own: list[Poly]
) -> tuple[list[tuple[Poly, ...]], list[Poly]]:
    """Guesses, and further features, for what grows by a stride or a factor."""
    guesses: list[tuple[Poly, ...]] = []
    extra: list[Poly] = []
    turns = cut.predicate.parameters[-2].poly if cut.kind == "loop" else None
    start = cut.predicate.at(cut.initial)
    for clause in problem.repeats(cut):
        after = cut.predicate.at(clause.head.args)
        for x in own:
            for value in problem.choices(after.poly(x), cut.predicate.horizon):
                factor = value.coefficient(x.atom) if x.atom else 0
                if factor >= 2:
                    guesses += [(factor * y + c - x,) for y in own if y != x for c in (-1, 0, 1)]
                    extra += (
                        [power(lift(factor), turns)]
                        if turns and (problem.out.rich or problem.tight)
                        else []
                    )
                stride = value - x
                if turns and stride.constant not in (None, 0, 1):
                    progress = x - start.poly(x) - stride * turns
                    guesses += [(progress,), (-progress,)]
    return guesses, extra


def _on_return(
    problem: HornProblem, cut: Cut, own: list[Poly], guards: list[Poly]
) -> list[tuple[Poly, ...]]:
    inputs = set(cut.predicate.parameters[: cut.inputs])
    ins = [x for x in own if all(a in inputs for a in _symbols(x, cut))]
    outs = [x for x in own if x not in ins]
    found: list[tuple[Poly, ...]] = []
    for out in outs:
        for form in guards:
            found += [(form + c - out, -out + d) for c in (1, 2) for d in (0, 1)]
            found += [(sign * (form + 1 - out),) for sign in (1, -1)]
        for x, y in combinations(ins, 2):
            found += [(sign * (x + y - out),) for sign in (1, -1)]
        found += [(x + c - out, -out + c) for x in ins for c in (0, 1)]
        found += [(out - 1, -x) for x in ins if x.is_natural and out.is_natural]
    for a, b in combinations(outs, 2):
        found += [(x - a - b,) for x in ins]
        for x, y in combinations(ins, 2) if len(own) <= 8 else ():
            for d, e in ((a - x, b - y), (a - y, b - x)):
                found += [(sign * (d + other * e),) for sign in (1, -1) for other in (1, -1)]
    outer = [
        m
        for c in problem.into(cut)
        for arg in c.head.args[cut.inputs : -1]
        for m in _monomials(arg)
    ]
    known = [
        m
        for m in dict.fromkeys(outer)
        if not varies(m, cut) and problem.relevant.issuperset(m.atoms())
    ]
    return found + [(sign * (out - m),) for out in outs for m in known[:4] for sign in (1, -1)]


def _symbols(poly: Poly, cut: Cut) -> list[Atom]:
    return [a for a in atoms_in([poly]) if a.op == "symbol" and a.index >= cut.predicate.horizon]


def _paid_by_marks(problem: HornProblem, cut: Cut, own: list[Poly]) -> list[tuple[Poly, ...]]:
    """A sum stays within its cap, and a walk's output grows no faster than it and the turns do."""
    caps = {x: problem.out.caps[x.atom] for x in own if x.atom in problem.out.caps}
    found = [(cap - x,) for x in caps for cap in caps[x] if in_scope(cap, cut)]
    sizes = [x for x in own if x.atom is not None and x.atom.op == "symbol" and x.is_natural]
    if cut.kind == "returns":
        head = problem.sibling(cut, "entry")
        gains, growths = (
            [y - x for x in some for y in some if in_scope(x, head) and not in_scope(y, head)]
            for some in (list(caps), sizes)
        )
        return [*found, *((gain + 1 - growth,) for gain in gains for growth in growths)]
    if cut.kind != "loop":
        return list(found)
    start, turns = cut.predicate.at(cut.initial), cut.predicate.parameters[-2].poly
    sums = [x for x in own if x.atom is not None and x.atom.op == "prefix" and x not in caps]
    waiting = [x + x.atom.args[1] for x in sums if x.atom is not None]
    forms = [x + turns - size for x in caps for size in sizes if size != turns]
    forms += [x - queue - size for x in caps for queue in waiting for size in sizes]
    found += [
        (cap - turns,)
        for x in caps
        if x.atom and vocabulary.counts_smaller_keys(x.atom)
        for cap in caps[x]
    ]
    return [*found, *((form - start.poly(form),) for form in forms)]


def _claimed(problem: HornProblem, cut: Cut) -> list[tuple[Poly, ...]]:
    """From the `@ensures` on a recursive function."""
    found: list[tuple[Poly, ...]] = []
    for formula in cut.candidates:
        parts = formula.parts if formula.op == "or" else (formula,)
        if all(part.op == ">=" and in_scope(part.poly, cut) for part in parts):
            found.append(tuple(part.poly for part in parts))
        elif formula.op == "==" and in_scope(formula.poly, cut):
            found += [(formula.poly,), (-formula.poly,)]
    return found


def _outer_of_elements(problem: HornProblem, cut: Cut) -> list[Poly]:
    polys = [
        poly
        for clause in problem.into(cut)
        for poly in polys_in(clause.body) + list(clause.head.args)
    ]
    atoms = [a for poly in polys for a in poly.atoms() if a in problem.relevant and not a.real]
    sizes = [
        a.poly
        for a in dict.fromkeys(atoms)
        if not varies(a.poly, cut) and not vocabulary.is_content(a)
    ]
    return sizes[:MOST_OUTER]
