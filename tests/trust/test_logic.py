"""Each simplification keeps the meaning of what it simplifies."""

from tests.trust.arithmetic import FUNCTIONS, each_seed, holds, value

from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.logic import functions, simplify
from decalf_analyzer.logic.formula import FALSE, TRUE, all_of, eq, ge
from decalf_analyzer.logic.poly import lift, symbol
from decalf_analyzer.logic.rewrite import Substitution, prune
from decalf_analyzer.logic.summation import sum_below


def test_every_function_has_a_meaning_here():
    assert set(FUNCTIONS) == set(functions.MEANINGS) == set(functions.BUILDERS)


@each_seed(3_000)
def test_terms_are_built_with_their_meaning(terms):
    term, expected = terms.term(3)
    assert value(term, terms.point) == expected, term
    assert expected >= 0 or not term.is_natural, term
    assert expected == int(expected) or not term.is_integer, term


@each_seed(1_000)
def test_formulas_are_built_with_their_meaning(terms):
    fact, expected = terms.formula(2)
    assert holds(fact, terms.point) == expected != holds(~fact, terms.point), fact


@each_seed(1_000)
def test_substitution(terms):
    (term, _), (fact, _), (new, number) = terms.term(2), terms.formula(1), terms.term(1, whole=True)
    old = terms.symbols[0].atom
    put, there = Substitution({old: new}), {**terms.point, old: number}
    assert value(put.poly(term), terms.point) == value(term, there)
    assert holds(put.formula(fact), terms.point) == holds(fact, there)


@each_seed(1_000)
def test_simplifying_by_what_is_known(terms):
    def known(fact):
        return holds(fact, terms.point)

    (term, number), (divisor, by) = terms.term(2), terms.term(1)
    assert value(simplify.Knowing(known).poly(term), terms.point) == number
    ratio = (term * divisor + 1) * functions.inverse(divisor)
    assert value(simplify.cancel(ratio, known), terms.point) == value(ratio, terms.point)
    fact = terms.rng.choice([eq(ratio, number), terms.formula(1)[0], ~eq(ratio, by)])
    assert simplify.without_divisors(known)(fact) == known(fact)


@each_seed(500)
def test_sums_in_closed_form(terms):
    index, other, count, _ = terms.symbols
    term = terms.term(1)[0] * index ** terms.rng.randint(0, 3) + other * index
    if (closed := sum_below(term, index.atom, count)) is not None:
        points = ({**terms.point, index.atom: at} for at in range(terms.point[count.atom]))
        assert value(closed, terms.point) == sum(value(term, point) for point in points)


@each_seed(1_000)
def test_a_path_only_decides_what_it_implies(terms):
    path, varying = Path(), terms.term(1)[0]
    facts = [
        build(varying * terms.rng.choice([1, -1]), lift(value(varying, terms.point) // 1 + shift))
        for shift in (-1, 0, 1)
        for build in (eq, lambda a, b: ~eq(a, b), ge)
    ]
    for fact in terms.rng.sample(facts, 2):
        path = Path(path, fact if holds(fact, terms.point) else ~fact)
    for fact in facts:
        assert holds(path.decide(fact), terms.point) == holds(fact, terms.point)


def test_pruning_drops_only_the_definitions_that_nothing_uses():
    used, unused, source = symbol("used"), symbol("unused"), symbol("source")
    definitions = {eq(used, source + 1): used.atom, eq(unused, source): unused.atom}
    assert prune(all_of(definitions), [used], definitions) == eq(used, source + 1)
    assert prune(all_of(definitions), [], definitions) is TRUE
    assert prune(FALSE, [], definitions) is FALSE
