"""Random terms of charges, flips and binds, and what the evaluator makes of them."""

from fractions import Fraction
from itertools import count

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from tests.support import lower

from decalf.core import terms
from decalf.core.program import Entry
from decalf.core.terms import Bind, Charge, Extern, Flip, If, Lit, Op, Ret, Step, Var
from decalf.core.types import Unknown
from decalf.evaluate import Machine

SPAN = terms.Span("made_up.py", 1, 1)
RESOURCES = ("marks", "queries")
AMOUNTS = (0, 1, 2, -1, 0.1, Fraction(1, 3))
PROBABILITIES = (0.5, 0.1, Fraction(1, 3), Fraction(3, 4), 0, 1, 2, -1)
PROGRAM, _ = lower("")


def quick(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


class _Maker:
    """Each term gives one small integer. `literal` terms have no other operation or effect."""

    def __init__(self, rng, literal):
        self.rng, self.literal, self.numbers = rng, literal, count()

    def name(self):
        return f"x#{next(self.numbers)}"

    def value(self, scope, literals=(0, 1, 2)):
        return self.rng.choice([*map(Var, scope), Lit(self.rng.choice(literals))])

    def charge(self, scope):
        return Step((), Charge(self.value(scope, AMOUNTS), self.rng.choice(RESOURCES), SPAN))

    def term(self, depth, scope=()):
        forms = ["ret", "uniform"]
        if depth:
            forms += ["flip", "flip", "same", "bind", "bind", "charge", "charges", "coin", "ratio"]
            forms += [] if self.literal else ["add", "raise", "try", "each", "block", "thunk"]
        return getattr(self, "make_" + self.rng.choice(forms))(
            lambda *more: self.term(depth - 1, (*scope, *more)), scope
        )

    def make_ret(self, inner, scope):
        return Ret((self.value(scope),), SPAN)

    def make_uniform(self, inner, scope):
        return terms.Uniform(Lit(self.rng.choice((1, 2, 3))), SPAN)

    def make_flip(self, inner, scope):
        return Flip(Lit(self.rng.choice(PROBABILITIES)), inner(), inner(), SPAN)

    def make_same(self, inner, scope):
        state, first = self.rng.getstate(), inner()
        self.rng.setstate(state)
        return Flip(Lit(0.25), first, inner(), SPAN)

    def make_bind(self, inner, scope):
        name = self.name()
        return Bind((Step((name,), inner()),), inner(name), SPAN)

    def make_charge(self, inner, scope):
        return Bind((self.charge(scope),), inner(), SPAN)

    def make_charges(self, inner, scope):
        return Bind((self.charge(scope), self.charge(scope), self.charge(())), inner(), SPAN)

    def make_coin(self, inner, scope):
        name, sides = self.name(), (Ret((Lit(side),), SPAN) for side in (False, True))
        coin = Flip(Lit(self.rng.choice(PROBABILITIES)), *sides, SPAN)
        return Bind((Step((name,), coin),), If(Var(name), inner(), inner(), SPAN), SPAN)

    def make_ratio(self, inner, scope):
        name, quotient = self.name(), Op("truediv", (Lit(1), Lit(3)), SPAN)
        kept = [name] if not self.literal and self.rng.random() < 0.5 else []
        return Bind((Step((name,), quotient),), Flip(Var(name), inner(*kept), inner(), SPAN), SPAN)

    def make_add(self, inner, scope):
        return Op("add", (self.value(scope), self.value(scope)), SPAN)

    def make_raise(self, inner, scope):
        return terms.Raise(Extern("builtins.KeyError"), SPAN)

    def make_try(self, inner, scope):
        return terms.Try(inner(), self.name(), inner(), SPAN)

    def make_each(self, inner, scope):
        item, total = self.name(), self.name()
        return terms.Each(Lit(b"\1\2"), item, (total,), (Lit(0),), inner(item, total), SPAN)

    def make_block(self, inner, scope):
        label = self.name()
        leave = Flip(Lit(0.5), Ret((), SPAN), terms.Exit(label, (self.value(scope),), SPAN), SPAN)
        return terms.Block(label, Bind((Step((), leave),), inner(), SPAN), SPAN)

    def make_thunk(self, inner, scope):
        name, captured = self.name(), self.name()
        function = function_of(self.term(1, (captured,)))
        function.captures = (captured,)
        closure = Ret((terms.Thunk(function, (self.value(scope),)),), SPAN)
        return Bind((Step((name,), closure),), terms.Call(Var(name), (), SPAN), SPAN)


def chancy_terms(*, literal=False, depth=3):
    # One seed a term: drawing each choice from Hypothesis is many times slower.
    return st.randoms(use_true_random=True).map(lambda rng: _Maker(rng, literal).term(depth))


def function_of(term):
    return terms.Function("made_up", "example", (), term, Unknown(), SPAN)


def entry_of(term):
    return Entry("made_up", function_of(term))


def meaning(entry, program=PROGRAM):
    """For each resource, the joint distribution of its cost and the result."""
    found = {name: Machine(program, name).distribution(entry) for name in RESOURCES}
    assert all(one.unexplored == 0 for one in found.values()), found
    return {name: one.ended for name, one in found.items()}
