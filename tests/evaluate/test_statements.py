"""Bounds and conditions are evaluated without rounding."""

import math
from fractions import Fraction

import pytest
from tests.evaluate.harness import Example, returning

from decalf.evaluate import Given, enclose


def statement(expression, **values):
    program = returning(expression, ", ".join(values))
    return program.machine().statement(program.entry().function, {"unused": 0, **values})


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("n / 3", Fraction(8, 3)),
        ("0.1 * n + 0.2", 1),
        ("0.1 + 0.2 == 0.3", True),
        ("(10**30 + 1) / 10**30 > 1", True),
        ("int(0.29 * 100)", 29),
        ("n ** -1", Fraction(1, 8)),
        ("sum(1 / k for k in range(1, n + 1)) == harmonic(n)", True),
        ("math.log2(n), math.log(125, 5), math.log10(1000), math.log(1)", (3, 3, 3, 0)),
        ("math.sqrt(2 * n), n ** (1 / 3), math.sqrt(0), 0.25 ** 0.5", (4, 2, 0, Fraction(1, 2))),
        ("math.ceil(math.log2(n + 1)), int(math.sqrt(n)), lg(math.sqrt(n))", (4, 2, 2)),
        ("math.sqrt(n) < 3, max(1, math.log(2)), math.sqrt(n) // 1", (True, 1, 2)),
        ("[n / 3] == [Fraction(8, 3)]", True),
        ("counted(n)", 8),
        ("math.inf", math.inf),
    ],
)
def test_exact_values(expression, value):
    run = statement(expression, n=8)
    assert (run.status, run.value, run.cost) == ("returned", value, 0)


def test_a_float_argument_reads_as_it_is_written():
    assert statement("p <= 0.1 and p >= 1 / 10", p=0.1).value is True


@pytest.mark.parametrize("n", [2, 3, 1000, 10**20])
def test_an_irrational_value_is_enclosed(n):
    low, high = enclose(statement("math.sqrt(2 * n * n)", n=n).value)
    assert low**2 < 2 * n * n < high**2
    assert (high - low) / low < 1e-9
    expression = "n * math.log2(n + 2.5) - math.e ** 2 / math.pi"
    low, high = enclose(statement(expression, n=n).value)
    assert low < eval(expression) < high


@pytest.mark.parametrize(
    "expression",
    [
        "math.ceil(math.log(n) / math.log(2))",
        "math.sqrt(n) ** 2 <= n",
        "math.ceil(math.log2(2**60 + 1))",
        "math.sin(n)",
    ],
)
def test_rounding_never_decides(expression):
    assert statement(expression, n=8).status == "stuck"


@pytest.mark.parametrize(
    ("expression", "error"), [("math.log2(n)", ValueError), ("1 / n", ZeroDivisionError)]
)
def test_a_statement_may_raise(expression, error):
    run = statement(expression, n=0)
    assert run.status == "raised" and isinstance(run.value, error)


def test_enclose_refuses_what_is_not_a_number():
    assert enclose(0.1) == (Fraction(1, 10),) * 2
    for value in (None, "1", math.nan):
        with pytest.raises(TypeError):
            enclose(value)


def test_claims_see_costs_results_and_arguments_on_exit():
    program = Example("""
        @bound(lambda g, xs: cost(g) * len(xs), returns=lambda g, xs: len(xs) + 1)
        @ensures(lambda xs, after, result: len(after.xs) == len(xs) + 1 == result)
        def f(g, xs):
            xs.append(0)
            return len(xs)
        """)
    claims = {claim.kind: claim.statement for claim in program.module.claims}
    machine, values = program.machine(), {"g": None, "xs": [1, 2]}
    assert machine.statement(claims["at_most"], values, cost_of=lambda g: 5).value == 10
    assert machine.statement(claims["at_most"], values).status == "stuck"
    _, after = machine.prepare_call((), values)
    result = machine.run(program.entry(), kwargs=after).value
    assert machine.statement(claims["ensures"], {**values, "result": result}, after=after).value
    assert machine.run(Given(claims["returns"]), list(values.values())).value == result
