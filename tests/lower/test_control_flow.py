"""Random nests of loops, handlers, closures and jumps behave as they do in CPython."""

import random
import textwrap

import pytest
from tests.core.calculus.check import check_function
from tests.support import entry, lower

from decalf.evaluate import Machine

HEADER = """
class Guard:
    def __init__(self, log, swallow):
        self.log, self.swallow = log, swallow
    def __enter__(self):
        return 1
    def __exit__(self, kind, error, trace):
        self.log.append(kind is None)
        return self.swallow
"""


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.loops = 0

    def pick(self, *options):
        return self.random.choice(options)

    def name(self):
        return self.pick("a", "b", "c", "n")

    def value(self, depth=2):
        if not depth or self.random.random() < 0.4:
            return self.pick(self.name(), self.name(), "0", "1", "2")
        x, y, name = self.value(depth - 1), self.value(depth - 1), self.name()
        return self.pick(
            *(f"({x} + {y})", f"({x} // {y})", f"({x} and {y})", f"({x} or {y})", f"(not {x})"),
            *(f"({x} < {y} < 3)", f"({x} if {name} else {y})", f"({name} := {x})", "g()"),
            *(f"sum(k + {name} for k in (1, 2))", f"len([{x} for k in (0, 1) if {y}])"),
        )

    def suite(self, depth, in_loop):
        lines = [self.statement(depth, in_loop) for _ in range(self.pick(1, 2, 3))]
        return "\n" + textwrap.indent("\n".join(lines), " ") + "\n"

    def simple(self, in_loop):
        name, value = self.name(), self.value()
        jump = self.pick("raise KeyError", f"return {name}", *["break", "continue"] * in_loop)
        return self.pick(
            *[f"{name} = {value}", f"{name} += {value}", f"log.append({value})"] * 3,
            *(f"if {value}: {jump}", f"if {value}: {jump}", jump, f"if {value}: del {name}"),
            *(f"g = lambda: {name}", f"def g():\n nonlocal {name}\n {name} += 1\n return 1"),
        )

    def statement(self, depth, in_loop):
        if not depth or self.random.random() < 0.5:
            return self.simple(in_loop)
        name, value = self.name(), self.value()
        first, second = (self.suite(depth - 1, in_loop) for _ in range(2))
        turn, otherwise = self.suite(depth - 1, True), self.pick("", f"else:{second}")
        caught = self.pick("KeyError", "ZeroDivisionError as e", "Exception", "NameError")
        self.loops += 1
        i = f"i{self.loops}"
        return self.pick(
            f"if {value}:{first}{otherwise}",
            f"for {name} in range({self.pick(0, 2, 3)}):{turn}{otherwise}",
            f"{i} = 0\nwhile ({i} := {i} + 1) < 3 and {value}:{turn}{otherwise}",
            f"try:{first}except {caught}:{self.suite(depth - 1, in_loop)}{otherwise}",
            f"try:{first}finally:{second}",
            f"with Guard(log, {self.pick(True, False)}) as {name}:{first}",
            f"match {value}:\n case 0 | 2:{textwrap.indent(first, ' ')}"
            f" case {name} if {self.value()}:{textwrap.indent(second, ' ')}",
        )

    def program(self):
        start = "\n a, b = 1, 2\n if n: c = 0\n g = lambda: 0"
        body = self.suite(3, False)
        # Most of these programs raise early, so half of them go on and report what they had done.
        if self.pick(True, False):
            report = f" except Exception: log.append({self.name()})"
            body = f"\n try:{textwrap.indent(body, ' ')}{report}"
        body += self.suite(3, False)
        return f"{HEADER}def f(n, log):{start}{body} return {self.name()}, g()\n"


def kind(error):
    return NameError if isinstance(error, NameError) else type(error)


def compare(seed):
    source, namespace = Writer(seed).program(), {}
    exec(source, namespace)
    program, module = lower(source)
    check_function(entry(module, "f").function, program)
    for n in range(3):
        expected_log, log = [], []
        try:
            expected = namespace["f"](n, expected_log)
        except Exception as error:
            expected = kind(error)
        run = Machine(program).run(entry(module, "f"), (n, log))
        found = kind(run.value) if run.status == "raised" else run.value
        assert (found, log) == (expected, expected_log), f"{run.reason}\nn = {n}\n{source}"


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize("seed", range(100))
def test_random_control_flow(seed):
    compare(seed)
