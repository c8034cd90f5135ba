"""Numbers, costs and tables as messages show them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from decalf.evaluate import Run

Number = int | Fraction | float

_LONGEST = 160


def plain(number: Number) -> int | float:
    """A number that JSON can hold."""
    if isinstance(number, float) or number.denominator != 1:
        return float(number) if abs(number) < 1e300 else 1e300
    return int(number)


def figure(number: Number) -> str:
    """Exact where that is short, and to six figures otherwise."""
    if abs(number) >= 10**15:
        return f"{float(min(number, 1e300)):.3g}"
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
