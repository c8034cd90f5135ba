"""Writes a random program from the grammar, and inputs for it."""

import random
import re
from dataclasses import dataclass

from tests.trust import grammar

HEADER = """\
import asyncio, bisect, functools, heapq, itertools, math
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import randrange
from typing import Any
from decalf import bound, charge, counted, flip, harmonic, lg, requires
from trust_toolbox import (LIMIT, LOG, Box, DoubleBox, Guard, Link, Pair, checked, count_from,
    descend, down, drain, empty, fetch, fetch_all, fill, gather, grow, halve, insert, is_even,
    longer, move, paid, pay, step, store, tick, ways)
"""
VARIABLES = (*grammar.PARAMETERS, *grammar.LOCALS)
_NAME = re.compile(r"(?<![\w.$'])[a-z]+\b(?!')")
_UNSIZED = ("it", "best", "link")


def variables_in(text):
    names = set(_NAME.findall(text))
    return [name for name in VARIABLES if name in names]


@dataclass
class Subject:
    """A function `f`. If it gets to its end, it gives the value or length of each variable."""

    parameters: list[str]
    body: list[str]
    observed: list[str]

    @property
    def is_random(self):
        return any("flip(" in line or "randrange(" in line for line in self.body)

    def text(self, decorators=(), name="f", last=None):
        signature = ", ".join(f"{one}: {grammar.PARAMETERS[one]}" for one in self.parameters)
        ending = last or f"return [{', '.join(self.observed)}]"
        lines = [*decorators, f"def {name}({signature}):"]
        return "\n".join([*lines, *("    " + line for line in [*self.body, ending])]) + "\n"


def size_of(name):
    if name in ("box", "own"):
        return f"len({name}.items)"
    return name if name in ("n", "k", "a", "b", "x") else f"len({name})"


class Writer:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        others = [name for name in VARIABLES if name not in grammar.ALWAYS]
        self.allowed = {*grammar.ALWAYS, *self.rng.sample(others, 3)}
        self.allowed.update(name for name in ("ys", "zs") if self.rng.random() < 0.5)
        self.functions = 0

    def subject(self):
        body = [line for _ in range(self.rng.randint(2, 4)) for line in self._statement(2, False)]
        body.append(self._fill(self.rng.choice(["charge($i)", "charge(len($L))", "charge()"])))
        used = variables_in("\n".join(body))
        shared = ", ".join(used)
        body = [re.sub(r"nonlocal .*", f"nonlocal {shared}", line) for line in body]
        first = [f"{name} = {grammar.LOCALS[name]}" for name in used if name in grammar.LOCALS]
        parameters = [name for name in used if name in grammar.PARAMETERS]
        return Subject(parameters, first + body, [size_of(v) for v in used if v not in _UNSIZED])

    def _pick(self, pieces):
        """A piece that can be filled from this program's variables."""
        needs = {"$D": {"d", "table"}, "$B": {"box", "own"}, "$R": {"rows", "grid"}}
        needs["$S"] = {"s", "w"}
        while True:
            piece = self.rng.choice(pieces)
            fillable = all(names & self.allowed for hole, names in needs.items() if hole in piece)
            if fillable and self.allowed.issuperset(variables_in(piece)):
                return piece

    def _fill(self, piece):
        def one(hole):
            text = self._fill(self._pick(grammar.HOLES[hole[1]]))
            simple = hole[1] in "vLDBR" or re.fullmatch(r"[\w.]+|\w+\([\w.]*\)", text)
            return text if simple else f"({text})"

        return re.sub(r"\$(\w)", one, piece)

    def _statement(self, depth, in_loop):
        roll = self.rng.random()
        if depth and roll < 0.2 * depth:
            return self._compound(depth, in_loop)
        if roll > 0.92:
            jump = self.rng.choice(grammar.LOOP_JUMPS if in_loop else grammar.JUMPS)
            return [self._fill("if $b:"), f"    {jump}"]
        return [self._fill(self._pick(grammar.SIMPLE))]

    def _compound(self, depth, in_loop):
        self.functions += 1
        piece = self._pick(grammar.COMPOUND).replace("#", str(self.functions))
        lines, inside = [], in_loop
        for part in piece.split(" / "):
            text = part.lstrip(">")
            indent = "    " * (len(part) - len(text))
            if text == "...":
                for _ in range(self.rng.randint(1, 2)):
                    lines += [indent + line for line in self._statement(depth - 1, inside)]
                continue
            lines.append(indent + self._fill(text))
            if text.startswith(("for", "while", "def")):
                inside = not text.startswith("def")
            elif text == "else:" and piece.startswith(("for", "while")):
                inside = in_loop
        return lines

    def arguments(self, parameters):
        """Source for a list of arguments, some of which may be the same object."""
        rng = self.rng

        def items():
            return [rng.randint(-1, 3) for _ in range(rng.choice([0, 1, 2, 3, 3, 5]))]

        def row():
            return "xs" if rng.random() < 0.3 else repr(items())

        makers = {
            "n": lambda: rng.randint(-2, 6),
            "k": lambda: rng.randint(-2, 4),
            "xs": lambda: "xs",
            "ys": row,
            "rows": lambda: f"[{', '.join(row() for _ in range(rng.randint(1, 2)))}] * 2",
            "s": lambda: repr("".join(rng.choices("ab", k=rng.randint(0, 4)))),
            "table": lambda: dict.fromkeys(items(), 1),
            "box": lambda: f"{rng.choice(['Box', 'DoubleBox'])}({row()}, {rng.randint(0, 2)})",
        }
        values = "".join(f"{makers[name]()}, " for name in parameters)
        return f"(lambda xs: [{values}])({items()})"
