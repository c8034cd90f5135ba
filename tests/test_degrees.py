import pytest

from decalf_analyzer.degrees import degree, in_n, read_order


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("1", "1"),
        ("high - low", "n"),
        ("len(xs) * lg(len(xs)) + k", "n * lg(n)"),
        ("len(a) * len(self.b)", "n ** 2"),
        ("sum((len(x) for x in xs))", "n"),
        ("sum((len(x) ** 2 for x in xs))", "n ** 2"),
        ("len(g) * max((len(x) for x in g.values()), default=0)", "n"),
        ("len(ys) * max((len(x) for x in xs), default=0)", "n ** 2"),
        ("len(g) ** 2 * len(g[0])", "n ** 2"),
        ("n * math.sqrt(n)", "n ** 1.5"),
        ("min(n, 10) * m", "n"),
        ("4 ** lg(n)", "n ** 2"),
        ("n * 2 ** n", "2 ** n"),
    ],
)
def test_an_order_in_the_size_of_the_whole_input(order, expected):
    assert in_n(degree(order)) == expected


@pytest.mark.parametrize("written", ["n lg n", "O(n * log(n))", "n^1 log n"])
def test_an_order_as_people_write_it(written):
    assert in_n(degree(read_order(written))) == "n * lg(n)"
