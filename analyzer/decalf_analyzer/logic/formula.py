"""Quantifier-free formulas, in negation normal form."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import gcd
from typing import TYPE_CHECKING, Literal, TypeAlias

from decalf_analyzer.logic.poly import ZERO, Number, Poly, atom_at, lift

if TYPE_CHECKING:
    from decalf_analyzer.logic.clauses import Predicate

Relation: TypeAlias = Literal[">=", ">", "==", "!="]


class Formula:
    """`poly op 0`, the `and` or `or` of `parts`, or `holds`: a predicate applied to `args`."""

    __slots__ = (
        *("_hash", "_negation", "_newest", "_varying"),
        *("args", "op", "parts", "poly", "predicate"),
    )

    def __init__(
        self,
        op: Relation | Literal["and", "or", "holds"],
        poly: Poly = ZERO,
        parts: tuple[Formula, ...] = (),
        predicate: Predicate | None = None,
        args: tuple[Poly, ...] = (),
    ) -> None:
        self.op = op
        self.poly = poly
        self.parts = parts
        self.predicate = predicate
        self.args = args
        self._hash = hash((len(op), op == ">=", op == "==", poly, parts, args))
        self._newest: int | None = None
        self._negation: Formula | None = None
        self._varying: tuple[Poly, Poly] | None = None

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Formula)
            and self._hash == other._hash
            and (self.op, self.poly, self.parts, self.predicate, self.args)
            == (other.op, other.poly, other.parts, other.predicate, other.args)
        )

    def __and__(self, other: Formula) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula) -> Formula:
        return any_of((self, other))

    def __invert__(self) -> Formula:
        if self._negation is None:
            self._negation = self._negate()
        return self._negation

    def _negate(self) -> Formula:
        match self.op:
            case ">=":
                return relate(-self.poly, ">")
            case ">":
                return relate(-self.poly, ">=")
            case "==":
                return Formula("!=", self.poly)
            case "!=":
                return Formula("==", self.poly)
            case "and":
                return any_of(~part for part in self.parts)
            case "or":
                return all_of(~part for part in self.parts)
        raise ValueError("a Horn clause cannot negate a predicate")

    @property
    def newest(self) -> int:
        if self._newest is None:
            polys = [poly.newest for poly in (self.poly, *self.args)]
            self._newest = max(polys + [part.newest for part in self.parts])
        return self._newest

    @property
    def varying(self) -> tuple[Poly, Poly]:
        """For a relation, its polynomial less the constant, and the negative of that."""
        if self._varying is None:
            varying = self.poly - self.poly.offset
            self._varying = varying, -varying
        return self._varying

    @property
    def conjuncts(self) -> tuple[Formula, ...]:
        return self.parts if self.op == "and" else (self,)

    def literals(self) -> Iterator[Formula]:
        """Each relation and `holds` in it, once."""
        seen: set[Formula] = set()
        waiting = [self]
        while waiting:
            formula = waiting.pop()
            if formula not in seen:
                seen.add(formula)
                if formula.op in ("and", "or"):
                    waiting.extend(reversed(formula.parts))
                else:
                    yield formula

    def __repr__(self) -> str:
        if self.predicate is not None:
            return f"{self.predicate.name}({', '.join(map(repr, self.args))})"
        if self.op in ("and", "or"):
            return f"{self.op}({', '.join(map(repr, self.parts))})"
        return f"{self.poly!r} {self.op} 0"


TRUE = Formula("and")
FALSE = Formula("or")


def truth(value: bool) -> Formula:
    return TRUE if value else FALSE


def satisfies(value: Number, op: str) -> bool:
    if op == ">=":
        return value >= 0
    return value > 0 if op == ">" else (value == 0) == (op == "==")


def relate(poly: Poly, op: Relation) -> Formula:
    """`poly op 0`, with coprime integer coefficients, and never strict over the integers."""
    value = poly.constant
    if value is not None:
        return truth(satisfies(value, op))
    if (denominator := poly.denominator) != 1:
        poly = poly * denominator
    # One pass over the terms, since every comparison in a program comes through here.
    divisor, has_real, all_natural, rises, falls = 0, False, True, False, False
    for monomial, coefficient in poly.terms.items():
        if monomial:
            divisor = gcd(divisor, coefficient.numerator)
            rises, falls = rises or coefficient > 0, falls or coefficient < 0
            for index in monomial:
                atom = atom_at(index)
                has_real, all_natural = has_real or atom.real, all_natural and atom.natural
    if not has_real:
        if op == ">":
            poly, op = poly - 1, ">="
        if divisor != 1:
            if poly.offset % divisor and op != ">=":
                return truth(op == "!=")
            terms = poly.terms.items()
            poly = Poly({monomial: c // divisor for monomial, c in terms if c // divisor})
    if op in ("==", "!="):
        if poly.terms[max(poly.terms)] < 0:
            poly, falls = -poly, rises
        if all_natural and not falls and poly.offset > 0:
            return truth(op == "!=")
    elif all_natural:
        if op == ">=" and not falls and poly.offset >= 0:
            return TRUE
        if not rises and poly.offset < 0:
            return FALSE
    return Formula(op, poly)


def ge(left: Poly | Number, right: Poly | Number) -> Formula:
    return relate(lift(left) - right, ">=")


def le(left: Poly | Number, right: Poly | Number) -> Formula:
    return ge(right, left)


def gt(left: Poly | Number, right: Poly | Number) -> Formula:
    return relate(lift(left) - right, ">")


def lt(left: Poly | Number, right: Poly | Number) -> Formula:
    return gt(right, left)


def eq(left: Poly | Number, right: Poly | Number) -> Formula:
    return relate(lift(left) - right, "==")


def ne(left: Poly | Number, right: Poly | Number) -> Formula:
    return relate(lift(left) - right, "!=")


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return conclusion if premise is TRUE or conclusion is TRUE else ~premise | conclusion


def all_of(parts: Iterable[Formula]) -> Formula:
    return _connect("and", parts, TRUE, FALSE)


def any_of(parts: Iterable[Formula]) -> Formula:
    return _connect("or", parts, FALSE, TRUE)


def _connect(
    op: Literal["and", "or"], parts: Iterable[Formula], unit: Formula, absorbing: Formula
) -> Formula:
    kept: dict[Formula, None] = {}
    for part in parts:
        if part is absorbing:
            return absorbing
        if part.op == op:
            kept.update(dict.fromkeys(part.parts))
        else:
            kept[part] = None
    if len(kept) <= 1:
        return next(iter(kept), unit)
    return Formula(op, parts=tuple(kept))
