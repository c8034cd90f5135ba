"""Generated programs, mostly ill-typed and full of jumps, agree with CPython."""

import random

import pytest
from tests.evaluate.harness import Example

from decalf.evaluate import Limits

NAMES = "a b c xs".split()
ATOMS = [*NAMES * 4, "0", "1", "2", "-3", "0.5", "None", "'s'", "True", "[]", "{1: 2}", "(1, 2)"]
EXPRESSIONS = """
@ + @; @ - @; @ * 2; @ // @; @ % 3; @ / @; -@; @ & @; @ < @; @ == @; @ != @; @ <= @ < @; not @
@ and @; @ or @; @ if @ else @; @ in @; @ is None; [@, @]; (@, @); {@: @}; [*@, @]; @[@]; @[1:]
@[@:@]; len(@); counted(@); counted(@); min(@, @); sum(@); sorted(@); list(@); abs(@); str(@)
[v for v in @ if @]; any(v == @ for v in @); (lambda v: v + @)(@); list(pairs(@)); f"{a}{xs}"
xs.pop(); xs.count(@); xs.index(@); next(iter(@), @); dict(zip(@, @)); int(@); isinstance(@, int)
""".strip().replace("\n", "; ").split("; ")  # fmt: skip
SIMPLE = """
$ = @; $ = @; $ = @; $ += @; $ -= @; $, $ = @; $, *$ = @; xs.append(@); xs[@] = @; del xs[@]
charge(); log.append(str(@)); assert @; return @; raise KeyError
""".strip().replace("\n", "; ").split("; ")  # fmt: skip
COMPOUND = [
    ["if @:"],
    ["if @:", "elif @:", "else:"],
    ["for $ in list(@):"],
    ["for $ in range(3):", "else:"],
    ["for $ in pairs(xs[:]):"],
    ["while (turns := turns + 1) < 9 and @:"],
    ["try:", "except TypeError:"],
    ["try:", "except (LookupError, ValueError):", "else:", "finally:"],
    ["try:", "finally:"],
]


class Writer:
    def __init__(self, seed):
        self.rng = random.Random(seed)

    def fill(self, template, depth):
        holes = {"@": lambda: self.expression(depth), "$": lambda: self.rng.choice(NAMES)}
        return "".join(holes[mark]() if mark in holes else mark for mark in template)

    def expression(self, depth):
        if depth == 0 or self.rng.random() < 0.4:
            return f"({self.rng.choice(ATOMS)})"
        return f"({self.fill(self.rng.choice(EXPRESSIONS), depth - 1)})"

    def block(self, depth, in_loop):
        for _ in range(self.rng.randint(1, 3)):
            if depth and self.rng.random() < 0.6:
                for header in self.rng.choice(COMPOUND):
                    yield self.fill(header, 1)
                    is_loop = header.startswith(("for", "while"))
                    yield from (" " + line for line in self.block(depth - 1, in_loop or is_loop))
            else:
                line = self.fill(self.rng.choice(SIMPLE + ["break", "continue"] * in_loop), 2)
                # Most statements fail, and the run should go on to the next.
                guarded = ["try:", " " + line, "except Exception as error:"]
                guarded += [" log.append(type(error).__name__)"]
                yield from guarded if self.rng.random() < 0.8 else [line]

    def program(self):
        lines = ["def pairs(items):", " for v in items:", "  yield counted(v), v"]
        lines += ["def g(a, b, c, xs, log):", " turns = 0"]
        lines += [" " + line for _ in range(2) for line in self.block(3, False)]
        lines += [" return a, b, c", "def f(*args):", " log = []", " try:"]
        lines += ["  return g(*args, log), log, args", " except Exception as error:"]
        return "\n".join([*lines, "  return type(error).__name__, log, args"])


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_generated_programs(seeds=range(25)):
    ended = 0
    for seed in seeds:
        program = Example(Writer(seed).program())
        for args in [(1, 2, 3, [2, 0, 1]), (0, [1], "ab", [[1], [2, 3]])]:
            if program.run(*args, limits=Limits(fuel=5000)).ended:
                ended += 1
                program.assert_agrees(*args)
    assert ended > 0.8 * 2 * len(seeds)
