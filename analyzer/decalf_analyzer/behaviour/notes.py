"""Invariants and ranks as text, in the user's own names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decalf_analyzer.behaviour.flow import MARK, Draw, Flow, Head
from decalf_analyzer.behaviour.guess.meanings import Point
from decalf_analyzer.behaviour.theory.flags import flag_in
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.translate.values import INT
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.formula import FALSE, Formula
from decalf_analyzer.logic.poly import Atom, Poly, atom_at
from decalf_analyzer.results import Note

_FORMS = {
    "empty": "[]",
    "unit": "[{}]",
    "window": "{}[{}:{}]",
    "span": "range({}, {})",
    "repeat": "[{}] * {}",
    "reverse": "{}[::-1]",
    "alternate": "{}[::2]",
    "at": "{}[{}]",
    "count": "{}.count({})",
    "index": "{}.index({})",
    "pair": "({}, {})",
    "first": "{}[0]",
    "second": "{}[1]",
    "same": "{} == {}",
    "permutes": "sorted({}) == sorted({})",
    "below": "every item of {} <= every item of {}",
    "pos": "max(0, {})",
    "div": "({}) // ({})",
    "power": "({}) ** ({})",
}


class _Writer:
    """Of two symbols with one name, the earlier is the value on entry, and is marked `old`."""

    def __init__(self, theory: Theory | None, own: Sequence[Atom]) -> None:
        self._folds = theory.folds if theory else {}
        self._own = own

    def formula(self, formula: Formula) -> str:
        if formula.op in ("and", "or"):
            parts = (f"({self.formula(p)})" if p.parts else self.formula(p) for p in formula.parts)
            return f" {formula.op} ".join(parts) or str(formula is not FALSE)
        if found := flag_in(formula):
            return self._atom(found[0]) if found[1] else f"not ({self._atom(found[0])})"
        left = Poly({m: c for m, c in formula.poly.terms.items() if c > 0})
        sides = [self.poly(left), formula.op.replace(">", "<"), self.poly(left - formula.poly)]
        return " ".join(reversed(sides) if ">" in formula.op else sides)

    def poly(self, poly: Poly) -> str:
        text = ""
        for monomial, weight in sorted(poly.terms.items(), key=lambda t: (t[1] < 0, not t[0])):
            factors = [str(abs(weight))] if abs(weight) != 1 or not monomial else []
            factors += [self._atom(atom_at(index)) for index in monomial]
            text += f" {'-' if weight < 0 else '+'} {' * '.join(factors)}"
        return text.removeprefix(" + ").strip() or "0"

    def _atom(self, atom: Atom) -> str:
        name, args = atom.name or atom.op, [self.poly(arg) for arg in atom.args]
        if atom.op == "symbol":
            shadowed = atom not in self._own and any(own.name == name for own in self._own)
            return name.replace(MARK, "old." if shadowed else "")
        if atom.test is not None:
            return f"({args[0]} if {self.formula(atom.test)} else {args[1]})"
        if name == "cat":
            return f"({' + '.join(args)})"
        if name == "monotone":
            return f"{args[0]} is in {'rising' if args[1] == '1' else 'falling'} order"
        if name.startswith("fold ") and (fold := self._folds.get(name)):
            value, keep = fold.on(fold.item.poly, atom.args[1:])
            test = f" if {self.formula(keep)}" if keep.conjuncts else ""
            inside = f"{self.poly(value)} for item in {args[0]}{test}"
            return f"[{inside}]" if fold.kind == "list" else f"{fold.kind}({inside})"
        if name.startswith("run "):
            name = "result_of_run" if name.count(" ") > 1 else "ending_of_run"
        return _FORMS[name].format(*args) if name in _FORMS else f"{name}({', '.join(args)})"


def invariant_notes(
    kept: Mapping[Predicate, Sequence[Formula]], theory: Theory
) -> tuple[Note, ...]:
    notes = []
    for predicate, facts in kept.items():
        when = {"loop": "at each turn", "call": "at each call"}.get(predicate.name, "at the end")
        writer = _Writer(theory, predicate.parameters)
        notes += [
            Note(predicate.span, f"{when}: {writer.formula(fact)}")
            for fact in facts
            if not _is_spare(fact, facts)
        ]
    return tuple(dict.fromkeys(notes))


def _is_spare(fact: Formula, others: Sequence[Formula]) -> bool:
    """Whether another is the same bound, but tighter."""
    slacks = ((fact.poly - other.poly).constant for other in others if other.op == ">=")
    return fact.op == ">=" and any(slack is not None and slack > 0 for slack in slacks)


def rank_note(head: Head, rank: Sequence[Poly]) -> Note:
    parts = ", then ".join(map(_Writer(None, head.parameters).poly, rank))
    return Note(head.span, f"it ends, as this falls each time: {parts}")


def granted(flow: Flow) -> tuple[Note, ...]:
    calls = (step for step in flow.steps() if isinstance(step, Draw) and step.kind == "call")
    text = "this call of a callable parameter ends, and raises no StopIteration"
    return tuple(dict.fromkeys(Note(call.span, text) for call in calls))


def hint(flow: Flow, point: Point) -> dict[str, int]:
    """The sizes of an input, for the refuter."""
    found = {}
    for atom in flow.inputs:
        name = atom.name.removeprefix(MARK)
        if flow.shapes[atom].is_sequence:
            found[f"len({name})"] = len(point.meanings.items(point.symbols[atom]))
        elif flow.shapes[atom] == INT and name.isidentifier():
            found[name] = int(point.symbols[atom])
    return found
