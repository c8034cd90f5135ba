"""The kernel refuses a damaged certificate, even one from which the goal would follow."""

import random
from functools import cache

import pytest
from tests.support import lower

from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause, Predicate, System
from decalf_analyzer.logic.formula import FALSE, TRUE, all_of, eq, ge, le, relate
from decalf_analyzer.logic.poly import ZERO, horizon, symbol
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.prove.goals.goal import Goal
from decalf_analyzer.results import Proof

# Some run of each costs exactly what is claimed.
SOURCE = """
from decalf import bound, charge, counted, lg

@bound(lambda xs: len(xs) * (len(xs) - 1) // 2)
def pairs(xs: list[int]) -> None:
    for i in range(len(xs)):
        for _ in range(i):
            charge()

@bound(lambda xs: len(xs))
def stack(xs: list[int]) -> None:
    kept: list[int] = []
    for x in xs:
        kept.append(x)
        while kept and kept[-1] > 0:
            counted(kept.pop())

@bound(lambda n: lg(n + 1))
def halve(n: int) -> int:
    return 0 if n <= 0 else counted(1) + halve(n // 2)

@bound(at_least=lambda xs: len(xs))
def walk(xs: list[int]) -> int:
    return counted(1) + walk(xs[1:]) if xs else 0
"""


@cache
def lowered():
    return lower(SOURCE)


class Certificate:
    """The layers of a real proof, with a goal that is one unit too tight."""

    def __init__(self, claim, monkeypatch):
        goals, conclude = [], Goal.conclude
        monkeypatch.setattr(
            Goal, "conclude", lambda one, found: goals.append(one) or conclude(one, found)
        )
        assert isinstance(prove(lowered()[0], claim), Proof)
        goal = goals[-1]
        self.layers, self.system = goal.checker.layers, goal.checker.system
        self.whole = goal.whole.predicate
        self.amount = self.whole.parameters[0].poly
        self.span = claim.span

    def proves(self, layers, excess):
        """Whether the kernel accepts that the cost is never more than this beyond the claim."""
        checker = Checker(self.system, Solver(10**9))
        for layer in layers:
            checker.admit(layer)
        goal = Clause(self.whole(self.amount), le(self.amount, excess), self.span)
        return isinstance(checker.conclude([goal]), Proof)

    def damaged(self, rng):
        layers = [dict(layer) for layer in self.layers]
        for layer in layers:
            for predicate, formula in layer.items():
                if predicate is self.whole:
                    layer[predicate] = le(self.amount, -1)
                elif rng.random() < 0.6:
                    layer[predicate] = all_of(_damage(part, rng) for part in formula.conjuncts)
        return layers


def _damage(formula, rng):
    if formula.parts or rng.random() < 0.4:
        return formula
    shifted = relate(formula.poly - 1, formula.op)
    return rng.choice([shifted, shifted, shifted, ~formula, TRUE, FALSE])


@pytest.mark.parametrize("at", range(4))
def test_no_damage_gets_a_false_goal_through(at, monkeypatch):
    certificate = Certificate(lowered()[1].claims[at], monkeypatch)
    assert certificate.proves(certificate.layers, 0)
    assert not certificate.proves(certificate.layers, -1)
    bare = [{p: f for p, f in one.items() if p is certificate.whole} for one in certificate.layers]
    assert not certificate.proves(bare, 0)
    damaged = [certificate.damaged(random.Random(seed)) for seed in range(10)]
    assert not any(certificate.proves(layers, -1) for layers in damaged)
    # It is the check of each layer that stops them.
    monkeypatch.setattr(Checker, "admit", lambda checker, layer: checker._layers.append(layer))
    assert all(certificate.proves(layers, -1) for layers in damaged)


def test_a_layer_may_only_mention_what_is_in_scope():
    fixed = symbol("fixed")
    scope, parameter = horizon(), symbol("parameter")
    reached = Predicate("reached", (parameter.atom,), scope, None)
    later = symbol("later")
    system = System([Clause(eq(fixed, later), reached(later), None)])
    assert Checker(system, Solver(10**8)).admit({reached: eq(parameter, fixed)}) is None
    for formula in (eq(parameter, later), ge(later * later, 0) | ge(later, 1), reached(ZERO)):
        assert Checker(system, Solver(10**8)).admit({reached: formula}) is not None


def test_a_goal_of_the_system_cannot_be_left_out():
    size = symbol("size", natural=True)
    checker = Checker(System([Clause(ge(size, 3), FALSE, None)]), Solver(10**8))
    assert not isinstance(checker.conclude(), Proof)
