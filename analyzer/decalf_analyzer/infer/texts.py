"""Limits on the strings that are kept in containers and attributes.

Such a string is no longer than the longest that its holder had on entry or is seen to be given. If
what is stored is built from what was there, the additions of all the turns count too.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from decalf_analyzer.absint.state.output import Holder, StoredText
from decalf_analyzer.infer import maxima
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

if TYPE_CHECKING:
    from decalf_analyzer.infer.calculator import Calculator


def resolved(calculator: Calculator, size: Poly) -> Poly:
    """With a limit in place of each stand-in for the longest string of some holders."""
    limits = calculator.limits
    lengths = {
        atom: limits.stored_text() + _longest(calculator, limits.holders_behind[atom])
        for atom in atoms_in([size])
        if atom in limits.holders_behind
    }
    return Substitution(lengths).poly(size) if lengths else size


def _longest(calculator: Calculator, start: frozenset[Holder]) -> Poly:
    limits, out = calculator.limits, calculator.out
    holders, plain, added = sorted(start), [ZERO], ZERO
    is_growing = False
    # The list grows as it is walked, by the holders whose strings go into those in it.
    for holder in holders:
        holders += [one for one in out.copied_texts.get(holder, ()) if one not in holders]
        for store in out.stored_texts.get(holder, ()):
            with suppress(Unlimited):
                length = calculator.size(store.length, Scope(), calculator.at(store.path))
                loaded = [atom for atom in atoms_in([length]) if atom in limits.holders_behind]
                sources = {one for atom in loaded for one in limits.holders_behind[atom]}
                holders += sorted(sources.difference(holders))
                gain = Substitution(dict.fromkeys(loaded, ZERO)).poly(length)
                plain.append(gain)
                if holder in sources and length.atom is None:
                    added += gain * _executions(calculator, store)
                    is_growing |= Substitution(dict.fromkeys(loaded, ONE)).poly(length) != gain + 1
    # Where one string may take in several others, it may come to hold them all.
    measure = limits.all_texts if is_growing else limits.longest_text
    return maxima.as_size(plain) + added + total(map(measure, holders))


def _executions(calculator: Calculator, store: StoredText) -> Poly:
    found, facts = ONE, calculator.at(store.path)
    for loop in calculator.loops:
        if loop.horizon <= store.horizon <= loop.cut.end:
            found *= calculator.size(loop.turns.poly + 1, Scope(), facts)
    return found
