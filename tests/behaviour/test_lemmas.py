"""Holds every instance of every lemma against real tuples, on generated formulas."""

import math
import random
from collections import Counter

import pytest

from decalf_analyzer.behaviour.guess.meanings import Meanings, Point, TooBig
from decalf_analyzer.behaviour.theory import flags, folding, lemmas, terms
from decalf_analyzer.behaviour.theory.displays import Reduction, display
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.theory.instances import Instances
from decalf_analyzer.behaviour.theory.solver import SequenceSolver
from decalf_analyzer.kernel.entail import countermodel
from decalf_analyzer.logic import poly
from decalf_analyzer.logic.formula import TRUE, all_of, any_of, eq, gt, le
from decalf_analyzer.logic.functions import apply, div, indicator, power
from decalf_analyzer.logic.poly import ZERO, lift, symbol
from decalf_analyzer.logic.rewrite import Substitution


class Witnesses(Meanings):
    """Gives a meaning, by search, to the functions that only say that something exists."""

    def _make(self, name):
        folds, items = self._theory.folds, self.items
        if " against " in name:
            return lambda *args: self._against(name.split()[-1], args)["ij".index(name[0])]
        if name == "fence":
            return lambda a, b: max(items(a)) if items(a) else min(items(b), default=0)
        if name == "where":
            return lambda s, item: next((k for k, x in enumerate(items(s)) if x == item), 0)
        if name.startswith("where in "):
            fold = folds[name.removeprefix("where in ")]
            return lambda s, *args: next(
                (k for k, x in enumerate(items(s)) if self._fold(fold, (x,), args)), 0
            )
        if name.startswith("origin in "):
            fold = folds[name.removeprefix("origin in ")]
            return lambda at, s, *args: dict(
                enumerate(k for k, x in enumerate(items(s)) if self._fold(fold, (x,), args))
            ).get(at, 0)
        return super()._make(name)

    def _against(self, flag, args):
        a, b = self.items(args[0]), self.items(args[1])
        if flag == "permutes":
            return 0, next((x for x in a + b if a.count(x) != b.count(x)), 0)
        fails = {
            "same": lambda i, j: j == 0 and a[i] != (b[i] if i < len(b) else 0),
            "monotone": lambda i, j: j == 0 and args[1] * (a[i] - a[min(i + 1, len(a) - 1)]) > 0,
            "below": lambda i, j: j < len(b) and a[i] > b[j],
            "bounded": lambda i, j: args[2] * (a[i] - args[1]) > 0,
        }[flag]
        pairs = ((i, j) for i in range(len(a)) for j in range(len(b) + 1))
        return next((pair for pair in pairs if fails(*pair)), (0, 0))


class Generator:
    def __init__(self, seed):
        poly.reset()
        self.random, self.theory = random.Random(seed), Theory()
        self.lists = [symbol(name) for name in "ab"]
        self.numbers = [symbol(name) for name in "xyz"]
        item, limit = self.theory.item, symbol("limit")
        self.sums = [
            self.theory.fold("sum", item * item - limit),
            self.theory.fold("sum", indicator(gt(item, limit))),
            self.theory.fold("product", item + limit),
        ]
        self.listings = [
            self.theory.fold("list", item, gt(item, limit)),
            self.theory.fold("list", 2 * item + limit),
            self.theory.fold("list", item - 1, le(item, limit)),
            self.theory.fold("join", terms.cat(terms.unit(item), terms.repeat(limit, item))),
        ]

    def small(self):
        pick = self.random
        base = pick.choice([*self.numbers, ZERO, ZERO, terms.length(pick.choice(self.lists))])
        return base + pick.choice((0, 0, 0, 1, -1))

    def sequence(self, depth):
        pick, small = self.random, self.small
        if depth == 0 or pick.random() < 0.2:
            return pick.choice(self.lists)
        inner = self.sequence(depth - 1)
        return pick.choice(
            [
                lambda: terms.window(inner, small(), small()),
                lambda: terms.window(inner, ZERO, small()),
                lambda: terms.window(inner, small(), terms.length(inner)),
                lambda: apply("cat", inner, self.sequence(depth - 1)),
                lambda: terms.cat(inner, terms.unit(small()), self.sequence(0)),
                lambda: terms.store(inner, small(), small()),
                lambda: apply("reverse", inner),
                lambda: terms.ordered(inner),
                lambda: terms.alternate(inner),
                lambda: terms.span(small(), small()),
                lambda: terms.repeat(small(), small()),
                lambda: pick.choice([terms.unit(small()), terms.empty()]),
                lambda: pick.choice(self.listings)(inner, small()),
            ]
        )()

    def number(self):
        pick, sequence, x = self.random, self.sequence(2), self.small()
        return pick.choice(
            [
                lambda: apply("len", sequence, natural=True),
                lambda: terms.at(sequence, x),
                lambda: terms.count(sequence, x),
                lambda: terms.add_up(sequence),
                lambda: terms.multiply_up(sequence) * pick.choice(self.numbers),
                lambda: terms.multiply_up(self.lists[0]) * terms.at(sequence, x),
                lambda: terms.extreme(sequence, pick.choice((1, -1))),
                lambda: terms.first_index(sequence, x),
                lambda: terms.gcd(x, self.small()),
                lambda: power(self.small(), x) + div(x, lift(2)),
                lambda: apply("first", apply("pair", x, self.small())),
                lambda: pick.choice(self.sums)(sequence, self.numbers[0]),
            ]
        )()

    def literal(self):
        pick, one, other = self.random, self.sequence(2), self.sequence(1)
        sign = pick.choice((1, -1))
        fact = pick.choice(
            [
                lambda: terms.same(one, other),
                lambda: terms.permutes(one, other),
                lambda: terms.monotone(one, sign),
                lambda: terms.below(one, other),
                lambda: terms.bounded(one, self.small(), sign),
                *[lambda: eq(self.number(), self.number())] * 3,
            ]
        )()
        return ~fact if pick.random() < 0.4 and fact is not TRUE else fact

    def point(self):
        pick, meanings = self.random, Witnesses(self.theory)
        first = [pick.randrange(-1, 3) for _ in range(pick.randrange(5))]
        second = [pick.randrange(-1, 3) for _ in range(pick.randrange(4))]
        lists = [pick.choice([first, sorted(first)]), pick.choice([second, first, first[::-1]])]
        values = [*(meanings.code(tuple(one)) for one in lists), *pick.choices(range(-1, 5), k=3)]
        symbols = (one.atom for one in (*self.lists, *self.numbers))
        return Point(meanings, dict(zip(symbols, values, strict=True)))


def rules():
    modules = (lemmas, folding, flags)
    named = (pair for module in modules for pair in vars(module).items())
    return {
        name
        for name, value in named
        if name[0] != "_"
        and getattr(value, "__annotations__", {}).get("return") == "Iterator[Formula]"
    }


def test_every_instance_is_true_of_real_tuples(monkeypatch):
    used = Counter()
    add = Instances._add

    def counting(self, age, rule, *args, **named):
        before = len(self.found)
        add(self, age, rule, *args, **named)
        used[getattr(rule, "func", rule).__name__] += len(self.found) - before

    monkeypatch.setattr(Instances, "_add", counting)
    for seed in range(120):
        made = Generator(seed)
        found = Instances(made.theory, all_of(made.literal() for _ in range(3))).found
        for point in (made.point() for _ in range(6)):
            for lemma in found:
                try:
                    assert point.holds(lemma), (seed, lemma, point.symbols)
                except TooBig:
                    continue
    assert {name for name, times in used.items() if times} == rules()


def test_the_solver_never_refutes_what_is_true_at_a_point():
    """Covers the text that Z3 reads, and the sharing of positions between denied flags."""
    for seed in range(12):
        made = Generator(seed)
        point = made.point()
        facts = [
            fact if point.holds(fact) else ~fact for fact in (made.literal() for _ in range(4))
        ]
        others = [made.literal() for _ in range(2)]
        solver = SequenceSolver(made.theory, math.inf)
        assert countermodel(solver, all_of(facts[1:]), ~any_of([facts[0], *others])), seed


@pytest.mark.parametrize("size", range(4))
def test_written_out_sequences_reduce_to_their_values(size):
    for seed in range(100):
        made = Generator(seed)
        written = {one.atom: display([made.small() for _ in range(size)]) for one in made.lists}
        numbers = {x.atom: lift(made.random.randrange(-1, 4)) for x in made.numbers[:2]}
        term, point = made.number() + indicator(made.literal()), made.point()
        plain = Substitution(written | numbers).poly(term)
        assert point.poly(Reduction(written | numbers).poly(term)) == point.poly(plain), seed
