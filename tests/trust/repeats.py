"""Random loops and recursions near those that `infer` bounds with no solver, against counted runs.

Many of them never end, or cost more than the shape that they resemble.
"""

import math
import random
from collections import Counter

from tests.support import entry, lower

import decalf
from decalf_analyzer.infer import infer
from decalf_analyzer.refute import sample_calls

NUMBERS = ("i", "j", "n", "m")
STARTS = ("0", "1", "2", "-1", "n", "m", "len(xs)", "len(xs) - 1", "n + m", "abs(n)", "abs(m) + 1")
TESTS = (
    *("{a} < {b}", "{a} <= {b}", "{a} > 0", "{a} >= 0", "{a} != 0", "{a} != {b}", "{a} < len(xs)"),
    *("{a} * {a} <= {b}", "2 * {a} + 1 < {b}", "{a} % 2 == 0", "xs[{a}] > 0", "stack", "xs"),
    *("{a} > 0 and {b} > 0", "{a} > 0 or {b} > 0", "len(stack) < {a}", "{a} > 0 and {a} % 3 == 0"),
)
CHANGES = (
    *("{a} += 1", "{a} -= 1", "{a} -= 2", "{a} += {b}", "{a} -= {b}", "{a} //= 2", "{a} //= 3"),
    *("{a} *= 2", "{a} = 2 * {a} + 1", "{a} &= {a} - 1", "{a} = {b}", "{a} = ({a} + {b}) // 2"),
)
WORK = (
    *("stack.append({a})", "stack.pop()", "xs.pop()", "xs[:]", "[0] * {a}", "stack += xs"),
    *("stack = stack + stack", "''.join(text)", "text.append('a')", "text.append('ab')"),
    *("text += str(len(xs))", "stack.insert(0, 1)"),
)
# A test, with the change that usually goes with it.
PAIRS = (
    *(("{a} < {b}", "{a} += 1"), ("{a} < {b}", "{b} -= 1"), ("{a} > 0", "{a} //= 2")),
    *(("{a} < {b}", "{a} *= 2"), ("{a} < {b}", "{a} = 2 * {a} + 1"), ("stack", "stack.pop()")),
    *(("{a} * {a} <= {b}", "{a} += 1"), ("{a} != 0", "{a} -= 1"), ("xs[{a}] >= 0", "{a} += 1")),
    *(("{a} < {b}", "{a} = ({a} + {b}) // 2 + 1"), ("{a} < {b}", "{b} = ({a} + {b}) // 2")),
    *(("{a} != {b}", "{b} = ({a} + {b}) // 2"), ("{a} <= {b}", "{a} = ({a} + {b}) // 2")),
    *(("{a} > 0", "{a} &= {a} - 1"), ("{a} > 0 and {a} % 2 == 0", "{a} //= 2")),
)
RANGES = ("{a}", "{a}, {b}", "{a}, len(xs)", "len(xs)", "0, {a}, {b}", "1, {a} + 1", "{a}, 0, -1")
BASES = ("n <= 0", "n <= 0 or m <= 0", "n >= m", "not xs", "n >= len(xs)", "len(xs) <= 1", "n < 2")
ARGUMENTS = (
    ("xs", "xs", "xs[1:]", "xs[: len(xs) // 2]", "xs[:k] + xs[k + 1 :]", "xs[k + 1 :]", "xs[k:]"),
    ("n", "n - 1", "n - 1", "n + 1", "n - 2", "n // 2", "k", "k + 1", "n - k", "n - k - 1"),
    ("m", "m", "m", "m - 1", "m + 1", "m + n"),
)
RANGE_HALVES = ("xs, n, (n + m) // 2", "xs, (n + m) // 2 + 1, m", "xs, (n + m) // 2, m")
# By the base case, the arguments of a call on one half.
HALVES = {
    "n >= m": RANGE_HALVES,
    "n == m": RANGE_HALVES,
    "n <= 0": ("xs, n // 2, m", "xs, (n + 1) // 2, m", "xs, n // 3, m + 1"),
    "len(xs) <= 1": ("xs[: len(xs) // 2], n, m", "xs[len(xs) // 2 :], n, m"),
}


class _Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def fill(self, *templates):
        a, b = self.random.sample(NUMBERS, 2)
        return [template.format(a=a, b=b) for template in templates]

    def one_of(self, templates):
        return self.fill(self.random.choice(templates))[0]

    def block(self, depth):
        count = self.random.choice((1, 1, 2))
        return [line for _ in range(count) for line in self.statement(depth)]

    def statement(self, depth):
        kind = self.random.choice("wwwfiics" if depth else "ccs")
        if kind == "w":
            test, change = self.fill(*self.random.choice(PAIRS))
            test = self.one_of(TESTS) if self.random.random() < 0.15 else test
            inside = self.block(depth - 1) if self.random.random() < 0.7 else []
            return [f"while {test}:", *_indented([*inside, change])]
        if kind == "f":
            head = f"for {self.random.choice('_ij')} in range({self.one_of(RANGES)}):"
            return [head, *_indented(self.block(depth - 1))]
        if kind == "i":
            arms = [_indented(self.block(depth - 1)) for _ in range(2)]
            return [f"if {self.one_of(TESTS)}:", *arms[0], "else:", *arms[1]]
        return [self.one_of(CHANGES if kind == "c" and self.random.random() < 0.6 else WORK)]

    def loops(self):
        i, j = self.random.choices(STARTS, k=2)
        start = [f"i, j = {i}, {j}", "stack: list[int] = []", "text = list('abc')"]
        return [*start, *self.block(2), *self.statement(2)]

    def halving(self):
        base = self.random.choice(list(HALVES))
        work = ("pass", "xs[:]", "[0] * (m - n)", "[0] * n", "[xs[:] for _ in xs]")
        calls = self.random.choices(HALVES[base], k=self.random.randint(1, 5))
        return [f"if {base}:", "    return", self.one_of(work), *(f"f({one})" for one in calls)]

    def recursion(self):
        choice = self.random.choice
        lines = [f"if {choice(BASES)}:", "    return", "k = 0"]
        for _ in range(choice((1, 1, 2, 2, 3))):
            call = [f"f({', '.join(map(choice, ARGUMENTS))})"]
            work = [choice(("xs[:]", "[0] * n", "[0] * m", "[0] * k"))]
            if self.random.random() < 0.3:
                call = [f"if {choice(('m > 0', 'n > 0', 'xs', 'k % 2'))}:", *_indented(call)]
            if self.random.random() < 0.4:
                limits = choice(("n", "len(xs)", "n, len(xs)", "n, m", "3", "1, n + 1"))
                call = [f"for k in range({limits}):", *_indented(call + work * choice((0, 1)))]
            lines += call + work * choice((0, 0, 1))
        return lines


def _indented(lines):
    return ["    " + line for line in lines]


def source_of(seed):
    writer = _Writer(seed)
    body = (writer.recursion, writer.halving, *[writer.loops] * 3)[seed % 5]()
    return "\n".join(["def f(xs: list[int], n: int, m: int) -> None:", *_indented(body), ""])


def _holds(assumption, arguments):
    """Only what is supposed of a number can be tested here. Anything else counts as false."""
    for words, sign in ((" is at least ", ">="), (" is at most ", "<=")):
        if words in assumption:
            return eval(
                assumption.replace("`", "").replace(words, sign), {"math": math, **arguments}
            )
    return False


class Repeats:
    def __init__(self, seed):
        self.seed, self.source, self.tally = seed, source_of(seed), Counter()

    def check(self):
        program, module = lower(self.source)
        function = entry(module, "f")
        found = infer(program, function, "steps")
        self.tally["repeats"] += 1
        self.tally["repeats bounded"] += found.bound is not None
        for sample in (
            sample_calls(program, function, "steps", sizes=(3, 9, 60)) if found.bound else ()
        ):
            numbers = [abs(sample.arguments[name]) for name in "nm"]
            if max(numbers) <= 100 and all(_holds(one, sample.arguments) for one in found.assumes):
                self.tally["runs of repeats"] += 1
                names = {"math": math, "lg": decalf.lg, "harmonic": decalf.harmonic}
                if sample.cost > eval(found.bound, names | sample.arguments):
                    words = f"{sample.call} costs {sample.cost}, above {found.bound}"
                    yield f"seed {self.seed}: {words}\n{self.source}"
                    return
