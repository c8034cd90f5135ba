from tests.support import entry, lower

from decalf.core import walk
from decalf.core.printer import show_term
from decalf.core.terms import Charge, Lit

SOURCE = """
    from decalf import charge
    def f(xs, k):
        for x in xs:
            try:
                charge(1)
            finally:
                charge(x)
        return lambda: charge(k)
    """
FUNCTION = entry(lower(SOURCE)[1], "f").function


def test_subterms_are_in_source_order_and_stay_in_the_function():
    assert [t.span.line for t in walk.subterms(FUNCTION.body) if isinstance(t, Charge)] == [6, 8]
    assert [one.name for one in walk.functions(FUNCTION)] == ["f", "f.<locals>.<lambda>"]


def test_free_variables_include_what_a_thunk_captures():
    assert walk.free_variables(FUNCTION.body) == {one.variable for one in FUNCTION.parameters}


def test_maps_reach_every_child_and_operand():
    def doubled(term):
        term = walk.map_children(term, doubled)
        return walk.map_operands(term, lambda v: Lit(2) if getattr(v, "value", 0) == 1 else v)

    before = show_term(FUNCTION.body)
    assert show_term(doubled(FUNCTION.body)) == before.replace("charge 1", "charge 2") != before
