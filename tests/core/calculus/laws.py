"""The laws of bind, charge and flip, as named rewrites, and the normal form that they give.

A law rewrites the root of a term, or gives None if it does not apply there. It keeps the joint
distribution of the result and of each resource that `Charge` names. Laws that do arithmetic apply
to literal amounts and probabilities.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from tests.core.calculus.binding import fingerprint, substitute, with_suffix

from decalf.core.terms import (
    Bind,
    Charge,
    Computation,
    Flip,
    If,
    Lit,
    Op,
    Ret,
    Span,
    Step,
    Thunk,
    Uniform,
    Value,
    Var,
)
from decalf.core.walk import map_children, subterms, values

Law: TypeAlias = Callable[[Computation], Computation | None]

LAWS: dict[str, Law] = {}
# A uniform draw from more outcomes than this is left as it is.
_LONGEST_CHAIN = 64


def _law(name: str) -> Callable[[Law], Law]:
    return lambda rewrite: LAWS.setdefault(name, rewrite)


def _number(value: Value) -> Fraction | None:
    """A literal as it is written: 0.1 is 1/10."""
    number = value.value if isinstance(value, Lit) else None
    if isinstance(number, float) and math.isfinite(number):
        return Fraction(repr(number))
    return Fraction(number) if isinstance(number, int | Fraction) else None


def _amount(term: Computation) -> Fraction | None:
    number = _number(term.amount) if isinstance(term, Charge) else None
    return None if number is None else max(Fraction(0), number)


def _probability(term: Computation) -> Fraction | None:
    number = _number(term.probability) if isinstance(term, Flip) else None
    return None if number is None else min(Fraction(1), max(Fraction(0), number))


def _literal(number: Fraction) -> Lit:
    return Lit(number.numerator if number.denominator == 1 else number)


def _steps(term: Computation) -> list[Step]:
    """The steps of a bind, and then its last computation as one more."""
    return [*term.steps, Step((), term.last)] if isinstance(term, Bind) else []


def _bind(steps: Sequence[Step], span: Span) -> Computation:
    """The inverse of `_steps`."""
    *first, (_, last) = steps
    return Bind(tuple(first), last, span) if first else last


@_law("bind/ret")
def bind_ret(term: Computation) -> Computation | None:
    """`x <- ret v; e = e[v/x]`. A thunk keeps its bind, as it has an identity."""
    steps = _steps(term)
    for at, (names, step) in enumerate(steps[:-1]):
        if isinstance(step, Ret) and not any(isinstance(value, Thunk) for value in step.values):
            rest = _bind(steps[:at] + steps[at + 1 :], term.span)
            return substitute(rest, dict(zip(names, step.values, strict=False))) if names else rest
    return None


@_law("bind/eta")
def bind_eta(term: Computation) -> Computation | None:
    """`x <- e; ret x = e`."""
    match _steps(term):
        case [*first, Step(names, step), Step(_, Ret(given))]:
            if given == tuple(map(Var, names)) and (names or isinstance(step, Charge)):
                return _bind([*first, Step((), step)], term.span)
    return None


@_law("bind/assoc")
def bind_assoc(term: Computation) -> Computation | None:
    """`y <- (x <- a; b); c = x <- a; y <- b; c`."""
    steps = _steps(term)
    for at, (names, step) in enumerate(steps):
        if isinstance(step, Bind):
            steps[at : at + 1] = [*step.steps, Step(names, step.last)]
            return _bind(steps, term.span)
    return None


@_law("bind/flip")
def bind_flip(term: Computation) -> Computation | None:
    """`x <- flip p a b; e = flip p (x <- a; e) (x <- b; e)`."""
    steps = _steps(term)
    for at, (names, step) in enumerate(steps[:-1]):
        if isinstance(step, Flip):
            tails, heads = (
                with_suffix(_bind([Step(names, side), *steps[at + 1 :]], term.span), suffix)
                for side, suffix in ((step.tails, "t"), (step.heads, "h"))
            )
            flipped = replace(step, tails=tails, heads=heads)
            return _bind([*steps[:at], Step((), flipped)], term.span)
    return None


@_law("if/literal")
def if_literal(term: Computation) -> Computation | None:
    """`if true a b = a`, and `if false a b = b`."""
    match term:
        case If(Lit(bool() as test), then, otherwise):
            return then if test else otherwise
    return None


@_law("charge/0")
def charge_zero(term: Computation) -> Computation | None:
    """`charge 0; e = e`."""
    return Ret((), term.span) if _amount(term) == 0 else None


@_law("charge/+")
def charge_add(term: Computation) -> Computation | None:
    """`charge a; charge b; e = charge (a + b); e`."""
    steps = _steps(term)
    for at, ((_, one), (_, two)) in enumerate(pairwise(steps)):
        if isinstance(one, Charge) and isinstance(two, Charge) and one.resource == two.resource:
            a, b = _amount(one), _amount(two)
            if a is not None and b is not None:
                steps[at : at + 2] = [Step((), replace(one, amount=_literal(a + b)))]
                return _bind(steps, term.span)
    return None


@_law("charge/commute")
def charge_commute(term: Computation) -> Computation | None:
    """Resources are a product, so their charges commute. This puts them in order of name."""
    steps = _steps(term)
    for at, ((_, one), (_, two)) in enumerate(pairwise(steps)):
        if isinstance(one, Charge) and isinstance(two, Charge) and one.resource > two.resource:
            steps[at : at + 2] = [Step((), two), Step((), one)]
            return _bind(steps, term.span)
    return None


@_law("charge/flip")
def charge_flip(term: Computation) -> Computation | None:
    """`charge c; flip p a b = flip p (charge c; a) (charge c; b)`."""
    match _steps(term):
        case [*first, Step(_, Charge()) as charge, Step(_, Flip() as flip)]:
            flipped = map_children(flip, lambda side: Bind((charge,), side, side.span))
            return _bind([*first, Step((), flipped)], term.span)
    return None


@_law("flip/quotient")
def flip_quotient(term: Computation) -> Computation | None:
    """`p <- a / b; e = e[(a/b)/p]`, for a `p` that is only a probability, and so is not rounded."""
    steps = _steps(term)
    for at, step in enumerate(steps[:-1]):
        match step:
            case Step((name,), Op("truediv", (Lit(int(a)), Lit(int(b))))) if b and abs(a) < 2**53:
                flips = [part.probability for part in subterms(term) if isinstance(part, Flip)]
                if flips.count(Var(name)) == list(values(term)).count(Var(name)):
                    rest = _bind(steps[:at] + steps[at + 1 :], term.span)
                    return substitute(rest, {name: _literal(Fraction(a, b))})
    return None


@_law("flip/0")
def flip_certain(term: Computation) -> Computation | None:
    """`flip 0 a b = a`, and by symmetry `flip 1 a b = b`."""
    if isinstance(term, Flip) and (p := _probability(term)) in (0, 1):
        return term.heads if p else term.tails
    return None


@_law("flip/same")
def flip_same(term: Computation) -> Computation | None:
    """`flip p a a = a`."""
    if isinstance(term, Flip) and fingerprint(term.tails) == fingerprint(term.heads):
        return term.tails
    return None


@_law("flip/sym")
def flip_sym(term: Computation) -> Computation | None:
    """`flip p a b = flip (1 - p) b a`."""
    if isinstance(term, Flip) and (p := _probability(term)) is not None:
        return Flip(_literal(1 - p), term.heads, term.tails, term.span)
    return None


@_law("flip/assoc")
def flip_assoc(term: Computation) -> Computation | None:
    """`flip p a (flip q b c) = flip (p q) (flip r a b) c`: each leaf keeps its probability."""
    if isinstance(term, Flip) and isinstance(inner := term.heads, Flip):
        p, q = _probability(term), _probability(inner)
        if p is not None and q is not None and p * q < 1:
            rest = Flip(_literal(p * (1 - q) / (1 - p * q)), term.tails, inner.tails, inner.span)
            return Flip(_literal(p * q), rest, inner.heads, term.span)
    return None


@_law("uniform/flip")
def uniform_flip(term: Computation) -> Computation | None:
    """`uniform n = flip (1/n) (uniform (n - 1)) (ret (n - 1))`, and `uniform 1 = ret 0`."""
    match term:
        case Uniform(Lit(int(count)), span) if 1 <= count <= _LONGEST_CHAIN:
            last = Ret((Lit(count - 1),), span)
            if count == 1:
                return last
            return Flip(Lit(Fraction(1, count)), Uniform(Lit(count - 1), span), last, span)
    return None


def _by(term: Computation, *laws: Law) -> Computation:
    """Applies laws that are known to apply, in turn."""
    for law in laws:
        rewritten = law(term)
        assert rewritten is not None
        term = rewritten
    return term


def _in_tails(law: Law) -> Law:
    return lambda term: (
        replace(term, tails=_by(term.tails, law)) if isinstance(term, Flip) else None
    )


def _order_chain(term: Computation) -> Computation | None:
    """Swaps or merges the first two leaves of a chain of flips, unless they are in order."""
    if not isinstance(term, Flip) or _probability(term) is None:
        return None
    first, rest = fingerprint(term.heads), term.tails
    if not isinstance(rest, Flip) or _probability(rest) is None:
        return flip_sym(term) if first > fingerprint(rest) else None
    second = fingerprint(rest.heads)
    if first == second:
        gather = (_in_tails(flip_sym), flip_sym, flip_assoc)
        return _by(term, *gather, _in_tails(flip_same), flip_sym)
    return _by(term, flip_sym, flip_assoc, _in_tails(flip_sym)) if first > second else None


def normalize(term: Computation, most_rewrites: int = 5000) -> Computation:
    """Rewrites by the laws until none helps, or until the count is used up.

    A term of literal charges, flips and results becomes one chain of flips, over the distinct
    leaves `charge c; ret v` in a fixed order. So two such terms have the same distribution just
    when their normal forms have the same `fingerprint`. Loops and calls stay where they are.
    """
    rules = [*(law for law in LAWS.values() if law is not flip_sym), _order_chain]
    left = most_rewrites
    settled: set[Computation] = set()

    def visit(term: Computation) -> Computation:
        nonlocal left
        while left > 0 and term not in settled:
            term = map_children(term, visit)
            rewritten = next(filter(None, (rule(term) for rule in rules)), None) if left else None
            if rewritten is None:
                settled.add(term)
            else:
                term, left = rewritten, left - 1
        return term

    return visit(term)
