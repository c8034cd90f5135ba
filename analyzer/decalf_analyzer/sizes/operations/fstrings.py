"""The fields of an f-string, and the text that they make together."""

from __future__ import annotations

import re
from collections.abc import Sequence

from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.poly import Poly, lift, total
from decalf_analyzer.sizes.operations import containers, objects
from decalf_analyzer.sizes.state import merge, shapes
from decalf_analyzer.sizes.state.machine import Machine
from decalf_analyzer.sizes.state.values import Sym, Value, text
from decalf_analyzer.sizes.unseen import library

# CPython writes no more than 4,300 decimal digits, to which a format may add separators.
LONGEST_NUMERAL = 6_000
_DECIMAL = re.compile(r"[^bcoxX]{0,20}")


def formatted(m: Machine, value: Value, spec: Value, conversion: str) -> Value:
    """One field of an f-string."""
    plain = isinstance(spec, Sym) and spec.literal == ""

    def one(sym: Sym) -> Value:
        if not conversion and objects.has_method(m, sym.family, "__format__"):
            return objects.call_method(m, sym, "__format__", spec)
        shown = objects.shown(m, "repr" if conversion in ("r", "a") else "str", sym)
        for error in () if plain else (TypeError, ValueError, OverflowError):
            m.may_throw(error)
        shown = shown if plain else library.text_from(m, [shown])
        if sym.name not in shapes.INDEXED and isinstance(shown, Sym):
            m.memo("numerals")[shown.amount] = None
            if sym.name in ("int", "float"):
                _limit_numeral(m, shown.amount, spec)
        return shown

    return merge.dispatch(m, value, one)


def _limit_numeral(m: Machine, length: Poly, spec: Value) -> None:
    """In an order, a message is not charged for the digits of the numbers in it."""
    written = spec.literal if isinstance(spec, Sym) else None
    if m.memo("entry").get("asymptotic") and isinstance(written, str) and length.constant is None:
        if _DECIMAL.fullmatch(written):
            widths = sum(map(int, re.findall(r"\d+", written)))
            most = m.memo("longest numerals")[length] = lift(LONGEST_NUMERAL + widths)
            m.assume(le(length, most))


def concatenate(m: Machine, parts: Sequence[Value]) -> Value:
    def length(part: Value) -> Poly:
        if isinstance(part, Sym) and part.name == "str":
            return containers.needed_size(m, part)
        return library.text_from(m, [part]).amount

    lengths = list(map(length, parts))
    size = total(lengths)
    most = total(m.memo("longest numerals").get(one, one) for one in lengths)
    numerals = [one for one in lengths if one in m.memo("numerals") and one.constant is None]
    m.steps(most - m.policy.free_characters(m, numerals))
    return text("str", size)
