"""Numbers, costs and tables as messages show them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from decalf.evaluate import LibraryError, Run

Number = int | Fraction | float

_LONGEST = 160
_HUGE = 1e300


def plain(number: Number) -> int | float:
    """A number that JSON can hold."""
    if number > _HUGE:
        return _HUGE
    return int(number) if number == int(number) else float(number)


def quotient(top: Number, bottom: Number) -> float:
    """Works for numbers that are too large for a float."""
    try:
        return float(top / bottom)
    except OverflowError:
        return _HUGE if top > bottom else 0


def figure(number: Number) -> str:
    """Exact where that is short, and to six figures otherwise."""
    if number >= 10**15:
        return f"{plain(number):.3g}"
    exact = Fraction(number)
    if exact.denominator == 1:
        return str(exact)
    decimal = f"{float(exact):.6g}"
    if Fraction(decimal) == exact:
        return decimal
    return str(exact) if exact.denominator < 100 else f"about {decimal}"


def chance(probability: Fraction) -> str:
    return str(probability) if probability.denominator <= 4096 else f"{float(probability):.4g}"


def amount(cost: Number, count: str) -> str:
    return figure(cost) if count == "marks" else f"{figure(cost)} ({count})"


def brief(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 25]} ... {text[-20:]}"


def exception_name(error: object) -> str:
    return error.name if isinstance(error, LibraryError) else type(error).__name__


def luck_clause(run: Run) -> str:
    if not run.choices:
        return ""
    shown = ", ".join(str(choice.value) for choice in run.choices[:12])
    more = f", ... ({len(run.choices)} in all)" if len(run.choices) > 12 else ""
    return f" when its random choices are {shown}{more}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return [
        "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
        for row in (header, *rows)
    ]
