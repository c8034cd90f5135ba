"""Where infer has to guess, the order is not below the truth."""

import pytest
from tests.infer.inferring import inferred
from tests.support import entry, lower

from decalf_analyzer.infer import infer

PAIRS = "def pairs(xs: list[int]): return [0 for a in xs for b in xs]\n"
ORDERS = {
    # Stored strings
    "def f(s: str):\n out = ['']\n for c in s: out.append(out[-1] + c)": "len(s) ** 2",
    (
        "class P:\n def __init__(self, body: str): self.body = body\n"
        "def f(ps: list[P]):\n"
        " for i in range(len(ps) - 1): ps[i + 1].body = ps[i].body + ps[i + 1].body"
    ): "len(ps) * sum(len(x.body) for x in ps)",
    # Code that is kept somewhere
    PAIRS + "RULES = [pairs]\ndef f(xs: list[int]):\n for r in RULES: r(xs)": "len(xs) ** 2",
    PAIRS + "BY = {'a': pairs}\ndef f(k: str, xs: list[int]): BY[k](xs)": "len(xs) ** 2",
    (
        "ALL = []\ndef register(g):\n ALL.append(g)\n return g\n@register\n"
        f"{PAIRS}def f(xs: list[int]):\n for r in ALL: r(xs)"
    ): "len(xs) ** 2",
    (
        "class D:\n def __init__(self): self.by = {'a': self.copy}\n"
        " def copy(self, xs: list[int]): return xs[:]\n"
        " def run(self, k: str, xs: list[int]): self.by[k](xs)\n"
        "def f(d: D, xs: list[int]): d.run('a', xs)"
    ): "len(xs)",
    (
        "class S:\n def __init__(self, xs: list[int]): self.xs = xs\n"
        " def has(self, k: int): return k in self.xs\n"
        "def f(s, ks: list[int]): return [s.has(k) for k in ks]"
    ): "len(ks) * len(s.xs)",
    (
        "class W:\n def __init__(self, xs: list[int]): self.xs = xs\n"
        " @property\n def name(self) -> int: return sum(self.xs)\n"
        "def f(w: W): return '{0.name}'.format(w)"
    ): "len(w.xs)",
    # What a held function is passed is not held.
    (f"{PAIRS}HOOKS = [len]\ndef run(g): HOOKS[0](pairs)\ndef f(xs: list[int]): HOOKS[0](xs)"): "1",
    # Classes
    f"{PAIRS}class Mixin: pass\ndef f(m: Mixin, xs: list[int]): m.prepare(), pairs(xs)": (
        "len(xs) ** 2"
    ),
    "class L(list): pass\ndef f(a: L, xs: list[int]): return [x in a for x in xs]": (
        "len(a) * len(xs)"
    ),
    "class M(dict): pass\ndef f(a: M): return [k for k, v in a.items()]": "len(a)",
    "class T(str): pass\ndef f(a: T): return [c for c in a[1:]]": "len(a)",
    # Operators
    "def f(xs, a, b): return [a - b for _ in xs]": "len(xs) * len(a)",
    "def f(xs, a, b): return [a - b for _ in xs if a > b]": "len(xs)",
    # A model of the standard library costs no bound.
    "from datetime import timedelta\ndef f(a, b: timedelta): return a.gap() == b": "1",
    "import sys\ndef f(): return sys.argv[0].upper()": "1",
    # A read of a stated size is no larger than that.
    "def f(file): return [c for c in file.read(4)]": "1",
}


@pytest.mark.parametrize(("source", "order"), ORDERS.items())
def test_order(source, order):
    assert inferred(source).order == order


@pytest.mark.parametrize("annotation", ["", ": lib.Session"])
def test_a_guessed_dict_hides_no_price(annotation):
    source = f"import lib\ndef f(db{annotation}, ks: list[int]): return [db.get(k) for k in ks]"
    program, module = lower(source, costs={"calls": {"lib.Session.get": 1}})
    assert infer(program, entry(module, "f"), "calls").order == "len(ks)"


PARTIALS = {
    "def f():\n n = int(input())\n return [0 for i in range(n) for j in range(n)]": (
        "input at line 2 ** 2"
    ),
    "import csv\ndef f(p: str, xs: list[int]): return [sum(xs) for _ in csv.reader(open(p))]": (
        "input at line 2 * len(xs)"
    ),
    "import lib\ndef f():\n xs = lib.users()\n return [0 for a in xs for b in xs]": (
        "input from lib.users ** 2"
    ),
    "def f():\n n, k = map(int, input().split())\n return [[0] * k for _ in range(n)]": (
        "input at line 2 ** 2"
    ),
    "import requests\ndef f():\n r = requests.get('u')\n return [0 for a in r.text]": (
        "input at line 4"
    ),
    "N = int(input())\ndef f(): return [0] * N": "input from N",
    "def f(raw: list[int], q):\n while q.more(): raw.count(1)": "turns of line 2 * len(raw)",
    "def f(t, xs: list[int]): return t and (sum(xs), f(t.left, xs))": "calls of f * len(xs)",
    (
        "def g(q):\n while q.more(): pass\n"
        + " q.poll()\n" * 60
        + "def f(q, xs: list[int]): return [g(q) for _ in xs]"
    ): "cost of g * len(xs)",
}


@pytest.mark.parametrize(("source", "partial"), PARTIALS.items())
def test_partial(source, partial):
    found = inferred(source)
    assert (found.order, found.bound, found.partial) == (None, None, partial)
    assert found.reason


def test_a_bounded_function_has_no_partial_order():
    assert inferred("def f(xs: list[int]): return xs[:]").partial is None
