"""Atoms that stand for a quantity with no known limit. An order that has one is only partial."""

from __future__ import annotations

import re

from decalf_analyzer.absint.state.values import PARAMETER
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Atom, Poly, atom_at
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.spelling import Speller

_PREFIX = "unknown: "
# The speller puts brackets round anything that has an ordinary space.
_SPACE = "\N{NO-BREAK SPACE}"


def named(words: str) -> Poly:
    """`words` must be of a form that `partials` reads."""
    return apply(_PREFIX + re.sub(r"(?<=\w)@\w+", "", words), natural=True)


def is_unknown(atom: Atom) -> bool:
    return atom.name.startswith(_PREFIX)


def name_of(atom: Atom) -> str:
    return atom.name.removeprefix(_PREFIX)


def within(*polys: Poly) -> list[Atom]:
    return [atom for atom in atoms_in(polys) if is_unknown(atom)]


def inputs_within(*polys: Poly) -> list[Atom]:
    return [atom for atom in within(*polys) if name_of(atom).startswith("input ")]


def spell(speller: Speller, poly: Poly) -> str:
    """For an order. In each term the unknowns come first."""
    names = {
        atom: apply(PARAMETER + name_of(atom).replace(" ", _SPACE), natural=True)
        for atom in within(poly)
    }
    spelt, terms = Substitution(names), []
    for monomial in sorted(poly.terms, key=len, reverse=True):
        own = tuple(index for index in monomial if atom_at(index) in names)
        parts = [part for part in (own, tuple(i for i in monomial if i not in own)) if part]
        terms.append(" * ".join(speller.poly(spelt.poly(Poly({part: 1}))) for part in parts) or "1")
    return " + ".join(terms).replace(_SPACE, " ")
