"""Erasure takes away all cost, and nothing else."""

from collections import Counter

from hypothesis import given
from tests.core.calculus.erase import erase
from tests.core.chancy_terms import PROGRAM, chancy_terms, entry_of, meaning, quick
from tests.support import entry, lower

from decalf.evaluate import Machine


@quick(60)
@given(chancy_terms())
def test_erasure_keeps_the_results_and_their_probabilities(term):
    expected = Counter()
    for (_, outcome), probability in meaning(entry_of(term))["marks"].items():
        expected[0, outcome] += probability
    program, erased = erase(PROGRAM, entry_of(term))
    assert meaning(erased, program) == {"marks": expected, "queries": expected}


def test_erasure_reaches_callees_globals_the_prelude_and_declared_costs():
    program, module = lower(
        """
        import time
        from decalf import charge, costs, counted
        @costs(10)
        def declared():
            return 1
        dear = lambda: counted(2)
        class Box:
            def open(self):
                charge(100)
                return 3
        def f():
            return declared(), dear(), Box().open(), list(map(counted, [4])), time.sleep(0)
        """,
        costs={"marks": {"time.sleep": 1000}},
    )
    run = Machine(program).run(entry(module, "f"))
    erased_program, erased = erase(program, entry(module, "f"))
    free = Machine(erased_program).run(erased)
    assert (run.cost, free.cost) == (1112, 0)
    assert run.value == free.value == (1, 2, 3, [4], None)
