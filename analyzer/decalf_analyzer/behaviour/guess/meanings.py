"""The values of terms at a point, with real tuples behind the codes of sequences."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Hashable
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

from decalf_analyzer.behaviour.theory.folds import Fold, Theory
from decalf_analyzer.logic.functions import EXPLOSIVE, MEANINGS
from decalf_analyzer.logic.model import Valuation
from decalf_analyzer.logic.poly import Atom, Number, Poly, atom_at

Items = tuple[int, ...]
LONGEST = 300


class TooBig(Exception):
    """A value would take too long to compute."""


def _bounded(size: int) -> int:
    if size > LONGEST:
        raise TooBig
    return size


def _at(items: Items, position: int) -> int:
    return items[position] if 0 <= position < len(items) else 0


def _window(items: Items, low: int, high: int) -> Items:
    if 0 <= low <= high <= len(items):
        return items[low:high]
    return tuple(_at(items, low + k) for k in range(_bounded(high - low)))


def _scramble(*values: object) -> int:
    return zlib.crc32(repr(values).encode()) * 2_654_435_761 >> 11


# The kinds of the arguments and of the result (s for a sequence, n for a number), and the function.
_FUNCTIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "empty": ("s", tuple),
    "unit": ("ns", lambda x: (x,)),
    "window": ("snns", _window),
    "span": ("nns", lambda low, high: tuple(range(low, low + _bounded(high - low)))),
    "store": ("snns", lambda s, k, x: (*s[:k], x, *s[k + 1 :]) if 0 <= k < len(s) else s),
    "repeat": ("nns", lambda x, n: (x,) * _bounded(max(n, 0))),
    "reverse": ("ss", lambda s: s[::-1]),
    "alternate": ("ss", lambda s: s[::2]),
    "sorted": ("ss", lambda s: tuple(sorted(s))),
    "len": ("sn", len),
    "at": ("snn", _at),
    "count": ("snn", tuple.count),
    "sum": ("sn", sum),
    "prod": ("sn", math.prod),
    "max": ("sn", lambda s: max(s, default=0)),
    "min": ("sn", lambda s: min(s, default=0)),
    "index": ("snn", lambda s, x: s.index(x) if x in s else len(s)),
    "gcd": ("nnn", math.gcd),
    "pair": ("nns", lambda a, b: (a, b)),
    "first": ("sn", lambda s: _at(s, 0)),
    "second": ("sn", lambda s: _at(s, 1)),
    "same": ("nnn", lambda a, b: int(a == b)),
    "permutes": ("ssn", lambda a, b: int(sorted(a) == sorted(b))),
    "monotone": ("snn", lambda s, sign: int(all(sign * (b - a) >= 0 for a, b in pairwise(s)))),
    "below": ("ssn", lambda a, b: int(not a or not b or max(a) <= min(b))),
    "bounded": ("snnn", lambda s, limit, sign: int(all(sign * (limit - x) >= 0 for x in s))),
    "one list": ("nnn", lambda one, other: 0),
    "value": ("nn", lambda code: Fraction(code, 8)),
    # Effects are arbitrary functions of the history.
    "heads": ("nnn", lambda world, p: int(p >= 1 or (p > 0 and _scramble(world, p) % 2 == 0))),
    "drawn": ("nnn", lambda world, n: _scramble(world, n) % max(n, 1)),
    "raised": ("nn", lambda world: max(0, _scramble(world, "raised") % 24 - 21)),
    "price": ("nn", lambda world: _scramble(world, "price") % 5),
    "answer": ("nn", lambda world: _scramble(world) % 7),
}


class Meanings:
    """Codes each sequence when it is first seen."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._sequences: list[Items] = [()]
        self._codes: dict[Items, int] = {(): 0}
        self._folded: dict[Hashable, int | None] = {}
        self.functions: dict[str, Callable[..., Number]] = {}

    def code(self, items: Items) -> int:
        code = self._codes.setdefault(items, len(self._sequences))
        if code == len(self._sequences):
            _bounded(len(items))
            self._sequences.append(items)
        return code

    def items(self, code: Number) -> Items:
        return self._sequences[int(code)] if 0 <= code < len(self._sequences) else ()

    def function(self, name: str) -> Callable[..., Number]:
        if name not in self.functions:
            self.functions[name] = self._make(name)
        return self.functions[name]

    def _make(self, name: str) -> Callable[..., Number]:
        code, items = self.code, self.items
        if name == "cat":
            return lambda *parts: code(tuple(chain.from_iterable(map(items, parts))))
        if name.startswith("after "):
            return lambda *args: _scramble(name, args)
        if name not in _FUNCTIONS:
            fold = self._theory.folds[name]
            return lambda sequence, *args: self._fold(fold, items(sequence), args)
        kinds, run = _FUNCTIONS[name]
        coded = [at for at, kind in enumerate(kinds[:-1]) if kind == "s"]

        def meaning(*args: Any) -> Number:
            given = list(args)
            for at in coded:
                given[at] = items(given[at])
            result = run(*given)
            return code(result) if kinds[-1] == "s" else result

        return meaning

    def _fold(self, fold: Fold, items: Items, args: tuple[Number, ...]) -> int:
        values = []
        for item in items:
            key = (fold, item, args)
            if key not in self._folded:
                point = Point(
                    self, {fold.item: item, **dict(zip(fold.parameters, args, strict=True))}
                )
                self._folded[key] = int(point.poly(fold.value)) if point.holds(fold.keep) else None
            if (value := self._folded[key]) is not None:
                values.append(value)
        if fold.kind == "list":
            return self.code(tuple(values))
        if fold.kind == "join":
            return self.code(tuple(chain.from_iterable(map(self.items, values))))
        return sum(values) if fold.kind == "sum" else math.prod(values)


class Point(Valuation):
    """A value for each symbol. One that has none is 0."""

    def __init__(self, meanings: Meanings, symbols: dict[Atom, Number]) -> None:
        self.meanings = meanings
        self.symbols = symbols
        self._values: dict[int, Number] = {}

    def poly(self, poly: Poly) -> Number:
        result: Number = 0
        values = self._values
        for monomial, product in poly.terms.items():
            for index in monomial:
                value = values.get(index)
                if value is None:
                    value = values[index] = self._atom(atom_at(index))
                product *= value
            result += product
        return result if type(result) is int or result.denominator != 1 else result.numerator

    def _atom(self, atom: Atom) -> Number:
        if atom.op == "symbol":
            return self.symbols.get(atom, 0)
        if atom.test is not None:
            return self.poly(atom.args[0 if self.holds(atom.test) else 1])
        args = [self.poly(arg) for arg in atom.args]
        if atom.op == "apply":
            return self.meanings.function(atom.name)(*args)
        if atom.op in EXPLOSIVE:
            _bounded(int(args[-1]) * (1 + int(args[0]).bit_length() // 16))
        return MEANINGS[atom.op](*args)
