"""A fault in the search can only lose a proof. Each one here is planted to favour a false claim."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from tests.support import lower

from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.kernel.couplings import Coupling, Trial
from decalf_analyzer.kernel.martingales import MartingaleChecker, NotAMartingale
from decalf_analyzer.logic.clauses import System
from decalf_analyzer.logic.formula import FALSE, ge, le
from decalf_analyzer.logic.poly import ONE, lift
from decalf_analyzer.prove.attempt import Attempt
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.prove.goals.goal import Certificate
from decalf_analyzer.results import Proof
from decalf_analyzer.search.chance import means, pairing
from decalf_analyzer.search.problem import HornProblem

SOURCE = """
from decalf import O, bound, charge, ensures, flip

@bound({worst})
def loop(xs: list[int]) -> None:
    for _ in xs:
        charge(2)

@bound(lambda xs: O({order}))
def ordered(xs: list[int]) -> None:
    for _ in xs:
        charge()

@bound(at_least={least})
def least(x: int) -> None:
    charge(1 if x else 2)

@ensures(lambda result: result >= {least})
def result(x: int) -> int:
    return 1 if x else 2

@bound(expected={mean})
def mean() -> None:
    if flip(0.5):
        charge()

def coins(xs: list[int]) -> None:
    for _ in xs:
        if flip({mean}):
            charge()

@bound(program=coins)
def thin(xs: list[int]) -> list[int]:
    for _ in xs:
        if flip(0.5):
            charge()
    return xs

@bound(1)
def opaque(text: str) -> None:
    charge()
    {opaque}
"""
TRUE = {"worst": "lambda xs: 2 * len(xs)", "order": "len(xs)", "least": 1, "mean": 0.5}
UNTRUE = {"worst": "lambda xs: len(xs)", "order": 1, "least": 2, "mean": 0.25}
CLAIMS = range(7)


@cache
def lowered(true):
    values = TRUE if true else UNTRUE
    return lower(SOURCE.format(**values, opaque="pass" if true else "exec(text)"))


def succeed_with(monkeypatch, certificate):
    """Makes every step of the search report success, and hand back this."""
    for step in ("prepare", "bound_parts", "within", "fit", "aim"):
        monkeypatch.setattr(Attempt, step, lambda *_, **__: True)
    monkeypatch.setattr(means, "search", lambda *_: {})
    monkeypatch.setattr(Attempt, "certificate", lambda attempt: certificate(attempt.goal))


def reports_success(monkeypatch):
    succeed_with(monkeypatch, lambda goal: Certificate(goal.checker, Fraction(10**9)))


def checks_no_clauses(monkeypatch):
    def certificate(goal):
        checker = Checker(System(), goal.checker.solver)
        assert checker.admit({goal.whole.predicate: FALSE}) is None
        return Certificate(checker)

    succeed_with(monkeypatch, certificate)


def gives_a_size_for_the_constant(monkeypatch):
    def certificate(attempt):
        attempt.prepare()
        attempt.bound_parts()
        return Certificate(attempt.goal.checker, attempt.least_bound() or ONE)

    monkeypatch.setattr(Attempt, "within", lambda *_: True)
    monkeypatch.setattr(Attempt, "certificate", certificate)


def forgets_clauses(monkeypatch):
    into = HornProblem.into
    monkeypatch.setattr(HornProblem, "into", lambda problem, cut: into(problem, cut)[:1])
    monkeypatch.setattr(Attempt, "_is_blocked", lambda *_, **__: False)


def ignores_refusals(monkeypatch):
    admit = HornProblem.admit
    monkeypatch.setattr(HornProblem, "admit", lambda *args, **more: admit(*args, **more) and None)


def leaves_a_query_open(monkeypatch):
    left = []

    def certificate(goal):
        left.append(goal.checker.solver.query())
        query = left[-1].__enter__()
        query.add(FALSE)
        query.check(1_000)
        return Certificate(goal.checker)

    succeed_with(monkeypatch, certificate)


def misreads_a_probability(monkeypatch):
    def certificate(goal):
        draws = goal.abstraction.out.draws or ()
        rare = {replace(one, size=lift(Fraction(1, 8))): one.outcome.poly for one in draws}
        checker = MartingaleChecker(goal.checker, rare)
        checker.admit({goal.whole.predicate: le(goal.whole.cost.poly, 0)})
        return Certificate(checker)

    succeed_with(monkeypatch, certificate)


def couples_a_draw_that_is_not_made(monkeypatch):
    def couplings(guesser):
        theirs, ours = guesser._draws
        trials = [
            Trial((draw,), ((ge(draw.outcome.poly, 1), ONE),))
            for draw in (replace(ours, size=theirs.size), theirs)
        ]
        yield [Coupling((trials[0],), (trials[1],))]

    monkeypatch.setattr(pairing.Guesser, "couplings", couplings)


FAULTS = [
    reports_success,
    checks_no_clauses,
    gives_a_size_for_the_constant,
    forgets_clauses,
    ignores_refusals,
    leaves_a_query_open,
    misreads_a_probability,
    couples_a_draw_that_is_not_made,
]


@pytest.mark.parametrize("at", CLAIMS)
def test_the_true_twin_is_proved(at):
    program, module = lowered(true=True)
    assert isinstance(prove(program, module.claims[at]), Proof)


@pytest.mark.parametrize("plant", FAULTS)
def test_no_false_claim_is_proved(plant, monkeypatch):
    program, module = lowered(true=False)
    plant(monkeypatch)
    for claim in module.claims:
        try:
            found = prove(program, claim)
        except (RuntimeError, TypeError, NotAMartingale):
            # `decide` makes an `unknown` of a fault that raises.
            continue
        assert not isinstance(found, Proof), claim.entry.name
