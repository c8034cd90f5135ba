from fractions import Fraction

import pytest
from tests.support import entry, lower

from decalf.core.printer import show_term
from decalf.evaluate import Machine

HEADER = "from decalf import *\nimport functools\n"


def module_of(source, **options):
    return lower(HEADER + source, **options)[1]


def test_each_keyword_is_a_claim():
    program, module = lower(
        """
        import decalf as d

        @d.bound(
            lambda xs: len(xs)  +  1, at_least=2, exactly=None, returns=sorted, count="steps"
        )
        @d.ensures(lambda result, after: result == after.xs)
        def f(xs): ...
        """
    )
    assert [(c.kind, c.count, c.text, c.span[1:]) for c in module.claims] == [
        ("at_most", "steps", "len(xs)  +  1", (4, 1)),
        ("at_least", "steps", "2", (4, 1)),
        ("returns", "steps", "sorted", (4, 1)),
        ("ensures", "marks", "result == after.xs", (7, 1)),
    ]
    assert list(program.claims_on(entry(module, "f").function)) == module.claims


@pytest.mark.parametrize(
    ("bound", "asymptotic"),
    [
        ("6", False),
        ("SIX", False),
        ("double", False),
        ("limits.double", False),
        ("as_lambda", False),
        ("cached", False),
        ("lambda n, k=2: k * n", False),
        ("O(6)", True),
        ("lambda n: O(2 * n)", True),
        ("order", True),
    ],
)
def test_the_forms_of_a_bound(bound, asymptotic):
    source = f"""
        import functools, limits
        from decalf import O, bound
        from limits import double
        SIX = 2 * 3
        as_lambda = lambda n: n + n
        def order(n): return O(double(n))
        @functools.cache
        def cached(n): return cached(n - 1) + 2 if n else 0
        @bound({bound})
        def f(n, m): ...
        """
    program, module = lower(source, files={"limits.py": "def double(n): return 2 * n"})
    [claim] = module.claims
    assert claim.asymptotic == asymptotic
    assert "decalf.O" not in show_term(claim.statement.body)
    assert Machine(program).statement(claim.statement, {"n": 3, "m": 0}).value == 6


@pytest.mark.parametrize(
    ("decorator", "message"),
    [
        ("bound(lambda item: 1)", "no parameter `item`; did you mean `items`?"),
        ("bound(lambda items: len(itms))", "`itms` is not defined; did you mean `items`?"),
        ("bound(len(items))", "take it as a parameter"),
        ("bound(atmost=1)", "no keyword `atmost`; did you mean `at_most`?"),
        ("bound(at_least=lambda: O(1))", "only for `at_most` and `expected`"),
        ("bound(lambda: O(1) + 1)", "round the whole bound"),
        ("bound(lambda *items: 1)", "name each parameter"),
        ("bound('n')", "a bound is a number"),
        ("bound(1, 2)", "too many"),
        ("bound()", "states nothing"),
        ("bound", "needs arguments"),
        ("bound(returns=3)", "expected a function"),
        ("requires(lambda result: True)", "no parameter `result`"),
        ("ensures(True)", "takes a function"),
        ("given(g=len)", "no keyword `g`"),
        ("costs(1, str(1))", "constant string"),
    ],
)
def test_a_malformed_decorator_is_a_problem(decorator, message):
    module = module_of(f"@{decorator}\ndef f(items): ...\n@bound(1)\ndef g(): ...")
    [problem] = module.problems
    assert message in problem.message
    assert problem.span.line == 3
    assert [claim.entry.name for claim in module.claims] == ["g"]


@pytest.mark.parametrize(
    "source",
    [
        "@bound(1)\ndef f(): ...",
        "from decalf import bound\nf = bound(1)(len)",
        "from decalf import bound as b\n@b(1)\nclass A: ...",
    ],
)
def test_no_claim_is_dropped_silently(source):
    _, module = lower(source)
    assert len(module.problems) == 1 and not module.claims


def test_a_claim_may_be_named_or_have_a_fallback():
    _, module = lower(
        """
        try:
            from decalf import bound
        except ImportError:
            bound = None
        linear = bound(lambda n: n)
        @linear
        def f(n): ...
        """
    )
    assert [claim.text for claim in module.claims] == ["n"] and not module.problems


def test_a_broken_precondition_leaves_the_claim_undecided():
    [claim] = module_of("@bound(1)\n@requires(lambda m: m)\ndef f(n): ...").claims
    assert "no parameter `m`" in claim.unsupported


def test_claims_on_nested_functions():
    closed, open_ = module_of(
        "def f(k):\n"
        "    @bound(lambda n: n)\n"
        "    def closed(n): return closed(n - 1)\n"
        "    @bound(1)\n"
        "    def open(n): return n + k\n"
    ).claims
    assert (closed.entry.name, closed.unsupported) == ("f.<locals>.closed", None)
    assert "`k` is a variable of the enclosing function" in open_.unsupported


def test_a_claim_covers_the_decorators_beneath_it():
    program, module = lower(
        """
        from decalf import bound, charge, requires
        def dear(function):
            return lambda: charge(10) or function()
        class A:
            @staticmethod
            @bound(21)
            @dear
            @requires(lambda: True)
            @bound(11)
            @dear
            @bound(1)
            def f(): charge()
        """
    )
    assert [Machine(program).run(claim.entry).cost for claim in module.claims] == [21, 11, 1]
    assert all(len(claim.entry.function.requires) == 1 for claim in module.claims)
    assert module.claims[0].entry.member_kind == "static"


def test_listed_costs_reach_a_function_under_any_of_its_names():
    program, module = lower(
        "def _query(): ...\nclass Client:\n    def get(self): ...\ndef other(): ...",
        path="app/db.py",
        files={"app/__init__.py": "from .db import _query as query"},
        costs={"queries": {"app.query": Fraction(1, 2), "app.db.Client.get": Fraction(2)}},
    )
    prices = [
        [Machine(program).statement(price, {}).value for price in found.function.costs.values()]
        for found in module.entries
    ]
    assert prices == [[Fraction(1, 2)], [2], []]
