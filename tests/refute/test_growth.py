"""`O(...)` claims are exceeded on strong evidence, and only then."""

import pytest
from tests.refute.labelled import RealCall, claims
from tests.support import lower

from decalf_analyzer.refute import refute
from decalf_analyzer.refute.growth.trends import Point, trend
from decalf_analyzer.results import NoRefutation, Refutation


@pytest.mark.parametrize(("program", "claim"), claims("false", "growth.py"))
def test_a_false_order_is_exceeded(program, claim):
    found = refute(program, claim, thorough=True)
    assert isinstance(found, Refutation), found
    assert found.exceeded
    if found.details:
        real = RealCall(claim, found.witness)
        assert all(real.apply(condition, real.arguments()) for condition in real.preconditions)
        ratios = [float(row.split()[-1]) for row in found.details if row.split()[0].isdigit()]
        assert len(ratios) >= 4
        assert ratios[-3] < ratios[-2] < ratios[-1]


@pytest.mark.parametrize(("program", "claim"), claims("true", "plateaus.py"))
def test_a_ratio_that_levels_off_is_no_evidence(program, claim):
    assert isinstance(refute(program, claim, thorough=True), NoRefutation)


@pytest.mark.parametrize(
    ("line", "repair"),
    [
        ("total += x in xs", "a set"),
        ("out.insert(0, x)", "deque"),
        ("total += sum(xs)", "hoist"),
        ("out = out + [x]", "join"),
        ("total += len(xs[1:])", "an index"),
        ("total += xs.index(x)", "a dict"),
    ],
)
def test_the_line_with_the_extra_factor_is_named_with_its_repair(line, repair):
    program, module = lower(f"""\
        from decalf import O, bound
        @bound(lambda xs: O(len(xs)), count="steps")
        def f(xs: list[int]) -> None:
            total, out = 0, []
            for x in xs:
                total += x * x + 1
                {line}
        """)
    found = refute(program, module.claims[0], thorough=True)
    assert found.span.line == 7
    assert "rises like n" in found.message
    assert repair in found.details[-1]


@pytest.mark.parametrize(
    ("ratio", "kind"),
    [
        (lambda k: 6 + k, "logarithm"),
        (lambda k: 3 + 2 ** (k / 2), "power"),
        (lambda k: 2**k, "power"),
        (lambda k: 5, None),
        (lambda k: 1 - 3 / k, None),
        (lambda k: k / (k + 4), None),
        (lambda k: 8 - 8 * 0.875**k, None),
        (lambda k: min(2**k, 500), None),
        (lambda k: 1 + 9 * (k > 9), None),
    ],
)
def test_trends(ratio, kind):
    found = trend([Point(2**k, (), ratio(k), 1) for k in range(4, 12)])
    assert (found and found.kind) == kind
