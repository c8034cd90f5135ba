"""Computes with sequences whose items are all written out, such as `[a, b, 3]`."""

from __future__ import annotations

from collections.abc import Mapping

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.logic.formula import all_of, eq, truth
from decalf_analyzer.logic.functions import indicator
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, lift, total
from decalf_analyzer.logic.rewrite import Substitution


def items_of(sequence: Poly) -> list[Poly] | None:
    name, args = terms.view(sequence)
    parts = [terms.view(part) for part in (args if name in ("cat", "empty") else (sequence,))]
    return [item for _, (item,) in parts] if all(form == "unit" for form, _ in parts) else None


def display(items: list[Poly]) -> Poly:
    return terms.cat(*map(terms.unit, items))


class Reduction(Substitution):
    """A substitution that also works out what is then known of such sequences."""

    def __init__(self, values: Mapping[Atom, Poly]) -> None:
        super().__init__(values)
        self._oldest = 0

    def rebuild(self, atom: Atom) -> Poly:
        term = super().rebuild(atom)
        name, args = terms.view(term)
        if name == "cat":
            return terms.cat(*args)
        if name in ("first", "second"):
            return terms.unpair(args[0])[name == "second"]
        items = items_of(args[0]) if args else None
        return term if items is None else _reduce(name, items, *args[1:]) or term


def _reduce(name: str, items: list[Poly], *args: Poly) -> Poly | None:
    match name, [arg.constant for arg in args]:
        case "len", _:
            return lift(len(items))
        case "sum", _:
            return total(items)
        case "count", _:
            return total(indicator(eq(item, args[0])) for item in items)
        case "reverse", _:
            return display(items[::-1])
        case "at", [int(k)]:
            return items[k] if 0 <= k < len(items) else ZERO
        case "store", [int(k), _] if 0 <= k < len(items):
            return display([*items[:k], args[1], *items[k + 1 :]])
        case "window", [int(low), int(high)] if 0 <= low <= high <= len(items):
            return display(items[low:high])
        case "same", _ if (others := items_of(args[0])) is not None:
            return indicator(truth(len(items) == len(others)) & all_of(map(eq, items, others)))
    return None
