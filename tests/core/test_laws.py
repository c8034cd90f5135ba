"""Each law, and `normalize`, keeps the distribution that the evaluator finds."""

from collections import Counter

from hypothesis import given
from tests.core.calculus.binding import fingerprint
from tests.core.calculus.check import check_function
from tests.core.calculus.laws import LAWS, normalize
from tests.core.chancy_terms import chancy_terms, entry_of, function_of, meaning, quick
from tests.support import entry, lower

from decalf.core.terms import Bind, Charge, Flip, Ret
from decalf.core.walk import map_children, subterms


def rewritten_once(term, law):
    """`term` with the law applied at the first place where it applies, or None."""
    for place in subterms(term):
        if (new := law(place)) is not None:
            return replaced(term, place, new)
    return None


def replaced(term, old, new):
    return new if term is old else map_children(term, lambda child: replaced(child, old, new))


def test_each_law_keeps_the_meaning():
    uses = Counter()

    @quick(50)
    @given(chancy_terms())
    def check(term):
        expected = meaning(entry_of(term))
        # Each law works on what the last one left, which exposes more places to apply it.
        for name, law in [*reversed(LAWS.items()), *LAWS.items()]:
            if (new := rewritten_once(term, law)) is not None:
                check_function(function_of(new))
                assert meaning(entry_of(new)) == expected, name
                uses[name] += 1
                term = new

    check()
    assert set(uses) == set(LAWS)


@quick(40)
@given(chancy_terms(depth=2))
def test_normalizing_keeps_the_meaning(term):
    normal = normalize(term)
    check_function(function_of(normal))
    assert meaning(entry_of(normal)) == meaning(entry_of(term))


@quick(40)
@given(chancy_terms(literal=True, depth=2))
def test_a_literal_term_becomes_an_ordered_chain_of_distinct_leaves(term):
    rest, leaves = normalize(term), []
    while isinstance(rest, Flip):
        leaves.append(rest.heads)
        rest = rest.tails
    leaves.append(rest)
    assert all(isinstance(part, Bind | Charge | Ret) for leaf in leaves for part in subterms(leaf))
    prints = [fingerprint(leaf) for leaf in leaves]
    assert prints == sorted(set(prints))


@quick(10)
@given(chancy_terms())
def test_normalizing_may_stop_early(term):
    assert meaning(entry_of(normalize(term, most_rewrites=7))) == meaning(entry_of(term))


def test_programs_with_one_distribution_have_one_normal_form():
    _, module = lower("""
        from decalf import charge, flip
        def one_flip():
            if flip(0.5):
                charge(2)
                return 1
            return 0
        def two_flips():
            if flip(0.25) or flip(1 / 3):
                charge()
                charge()
                return 1
            return 0
        def other_side():
            if flip(0.5):
                return 1
            charge(2)
            return 0
        """)
    one, two, other = (
        fingerprint(normalize(entry(module, name).function.body))
        for name in ("one_flip", "two_flips", "other_side")
    )
    assert one == two != other
