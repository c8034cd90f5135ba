"""All that the solver is told is true of real numbers, and it shows nothing that is false."""

import itertools
from fractions import Fraction

import pytest
from tests.trust.arithmetic import FUNCTIONS, Terms, arity, each_seed, holds, value

from decalf_analyzer.kernel import lemmas, products
from decalf_analyzer.kernel.entail import countermodel
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic import functions, poly
from decalf_analyzer.logic.formula import all_of, ge
from decalf_analyzer.logic.rewrite import atoms_in, polys_in

NUMBERS = [*range(-3, 11), 15, 16, 17, 31, 32, 33, 64, 65]
FEW = range(-2, 7)
RATIOS = [Fraction(top, 2) for top in range(-5, 8)]


def _applications(op, arguments):
    if op == "prefix":
        return [functions.prefix("sum", *arguments, natural=natural).atom for natural in (0, 1)]
    return [functions.BUILDERS[op](*arguments).atom]


def _width(op):
    return 2 if op == "prefix" else arity(FUNCTIONS[op])


def _assert_true(facts, symbols, numbers):
    for values in itertools.product(numbers, repeat=len(symbols)):
        point = {one.atom: number for one, number in zip(symbols, values, strict=True)}
        for fact in facts:
            assert holds(fact, point), (fact, values)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("op", lemmas.ALONE)
def test_lemmas_on_one_application(op, real):
    poly.reset()
    symbols = [poly.symbol("x", real=real and op != "prefix") for _ in range(_width(op))]
    facts = [fact for atom in _applications(op, symbols) for _, fact in lemmas.lemmas_for(atom, [])]
    assert facts
    _assert_true(facts, symbols, RATIOS if symbols[0].has_real else NUMBERS)


@pytest.mark.parametrize(("left", "right"), lemmas.PAIRED)
def test_lemmas_on_two_applications(left, right):
    poly.reset()
    symbols = [poly.symbol("x") for _ in range(max(_width(left), _width(right)) + 1)]
    # Some lemmas only apply where two arguments are the same, or one is a product.
    arguments = [*symbols, symbols[0] * symbols[1]] if left == "lg" else symbols
    facts = {
        fact: None
        for these in itertools.permutations(arguments, _width(left))
        for those in itertools.permutations(arguments, _width(right))
        for one, other in zip(_applications(left, these), _applications(right, those), strict=True)
        for _, fact in lemmas.PAIRED[left, right](one.poly, *one.args, other.poly, *other.args)
    }
    assert facts
    _assert_true(facts, symbols, NUMBERS[:17] if len(symbols) == 2 else FEW[:7])


@pytest.mark.parametrize("power", [2, 5])
def test_lemmas_on_products(power):
    seen = 0
    for seed in range(150 if power == 2 else 30):
        terms = Terms(seed)
        i, j, size, _ = terms.symbols
        sides = [terms.term(1)[0] for _ in range(3)]
        asserted = [terms.formula(1)[0], ge(sides[0] * sides[1], sides[2] * i), ge(i**power, j)]
        asserted += [ge(functions.isqrt(size + j), i), ge(size, i + j)]
        asserted = [fact if holds(fact, terms.point) else ~fact for fact in asserted]
        polys = polys_in(all_of(asserted))
        monomials = [(atom.index,) for atom in atoms_in(polys)] + [
            m for p in polys for m in p.terms
        ]
        model = {m: value(poly.Poly({m: 1}), terms.point) for m in monomials if m}
        for _, fact in products.lemmas_against(products.Path(asserted, model), 3):
            seen += 1
            assert all(holds(fact, terms.any_point()) for _ in range(3)), fact
    assert seen > 500


@each_seed(60)
def test_an_implication_that_fails_at_a_point_is_doubted(terms):
    facts = [terms.formula(2) for _ in range(3)]
    *premises, broken = [fact if true else ~fact for fact, true in facts]
    assert countermodel(Solver(10**8), all_of(premises), ~broken) is not None


@pytest.mark.parametrize("base", range(2, 18))
def test_lemmas_on_a_power_of_a_logarithm(base):
    poly.reset()
    x = poly.symbol("x")
    logarithm = functions.lg(x)
    raised = functions.power(poly.lift(base), logarithm)
    facts = [fact for _, fact in lemmas.lemmas_for(raised.atom, [logarithm.atom])]
    _assert_true(facts, [x], NUMBERS)
