"""The trusted rules, against sums done by hand and against certificates that were damaged."""

import itertools
from fractions import Fraction

import pytest

from decalf.core.terms import Span
from decalf_analyzer.kernel.averages import Average, NoClosedForm
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.kernel.couplings import Coupling, Trial, is_below, payments
from decalf_analyzer.kernel.martingales import MartingaleChecker, NotAMartingale
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause, System
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import TRUE, eq, ge, gt, le, lt, ne
from decalf_analyzer.logic.functions import (
    apply,
    choose,
    harmonic,
    indicator,
    inverse,
    lg,
    mod,
    pos,
)
from decalf_analyzer.logic.poly import ONE, ZERO, horizon, lift, reset, symbol
from decalf_analyzer.logic.rewrite import Substitution

SPAN = Span("example.py", 1, 1)
HALF = lift(Fraction(1, 2))
DRAWS = []


@pytest.fixture(autouse=True)
def fresh_atoms():
    reset()
    DRAWS.clear()


def draw_of(kind, size, path=TRUE, unsettled=()):
    outcome = symbol("outcome", real=kind == "real", natural=kind == "integer").atom
    payment = symbol("payment", real=True).atom
    DRAWS.append(Draw(kind, outcome, lift(size), payment, path, SPAN, frozenset(unsettled)))
    return DRAWS[-1]


def checker_of():
    return Checker(System(draws=frozenset(DRAWS)), Solver(10**8))


def mean_of(draw, payoff):
    checker = checker_of()
    return Average(draw, lambda one: not checker.check(Clause(draw.path, one, SPAN))).of(payoff)


def value(poly, point):
    return Substitution({x.atom: lift(at) for x, at in point.items()}).poly(poly).constant


PAYOFFS = {
    "cube": lambda r, n, k: r * r * r - k * r,
    "below": lambda r, n, k: choose(lt(r, k), n, ZERO),
    "band": lambda r, n, k: choose(gt(r, 1) & le(r, k), r, k),
    "point": lambda r, n, k: choose(eq(r, k), r * r + 1, ZERO),
    "all but one": lambda r, n, k: indicator(ne(r + k, n)),
    "steep": lambda r, n, k: indicator(ge(k, 3 * r + 1)),
    "against a fraction": lambda r, n, k: indicator(lt(r, k * inverse(n))),
    "distance": lambda r, n, k: pos(r - k) + 2 * pos(k - r),
    "larger side": lambda r, n, k: pos(2 * r - n + 1),
    "harmonic": lambda r, n, k: harmonic(r) + k * harmonic(r + 2),
    "both sides": lambda r, n, k: r * r * harmonic(r) + pos(n - 1 - r) * harmonic(n - 1 - r),
    "reciprocal": lambda r, n, k: k * inverse(r + 1) + inverse(n - r) + inverse(r),
}


@pytest.mark.parametrize("name", PAYOFFS)
def test_the_mean_over_a_range_is_the_sum_divided_by_its_size(name):
    n, k = symbol("n"), symbol("k")
    draw = draw_of("integer", n, ge(n, 1))
    r = draw.outcome.poly
    payoff = PAYOFFS[name](r, n, k)
    mean = mean_of(draw, payoff)
    for size, other in itertools.product(range(1, 8), range(-2, 10)):
        each = [value(payoff, {n: size, k: other, r: at}) for at in range(size)]
        assert value(mean, {n: size, k: other}) == Fraction(sum(each), size)


@pytest.mark.parametrize("payoff", [lg, lambda r: mod(r, lift(3)), lambda r: harmonic(r - 2)])
def test_what_has_no_closed_form_is_summed_only_over_a_constant_range(payoff):
    n = symbol("n")
    draw = draw_of("integer", n, ge(n, 1))
    with pytest.raises(NoClosedForm):
        mean_of(draw, payoff(draw.outcome.poly))
    draw = draw_of("integer", 7)
    each = [payoff(lift(at)).constant for at in range(7)]
    assert mean_of(draw, payoff(draw.outcome.poly)).constant == Fraction(sum(each), 7)


@pytest.mark.parametrize(("p", "clamped"), [(-1, 0), (Fraction(1, 3), Fraction(1, 3)), (2, 1)])
def test_a_probability_is_clamped(p, clamped):
    chance = symbol("p", real=True)
    coin, real = draw_of("flip", chance), draw_of("real", 1)
    for draw, heads in ((coin, ge(coin.outcome.poly, 1)), (real, lt(real.outcome.poly, chance))):
        mean = mean_of(draw, choose(heads, lift(7), ONE))
        assert value(mean, {chance: p}) == 1 + 6 * clamped


def is_within(draw, cost, payoff, bound):
    """Whether the kernel finds the cost of one draw to be within the bound, given this payoff."""
    checker = MartingaleChecker(checker_of(), {draw: payoff})
    return not checker.check(Clause(draw.path, le(cost + draw.payment.poly, bound), SPAN))


def test_a_payoff_proves_the_mean_and_no_less():
    draw = draw_of("flip", Fraction(1, 4))
    cost = choose(ge(draw.outcome.poly, 1), lift(8), ZERO)
    assert is_within(draw, cost, cost, 2)
    for scale in (-1, 0, Fraction(1, 2), 1, 2):
        assert not is_within(draw, cost, cost * scale, Fraction(199, 100))


def test_a_payoff_cannot_depend_on_what_happens_later():
    draw = draw_of("flip", HALF)
    guess = symbol("guess")
    with pytest.raises(NotAMartingale):
        MartingaleChecker(checker_of(), {draw: indicator(eq(draw.outcome.poly, guess))})


def test_a_payoff_cannot_depend_on_the_length_of_a_list_that_is_still_being_built():
    code = symbol("list")
    draw = draw_of("flip", HALF, unsettled=[code])
    with pytest.raises(NotAMartingale):
        MartingaleChecker(checker_of(), {draw: draw.outcome.poly * apply("len", code)})


def test_a_draw_takes_one_payoff():
    draw = draw_of("flip", HALF)
    with pytest.raises(NotAMartingale):
        MartingaleChecker(
            MartingaleChecker(checker_of(), {draw: draw.outcome.poly}), {draw: -draw.outcome.poly}
        )


def test_a_scarce_event_can_only_be_feared():
    draw = draw_of("integer", 10)
    member = ge(apply("has", draw.outcome.poly), 1)
    draw.scarce[member] = lift(3)
    assert is_within(draw, indicator(member), indicator(member), Fraction(3, 10))
    with pytest.raises(NotAMartingale):
        MartingaleChecker(checker_of(), {draw: indicator(~member)})


def test_an_outcome_and_its_rank_are_not_independent():
    draw = draw_of("integer", 10)
    draw.rank = symbol("rank", natural=True).atom
    assert mean_of(draw, draw.rank.poly + draw.outcome.poly) == lift(9)
    with pytest.raises(NotAMartingale):
        MartingaleChecker(checker_of(), {draw: draw.rank.poly * draw.outcome.poly})


def bernoulli(p, amount):
    draw = draw_of("flip", p)
    return Trial((draw,), ((ge(draw.outcome.poly, 1), lift(amount)),))


@pytest.mark.parametrize(
    ("p", "amount", "expected"),
    [("1/2", 2, True), ("3/4", 3, True), ("49/100", 2, False), ("1", 1, False), ("1/4", 9, False)],
)
def test_a_trial_is_below_one_that_is_as_likely_and_as_dear(p, amount, expected):
    theirs = bernoulli(Fraction(p), amount)
    assert is_below(checker_of(), bernoulli(HALF, 2), theirs) == expected


def test_a_probability_that_changes_during_the_run_is_not_compared():
    p = symbol("p", real=True)
    theirs = bernoulli(p, 1)
    assert not is_below(checker_of(), bernoulli(p, 1), theirs)


def test_damaged_couplings_are_refused():
    theirs, start = bernoulli(HALF, 1), horizon()
    ours, inner = bernoulli(HALF, 1), horizon()
    later = bernoulli(HALF, 1)
    both = ours.cases[0][0] & later.cases[0][0]
    compound = Trial((*ours.draws, *later.draws), ((both, ONE),))

    def accepts(*pairs, scopes=()):
        classes = [Coupling((mine,), (other,)) for mine, other in pairs]
        return payments(checker_of(), classes, scopes, start) is not None

    assert accepts((ours, theirs))
    assert accepts((compound, theirs))
    assert not accepts((ours, theirs), (later, theirs))
    assert not accepts((ours, later))
    assert not accepts((compound, theirs), scopes=[range(inner, horizon())])
    assert not accepts((Trial(compound.draws[::-1], compound.cases), theirs))
    assert not accepts((Trial(ours.draws, compound.cases), theirs))
