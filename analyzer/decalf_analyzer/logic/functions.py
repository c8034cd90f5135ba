"""The functions that may appear in a polynomial, and what each means on numbers.

Each is total, so that no formula is undefined. `kernel.lemmas` tells the solver about them.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from decalf_analyzer.logic.formula import FALSE, TRUE, Formula
from decalf_analyzer.logic.poly import ONE, ZERO, Number, Poly, application, lift

# Beyond this a power or a harmonic number of a constant stays symbolic.
LARGEST_FOLDED = 2_000


@lru_cache(maxsize=4096)
def _harmonic(n: int) -> Number:
    return sum((Fraction(1, k) for k in range(1, n + 1)), Fraction(0))


MEANINGS: dict[str, Callable[..., Number]] = {
    "pos": lambda a: max(0, a),
    "div": lambda a, b: a // b if b else 0,
    "remainder": lambda a, b: a % b if b else 0,
    "inverse": lambda a: 1 / Fraction(a) if a else 0,
    "lg": lambda a: (int(a) - 1).bit_length() if a > 1 else 0,
    "isqrt": lambda a: math.isqrt(max(0, int(a))),
    "power": lambda base, a: base ** max(0, int(a)),
    "factorial": lambda a: math.factorial(max(0, int(a))),
    "quotients": lambda n, d: sum(n // k for k in range(max(1, int(d)), int(n) + 1)),
    "height": lambda n, k: max(0, (max(0, int(n)) // max(1, int(k))).bit_length() - 1),
    "heights": lambda n, k: sum(
        max(0, min(k, int(n) >> level)) for level in range(1, int(n).bit_length())
    ),
    "harmonic": lambda a: _harmonic(int(a)),
}
# Those whose value does not follow from their arguments.
UNKNOWN = frozenset({"apply", "prefix"})
# Those whose value is too big or slow to compute at a large last argument.
EXPLOSIVE = frozenset({"power", "factorial", "harmonic", "quotients"})


def _make(op: str, *args: Poly, real: bool = False, natural: bool = True) -> Poly:
    values = [a.constant for a in args]
    last = values[-1]
    if last is not None and None not in values and (op not in EXPLOSIVE or last <= LARGEST_FOLDED):
        return lift(MEANINGS[op](*values))
    return application(op, "", args, real=real, natural=natural)


def apply(name: str, *args: Poly, real: bool = False, natural: bool = False) -> Poly:
    """A function of which the solver knows only that it is one."""
    return application("apply", name, args, real=real, natural=natural)


def prefix(name: str, sequence: Poly, count: Poly, *, natural: bool) -> Poly:
    """The sum of some integer weight over the first `count` items of a sequence.

    `natural` says that no item weighs less than nothing.
    """
    if count.constant is not None and count.constant <= 0:
        return ZERO
    return application("prefix", name, (sequence, count), natural=natural)


def choose(test: Formula, then: Poly, otherwise: Poly) -> Poly:
    if test is TRUE or then == otherwise:
        return then
    if test is FALSE:
        return otherwise
    real = not (then.is_integer and otherwise.is_integer)
    natural = then.is_natural and otherwise.is_natural
    return application("if", "", (then, otherwise), test, real=real, natural=natural)


def indicator(test: Formula) -> Poly:
    return choose(test, ONE, ZERO)


def pos(value: Poly) -> Poly:
    """`max(0, value)`."""
    if value.is_natural:
        return value
    if (-value).is_natural:
        return ZERO
    if (denominator := value.denominator) != 1:
        return pos(value * denominator) * Fraction(1, denominator)
    return _make("pos", value, real=value.has_real)


def maximum(left: Poly, right: Poly) -> Poly:
    if left.constant is not None:
        return left + pos(right - left)
    return right + pos(left - right)


def minimum(left: Poly, right: Poly) -> Poly:
    if left.constant is not None:
        return left - pos(left - right)
    return right - pos(right - left)


def absolute(value: Poly) -> Poly:
    return pos(value) + pos(-value)


def div(top: Poly, bottom: Poly) -> Poly:
    """Python's `top // bottom`, and 0 if `bottom` is 0."""
    if (scale := math.lcm(top.denominator, bottom.denominator)) != 1:
        top, bottom = top * scale, bottom * scale
    divisor = bottom.constant
    if divisor and not top.has_real:
        if divisor < 0:
            return div(-top, -bottom)
        if _always_divisible(top, int(divisor)):
            return top * Fraction(1, divisor)
        whole = Poly({m: c // divisor for m, c in top.terms.items() if m and c % divisor == 0})
        if whole.terms:
            return whole + div(top - whole * divisor, bottom)
    return _make("div", top, bottom, natural=top.is_natural and bottom.is_natural)


def _always_divisible(poly: Poly, divisor: int) -> bool:
    """Tries every residue. The solver cannot see by itself that n * (n - 1) is even."""
    if all(c % divisor == 0 for c in poly.terms.values()):
        return True
    indices = sorted({i for monomial in poly.terms for i in monomial})
    if poly.degree < 2 or divisor ** len(indices) > 2_000:
        return False
    for residues in itertools.product(range(divisor), repeat=len(indices)):
        at = dict(zip(indices, residues, strict=True))
        if sum(c * math.prod(at[i] for i in m) for m, c in poly.terms.items()) % divisor:
            return False
    return True


def mod(top: Poly, bottom: Poly) -> Poly:
    return top - bottom * div(top, bottom)


def remainder(top: Poly, bottom: Poly) -> Poly:
    """`top % bottom` on integers, and 0 if `bottom` is 0. Unlike `mod`, it brings in no product."""
    if bottom.constant:
        return top - bottom * floor(div(top, bottom))
    return _make("remainder", floor(top), floor(bottom), natural=bottom.is_natural)


def floor(value: Poly) -> Poly:
    """The result is evidently an integer, which that of `div` need not be."""
    if value.is_integer:
        return value
    scale = value.denominator
    return _make("div", value * scale, lift(scale), natural=value.is_natural)


def ceiling(value: Poly) -> Poly:
    return -floor(-value)


def before_ceiling(value: Poly) -> Poly:
    """What was rounded up to give `value`, or else `value` itself."""
    atom = (-value).atom
    return -atom.args[0] if atom and atom.op == "div" and atom.args[1] == ONE else value


def inverse(value: Poly) -> Poly:
    """`1 / value`, and 0 at 0."""
    return _make("inverse", value, real=True, natural=value.is_natural)


def lg(value: Poly) -> Poly:
    """The least k >= 0 with `2 ** k >= value`."""
    return _make("lg", ceiling(value))


def isqrt(value: Poly) -> Poly:
    """0 below 0."""
    return _make("isqrt", floor(value))


def power(base: Poly, exponent: Poly) -> Poly:
    """`base ** max(0, exponent)`, on integers."""
    return _make("power", floor(base), floor(exponent), natural=base.is_natural)


def factorial(value: Poly) -> Poly:
    """1 below 0."""
    return _make("factorial", floor(value))


def harmonic(value: Poly) -> Poly:
    return _make("harmonic", floor(value), real=True)


def quotients(top: Poly, first: Poly) -> Poly:
    """The sum of `top // k` for k from `first`, or 1 if that is more, up to `top`."""
    return application("quotients", "", (floor(top), floor(first)), natural=True)


def height(size: Poly, node: Poly) -> Poly:
    """How often `node`, or 1 if that is more, can be doubled without passing `size`."""
    return _make("height", floor(size), floor(node))


def heights(size: Poly, last: Poly) -> Poly:
    """The sum of `height(size, node)` for `node` from 1 up to `last`."""
    return _make("heights", floor(size), floor(last))


BUILDERS: dict[str, Callable[..., Poly]] = {
    "pos": pos,
    "div": div,
    "remainder": remainder,
    "inverse": inverse,
    "lg": lg,
    "isqrt": isqrt,
    "power": power,
    "factorial": factorial,
    "harmonic": harmonic,
    "quotients": quotients,
    "height": height,
    "heights": heights,
}
