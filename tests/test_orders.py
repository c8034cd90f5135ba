import pytest

from decalf_analyzer.orders import trend

ROWS = "sum(len(r) for r in rows)"
WIDEST = "max((len(row) for row in rows), default=0)"
LADDER = [
    "1",
    "lg(lg(n))",
    "lg(n)",
    "lg(n) ** 2",
    "math.isqrt(n)",
    "n",
    "n * lg(n)",
    "n ** 1.585",
    "n ** 2",
    "n ** 30",
    "2 ** n",
    "n * 2 ** n",
    "3 ** n",
    "2 ** (2 * n)",
    "math.factorial(n)",
]


@pytest.mark.parametrize(
    ("less", "more"),
    [
        *zip(LADDER, LADDER[1:], strict=False),
        ("len(a) + len(b)", "len(a) * len(b)"),
        ("len(a)", "len(a) + len(b)"),
        ("min(n, m)", "n"),
        ("n * m", "n ** 2 + m ** 2"),
        ("n * lg(m)", "n * lg(n) + m * lg(m)"),
        (f"len(rows) + {ROWS}", f"len(rows) * {ROWS}"),
        (ROWS, f"len(rows) * {WIDEST}"),
        ("len(self.items)", "len(self.items) ** 2"),
        ("size(t)", "size(t) ** 2"),
        ("max(0, hi - lo)", "max(0, hi - lo) ** 2"),
        ("len(xs) // k", "len(xs)"),
        ("1", "size(t)"),
    ],
)
def test_growth_is_told_from_shrinking(less, more):
    assert (trend(less, more), trend(more, less)) == ("grew", "shrank")


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("n * m", "m * n"),
        ("n + m", "max(n, m)"),
        ("(n + m) ** 2", "n ** 2 + m ** 2"),
        ("n * (n - 1) // 2 + 7", "n ** 2"),
        ("lg(n ** 3 + 1)", "harmonic(n)"),
        ("lg(n * m)", "lg(n) + lg(m)"),
        ("lg(2 ** n)", "n"),
        ("4 ** n", "2 ** (2 * n + 1)"),
        ("max(0, n)", "n"),
        ("(hi - lo) * (1 - lo + hi)", "max(0, hi - lo - 1) ** 2"),
        (ROWS, "sum(len(row) for row in rows)"),
        ("(n + m) * lg(n + m)", "n * lg(n) + m * lg(m)"),
    ],
)
def test_spelling_is_no_change(a, b):
    assert trend(a, b) == trend(b, a) == "same"


def test_an_order_that_grows_in_any_direction_grew():
    assert trend("len(a) ** 2", "len(a) * len(b)") == "grew"
    assert trend("len(a) * len(b)", "len(a) ** 2") == "grew"


def test_sizes_with_no_known_relation_are_not_ranked():
    assert trend("height(t)", "size(t)") == trend("size(t)", "height(t)") == "unclear"
    assert trend("n", "max(0, n - k)") == "unclear"
    assert trend("height(t)", "size(t) * len(xs)") == "grew"
