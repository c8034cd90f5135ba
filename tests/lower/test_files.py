"""Files as people save them, bad files, and the limits."""

import codecs

import pytest
from tests.core.calculus.check import check_function
from tests.support import entry, lower, write_project

from decalf.core import walk
from decalf.core.printer import show_function
from decalf.core.terms import Charge, Opaque
from decalf.evaluate import Machine
from decalf.lower import open_program
from decalf.lower.text import MAX_FILE_BYTES

PLAIN = """\
# A comment
from decalf import bound

@bound(lambda café: café)
def f(café, fine):
    if café < fine:  # decalf: charge
        return "é"
"""


def summary(source, path="example.py"):
    _, module = lower(source, path=path)
    assert not module.problems
    [claim] = module.claims
    lines = [term.span.line for term in walk.subterms(claim.entry.function.body)]
    return show_function(claim.entry.function), claim.text, claim.span.line, lines


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + PLAIN.encode(),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace("    ", "\t").encode(),
        PLAIN.replace("\n\n@", "\n\f\n\f@").encode(),
        PLAIN.replace("A comment", "coding: latin-1").encode("latin-1"),
        PLAIN.replace("< fine", "< ﬁne").encode(),
        PLAIN.replace("def f(", "def f[T](").encode(),
        PLAIN.rstrip().encode(),
    ],
)
def test_the_way_a_file_is_saved_makes_no_difference(saved):
    assert summary(saved, "a folder/my file.py") == summary(PLAIN)


def test_newer_syntax_keeps_its_lines():
    program, module = lower(
        """\
        from decalf import charge
        type Table = dict[str, int]
        class Box[
            T,  # a comment
        ]: ...
        def f[
            T: int,
        ](table: Table):
            text = f"{table["k"]!r:>{len("abc")}} {f"{"-".join([
                "a", "b"])}"} {table["k"]=}" "!"
            charge()
            return text
        """
    )
    function = entry(module, "f").function
    assert [t.span.line for t in walk.subterms(function.body) if isinstance(t, Charge)] == [11]
    assert Machine(program).run(function, ({"k": 7},)).value == '  7 a-b table["k"]=7!'


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        (b"x = 1\nprint 'hello'\n", 2, "Missing parentheses"),
        (b"x = f'{1}'\ndef f(:\n", 2, "syntax error"),
        (b"def f[T](x): ...\n\nx = = 1\n", 3, "syntax error"),
        (b"def f(a, a): ...\n", 1, "duplicate argument"),
        (b"\nreturn 1\n", 2, "outside function"),
        (b"if 1:\n\tx\n        y\n", 3, "tabs"),
        (b"\x7fELF\x00\x01", 1, "null byte"),
        ("x = 1".encode("utf-16"), 1, "UTF-16"),
        (b"x = 1\n\n\ny = '\xe9'\n", 4, "cannot decode"),
        (b"# coding: nonsense\n", 1, "unknown encoding"),
        (b"# coding: hex\n", 1, "not a text encoding"),
        (b"#" * (MAX_FILE_BYTES + 1), 1, "larger than the limit"),
        (b"\nx = " + b" + ".join([b"x"] * 20_000), 2, "levels deep"),
        (b"\nx = " + b" + ".join([b"x"] * 2_000), 2, "levels deep"),
        (b"x = " + b"-" * 20_000 + b"1", 1, "levels deep"),
        (b"x = " + b"(" * 5_000 + b")" * 5_000, 1, "nested"),
        (b"def f[T](x):\n  return " + b" + ".join([b"x"] * 20_000), 2, "levels deep"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_one_problem(content, line, message):
    _, module = lower(content)
    [problem] = module.problems
    assert problem.span.line == line
    assert message in problem.message
    assert not module.entries and not module.names


def test_empty_missing_and_irregular_files():
    root = write_project({"empty.py": "", "folder.py/x": ""})
    program = open_program([root])
    found = [program.load(str(root / name)) for name in ("empty.py", "gone.py", "folder.py")]
    assert [len(module.problems) for module in found] == [0, 1, 1]


def depth(term):
    return 1 + max(map(depth, walk.children(term)), default=0)


@pytest.mark.parametrize(
    "body",
    [
        "".join(f"    if n == {i}:\n        n += 1\n" for i in range(200)),
        "".join(f"    if n == {i}:\n        return {i + 1}\n" for i in range(300)),
        "    if n < 0: pass\n" + "".join(f"    elif n == {i}: n = {i + 1}\n" for i in range(600)),
        "    match n:\n" + "".join(f"        case {i}: n = {i + 1}\n" for i in range(300)),
        "    n = " + " or ".join(["n < 0"] * 2_000) + " or 200\n",
        "    n = 1 + " + " + ".join(["0"] * 900) + " + n\n",
    ],
    ids=["ifs", "returns", "elifs", "cases", "ors", "sum"],
)
def test_long_functions_make_shallow_terms(body):
    program, module = lower(f"def f(n):\n{body}    return n")
    function = entry(module, "f").function
    assert depth(function.body) < 40
    check_function(function)
    assert Machine(program).run(function, (199,)).value == 200


def test_a_function_nested_past_the_limit_is_opaque():
    _, module = lower("def f(n):\n    return " + "1 if n else " * 200 + "0\ndef g(): ...")
    assert [isinstance(found.function.body, Opaque) for found in module.entries] == [True, False]
