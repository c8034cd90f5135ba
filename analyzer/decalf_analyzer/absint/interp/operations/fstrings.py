"""The fields of an f-string, and the text that they make together."""

from __future__ import annotations

import re
from collections.abc import Sequence

from decalf.primitives import widths
from decalf_analyzer.absint.interp.external import library
from decalf_analyzer.absint.interp.operations import objects, prices
from decalf_analyzer.absint.state import classes, containers, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value, text
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, symbol, total

# CPython writes no more than 4,300 decimal digits, to which a format may add separators.
LONGEST_NUMERAL = 6_000
_COUNTED_AS_ONE = shapes.CONTAINERS - {"stream", "bytearray"} | {"int", "float", "product", "view"}
_DECIMAL = re.compile(r"[^bcoxX]{0,20}")


class _Fields:
    def __init__(self) -> None:
        # The lengths of the fields that show an object.
        self.objects: dict[Poly, None] = {}
        self.steps: dict[Poly | None, Poly] = {}


def formatted(m: Machine, value: Value, spec: Value, conversion: str) -> Value:
    """One field of an f-string."""
    plain = isinstance(spec, Sym) and spec.literal == ""

    def one(sym: Sym) -> Value:
        if not conversion and classes.has_method(m, sym.family, "__format__"):
            return objects.call_method(m, sym, "__format__", spec)
        shown = objects.shown(m, "repr" if conversion in ("r", "a") else "str", sym)
        for error in () if plain else (TypeError, ValueError, OverflowError):
            m.may_throw(error)
        unpadded = (
            containers.size_of(m, shown)
            if isinstance(shown, Sym)
            else symbol("length", natural=True)
        )
        # A limit on a numeral's length must say nothing of the number, or `lg` would be bounded.
        is_limited = m.is_asymptotic and sym.name in ("int", "float")
        shown = shown if plain and not is_limited else library.text_from(m, [shown])
        if not isinstance(shown, Sym):
            return shown
        if sym.name in _COUNTED_AS_ONE:
            _note_field(m, sym, shown, spec, is_plain=plain)
        elif sym.name in shapes.TEXTS and not plain and prices.is_wanted(m):
            # A text is padded to the width, and `repr` has lengthened it already.
            m.assume(le(shown.amount, unpadded + prices.padding(m, spec)))
        elif sym.name not in shapes.INDEXED:
            m.current(_Fields).objects[shown.amount] = None
        return shown

    shown = merge.dispatch(m, value, one)
    if not isinstance(value, Sym) and not m.options.upper:
        # Where the options have met, a number can no longer be told from its digits.
        m.current(_Fields).steps[shown.code] = ZERO
    return shown


def _note_field(m: Machine, sym: Sym, shown: Sym, spec: Value, *, is_plain: bool) -> None:
    """A number counts as one, and a container has been paid for as it was shown."""
    written = spec.literal if isinstance(spec, Sym) else None
    if m.counts("steps"):
        is_known = isinstance(written, str) or m.options.upper
        price = 1 + prices.padding(m, spec) if is_known else ONE
        m.current(_Fields).steps[shown.code] = price
        if not is_plain and prices.is_wanted(m):
            prices.note_formatted(m, shown, [sym], price + prices.extent(m, "written", [sym]))
    # In an order, the digits that CPython is willing to write are a constant.
    is_decimal = isinstance(written, str) and _DECIMAL.fullmatch(written)
    if m.is_asymptotic and is_decimal and sym.name in ("int", "float"):
        m.assume(le(shown.amount, LONGEST_NUMERAL + widths(str(written))))


def concatenate(m: Machine, parts: Sequence[Value]) -> Value:
    def length(part: Value) -> Poly:
        if isinstance(part, Sym) and part.name == "str":
            return containers.needed_size(m, part)
        return library.text_from(m, [part]).amount

    lengths = list(map(length, parts))
    fields = m.current(_Fields).steps
    steps = [fields.get(part.code, one) for part, one in zip(parts, lengths, strict=True)]
    shown = [one for one in steps if one in m.current(_Fields).objects and one.constant is None]
    m.steps(total(steps) - m.policy.free_characters(m, shown))
    return text("str", total(lengths))
