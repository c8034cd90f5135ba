"""Values as the items of a sequence, each one integer, and equality between values."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate.path import Path, Unsupported
from decalf_analyzer.behaviour.translate.values import (
    BOOL,
    CHARACTER,
    INT,
    NONE,
    STR,
    Bool,
    Const,
    Error,
    Int,
    Ratio,
    Ref,
    Seq,
    Shape,
    Token,
    Tup,
    Value,
)
from decalf_analyzer.logic.formula import FALSE, Formula, all_of, eq, ne, truth
from decalf_analyzer.logic.functions import indicator
from decalf_analyzer.logic.poly import ZERO, Poly, lift

FLOAT, OTHER, NOTHING = Shape("float"), Shape("other"), Shape("None")
# An argument that is only known to be a `Sequence` may be a list.
MUTABLE = ("list", "deque", "Sequence")


def text(literal: str) -> Seq:
    return Seq("str", terms.cat(*(terms.unit(lift(ord(c))) for c in literal)), CHARACTER)


def encode(path: Path, value: Value) -> tuple[Poly, Shape]:
    match value:
        case Int():
            return value.poly, INT
        case Bool():
            return indicator(value.test), BOOL
        case Token():
            return value.poly, value.shape
        case Const(None):
            return ZERO, NOTHING
        case Seq("str") if terms.view(value.code)[0] == "unit":
            return terms.view(value.code)[1][0], CHARACTER
        case Seq():
            return value.code, value.shape
        case Ref():
            path.hold(value.location)
            return encode(path, path.read(value.location))
        case Tup() if value.items:
            codes, shapes = zip(*(encode(path, item) for item in value.items), strict=True)
            code = codes[-1]
            for before in reversed(codes[:-1]):
                code = terms.pair(before, code)
            return code, Shape("product", shapes)
    raise Unsupported("a list of such values has no model")


def decode(path: Path, code: Poly, shape: Shape) -> Value:
    if shape.kind == "product":
        items = []
        for part in shape.parts[:-1]:
            first, code = terms.unpair(code)
            items.append(decode(path, first, part))
        return Tup((*items, decode(path, code, shape.parts[-1])))
    if shape.is_sequence:
        value = place(path, Seq(shape.kind, code, shape.parts[0]))
        if isinstance(value, Ref):
            path.hold(value.location)
        return value
    if shape == CHARACTER:
        return Seq("str", terms.unit(code), CHARACTER)
    if shape == INT:
        return Int(code)
    return Bool(ne(code, 0)) if shape == BOOL else NONE if shape == NOTHING else Token(code, shape)


def place(path: Path, content: Seq) -> Value:
    """A new object with this content."""
    return Ref(path.allocate(content)) if content.kind in MUTABLE else content


def unify(path: Path, one: Shape, other: Shape) -> Shape:
    """The shape of the items of two sequences that are joined or compared."""
    if one == other:
        return other if one.guessed_at else one
    for guess, found in ((one, other), (other, one)):
        if guess.guessed_at and guess.guessed_at not in path.guesses.items:
            path.guesses.items[guess.guessed_at] = found
            path.guesses.revise()
    if one.kind == other.kind and len(one.parts) == len(other.parts):
        parts = (unify(path, a, b) for a, b in zip(one.parts, other.parts, strict=True))
        return Shape(one.kind, tuple(parts))
    raise Unsupported("this mixes items of different types")


def as_item(path: Path, sequence: Seq, value: Value) -> Poly:
    """The code of a value that is put in a sequence, or looked for in one."""
    code, shape = encode(path, value)
    if (sequence.item, shape) == (STR, CHARACTER):
        return terms.unit(code)
    unify(path, sequence.item, shape)
    return code


def display(path: Path, kind: str, items: Sequence[Value]) -> Seq:
    if not items:
        guess = Shape("int", guessed_at=path.site)
        return Seq(kind, terms.empty(), path.guesses.items.get(path.site, guess))
    codes, shapes = zip(*(encode(path, item) for item in items), strict=True)
    shape = shapes[0]
    for other in shapes:
        shape = unify(path, shape, other)
    return Seq(kind, terms.cat(*map(terms.unit, codes)), shape)


def content_of(path: Path, value: Value) -> Seq:
    """What a list, tuple or str holds now."""
    if isinstance(value, Ref):
        value = path.read(value.location)
    if isinstance(value, Tup):
        return display(path, "tuple", value.items)
    if isinstance(value, Seq):
        return value
    raise Unsupported("only lists, tuples and strings have a model as containers")


def has_shape(shape: Shape, *kinds: str) -> bool:
    """Whether any part of the shape is of one of these kinds."""
    return shape.kind in kinds or any(has_shape(part, *kinds) for part in shape.parts)


def require_equality(shape: Shape) -> None:
    """Stops unless `==` on items of this shape is equality of their codes."""
    if has_shape(shape, "other", "Sequence"):
        raise Unsupported("these items may define equality in any way")


def require_order(shape: Shape) -> None:
    """Stops unless `<` on items of this shape can be `<` on their codes, and equal items are
    interchangeable. A run meets finitely many strings and floats, so some coding orders them."""
    if shape.kind not in ("int", "bool", "float", "str", "character"):
        raise Unsupported("only numbers and strings have a model of their order")


def snapshot(path: Path, value: Value) -> Value:
    """A result, with what each list holds in place of the list."""
    if isinstance(value, Tup):
        return Tup(tuple(snapshot(path, item) for item in value.items))
    if isinstance(value, Ref):
        value = path.read(value.location)
    if isinstance(value, Seq) and has_shape(value.shape, "Sequence"):
        raise Unsupported("the result is a `Sequence`, which may be of any class")
    if isinstance(value, Int | Bool | Token | Seq | Error) or value == NONE:
        return value
    if isinstance(value, Ratio) and value.exact:
        return value
    raise Unsupported("the result is a float, an iterator or an object, which has no exact model")


def identical(left: Value, right: Value) -> Formula:
    """An equivalence on snapshots, under which they are equal and of the same type."""
    match left, right:
        case (Int(a), Int(b)) | (Ratio(a), Ratio(b)):
            return eq(a, b)
        case Bool(p), Bool(q):
            return (p & q) | (~p & ~q)
        case (Token(a, one), Token(b, other)) | (Error(Token(a, one)), Error(Token(b, other))):
            return eq(a, b) if one == other else FALSE
        case Seq(), Seq() if left.kind == right.kind:
            if left.item == right.item:
                return terms.same(left.code, right.code)
            return eq(terms.length(left.code) + terms.length(right.code), 0)
        case Tup(), Tup() if len(left.items) == len(right.items):
            return all_of(map(identical, left.items, right.items))
        case (Tup(items), Seq("tuple", code, shape)) | (Seq("tuple", code, shape), Tup(items)):
            numbers = [item.poly for item in items if isinstance(item, Int)]
            if len(numbers) == len(items) and (shape == INT or not items):
                return terms.same(code, terms.cat(*map(terms.unit, numbers)))
    return truth(isinstance(left, Const | Error) and left == right)
