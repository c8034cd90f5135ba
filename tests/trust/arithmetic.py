"""Random polynomials and formulas, each with its meaning in ordinary Python."""

import math
import operator
import random
from fractions import Fraction

from decalf_analyzer.logic import formula, functions, poly
from decalf_analyzer.logic.poly import atom_at, lift

# Written apart from `functions.MEANINGS`, and from what its docstrings promise.
FUNCTIONS = {
    "pos": lambda a: max(a, 0),
    "div": lambda a, b: math.floor(Fraction(a) / b) if b else 0,
    "remainder": lambda a, b: a - b * math.floor(Fraction(a) / b) if b else 0,
    "inverse": lambda a: 1 / Fraction(a) if a else 0,
    "lg": lambda a: next(k for k in range(10_000) if 2**k >= a),
    "isqrt": lambda a: math.isqrt(math.floor(a)) if a > 0 else 0,
    "power": lambda a, b: math.prod([a] * _small(b)),
    "factorial": lambda a: math.prod(range(1, _small(a) + 1)),
    "quotients": lambda a, b: sum(a // k for k in range(1, _small(a) + 1) if k >= b),
    "height": lambda a, b: sum(max(b, 1) * 2**j <= a for j in range(1, _small(a) + 1)),
    "heights": lambda a, b: sum(FUNCTIONS["height"](a, k) for k in range(1, _small(b) + 1)),
    "harmonic": lambda a: sum(Fraction(1, k) for k in range(1, _small(a) + 1)),
}
ON_INTEGERS = {"remainder", "power", "quotients", "height", "heights"}
FRACTIONAL = {"inverse", "harmonic"}
RELATIONS = {">=": operator.ge, ">": operator.gt, "==": operator.eq, "!=": operator.ne}
DERIVED = {
    functions.maximum: max,
    functions.minimum: min,
    functions.absolute: abs,
    functions.floor: math.floor,
    functions.ceiling: math.ceil,
    functions.mod: lambda a, b: a % b if b else a,
    operator.add: operator.add,
    operator.sub: operator.sub,
    operator.mul: operator.mul,
}
COMPARISONS = {
    getattr(formula, name): getattr(operator, name) for name in "lt le gt ge eq ne".split()
}


class TooLarge(Exception):
    pass


def _small(number):
    if number > 300:
        raise TooLarge
    return math.floor(number)


def arity(function):
    code = getattr(function, "__code__", None)
    return code.co_argcount if code else 2


def value(term, point):
    """`point` gives a number for each symbol."""
    return sum(
        c * math.prod(_atom(atom_at(index), point) for index in m) for m, c in term.terms.items()
    )


def _atom(atom, point):
    args = [value(arg, point) for arg in atom.args]
    if atom.op == "symbol":
        found = point[atom]
    elif atom.test is not None:
        found = args[not holds(atom.test, point)]
    elif atom.op == "prefix":
        weights = ((args[0] * 7 + at * at) % 5 for at in range(_small(args[1])))
        found = sum(weight - 2 * (not atom.natural) for weight in weights)
    else:
        found = FUNCTIONS[atom.op](*args)
    # The solver is told both of these.
    assert found >= 0 or not atom.natural, atom
    assert found == int(found) or atom.real, atom
    return found


def holds(fact, point):
    if fact.op in ("and", "or"):
        return (all if fact.op == "and" else any)(holds(part, point) for part in fact.parts)
    return RELATIONS[fact.op](value(fact.poly, point), 0)


class Terms:
    """Makes terms over four symbols, each with its value at one point."""

    def __init__(self, seed):
        poly.reset()
        self.rng = random.Random(seed)
        self.symbols = [
            poly.symbol("i"),
            poly.symbol("j"),
            poly.symbol("size", natural=True),
            poly.symbol("x", real=True),
        ]
        self.point = self.any_point()

    def any_point(self):
        rng = self.rng
        numbers = [rng.randint(-4, 9), rng.randint(-4, 9), rng.randint(0, 9)]
        numbers.append(Fraction(rng.randint(-9, 20), rng.randint(1, 4)))
        return {one.atom: number for one, number in zip(self.symbols, numbers, strict=True)}

    def term(self, depth, *, whole=False):
        rng = self.rng
        if not depth or rng.random() < 0.15:
            if rng.random() < 0.6:
                chosen = rng.choice(self.symbols[: 3 if whole else 4])
                return chosen, self.point[chosen.atom]
            number = Fraction(rng.randint(-3, 6), 1 if whole else rng.choice([1, 1, 2, 3]))
            return lift(number), number
        if rng.random() < 0.1:
            test, taken = self.formula(depth - 1)
            arms = [self.term(depth - 1, whole=whole) for _ in range(2)]
            return functions.choose(test, arms[0][0], arms[1][0]), arms[not taken][1]
        name = rng.choice(sorted(set(functions.BUILDERS) - (FRACTIONAL if whole else set())))
        build, meaning = rng.choice(list(DERIVED.items()))
        if rng.random() < 0.35:
            build, meaning, whole = (
                functions.BUILDERS[name],
                FUNCTIONS[name],
                whole or name in ON_INTEGERS,
            )
        args = [self.term(depth - 1, whole=whole) for _ in range(arity(build))]
        expected = meaning(*(number for _, number in args))
        return build(*(term for term, _ in args)), expected

    def formula(self, depth):
        if depth and self.rng.random() < 0.4:
            (left, one), (right, other) = self.formula(depth - 1), self.formula(depth - 1)
            return self.rng.choice(
                [(left & right, one and other), (left | right, one or other), (~left, not one)]
            )
        build, meaning = self.rng.choice(list(COMPARISONS.items()))
        (left, one), (right, other) = self.term(depth), self.term(depth)
        return build(left, right), meaning(one, other)


def each_seed(count):
    """Runs a check on the terms of many seeds, but for those whose numbers explode."""

    def decorate(check):
        def test():
            skipped = 0
            for seed in range(count):
                try:
                    check(Terms(seed))
                except TooLarge:
                    skipped += 1
            assert skipped < count / 10

        return test

    return decorate
