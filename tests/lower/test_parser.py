"""The parser against CPython's own. `parsers.py` is the command that reads a whole library."""

import ast
import sys
import threading

import pytest
from tests.lower.parsers import STANDARD_LIBRARY, difference, disagreement, python_files
from tests.support import entry, lower

from decalf.core import walk
from decalf.core.terms import Charge, Opaque
from decalf.lower.concrete import fallback, parse_module
from decalf.lower.text import BadSource, decode

AWKWARD = r'''
@ a . b # @ (
@(c)
async def f(a, /, b: (int) = -1, *c: *d, e, f=..., **g,) -> -h:
    async with (a as (b, c), d,): del (a), [b, c.d],
    with (a, b) as c, (e): pass
    async for i, in *a, b,: await (i)
    else: yield
    return [x async for x in (y) if a if (b) for z in y], f( x for x in y ), f((x for x in y))
class A(*a, b=f(c=2, *d), **e): "é" 'ü'; ﬁ = a . b
class B(): pass;
from ... a . b import (c as d, e,)  # import
from . import *
import a . b as c, d
x = y = ((a, b)), (), (a,), a[b,], a[*b], a[::], a[b:, :c:], a[(b, c)], {**a, b: c}, {*a}
x: int = a if b else lambda *, c=1: (yield) if not a is not b not in c else - -1 ** ~a
x @= (a and b) and c and (d or e) or f or (  # and
    g) and (h := 1_0 + 0xF + 1.e1 + .5j)
x = f"{a!r:#>{b}} {{}} \N{BULLET}\x41{a = } {b=:3}" "c\d\
" rf"\n{a}#", u"a" "b", b"\x00" rb"\n", f"", f"{a:}", "\101\777", """#
"""
try: raise a from b
except* (A, B) as e: assert a, b
else: global z
finally: a = b \
    < c
while(a):break
else:
    if a: pass
    elif b: pass
    else:
        if c: pass
match a, *b:
    case (a) | ((b,)) | [*_] | (-1 + 2j) | (None) as c if d: pass
    case (a.b(c, d=_)), {1: c, **e}, *f,: pass
    case "a" "b" | () | (a.b): pass
# end'''


def test_awkward_syntax():
    assert disagreement(AWKWARD) is None


def test_a_sample_of_the_standard_library():
    files = [path for path in python_files(STANDARD_LIBRARY) if "test" not in str(path.parent)]
    for path in files[::40]:
        assert disagreement(decode(path.read_bytes())) is None, path


@pytest.mark.parametrize("other", ["a <= b", "a <  b", "a < b < b", "a < 'b'"])
def test_the_comparison_sees_a_difference(other):
    assert difference(parse_module("a < b").tree, ast.parse(other))


def test_the_newest_syntax_is_read_on_every_python():
    _, module = lower(
        """\
        from decalf import charge
        def greet[T = int, *Ts = *tuple[int]](name: T):
            try:
                return t"{charge()!r:>{charge(2)}}" t" " t"{name}"
            except KeyError, ValueError:
                pass
        """
    )
    assert not module.problems
    terms = list(walk.subterms(entry(module, "greet").function.body))
    assert sorted(term.amount.value for term in terms if isinstance(term, Charge)) == [1, 2]
    assert not any(isinstance(term, Opaque) for term in terms)


REFUSED_BY_LIBCST = [
    "(x): int",
    "\\\nx = 1",
    "if 1:\n    x = 1\n    \\\n  y = 2",
    "class C(metaclass=type, *()): pass",
    "if 1:\n if 1:\n\t\tpass",
]
CLAIMS = """
from decalf import bound
class Sorter:
    # decalf: bound(2)
    @(
        staticmethod
    )
    @bound(1)
    def compare(a: int):
        a < len("# decalf: charge")
        a < 1  # decalf: charge
        return (
            a < 2
        )  # decalf: charge
"""


@pytest.mark.parametrize("form", REFUSED_BY_LIBCST)
def test_a_file_that_only_libcst_refuses_is_checked(box, form):
    box.write({"a.py": form + CLAIMS})
    assert box.verdicts("--jobs=1") == ["proved", "refuted"]


def comparable(layout):
    headers = {line: (one.definition.name, *one[1:]) for line, one in layout.headers.items()}
    return layout.comments, layout.continues, layout.comparisons, headers


def test_the_fallback_reads_what_libcst_reads():
    texts = [AWKWARD, CLAIMS, decode((STANDARD_LIBRARY / "fractions.py").read_bytes())]
    if sys.version_info >= (3, 14):
        texts.append('type A[T: int] = T\ndef f[U, *V](a): return t"a{a < 1!r:>{a}}"')
    for text in texts:
        tree, generics, layout = fallback.parse_module(text)
        expected = parse_module(text)
        assert difference(expected.tree, tree, placed=False) is None
        assert generics == expected.generics
        assert comparable(layout) == comparable(expected.layout)


def test_the_fallback_keeps_the_limit_on_depth():
    with pytest.raises(BadSource, match="levels deep") as raised:
        parse_module("(x): int\na" + "+a" * 1100)
    assert raised.value.line == 2


DEEP = {
    "sum": lambda n: "a" + "+a" * n,
    "or": lambda n: "a" + " or a" * n,
    "signs": lambda n: "-" * n + "a",
    "calls": lambda n: "a" + "()" * n,
    "lists": lambda n: "[" * n + "]" * n,
    "mismatched": lambda n: "(]" * n,
    "lambdas": lambda n: "lambda a, b: " * n + "a",
    "conditionals": lambda n: "a if b else " * n + "a",
    "elifs": lambda n: "if a: pass\n" + "elif a:\n  b, c\n" * n,
    "clauses": lambda n: "[a " + "for a, b in c " * n + "]",
    "strings": lambda n: "'a' " * n,
    "sums in tuples": lambda n: "(" * 150 + "a" + ("+a" * (n // 150) + ", b)") * 150,
    "in a field": lambda n: 'f"{a:#\'>{"" + ' + "a + " * n + '""}}"',
}


@pytest.mark.parametrize("size", [60, 2_900, 40_000])
@pytest.mark.parametrize("shape", DEEP)
def test_no_nesting_overflows_a_small_stack(shape, size):
    outcomes = []

    def attempt():
        try:
            outcomes.append(parse_module(DEEP[shape](size) + "\n"))
        except BadSource as error:
            outcomes.append(error)

    usual = threading.stack_size(512 * 1024)
    try:
        (thread := threading.Thread(target=attempt)).start()
    finally:
        threading.stack_size(usual)
    thread.join()
    [outcome] = outcomes
    if size != 2_900:
        assert isinstance(outcome, BadSource) == (size > 60 or shape == "mismatched")
