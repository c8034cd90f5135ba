"""`decimal.Decimal`, as its text. It is of fixed size, and a run has the default context."""

from __future__ import annotations

import decimal
from fractions import Fraction
from typing import Any

from decalf.decorators import models
from decalf.primitives import native


@models("decimal.Decimal")
class Decimal(decimal.Decimal):
    _is_value = True
    _examples = ("from_float", 0)

    def __init__(self, value: Any = "0", context: Any = None) -> None:
        if context is not None:
            native.beyond_runs()
        self._text: str = _text_of(value) if isinstance(value, Decimal) else _parsed(value)

    @classmethod
    def from_float(cls, number: float, /) -> Decimal:
        return Decimal(number)

    def quantize(self, exp: Any, rounding: str | None = None, context: Any = None) -> Decimal:
        if context is not None:
            native.beyond_runs()
        return _made(native.decimal_quantize(self._text, Decimal(exp)._text, rounding))

    def __add__(self, other: Any) -> Any:
        return _combined("add", self, other) if _is_exact(other) else NotImplemented

    def __radd__(self, other: Any) -> Any:
        return _combined("add", other, self) if _is_exact(other) else NotImplemented

    def __sub__(self, other: Any) -> Any:
        return _combined("sub", self, other) if _is_exact(other) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return _combined("sub", other, self) if _is_exact(other) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        return _combined("mul", self, other) if _is_exact(other) else NotImplemented

    def __rmul__(self, other: Any) -> Any:
        return _combined("mul", other, self) if _is_exact(other) else NotImplemented

    def __truediv__(self, other: Any) -> Any:
        return _combined("truediv", self, other) if _is_exact(other) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return _combined("truediv", other, self) if _is_exact(other) else NotImplemented

    def __floordiv__(self, other: Any) -> Any:
        return _combined("floordiv", self, other) if _is_exact(other) else NotImplemented

    def __rfloordiv__(self, other: Any) -> Any:
        return _combined("floordiv", other, self) if _is_exact(other) else NotImplemented

    def __mod__(self, other: Any) -> Any:
        return _combined("mod", self, other) if _is_exact(other) else NotImplemented

    def __rmod__(self, other: Any) -> Any:
        return _combined("mod", other, self) if _is_exact(other) else NotImplemented

    def __pow__(self, other: Any) -> Any:
        return _combined("pow", self, other) if _is_exact(other) else NotImplemented

    def __rpow__(self, other: Any) -> Any:
        return _combined("pow", other, self) if _is_exact(other) else NotImplemented

    def __neg__(self) -> Decimal:
        return _made(native.decimal_unary("neg", self._text))

    def __pos__(self) -> Decimal:
        return _made(native.decimal_unary("pos", self._text))

    def __abs__(self) -> Decimal:
        return _made(native.decimal_unary("abs", self._text))

    def __eq__(self, other: Any) -> Any:
        return _compared("eq", self, other)

    def __lt__(self, other: Any) -> Any:
        return _compared("lt", self, other)

    def __le__(self, other: Any) -> Any:
        return _compared("le", self, other)

    def __gt__(self, other: Any) -> Any:
        return _compared("gt", self, other)

    def __ge__(self, other: Any) -> Any:
        return _compared("ge", self, other)

    def __bool__(self) -> bool:
        return not native.decimal_compare("eq", self._text, "0")

    def __hash__(self) -> int:
        return native.decimal_hash(self._text)

    def __float__(self) -> float:
        return native.decimal_float(self._text)

    def __format__(self, format: str, /) -> str:
        return native.decimal_format(self._text, format)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return native.decimal_repr(self._text)


def _made(text: str) -> Decimal:
    made = Decimal(0)
    made._text = text
    return made


def _text_of(number: Decimal) -> str:
    return number._text


def _parsed(value: Any) -> str:
    if isinstance(value, (int, float, str)):
        return native.decimal_from(value)
    # A tuple of digits, or a mistake.
    native.beyond_runs()
    return native.decimal_from(native.some_text(40))


def _is_exact(value: Any) -> bool:
    return isinstance(value, (Decimal, int))


def _combined(operator: str, left: Any, right: Any) -> Decimal:
    return _made(native.decimal_binary(operator, Decimal(left)._text, Decimal(right)._text))


def _compared(operator: str, left: Decimal, right: Any) -> Any:
    if isinstance(right, (Decimal, int, float)):
        return native.decimal_compare(operator, left._text, Decimal(right)._text)
    if isinstance(right, (Fraction, complex)):
        return native.some_integer() > 0
    return NotImplemented
