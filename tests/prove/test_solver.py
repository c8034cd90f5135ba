from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.formula import all_of, ge, le, ne
from decalf_analyzer.logic.poly import reset, symbol


def pigeons(solver, limit, tactic=""):
    """Six numbers among five values, which takes some work to rule out."""
    xs = [symbol("x") for _ in range(6)]
    with solver.query() as query:
        query.add(all_of(ge(x, 0) & le(x, 4) for x in xs))
        query.add(all_of(ne(x, y) for at, x in enumerate(xs) for y in xs[:at]))
        return query.check(limit, tactic=tactic)


def test_a_limit_is_not_changed_by_another_solver():
    reset()
    one, other = Solver(10**9), Solver(10**9)
    assert pigeons(one, 10**7, "smt") == "unsat"
    assert pigeons(other, 3_000) == "unknown"
    assert pigeons(one, 10**7, "smt") == "unsat"
