"""Functions and methods of numbers. Arithmetic costs nothing extra, however big the number."""

import builtins
import fractions
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import decalf
from decalf.primitives.table import BINARY, Table
from decalf.primitives.versions import since

functions, maths, own = Table(builtins), Table(math), Table(decalf)
ints, bools, floats, ratios = Table(int), Table(bool), Table(float), Table(Fraction)
makers, intrinsics = Table(fractions), Table(None, "intrinsic")
TABLES = (functions, maths, own, ints, bools, floats, ratios, makers, intrinsics)

_MOST_BITS = 1 << 20
# A float may be infinite or NaN, and an integer may be too large for a float.
_INEXACT = (ValueError, OverflowError)
_DIVISION = (ZeroDivisionError, *_INEXACT)


def _limited(run: Callable[..., object], bits: Callable[..., Any]) -> Callable[..., object]:
    """`run`, refusing to start on a result of about `bits` bits if that is huge."""

    def guarded(*arguments: object) -> object:
        if bits(*arguments) > _MOST_BITS:
            raise MemoryError("the number is too large to compute")
        return run(*arguments)

    return guarded


def _falling_bits(n: int, k: int | None = None) -> int:
    return n.bit_length() * (n if k is None else k if k <= n else 0)


functions.add("abs", "int", "int", "result == abs(a)")
functions.add("abs", "float|complex", "float", raises=OverflowError)
functions.add("abs", "Fraction", "Fraction", "result == abs(a)")
functions.add("int", "", "int", "result == 0")
functions.add("int round", "int", "int", "result == a")
_NEAR = "result - 1 < a < result + 1"
_TRUNCATED = "result <= a < result + 1 if a >= 0 else result - 1 < a <= result"
functions.add("int", "number", "int", _TRUNCATED, _NEAR, raises=_INEXACT)
functions.add("int", f"str|{BINARY} int?", "int", steps="len(a)", raises=_INEXACT, keywords="base")
functions.add("round", "number None?", "int", _NEAR, raises=_INEXACT)
for kind in ("int", "float", "Fraction"):
    functions.add(
        "round",
        f"{kind} int",
        kind,
        raises=OverflowError,
        keywords="ndigits",
        run=_limited(round, lambda _, digits: 4 * abs(digits)),
    )
functions.add("float", "float", "float")
functions.add("float", "number?", "float", raises=OverflowError)
functions.add("float", f"str|{BINARY}", "float", steps="len(a)", raises=ValueError)
functions.add("complex", "number? number?", "complex", raises=OverflowError)
intrinsics.add(
    "modular_power", "int int int", "int", "abs(result) < abs(c)", raises=ValueError, run=pow
)

maths.add("floor ceil trunc", "int", "int", "result == a")
maths.add("floor", "number", "int", "result <= a < result + 1", raises=_INEXACT)
maths.add("ceil", "number", "int", "result - 1 < a <= result", raises=_INEXACT)
maths.add("trunc", "number", "int", _TRUNCATED, _NEAR, raises=_INEXACT)
maths.add("isqrt", "int", "int", "a >= 0", "result == isqrt(a)", raises=ValueError)
maths.add(
    "sqrt",
    "int",
    "float",
    "a >= 0",
    "0 <= result <= 2 * isqrt(a)",
    # Past this, rounding may carry the root over an integer.
    f"a > {2**52} or isqrt(a) <= result < isqrt(a) + 1",
    raises=_INEXACT,
)
maths.add("log2", "int", "float", "a >= 1", "max(0, lg(a) - 1) <= result <= lg(a)", raises=_INEXACT)
maths.add("log log10", "int", "float", "a >= 1", "0 <= result <= lg(a)", raises=_INEXACT)
maths.add(
    "log", "int int", "float", "a >= 1", "b >= 2", "0 <= result <= 2 * lg(a)", raises=_DIVISION
)
maths.add(
    "sqrt cbrt exp exp2 expm1 log log2 log10 log1p fabs degrees radians erf erfc gamma lgamma"
    " sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh ulp",
    "number",
    "float",
    raises=_INEXACT,
)
maths.add("log", "number number", "float", raises=_DIVISION)
maths.add("pow atan2 copysign fmod remainder nextafter", "number number", "float", raises=_INEXACT)
maths.add(
    "nextafter",
    "number number int|None",
    "float",
    raises=(TypeError, *_INEXACT),
    keywords="steps=",
    since=12,
    run=lambda start, toward, _: math.nextafter(start, toward),
)
maths.add("hypot", "*number", "float", raises=OverflowError)
maths.add("ldexp", "number int", "float", raises=OverflowError)
maths.add("frexp", "number", "tuple[float, int]", raises=OverflowError)
maths.add("modf", "number", "tuple[float, float]", raises=OverflowError)
maths.add("isnan isinf isfinite", "number", "bool", raises=OverflowError)
maths.add("isclose", "number number", "bool", raises=OverflowError)
for tolerances in (("rel_tol",), ("abs_tol",), ("rel_tol", "abs_tol")):
    maths.add(
        "isclose",
        "number number" + " number" * len(tolerances),
        "bool",
        raises=_INEXACT,
        keywords=" ".join(f"{name}=" for name in tolerances),
        run=lambda a, b, *rest, names=tolerances: math.isclose(
            a, b, **dict(zip(names, rest, strict=True))
        ),
    )
_NUMBERS: dict[str, Any] = {"steps": "len(a)", "raises": (TypeError, *_INEXACT), "inspects": True}
maths.add("fsum", "items", "float", **_NUMBERS)
maths.add("dist", "list|tuple list|tuple", "float", **_NUMBERS)
maths.add(
    "gcd",
    "int int",
    "int",
    "result >= 1 or a == b == result == 0",
    "a == 0 or result <= abs(a)",
    "b == 0 or result <= abs(b)",
)
maths.add("gcd lcm", "*int", "int", "result >= 0")
# These are loops of multiplications, and cost their turns.
for name, takes, turns, least in (
    ("factorial", "int", "max(0, a)", "max(1, a)"),
    ("perm", "int", "max(0, a)", "max(1, a)"),
    ("perm", "int int", "max(0, min(a, b))", "0"),
    ("comb", "int int", "max(0, min(b, a - b))", "0"),
):
    maths.add(
        name,
        takes,
        "int",
        "a >= 0",
        f"result >= {least}",
        steps=turns,
        raises=_INEXACT,
        run=_limited(getattr(math, name), _falling_bits),
    )

own.add("lg", "int", "int", "result == lg(a)")
own.add("lg", "number", "int", "result >= 0", raises=_INEXACT)
own.add(
    "harmonic",
    "int",
    "Fraction",
    "0 <= result <= lg(a) + 1",
    steps="max(0, a)",
    run=_limited(decalf.harmonic, lambda n: 64 * n),
)

for table in (ints, bools):
    table.add("bit_length", "", "int", "result == lg(abs(a) + 1)")
    table.add("bit_count", "", "int", "0 <= result <= lg(abs(a) + 1)")
    table.add(
        "to_bytes",
        "int str?",
        "bytes",
        "len(result) == b",
        steps="max(0, b)",
        raises=_INEXACT,
        keywords="length byteorder",
    )
functions.add(
    "int.from_bytes",
    f"{BINARY} str?",
    "int",
    "result >= 0",
    "lg(result + 1) <= 8 * len(a)",
    steps="len(a)",
    raises=ValueError,
    keywords="byteorder",
    run=int.from_bytes,
)
for table in (ints, bools, ratios):
    table.add("as_integer_ratio", "", "tuple[int, int]")
floats.add("as_integer_ratio", "", "tuple[int, int]", raises=_INEXACT)
floats.add("is_integer", "", "bool")
for table in (ints, bools, ratios):
    table.add(
        "is_integer", "", "bool", raises=AttributeError, since=12, run=lambda n: n.denominator == 1
    )
intrinsics.add("since", "int", "None", raises=TypeError, run=since)
ratios.add("limit_denominator", "int?", "Fraction", raises=ValueError, keywords="max_denominator")

makers.add("Fraction", "", "Fraction", "result == 0")
makers.add("Fraction", "number", "Fraction", "result == a", raises=_INEXACT)
makers.add(
    "Fraction",
    "int|Fraction int|Fraction",
    "Fraction",
    "b != 0",
    "result * b == a",
    raises=ZeroDivisionError,
)
makers.add(
    "Fraction",
    "str",
    "Fraction",
    steps="len(a)",
    raises=_DIVISION,
    # The exponent is what can make it huge.
    run=_limited(Fraction, lambda text: 10 ** len(text.lower().partition("e")[2][:9])),
)
