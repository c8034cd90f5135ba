"""Orders of small functions, and what is assumed for them."""

import pytest
from tests.infer.inferring import inferred, value

from decalf_analyzer.infer import callees
from decalf_analyzer.infer.reading import Reading

ORDERS = {
    "def f(x): return x.a + 1": "1",
    "def f(xs, ys): return [x for x in xs if x in ys]": "len(xs) * len(ys)",
    "def f(xs, d): return [d[x] for x in xs if x in d]": "len(xs)",
    "def f(xs, s): return [s.add(x) for x in xs if x not in s]": "len(xs)",
    "def f(n): return [[0] * n for _ in range(n)]": "n ** 2",
    "def f(rows): return [x for row in rows for x in row]": (
        "len(rows) + sum(len(x) for x in rows)"
    ),
    "def f(m): return [0 for _ in m for _ in m[0]]": "len(m) * max((len(x) for x in m), default=0)",
    "def f(text): return [word.upper() for word in text.split()]": "len(text)",
    "def f(xs): return sorted(xs)": "len(xs) * lg(len(xs))",
    "def f(ws: list[str]): return [sorted(w) for w in ws]": (
        "sum(len(x) for x in ws) * lg(max((len(x) for x in ws), default=0)) + len(ws)"
    ),
    "import lib\n@lib.wrap\ndef f(xs): return xs[:]": "len(xs)",
    "import lib\ndef f(data): return [x for x in lib.convert(data)]": "len(data)",
    "import lib\ndef f(n: int): return [x for x in lib.zeros(n)]": "n",
    "def f(n): return [int(digit) for digit in str(n)]": "lg(abs(n))",
    "def f(xs, g): return [g(x) for x in xs]": "len(xs) * cost(g)",
    "def f(box): return [x for x in box.items_]": "len(box.items_)",
    "def f(xs): return [0] * max(xs)": "len(xs) + max(xs, default=0)",
    "def f(xs): return list(range(1 << len(xs)))": "2 ** len(xs)",
    "import re\ndef f(text): return [1 for _ in re.findall('a', text)]": "len(text)",
    "def f(n):\n while n > 0: n //= 10": "lg(n)",
    "def f(n):\n i = 0\n while i * i <= n: i += 1": "math.isqrt(n)",
    "def f(n):\n if n > 0:\n  f(n - 1)\n  f(n - 1)": "2 ** n",
    "import math\ndef f(n): return list(range(int(math.sqrt(n) + 1)))": "math.isqrt(n)",
    "def f(n): return list(range(int(n**0.5) + 1))": "math.isqrt(n)",
    "def f(n):\n while n: n &= n - 1": "lg(n)",
    "def f(n):\n while n > 0: n = int(n / 10)": "lg(n)",
    "def f(i, end):\n while 2 * i + 1 < end: i = 2 * i + 1": "lg(end)",
    "def f(n): return [0 for d in range(1, n) for _ in range(d, n, d)]": "n * lg(n)",
    "def f(s: str):\n cs = list(s)\n for i in range(len(s)): cs[i] = cs[-i]\n return ''.join(cs)": (
        "len(s)"
    ),
    "def f(xs):\n out = [[]]\n for x in xs: out += [s + [x] for s in out]": (
        "2 ** len(xs) * len(xs)"
    ),
    "def f(xs):\n for i in range(len(xs)): f(xs[i + 1 :])": "2 ** len(xs) * len(xs)",
    "def f(xs):\n for i in range(len(xs)): f(xs[:i] + xs[i + 1 :])": (
        "math.factorial(len(xs)) * len(xs)"
    ),
    "def f(m, n):\n if m > 0 and n > 0:\n  f(m - 1, n)\n  f(m, n - 1)": "2 ** (n + m)",
    "def f(x: float):\n n = int(x)\n while n > 0: n //= 16": "lg(x)",
    "def f(i, j):\n if i == j: return\n k = (i + j) // 2\n f(i, k), f(k + 1, j), [0] * (j - i)": (
        "(j - i) * lg((j - i))"
    ),
    "def f(n, step):\n while n > 0: n -= step": "n",
    # A guess decides no test of type, so the dear branch stays.
    "def f(x, n):\n if x is None: return [0] * n\n return x[0]": "n",
    "def f(x, n):\n if isinstance(x, dict): return [0] * n\n return x + 1": "n",
}


@pytest.mark.parametrize(("source", "order"), ORDERS.items())
def test_order(source, order):
    assert inferred(source).order == order


def test_annotated_code_needs_no_assumption():
    found = inferred("def f(xs: list[int], ys: list[int]): return [x in ys for x in xs]")
    assert (found.order, found.assumes) == ("len(xs) * len(ys)", ())


def test_each_guess_is_listed():
    found = inferred("def f(xs, n): return [x + 1 for x in xs[:n]]")
    assert found.assumes == ("`xs` is a list of ints", "`n` is an int")


def test_a_guess_that_is_not_needed_is_not_listed():
    assert inferred("def f(x):\n n = 0\n return x - 1 if n else 0").assumes == ()


def test_sharing_is_assumed_only_where_it_matters():
    source = "def f(xs: list[int], ys: list[int]):\n for x in {}: ys.append(x)"
    assert inferred(source.format("xs[:]")).assumes == ()
    assert inferred(source.format("xs")).assumes == (
        "objects that are reached by different names are different",
    )


def test_a_base_case_that_a_negative_number_misses():
    found = inferred("def f(n: int): return 1 if n == 0 else n * f(n - 1)")
    assert (found.order, found.assumes) == ("n", ("`n` is at least 0",))


def test_a_library_result_is_listed_as_bounded():
    found = inferred("import lib\ndef f(): return [name for name in lib.names()]")
    assert found.order == "1"
    assert "what `lib.names` gives is of bounded size" in found.assumes


def test_a_deep_copy_keeps_its_sizes():
    source = "import copy\ndef f(m): return [x for row in copy.deepcopy(m) for x in row]"
    assert value(inferred(source).order, {"m": [[0] * 30] * 30}) >= 900


@pytest.mark.parametrize("annotation", ["", ": list[int] | None"])
def test_a_bound_does_not_raise_on_none(annotation):
    found = inferred(f"def f(xs{annotation} = None): return 0 if xs is None else sum(xs)")
    assert value(found.bound, {"xs": None}) < value(found.bound, {"xs": [1, 2]})


def test_marks_are_counted_exactly():
    source = (
        "from decalf import charge\ndef f(xs: list[int]):\n"
        " for i in range(len(xs)):\n  for _ in range(i): charge()"
    )
    assert value(inferred(source, count="marks").bound, {"xs": [0] * 10}) == 45


def test_the_line_that_carries_the_order():
    source = "def f(xs):\n for x in xs: pass\n for x in xs:\n  for y in xs: pass\n"
    assert inferred(source).span.line == 4


@pytest.mark.parametrize(
    ("source", "line", "words"),
    [
        ("def f(node):\n pass\n while node: node = node.next", 3, "turns of this loop"),
        ("def f(n):\n while n != 1: n = 3 * n + 1 if n % 2 else n // 2", 2, "turns of this loop"),
        ("def f(tree): return tree and f(tree.left)", 1, "recursion in `f`"),
        (
            "def f(p):\n if p <= 0: raise OSError\n if p >= 1: raise OSError\n return [p] * 9",
            1,
            "always raises",
        ),
    ],
)
def test_no_bound(source, line, words):
    found = inferred(source)
    assert (found.bound, found.order, found.span.line) == (None, None, line)
    assert words in found.reason


PADDING = "".join(f"    self.count = self.count + {n}\n" for n in range(40))
LARGE = f"""
class Bag:
  def __init__(self):
    self.items, self.count = [], 0
  def scan(self, x):
{PADDING}    return x in self.items
  def fill(self, xs):
{PADDING}    for x in xs: self.items.append(x)
  def spin(self):
{PADDING}    while self.count: pass
  def scan_all(self, xs):
    for x in xs: self.scan(x), self.scan(x), self.scan(x), self.scan(x)
  def fill_and_scan(self, xs):
    self.fill(xs), self.fill(xs), self.fill(xs)
    for x in xs: self.scan(x)
  def spin_often(self):
    self.spin(), self.spin(), self.spin(), self.spin()
"""


def test_a_large_callee_is_charged_its_own_bound():
    assert inferred(LARGE, "Bag.scan_all").order == "len(xs) * len(self.items)"


def test_what_a_large_callee_adds_is_remembered():
    assert "len(xs) ** 2" in inferred(LARGE, "Bag.fill_and_scan").order


def test_a_large_callee_with_no_bound():
    assert inferred(LARGE, "Bag.spin_often").reason == "it calls `Bag.spin`, which has no bound"


def test_objects_that_hold_one_another_through_tuples():
    source = """
class Node:
    edge: "tuple[Node, int]"
def f(a: Node, b: Node, flag: bool):
    return (a if flag else b).edge[1]
"""
    assert inferred(source).order == "1"


def test_a_reversed_sequence_of_either_type_is_refused_in_words():
    source = """
def f(xs: list[int], ys: tuple[int, ...], flag: bool):
    backwards = reversed(xs) if flag else reversed(ys)
    return next(backwards)
"""
    assert "several types" in inferred(source).reason


def test_a_callee_with_no_bound_is_followed_where_it_skips_that_work(monkeypatch):
    monkeypatch.setattr(callees, "MOST_FOLLOWED", 0)
    monkeypatch.setattr(callees, "MOST_ALWAYS_FOLLOWED", 0)
    source = "def load(node=None):\n while node is not None: node = node.next\ndef f(x): load({})"
    assert inferred(source.format("")).order == "1"
    assert inferred(source.format("x")).reason == "it calls `load`, which has no bound"


def test_functions_that_all_call_one_another_are_each_read_once(monkeypatch):
    monkeypatch.setattr(callees, "MOST_FOLLOWED", 0)
    monkeypatch.setattr(callees, "MOST_ALWAYS_FOLLOWED", 0)
    read, find = [], Reading.find
    monkeypatch.setattr(Reading, "find", lambda self: read.append(self) or find(self))
    calls = "".join(f" {name}()\n" for name in "fghijk")
    body = "(more=None):\n if more is None: return\n" + calls
    assert inferred("".join(f"def {name}{body}" for name in "fghijk")).order == "1"
    assert len(read) <= 12
