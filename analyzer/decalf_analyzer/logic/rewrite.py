"""Substitution in polynomials and formulas, and the search for their atoms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from decalf_analyzer.logic.formula import TRUE, Formula, all_of, any_of, relate
from decalf_analyzer.logic.functions import BUILDERS, UNKNOWN, choose, prefix
from decalf_analyzer.logic.poly import Atom, Poly, application, atom_at, horizon, lift, total


class Substitution:
    """Replaces atoms, all at once, and simplifies what holds them."""

    def __init__(self, values: Mapping[Atom, Poly], *, everywhere: bool = False) -> None:
        """`everywhere` is for a subclass whose `rebuild` must see every atom."""
        self._done: dict[int, Poly] = {atom.index: value for atom, value in values.items()}
        self._polys: dict[Poly, Poly] = {}
        # An atom is made after all that is inside it, so older ones cannot change.
        self._oldest = 0 if everywhere else min(self._done, default=horizon())

    def atom(self, atom: Atom) -> Poly:
        value = self._done.get(atom.index)
        if value is None:
            value = self._done[atom.index] = self.rebuild(atom)
        return value

    def rebuild(self, atom: Atom) -> Poly:
        if atom.op == "symbol" or atom.index < self._oldest:
            return atom.poly
        args = tuple(map(self.poly, atom.args))
        if atom.test is not None:
            return choose(self.formula(atom.test), *args)
        if args == atom.args:
            return atom.poly
        if atom.op == "prefix":
            return prefix(atom.name, *args, natural=atom.natural)
        if atom.op in UNKNOWN:
            return application(atom.op, atom.name, args, real=atom.real, natural=atom.natural)
        return BUILDERS[atom.op](*args)

    def poly(self, poly: Poly) -> Poly:
        """Gives the same object if nothing changes."""
        for monomial in poly.terms:
            if monomial and monomial[-1] >= self._oldest:
                break
        else:
            return poly
        found = self._polys.get(poly)
        if found is None:
            found = self._polys[poly] = self._expand(poly)
        return poly if found is poly or found.terms == poly.terms else found

    def _expand(self, poly: Poly) -> Poly:
        parts, has_changed = [], False
        for monomial, coefficient in poly.terms.items():
            part = None
            for index in monomial:
                atom = atom_at(index)
                value = self.atom(atom)
                has_changed |= value is not atom.poly
                part = value * coefficient if part is None else part * value
            parts.append(lift(coefficient) if part is None else part)
        return total(parts) if has_changed else poly

    def formula(self, formula: Formula) -> Formula:
        match formula.op:
            case "and":
                return all_of(map(self.formula, formula.parts))
            case "or":
                return any_of(map(self.formula, formula.parts))
            case "holds":
                args = tuple(map(self.poly, formula.args))
                return Formula("holds", predicate=formula.predicate, args=args)
            case op:
                poly = self.poly(formula.poly)
                return formula if poly is formula.poly else relate(poly, op)


def replace_literals(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    if formula.op not in ("and", "or"):
        return change(formula)
    parts = tuple(replace_literals(part, change) for part in formula.parts)
    if all(new is old for new, old in zip(parts, formula.parts, strict=True)):
        return formula
    return all_of(parts) if formula.op == "and" else any_of(parts)


def replace_holds(formula: Formula, meaning: Callable[[Formula], Formula]) -> Formula:
    """Puts `meaning(holds)` in place of each application of a predicate."""
    return replace_literals(formula, lambda one: meaning(one) if one.op == "holds" else one)


def prune(formula: Formula, wanted: Iterable[Poly], definitions: Mapping[Formula, Atom]) -> Formula:
    """Weakens a formula by the definitions of symbols that neither it nor `wanted` uses."""
    unused: dict[Atom, list[Formula]] = {}
    used = list(wanted)
    for literal in formula.literals() if definitions else ():
        if (defined := definitions.get(literal)) is not None:
            unused.setdefault(defined, []).append(literal)
        else:
            used.append(literal.poly)
    while used and unused:
        used = [one.poly for atom in atoms_in(used) for one in unused.pop(atom, ())]
    dropped = {literal for literals in unused.values() for literal in literals}
    return replace_literals(formula, lambda one: TRUE if one in dropped else one)


def polys_in(formula: Formula) -> list[Poly]:
    if formula.op not in ("and", "or"):
        return [formula.poly, *formula.args]
    return [poly for literal in formula.literals() for poly in (literal.poly, *literal.args)]


def atoms_in(polys: Iterable[Poly], *, inside_applications: bool = True) -> list[Atom]:
    """Every atom at any depth, oldest first."""
    found: set[int] = set()
    waiting = list(polys)
    while waiting:
        for monomial in waiting.pop().terms:
            for index in monomial:
                if index not in found:
                    found.add(index)
                    atom = atom_at(index)
                    if inside_applications or atom.op not in UNKNOWN:
                        waiting.extend(atom.args)
                    if atom.test is not None:
                        waiting.extend(polys_in(atom.test))
    return list(map(atom_at, sorted(found)))


def leaves_in(polys: Iterable[Poly]) -> list[Atom]:
    """The atoms whose values settle those of the polynomials: symbols and unknown functions."""
    found = atoms_in(polys, inside_applications=False)
    return [atom for atom in found if atom.op == "symbol" or atom.op in UNKNOWN]
