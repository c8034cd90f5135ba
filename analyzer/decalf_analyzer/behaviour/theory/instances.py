"""Picks the instances of the lemmas that a formula needs.

A term brings lemmas, which bring terms. Those that only take a term apart are always followed. The
others make their terms one generation older, and old terms are left alone, so the process ends.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from functools import partial

from decalf_analyzer.behaviour.theory import flags, folding, lemmas
from decalf_analyzer.behaviour.theory.flags import flag_in
from decalf_analyzer.behaviour.theory.folds import Fold, Theory
from decalf_analyzer.behaviour.theory.lemmas import stretch
from decalf_analyzer.behaviour.theory.terms import length, view
from decalf_analyzer.logic.formula import TRUE, Formula, ge, implies
from decalf_analyzer.logic.poly import Atom, Monomial, Poly
from decalf_analyzer.logic.rewrite import atoms_in, polys_in

OLDEST = 4
MOST_INSTANCES, MOST_PRODUCTS = 4_000, 30

Rule = Callable[..., Iterable[Formula]]
_ALONE: dict[str, Rule] = {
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


def _listed(rule: Rule, *args: Hashable) -> tuple[Formula, ...]:
    return tuple(rule(*args))


class Instances:
    """`found` holds true formulas about the terms of `formula`."""

    def __init__(self, theory: Theory, formula: Formula) -> None:
        self.found: dict[Formula, None] = {}
        self._theory = theory
        atoms = atoms_in(polys_in(formula))
        self._names = {atom.name for atom in atoms if atom.op == "apply"}
        self._halved = {a.args[0] for a in atoms if a.op == "div" and a.args[1].constant == 2}
        self._seen: set[object] = set()
        self._products: list[Poly] = []
        self._waiting: list[deque[Formula]] = [deque() for _ in range(OLDEST + 1)]
        self._topics: dict[object, _Topic] = defaultdict(_Topic)
        self._waiting[0].append(formula)
        while len(self.found) < MOST_INSTANCES and any(self._waiting):
            age = next(age for age, queue in enumerate(self._waiting) if queue)
            self._read(self._waiting[age].popleft(), age)

    def _add(self, age: int, rule: Rule, *args: Hashable, provided: Formula = TRUE) -> None:
        """`provided` is a flag that was just read, and is not read again the other way round."""
        once = self._theory.once
        for lemma in once(_listed, rule, *args):
            whole = lemma if provided is TRUE else once(implies, provided, lemma)
            if whole is not TRUE and whole not in self.found:
                self.found[whole] = None
                if age <= OLDEST:
                    self._waiting[age].append(lemma)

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
        if formula.op == "==" and age <= 1:
            self._multiply(formula)
        elif found := flag_in(formula):
            flag, asserted = found
            (self._assert if asserted else self._deny)(flag, age)

    def _read_poly(self, poly: Poly, age: int) -> None:
        for monomial in poly.terms:
            if len(monomial) > 1 and age <= 2 and self._is_new(monomial):
                self._meet_product(monomial, age)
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
                    self._add(1, lemmas.of_power, atom.poly, *atom.args)

    # Terms

    def _meet(self, atom: Atom, age: int) -> None:
        name, term, args = atom.name, atom.poly, atom.args
        if name in _ALONE:
            self._add(age, _ALONE[name], term, *args)
        fold = self._theory.folds.get(name)
        if fold or name in ("max", "min"):
            self._topics["measures", args[0]].announce(term, age)
        if fold:
            self._meet_fold(fold, term, age)
        elif name == "at":
            self._positions(args[0]).announce(args[1], age)
            if listing := self._theory.folds.get(view(args[0])[0]):
                self._add(age + 1, folding.of_listed_item, listing, term, *args)
        elif name in ("window", "span"):
            self._read_poly(length(term), age)
            if name == "window":
                self._add(age + 1, lemmas.of_window, term, *args)
        elif name == "gcd" and age == 0:
            self._add(1, lemmas.of_gcd, term, *args)
        elif name in self._theory.unfoldings:
            if age == 0 or (age == 1 and any(arg.constant is not None for arg in args)):
                self._add(age + 1, self._theory.unfoldings[name], args)

    def _meet_product(self, monomial: Monomial, age: int) -> None:
        product = Poly({monomial: 1})
        for other in self._products[:MOST_PRODUCTS]:
            self._add(OLDEST + 1, lemmas.of_products, product, other)
        self._products.append(product)
        for at, index in enumerate(monomial if age == 0 else ()):
            others = Poly({monomial[:at] + monomial[at + 1 :]: 1})
            self._topics["multiples", index].announce(others, 0)

    def _multiply(self, equation: Formula) -> None:
        """Puts what a lemma says that a fold or a run is into the products that mention it."""

        def multiply(factor: Poly, _: int) -> None:
            self._add(2, lemmas.of_equation, equation, factor)

        for atom in equation.poly.atoms():
            if atom.name in self._theory.folds or atom.name in self._theory.unfoldings:
                self._topics["multiples", atom.index].listen(multiply, 0)

    def _positions(self, base: Poly) -> _Topic:
        """Where a sequence is read. Versions that differ by stores share their positions."""
        while view(base)[0] == "store":
            base = view(base)[1][0]
        return self._topics["positions", base]

    def _at_each(self, sequence: Poly, age: int, state: Listener) -> None:
        """Calls `state` with each position that is read in the base of a sequence."""
        base, low, high = stretch(sequence)
        if base is not None:
            self._positions(base).listen(state, age)
        else:
            state(low, age)
            state(high - 1, age)

    def _meet_fold(self, fold: Fold, result: Poly, age: int) -> None:
        sequence, *args = view(result)[1]
        self._add(age, folding.of_fold, fold, result)
        form, base = view(sequence)[0], stretch(sequence).base
        if fold.name == "count":
            self._topics["counted"].announce(args[0], age)
            if listing := self._theory.folds.get(form):
                self._add(age, folding.of_filtered_count, listing, result)
        if form in ("cat", "empty", "unit"):
            return
        if fold.kind != "sum" or base is None:
            self._split(fold, result, age)
        elif self._is_new((fold, base, *args)):

            def extend(position: Poly, age: int) -> None:
                if age == 0:
                    self._add(1, folding.one_item_more, fold, base, position, *args)

            self._positions(base).listen(extend, 0)
        if age == 0 or (fold.is_natural and form != "window"):
            self._at_each(
                sequence,
                age,
                lambda k, age: self._add(age + 1, folding.at_position, fold, result, k),
            )
        if age == 0 and fold.is_natural:
            self._add(1, folding.somewhere, fold, result)

    def _split(self, fold: Fold, result: Poly, age: int) -> None:
        """Relates the folds of stretches that share an end."""
        sequence, *args = view(result)[1]
        if age <= 2:
            self._add(age + 1, folding.of_one_item, fold, result)

        def beside(other: Poly, age: int) -> None:
            if age <= 1 and other != result:
                self._add(2, folding.of_part, fold, result, other)
                self._add(2, folding.of_part, fold, other, result)

        topic = self._topics["stretches", fold, stretch(sequence).base, *args]
        topic.listen(beside, age)
        topic.announce(result, age)

    # Flags

    def _deny(self, flag: Atom, age: int) -> None:
        add = partial(self._add, age, provided=~ge(flag.poly, 1))
        add(flags.denied, flag)
        if flag.name == "same" and age == 0 and self._names & {"sorted", "permutes"}:
            for sign in (1, -1) if "reverse" in self._names else (1,):
                add(flags.unequal_sorts, *flag.args, sign)

    def _assert(self, flag: Atom, age: int) -> None:
        name, args = flag.name, flag.args
        add = partial(self._add, provided=ge(flag.poly, 1))
        add(age, flags.asserted, flag)
        if name == "same":
            for source, target in (args, args[::-1]):
                self._carry(add, source, target, age)
        elif name == "permutes":
            counted = self._topics["counted"]
            counted.listen(lambda item, age: add(age + 1, flags.equal_counts, *args, item), age)
            if self._names & {"monotone", "below", "min", "max", "at"}:
                add(age + 1, flags.equal_extremes, *args)
        elif flags.is_taken_apart(flag):
            return
        elif name == "bounded":
            self._at_each(args[0], age, lambda k, age: add(age + 1, flags.within, *args, k))
        else:
            earlier: list[Poly] = []

            def compare(position: Poly, age: int) -> None:
                for other in earlier:
                    add(age + 1, flags.in_order, *args, other, position)
                earlier.append(position)

            self._at_each(args[0], age, compare)

    def _carry(self, add: Callable[..., None], source: Poly, target: Poly, age: int) -> None:
        """Asks of a sequence whatever is asked of an equal one."""
        self._at_each(
            source, age, lambda k, age: add(age + 1, flags.equal_items, source, target, k)
        )
        measures = self._topics["measures", source]
        measures.listen(lambda term, age: add(age + 1, flags.equal_measures, term, target), age)
