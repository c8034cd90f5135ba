"""The checker, `measure` and `instrument` give a mark one meaning."""

import runpy
import textwrap

import pytest
from tests.support import entry, lower

from decalf import measure
from decalf.core.terms import Opaque
from decalf.evaluate import Machine
from decalf.lower.text import BadSource
from decalf.meter import CannotMeasure
from decalf.rewrite import instrument

MARK = "  # decalf: charge"
# The body of `f(a=1, b=2)`, and its cost.
MARKED = [
    (f"while (\n  a < b\n  and a != 5\n):{MARK}\n  a += a == 1", 3),
    (f"a < b\nreturn (\n  a < b\n){MARK}", 1),
    (f"if max(\n  a < b, 0\n) and min(\n  a < b, 1\n):{MARK}\n  a < b", 2),
    (f"return [\n  a < b,\n  int(\n    a < b\n  ),{MARK}\n  a < b,\n]", 1),
    (f"return a < b and \\\n  b{MARK}", 1),
    (f"return (\n  a < b{MARK}\n){MARK}", 1),
    (f"return (\n  a < b\n) and a < b{MARK}", 1),
    (f"return (\n  a < b{MARK}\n  and a < b\n)", 1),
    (f"return (\n  a < b\n)  # noqa{MARK}", 1),
    (f"# if a < b:{MARK}\nreturn a < b, '{MARK}'", 0),
    ('return a  # as "# decalf: charge" would not', 0),
]
STRAY = [
    f"return max(a, b){MARK}",
    f"{MARK.strip()}\nreturn a < b",
    f"return ({MARK}\n  a < b\n)",
    f"if a < b:\n  return (\n    a\n  ){MARK}",
    "return a < b  # decalf: charged",
]


def program_of(body):
    return "def f(a, b):\n" + textwrap.indent(body, "    ") + "\n"


def measured(source, path):
    path.write_bytes(source)
    return measure(runpy.run_path(str(path))["f"], 1, 2).cost


@pytest.mark.parametrize(("body", "cost"), MARKED)
def test_all_agree_on_what_is_marked(tmp_path, body, cost):
    source = program_of(body).encode()
    program, module = lower(source)
    assert not module.problems
    assert Machine(program).run(entry(module, "f").function, (1, 2)).cost == cost
    assert measured(source, tmp_path / "plain.py") == cost
    assert measured(instrument(source), tmp_path / "written.py") == cost


@pytest.mark.parametrize("body", STRAY)
def test_none_passes_over_a_mark_that_applies_to_nothing(tmp_path, body):
    source = program_of(body) + "def g(): ...\n"
    line = source[: source.index("# decalf")].count("\n") + 1
    _, module = lower(source)
    assert [problem.span.line for problem in module.problems] == [line]
    assert [isinstance(one.function.body, Opaque) for one in module.entries] == [True, False]
    with pytest.raises(CannotMeasure, match=f"plain.py:{line}: "):
        measured(source.encode(), tmp_path / "plain.py")
    with pytest.raises(BadSource):
        instrument(source.encode())
