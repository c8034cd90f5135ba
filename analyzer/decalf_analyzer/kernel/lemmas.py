"""All that the solver is told about `logic.functions`, as ground instances.

Each lemma is true for all values of its arguments, and comes with the name of its law. A test holds
them against the real functions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from decalf_analyzer.kernel.laws import Law
from decalf_analyzer.logic.formula import Formula, eq, ge, gt, implies, le, lt, ne
from decalf_analyzer.logic.functions import div, height, lg
from decalf_analyzer.logic.poly import Atom, Poly

Lemmas = Iterator[tuple[Law, Formula]]


def _div(q: Poly, a: Poly, b: Poly) -> Lemmas:
    rest = a - b * q
    yield Law.DIV_DEFINITION, implies(gt(b, 0), ge(rest, 0) & lt(rest, b))
    yield Law.DIV_DEFINITION, implies(lt(b, 0), le(rest, 0) & gt(rest, b))
    yield Law.DIV_DEFINITION, implies(eq(b, 0), eq(q, 0))
    if b.constant is None and a.is_integer and b.is_integer:
        yield Law.DIV_BOUNDS, implies(gt(b, 0) & ge(a, 0), ge(q, 0) & le(q, a) & le(rest, a))
        yield (
            Law.DIV_BOUNDS,
            implies(gt(b, 0) & ge(a, b), ge(q, 1) & le(q + b, a + 1) & le(rest + b, a)),
        )
        yield Law.DIV_HALVES, implies(gt(b, 1) & ge(a, 0), le(2 * q, a))
        yield Law.DIV_BOUNDS, implies(gt(b, 0) & lt(a, b), le(q, 0) & ge(rest, a))
        yield Law.DIV_BOUNDS, implies(gt(b, 0) & lt(a, 0), lt(q, 0))


def _remainder(r: Poly, a: Poly, b: Poly) -> Lemmas:
    yield Law.MOD_RANGE, implies(gt(b, 0), ge(r, 0) & lt(r, b))
    yield Law.MOD_RANGE, implies(lt(b, 0), le(r, 0) & gt(r, b))
    yield Law.MOD_RANGE, implies(eq(b, 0), eq(r, 0))
    yield Law.MOD_SMALL, implies(ge(a, 0) & lt(a, b), eq(r, a))
    yield Law.MOD_SMALL, implies(gt(b, 0) & ge(a, b), le(r + b, a))
    yield Law.MOD_SMALL, implies(ge(a, b) & lt(a, 2 * b), eq(r + b, a))


def _remainder_div(r: Poly, a: Poly, b: Poly, q: Poly, c: Poly, d: Poly) -> Lemmas:
    if (a, b) == (c, d):
        yield Law.MOD_DIV, implies(ne(b, 0), eq(a, b * q + r))


def _inverse(r: Poly, a: Poly) -> Lemmas:
    yield Law.INVERSE, implies(ne(a, 0), eq(r * a, 1))
    yield Law.INVERSE, implies(eq(a, 0), eq(r, 0))
    yield Law.INVERSE, implies(gt(a, 0), gt(r, 0))
    yield Law.INVERSE, implies(ge(a, 1), le(r, 1))


def _lg(r: Poly, a: Poly) -> Lemmas:
    yield Law.LG_SMALL, implies(le(a, 1), eq(r, 0))
    yield Law.LG_SMALL, implies(ge(a, 1), le(r, a - 1))
    for k in range(5):
        yield Law.LG_SMALL, implies(gt(a, 2**k), gt(r, k))
        yield Law.LG_SMALL, implies(le(a, 2 ** (k + 1)), le(r, k + 1))


def _isqrt(r: Poly, a: Poly) -> Lemmas:
    yield Law.ISQRT_DEFINITION, implies(le(a, 0), eq(r, 0))
    yield (
        Law.ISQRT_DEFINITION,
        implies(ge(a, 0), le(r * r, a) & lt(a, (r + 1) * (r + 1)) & le(2 * r, a + 1)),
    )
    yield Law.ISQRT_DEFINITION, implies(ge(a, 1), ge(r, 1))


def _power(r: Poly, base: Poly, a: Poly) -> Lemmas:
    yield Law.POWER_SMALL, implies(le(a, 0), eq(r, 1))
    yield Law.POWER_SMALL, implies(eq(a, 1), eq(r, base))
    yield Law.POWER_SMALL, implies(eq(a, 2), eq(r, base * base))
    yield Law.POWER_SMALL, implies(ge(base, 1), ge(r, 1))
    yield Law.POWER_SMALL, implies(ge(base, 2), gt(r, a) & ge(r, 2 * a))


def _factorial(r: Poly, a: Poly) -> Lemmas:
    yield Law.FACTORIAL_SMALL, implies(le(a, 1), eq(r, 1))
    yield Law.FACTORIAL_SMALL, ge(r, 1) & ge(r, a)


def _harmonic(r: Poly, a: Poly) -> Lemmas:
    yield Law.HARMONIC_SMALL, implies(le(a, 0), eq(r, 0))
    yield Law.HARMONIC_SMALL, implies(ge(a, 1), ge(r, 1) & le(2 * r, a + 1))
    yield Law.HARMONIC_SMALL, implies(ge(a, 2), ge(2 * r, 3))
    yield Law.HARMONIC_SMALL, implies(ge(a, 4), ge(r, 2))


def _quotients(r: Poly, n: Poly, d: Poly) -> Lemmas:
    yield Law.QUOTIENTS_BOUND, implies(ge(n, 0), le(r, n * (lg(n) + 1)) & le(2 * r, n * (n + 1)))


def _quotients_quotients(r: Poly, n: Poly, d: Poly, s: Poly, m: Poly, e: Poly) -> Lemmas:
    if n == m:
        yield Law.QUOTIENTS_STEP, implies(le(d, e), ge(r, s))
        if (e - d).constant == 1:
            yield Law.QUOTIENTS_STEP, implies(ge(n, 0) & ge(d, 1), eq(r, s + div(n, d)))


def _quotients_harmonic(r: Poly, n: Poly, d: Poly, s: Poly, m: Poly) -> Lemmas:
    yield Law.QUOTIENTS_BOUND, implies(ge(n, 0) & le(n, m), le(r, n * s))


def _height(r: Poly, n: Poly, k: Poly) -> Lemmas:
    yield Law.HEIGHT_STEP, implies(ge(k, 1) & le(2 * k, n), ge(r, 1))


def _height_height(r: Poly, n: Poly, k: Poly, s: Poly, m: Poly, j: Poly) -> Lemmas:
    yield Law.HEIGHT_STEP, implies(le(m, n) & le(k, j), le(s, r))
    yield Law.HEIGHT_STEP, implies(le(m, n) & ge(k, 1) & le(2 * k, n) & le(2 * k, j), lt(s, r))


def _height_lg(r: Poly, n: Poly, k: Poly, s: Poly, a: Poly) -> Lemmas:
    yield Law.HEIGHT_LG, implies(ge(n, 1) & lt(n, a), lt(r, s))


def _heights(r: Poly, n: Poly, k: Poly) -> Lemmas:
    yield Law.HEIGHTS_BOUND, implies(ge(n, 1), lt(r, n))
    yield Law.HEIGHTS_BOUND, implies(le(n, 0) | le(k, 0), eq(r, 0))
    yield Law.HEIGHTS_STEP, implies(ge(k, 1), ge(r, height(n, k)))


def _heights_heights(r: Poly, n: Poly, k: Poly, s: Poly, m: Poly, j: Poly) -> Lemmas:
    if n == m:
        yield Law.HEIGHTS_STEP, implies(ge(j, 0) & lt(j, k), ge(r, s + height(n, k)))


def _prefix(r: Poly, sequence: Poly, count: Poly) -> Lemmas:
    yield Law.SUM_EMPTY, implies(le(count, 0), eq(r, 0))


def _prefix_prefix(r: Poly, x: Poly, a: Poly, s: Poly, y: Poly, b: Poly) -> Lemmas:
    if x == y and r.is_natural:
        yield Law.SUM_MONOTONE, implies(le(a, b), le(r, s))


def _lg_lg(r: Poly, a: Poly, s: Poly, b: Poly) -> Lemmas:
    yield Law.LG_MONOTONE, implies(le(a, b), le(r, s))
    yield Law.LG_HALF, implies(ge(b, 2) & le(2 * a, b + 1), le(r + 1, s))
    yield Law.LG_DOUBLE, implies(ge(a, 1) & le(b, 2 * a), le(s, r + 1))
    if a.degree > b.degree == 1:
        yield Law.LG_SQUARE, implies(ge(b, 0) & le(a, b * b), le(r, 2 * s))


def _div_div(q: Poly, a: Poly, b: Poly, r: Poly, c: Poly, d: Poly) -> Lemmas:
    if b == d and b.constant is None:
        yield Law.DIV_MONOTONE, implies(gt(b, 0) & le(a, c), le(q, r))
        yield Law.DIV_MONOTONE, implies(gt(b, 0) & le(a + b, c), lt(q, r))
        yield Law.DIV_MONOTONE, implies(gt(b, 0) & le(c, a + b), le(r, q + 1))
        yield Law.DIV_SUM, implies(gt(b, 0) & lt(a + c, b), le(q + r, 0))
        if a.is_integer and b.is_integer and c.is_integer:
            yield Law.DIV_SUM, implies(gt(b, 0) & ge(a + c, b - 1), ge(q + r, 0))


def _isqrt_isqrt(r: Poly, a: Poly, s: Poly, b: Poly) -> Lemmas:
    yield Law.ISQRT_MONOTONE, implies(le(a, b), le(r, s))


def _power_power(r: Poly, x: Poly, a: Poly, s: Poly, y: Poly, b: Poly) -> Lemmas:
    yield Law.POWER_MONOTONE, implies(ge(x, 1) & le(x, y) & le(a, b), le(r, s))
    yield Law.POWER_STEP, implies(eq(x, y) & ge(a, 0) & eq(b, a + 1), eq(s, x * r))
    yield Law.POWER_STEP, implies(eq(x, y) & ge(x, 1) & ge(b, 1) & lt(a, b), le(x * r, s))


def _factorial_factorial(r: Poly, a: Poly, s: Poly, b: Poly) -> Lemmas:
    yield Law.FACTORIAL_MONOTONE, implies(le(a, b), le(r, s))
    yield Law.FACTORIAL_STEP, implies(ge(a, 0) & eq(b, a + 1), eq(s, b * r))


def _harmonic_harmonic(r: Poly, a: Poly, s: Poly, b: Poly) -> Lemmas:
    yield Law.HARMONIC_MONOTONE, implies(le(a, b), le(r, s))
    yield Law.HARMONIC_STEP, implies(ge(a, 0) & eq(b, a + 1), eq(b * (s - r), 1))


def _harmonic_lg(r: Poly, a: Poly, s: Poly, b: Poly) -> Lemmas:
    yield Law.HARMONIC_LG, implies(le(a, b), le(r, s + 1))
    yield Law.HARMONIC_LG, implies(ge(a, b), ge(2 * r, s))


def _lg_power(r: Poly, a: Poly, s: Poly, base: Poly, b: Poly) -> Lemmas:
    yield Law.LG_POWER, implies(eq(base, 2) & ge(b, 0) & le(a, s), le(r, b))
    yield Law.LG_POWER, implies(ge(base, 2) & gt(a, s), gt(r, b))
    yield Law.LG_POWER, implies(eq(base, 2) & ge(a, 2) & le(b, r), le(s + 2, 2 * a))
    if b == r and 3 <= (base.constant or 0) <= 16:
        below, above = int(base.offset).bit_length() - 1, (int(base.offset) - 1).bit_length()
        yield Law.POWER_OF_LG, implies(ge(a, 1), ge(s, a**below) & le(s, (2 * a) ** above))


def _lg_isqrt(r: Poly, a: Poly, s: Poly, b: Poly) -> Lemmas:
    yield Law.LG_ISQRT, implies(le(a, b + 1), le(r, 2 * s))


# Each takes an application and then its arguments.
ALONE: dict[str, Callable[..., Lemmas]] = {
    "div": _div,
    "remainder": _remainder,
    "inverse": _inverse,
    "lg": _lg,
    "isqrt": _isqrt,
    "power": _power,
    "factorial": _factorial,
    "harmonic": _harmonic,
    "quotients": _quotients,
    "height": _height,
    "heights": _heights,
    "prefix": _prefix,
}
PAIRED: dict[tuple[str, str], Callable[..., Lemmas]] = {
    ("div", "div"): _div_div,
    ("remainder", "div"): _remainder_div,
    ("quotients", "quotients"): _quotients_quotients,
    ("quotients", "harmonic"): _quotients_harmonic,
    ("height", "height"): _height_height,
    ("height", "lg"): _height_lg,
    ("heights", "heights"): _heights_heights,
    ("lg", "lg"): _lg_lg,
    ("isqrt", "isqrt"): _isqrt_isqrt,
    ("power", "power"): _power_power,
    ("factorial", "factorial"): _factorial_factorial,
    ("harmonic", "harmonic"): _harmonic_harmonic,
    ("harmonic", "lg"): _harmonic_lg,
    ("lg", "power"): _lg_power,
    ("lg", "isqrt"): _lg_isqrt,
    ("prefix", "prefix"): _prefix_prefix,
}


def lemmas_for(atom: Atom, earlier: list[Atom]) -> Lemmas:
    """The instances about `atom`, alone and beside each of the applications met before it."""
    yield from ALONE[atom.op](atom.poly, *atom.args)
    for other in earlier:
        for left, right in ((atom, other), (other, atom)):
            if left.name == right.name and (lemma := PAIRED.get((left.op, right.op))):
                yield from lemma(left.poly, *left.args, right.poly, *right.args)
