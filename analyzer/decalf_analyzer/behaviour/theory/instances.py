"""Picks the instances of the lemmas that a formula needs.

A term brings lemmas, which bring terms. Those that only take a term apart are always followed. The
others make their terms one generation older, and old terms are left alone, so the process ends.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from decalf_analyzer.behaviour.theory import lemmas, terms
from decalf_analyzer.behaviour.theory.folds import Fold, Theory
from decalf_analyzer.behaviour.theory.lemmas import Stretch, stretch
from decalf_analyzer.behaviour.theory.terms import FLAGS, length, view
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, eq, ge, gt, implies, le, lt
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ZERO, Atom, Poly
from decalf_analyzer.logic.rewrite import atoms_in, polys_in

OLDEST = 4
MOST_INSTANCES = 4_000

_ALONE: dict[str, Callable[..., Iterator[Formula]]] = {
    "len": lemmas.of_length,
    "at": lemmas.of_item,
    "index": lemmas.of_first_index,
    "sorted": lemmas.of_sorted,
    "pair": lemmas.of_pair,
    "max": partial(lemmas.of_extreme, sign=1),
    "min": partial(lemmas.of_extreme, sign=-1),
}
# Takes a term that has turned up, and its generation.
Listener = Callable[[Poly, int], None]


class _Topic:
    """Terms of one kind, and the lemmas that wait for them. Each meets each once."""

    def __init__(self) -> None:
        self._terms: dict[Poly, int] = {}
        self._listeners: list[tuple[Listener, int]] = []

    def announce(self, term: Poly, age: int) -> None:
        if term not in self._terms:
            self._terms[term] = age
            for listener, since in list(self._listeners):
                listener(term, max(age, since))

    def listen(self, listener: Listener, age: int) -> None:
        self._listeners.append((listener, age))
        for term, since in list(self._terms.items()):
            listener(term, max(age, since))


def flag_in(literal: Formula) -> tuple[Atom, bool] | None:
    """The flag that a literal asserts or denies, and which."""
    if literal.op == ">=" and len(literal.poly.terms) <= 2:
        for atom in literal.poly.atoms():
            if atom.name in FLAGS and atom.op == "apply":
                return atom, literal.poly.coefficient(atom) > 0
    return None


class Instances:
    """`found` holds true formulas about the terms of `formula`."""

    def __init__(self, theory: Theory, formula: Formula) -> None:
        self.found: dict[Formula, None] = {}
        self._theory = theory
        atoms = atoms_in(polys_in(formula))
        self._names = {atom.name for atom in atoms if atom.op == "apply"}
        self._halved = {a.args[0] for a in atoms if a.op == "div" and a.args[1].constant == 2}
        self._seen: set[object] = set()
        self._waiting: list[deque[Formula]] = [deque() for _ in range(OLDEST + 1)]
        self._topics: dict[object, _Topic] = defaultdict(_Topic)
        self._waiting[0].append(formula)
        while len(self.found) < MOST_INSTANCES and any(self._waiting):
            age = next(age for age, queue in enumerate(self._waiting) if queue)
            self._read(self._waiting[age].popleft(), age)

    def _add(self, lemma: Formula, age: int, provided: Formula = TRUE) -> None:
        """`provided` is a flag that was just read, and is not read again the other way round."""
        whole = implies(provided, lemma)
        if whole is not TRUE and whole not in self.found:
            self.found[whole] = None
            if age <= OLDEST:
                self._waiting[age].append(lemma)

    def _add_all(self, found: Iterable[Formula], age: int) -> None:
        for lemma in found:
            self._add(lemma, age)

    def _is_new(self, key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new

    def _read(self, formula: Formula, age: int) -> None:
        if not self._is_new(formula):
            return
        for part in formula.parts:
            self._read(part, age)
        self._read_poly(formula.poly, age)
        if found := flag_in(formula):
            flag, asserted = found
            (self._assert if asserted else self._deny)(flag, age)

    def _read_poly(self, poly: Poly, age: int) -> None:
        for atom in poly.atoms():
            if atom.op != "symbol" and self._is_new(atom):
                for arg in atom.args:
                    self._read_poly(arg, age)
                if atom.test is not None:
                    self._read(atom.test, age)
                    self._read(~atom.test, age)
                elif atom.op == "apply":
                    self._meet(atom, age)
                elif atom.op == "power" and age == 0 and atom.args[1] in self._halved:
                    self._add_all(lemmas.of_power(atom.poly, *atom.args), 1)

    # Terms

    def _meet(self, atom: Atom, age: int) -> None:
        name, term, args = atom.name, atom.poly, atom.args
        if name in _ALONE:
            self._add_all(_ALONE[name](term, *args), age)
        fold = self._theory.folds.get(name)
        if fold or name in ("max", "min"):
            self._topics["measures", args[0]].announce(term, age)
        if fold:
            self._meet_fold(fold, term, age, *args)
        elif name == "at":
            self._positions(args[0]).announce(args[1], age)
            if listing := self._theory.folds.get(view(args[0])[0]):
                self._add_all(lemmas.of_listed_item(listing, term, *args), age + 1)
        elif name in ("window", "span"):
            self._read_poly(length(term), age)
            if name == "window":
                self._add_all(lemmas.of_window(term, *args), age + 1)
        elif name == "gcd" and age == 0:
            self._add_all(lemmas.of_gcd(term, *args), 1)
        elif name in self._theory.unfoldings and (age == 0 or (age == 1 and _has_constant(args))):
            unfold = self._theory.unfoldings[name]
            if self._is_new((unfold, args)):
                self._add_all(unfold(args), age + 1)

    def _positions(self, base: Poly) -> _Topic:
        """Where a sequence is read. Versions that differ by stores share their positions."""
        while view(base)[0] == "store":
            base = view(base)[1][0]
        return self._topics["positions", base]

    def _for_each(
        self,
        part: Stretch,
        age: int,
        lemma: Callable[[Poly], Formula],
        provided: Formula = TRUE,
    ) -> None:
        """States a lemma at each position of a stretch that is read."""

        def state(position: Poly, age: int) -> None:
            self._add(implies(part.has(position), lemma(position)), age + 1, provided)

        if part.base is not None:
            self._positions(part.base).listen(state, age)
        else:
            state(part.low, age)
            state(part.high - 1, age)

    def _meet_fold(self, fold: Fold, result: Poly, age: int, sequence: Poly, *args: Poly) -> None:
        self._add_all(lemmas.of_fold(fold, result, sequence, *args), age)
        form, part = view(sequence)[0], stretch(sequence)
        if fold.name == "count":
            self._topics["counted"].announce(args[0], age)
            if listing := self._theory.folds.get(form):
                self._add_all(lemmas.of_filtered_count(listing, result, sequence, *args), age)
        if form in ("cat", "empty", "unit"):
            return
        if fold.kind != "sum" or part.base is None:
            self._split(fold, result, sequence, age, args)
        elif self._is_new((fold, part.base, args)):
            self._positions(part.base).listen(partial(self._extend, fold, part, args), 0)
        if fold.is_natural and (age == 0 or form != "window"):
            self._for_each(part, age, lambda k: ge(result, fold.on(part.item(k), args)[0]))
        if fold.keep is not TRUE and age == 0:
            shorter = lt(length(result), length(sequence))
            self._for_each(part, age, lambda k: fold.on(part.item(k), args)[1] | shorter)
        if fold.is_natural and age == 0:
            where = apply(f"where in {fold.name}", sequence, *args)
            there = part.has(where) & gt(fold.on(part.item(where), args)[0], 0)
            self._add(eq(result, 0) | there, 1)

    def _extend(self, fold: Fold, part: Stretch, args: tuple[Poly, ...], k: Poly, age: int) -> None:
        """Adds the item at a position that the formula itself reads to the sum before it."""
        if age == 0:
            before, after = (fold(part.between(ZERO, end), *args) for end in (k, k + 1))
            self._add(implies(ge(k, 0), eq(after - before, fold.on(part.item(k), args)[0])), 1)

    def _split(
        self, fold: Fold, result: Poly, sequence: Poly, age: int, args: tuple[Poly, ...]
    ) -> None:
        """Relates the folds of stretches that share an end."""
        part = stretch(sequence)
        single = lemmas.is_fold_of(fold, result, part.item(part.low), args)
        if age <= 2:
            self._add(implies(eq(part.high, part.low + 1), single), age + 1)

        def beside(other: Poly, age: int) -> None:
            if age > 1 or other == sequence:
                return
            for outer, inner in ((sequence, other), (other, sequence)):
                (_, low, high), (_, start, stop) = stretch(outer), stretch(inner)
                if low == start and high != stop:
                    middle, parts = stop, [inner, part.between(stop, high)]
                elif high == stop and low != start:
                    middle, parts = start, [part.between(low, start), inner]
                else:
                    continue
                whole = lemmas.combines(fold, fold(outer, *args), parts, args)
                self._add(implies(le(low, middle) & le(middle, high), whole), 2)

        topic = self._topics["stretches", fold, part.base, args]
        topic.listen(beside, age)
        topic.announce(sequence, age)

    # Flags

    def _deny(self, flag: Atom, age: int) -> None:
        i, j = (apply(f"{which} against {flag.name}", *flag.args) for which in "ij")
        fails = ~ge(flag.poly, 1)
        self._add(lemmas.broken(flag.name, flag.args, i, j), age, fails)
        if flag.name == "same" and age == 0 and self._names & {"sorted", "permutes"}:
            for sign in (1, -1) if "reverse" in self._names else (1,):
                in_order = all_of(terms.monotone(side, sign) for side in flag.args)
                self._add(~(in_order & terms.permutes(*flag.args)), age, fails)

    def _assert(self, flag: Atom, age: int) -> None:
        name, args, holds = flag.name, flag.args, ge(flag.poly, 1)
        part = stretch(args[0])
        if name in ("same", "permutes"):
            self._add(eq(length(args[0]), length(args[1])), age, holds)
        if name == "same":
            self._add(eq(*args), age, holds)
            self._carry(args[0], args[1], age, holds)
            self._carry(args[1], args[0], age, holds)
        elif name == "permutes":
            self._rearrange(args[0], args[1], age, holds)
        elif (simpler := lemmas.given(name, args)) is not None:
            self._add(simpler, age, holds)
        elif name == "bounded":
            sign = lemmas.sign_of(args[2])
            self._for_each(part, age, lambda k: ge(sign * (args[1] - part.item(k)), 0), holds)
        else:
            self._for_each(part, age, partial(_in_order, part, lemmas.sign_of(args[1]), []), holds)

    def _carry(self, source: Poly, target: Poly, age: int, holds: Formula) -> None:
        """Asks of a sequence whatever is asked of an equal one."""
        here, there = stretch(source), stretch(target)
        shift = there.low - here.low
        self._for_each(here, age, lambda k: eq(here.item(k), there.item(k + shift)), holds)

        def measure(term: Poly, age: int) -> None:
            (atom,) = term.atoms()
            moved = apply(atom.name, target, *atom.args[1:], natural=atom.natural)
            self._add(eq(term, moved), age + 1, holds)

        self._topics["measures", source].listen(measure, age)

    def _rearrange(self, left: Poly, right: Poly, age: int, holds: Formula) -> None:
        def count(item: Poly, age: int) -> None:
            self._add(eq(terms.count(left, item), terms.count(right, item)), age + 1, holds)

        self._topics["counted"].listen(count, age)
        extremes = (eq(terms.extreme(left, sign), terms.extreme(right, sign)) for sign in (1, -1))
        if self._names & {"monotone", "below", "min", "max", "at"}:
            self._add(all_of(extremes), age + 1, holds)


def _in_order(part: Stretch, sign: int, earlier: list[Poly], position: Poly) -> Formula:
    facts = []
    for other in earlier:
        rise = sign * (part.item(position) - part.item(other))
        both = implies(le(other, position), ge(rise, 0)) & implies(ge(other, position), le(rise, 0))
        facts.append(implies(part.has(other), both))
    earlier.append(position)
    return all_of(facts)


def _has_constant(args: Iterable[Poly]) -> bool:
    return any(arg.constant is not None for arg in args)
