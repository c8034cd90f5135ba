"""The functions on sequences. A sequence is an integer, under any one-to-one coding.

So sequences are equal when their codes are, and one can be an item of another. Each function is
total: an item at a position that does not exist is 0.
"""

from __future__ import annotations

from decalf_analyzer.logic.formula import TRUE, Formula, ge
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ZERO, Poly, lift, total

FLAGS = frozenset({"same", "permutes", "monotone", "below", "bounded"})


def view(term: Poly) -> tuple[str, tuple[Poly, ...]]:
    """The name and arguments of the function at the top of a term, if there is one."""
    atom = term.atom
    return (atom.name, atom.args) if atom is not None and atom.op == "apply" else ("", ())


# Sequences


def empty() -> Poly:
    return apply("empty")


def unit(item: Poly) -> Poly:
    return apply("unit", item)


def cat(*sequences: Poly) -> Poly:
    parts: list[Poly] = []
    for sequence in sequences:
        name, args = view(sequence)
        parts += args if name in ("cat", "empty") else (sequence,)
    return apply("cat", *parts) if len(parts) > 1 else parts[0] if parts else empty()


def window(sequence: Poly, low: Poly, high: Poly) -> Poly:
    """`[at(sequence, k) for k in range(low, high)]`."""
    return apply("window", sequence, low, high)


def span(low: Poly, high: Poly) -> Poly:
    """`list(range(low, high))`."""
    return apply("span", low, high)


def store(sequence: Poly, position: Poly, item: Poly) -> Poly:
    """A copy with one item replaced, if the position exists."""
    return apply("store", sequence, position, item)


def repeat(item: Poly, times: Poly) -> Poly:
    return apply("repeat", item, times)


def reverse(sequence: Poly) -> Poly:
    name, args = view(sequence)
    return args[0] if name == "reverse" else apply("reverse", sequence)


def alternate(sequence: Poly) -> Poly:
    """`sequence[::2]`."""
    return apply("alternate", sequence)


def ordered(sequence: Poly) -> Poly:
    return apply("sorted", sequence)


# Measures


def length(sequence: Poly) -> Poly:
    match view(sequence):
        case "empty" | "cat", parts:
            return total(map(length, parts))
        case "unit", _:
            return lift(1)
        case "store" | "reverse" | "sorted", (inner, *_):
            return length(inner)
    return apply("len", sequence, natural=True)


def at(sequence: Poly, position: Poly) -> Poly:
    return apply("at", sequence, position)


def count(sequence: Poly, item: Poly) -> Poly:
    return apply("count", sequence, item, natural=True)


def add_up(sequence: Poly) -> Poly:
    return apply("sum", sequence)


def multiply_up(sequence: Poly) -> Poly:
    return apply("prod", sequence)


def extreme(sequence: Poly, sign: int) -> Poly:
    """The greatest item for sign 1 and the least for -1, or 0 if there is none."""
    return apply("max" if sign > 0 else "min", sequence)


def first_index(sequence: Poly, item: Poly) -> Poly:
    """The length, if the item is absent."""
    return apply("index", sequence, item, natural=True)


def gcd(left: Poly, right: Poly) -> Poly:
    return apply("gcd", left, right, natural=True)


def pair(first: Poly, second: Poly) -> Poly:
    """A one-to-one coding of pairs, onto the integers."""
    (left, of_left), (right, of_right) = view(first), view(second)
    if (left, right) == ("first", "second") and of_left == of_right:
        return of_left[0]
    return apply("pair", first, second)


def unpair(code: Poly) -> tuple[Poly, Poly]:
    name, args = view(code)
    return (args[0], args[1]) if name == "pair" else (apply("first", code), apply("second", code))


# Flags are 1 or 0. Each stands for a statement about every item, which no formula can make.


def _flag(name: str, *args: Poly) -> Formula:
    return ge(apply(name, *args), 1)


def same(left: Poly, right: Poly) -> Formula:
    return TRUE if left == right else _flag("same", left, right)


def permutes(left: Poly, right: Poly) -> Formula:
    return TRUE if left == right else _flag("permutes", left, right)


def monotone(sequence: Poly, sign: int) -> Formula:
    """Never falling for sign 1, and never rising for -1."""
    return _flag("monotone", sequence, lift(sign))


def below(left: Poly, right: Poly) -> Formula:
    """`x <= y` for each x on the left and y on the right."""
    return _flag("below", left, right)


def bounded(sequence: Poly, limit: Poly, sign: int) -> Formula:
    """No item is over the limit for sign 1, or under it for -1."""
    return _flag("bounded", sequence, limit, lift(sign))


# These are shorter than `length`, `at` and `window`, but right only where every window in them lies
# inside its sequence and every position exists. The translation checks that before it calls them.


def size(sequence: Poly) -> Poly:
    match view(sequence):
        case "window" | "span", (*_, low, high):
            return high - low
        case "cat", parts:
            return total(map(size, parts))
        case "store" | "reverse" | "sorted", (inner, *_):
            return size(inner)
    return length(sequence)


def item(sequence: Poly, position: Poly) -> Poly:
    match view(sequence):
        case "window", (inner, low, _):
            return item(inner, low + position)
        case "span", (low, _):
            return low + position
        case "reverse", (inner,):
            return item(inner, size(inner) - 1 - position)
        case "unit" | "repeat", (only, *_):
            return only
    return at(sequence, position)


def cut(sequence: Poly, low: Poly, high: Poly) -> Poly:
    if low == high:
        return empty()
    if low == ZERO and high == size(sequence):
        return sequence
    match view(sequence):
        case "window", (inner, start, _):
            return cut(inner, start + low, start + high)
        case "span", (start, _):
            return span(start + low, start + high)
    return window(sequence, low, high)
