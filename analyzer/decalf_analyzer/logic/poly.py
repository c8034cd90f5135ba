"""Polynomials with rational coefficients, over symbols and applications of functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from decalf_analyzer.logic.formula import Formula

Number: TypeAlias = int | Fraction
# The indices of its atoms in order, repeated for a power.
Monomial: TypeAlias = tuple[int, ...]
# The factors of a product that is not multiplied out.
Term: TypeAlias = tuple["Poly", ...]


class Atom:
    """A symbol, or a function applied to polynomials. Equal applications are one object.

    `op` is `symbol`, `apply` (a function known only by `name`), or one of `logic.functions`.
    """

    __slots__ = ("args", "index", "name", "natural", "newest", "op", "poly", "real", "test")

    def __init__(
        self,
        op: str,
        name: str,
        args: tuple[Poly, ...] = (),
        test: Formula | None = None,
        *,
        real: bool = False,
        natural: bool = False,
    ) -> None:
        self.index = len(_ATOMS)
        self.op = op
        self.name = name
        self.args = args
        self.test = test
        self.real = real
        # Never negative. The kernel believes this, so it is for sizes and the like.
        self.natural = natural
        # The index of the last-made symbol inside, which tells whether the atom is in scope.
        self.newest: int = self.index
        if op != "symbol":
            self.newest = test.newest if test else -1
            for arg in args:
                self.newest = max(self.newest, arg.newest)
        self.poly = Poly({(self.index,): 1})
        self.poly._newest = self.newest
        _ATOMS.append(self)

    def __hash__(self) -> int:
        return self.index

    def __repr__(self) -> str:
        if self.op == "symbol":
            return f"{self.name}'{self.index}"
        inside = ([self.test] if self.test else []) + list(self.args)
        return f"{self.name or self.op}({', '.join(map(repr, inside))})"


# The hash-consing table. A monomial holds indices into it, which hash and sort at C's speed. So a
# polynomial means nothing after `reset`, and one process works on one proof at a time.
_ATOMS: list[Atom] = []
atom_at: Callable[[int], Atom] = _ATOMS.__getitem__
_APPLICATIONS: dict[tuple[object, ...], Atom] = {}


def reset() -> None:
    """Forgets every atom, so that no proof depends on what the process proved before it."""
    _ATOMS.clear()
    _APPLICATIONS.clear()


@contextmanager
def apart() -> Iterator[None]:
    """Runs the block with no atoms, and then puts back those that there were."""
    atoms, applications = list(_ATOMS), dict(_APPLICATIONS)
    reset()
    try:
        yield
    finally:
        reset()
        _ATOMS.extend(atoms)
        _APPLICATIONS.update(applications)


def horizon() -> int:
    """Every symbol made so far has an index below this."""
    return len(_ATOMS)


def symbol(name: str, *, real: bool = False, natural: bool = False) -> Poly:
    return Atom("symbol", name, real=real, natural=natural).poly


def application(
    op: str,
    name: str,
    args: tuple[Poly, ...],
    test: Formula | None = None,
    *,
    real: bool = False,
    natural: bool = False,
) -> Poly:
    key = (op, name, args, test, real, natural)
    atom = _APPLICATIONS.get(key)
    if atom is None:
        atom = _APPLICATIONS[key] = Atom(op, name, args, test, real=real, natural=natural)
    return atom.poly


class Poly:
    """Immutable and in normal form, so `==` compares polynomials and builds no formula."""

    __slots__ = ("_hash", "_newest", "terms")

    def __init__(self, terms: dict[Monomial, Number]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._newest: int | None = None

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Poly) and self.terms == other.terms)

    def __add__(self, other: Poly | Number) -> Poly:
        added = other.terms if isinstance(other, Poly) else lift(other).terms
        if not added:
            return self
        terms = self.terms.copy()
        _add_into(terms, added)
        return Poly(terms)

    __radd__ = __add__

    def __sub__(self, other: Poly | Number) -> Poly:
        taken = other.terms if isinstance(other, Poly) else {(): other} if other else None
        if not taken:
            return self
        terms = self.terms.copy()
        for monomial, coefficient in taken.items():
            left = terms.get(monomial, 0) - coefficient
            if left:
                terms[monomial] = left if type(left) is int else _plain(left)
            else:
                terms.pop(monomial, None)
        return Poly(terms)

    def __rsub__(self, other: Number) -> Poly:
        return lift(other) - self

    def __neg__(self) -> Poly:
        return Poly({m: -c for m, c in self.terms.items()})

    def __mul__(self, other: Poly | Number) -> Poly:
        if other is ONE or (type(other) is int and other == 1):
            return self
        factor = other.constant if isinstance(other, Poly) else other
        if factor is not None:
            scaled = {}
            for monomial, coefficient in self.terms.items() if factor else ():
                value = coefficient * factor
                scaled[monomial] = value if type(value) is int else _plain(value)
            return Poly(scaled)
        terms: dict[Monomial, Number] = {}
        for right, b in lift(other).terms.items():
            for left, a in self.terms.items():
                monomial = tuple(sorted(left + right)) if left and right else left or right
                value = terms.get(monomial, 0) + a * b
                if value:
                    terms[monomial] = value if type(value) is int else _plain(value)
                else:
                    terms.pop(monomial, None)
        return Poly(terms)

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Poly:
        result = ONE
        for _ in range(exponent):
            result = result * self
        return result

    @property
    def constant(self) -> Number | None:
        """Its value, if it has no atom."""
        if not self.terms:
            return 0
        return self.terms.get(()) if len(self.terms) == 1 else None

    @property
    def offset(self) -> Number:
        return self.terms.get((), 0)

    @property
    def atom(self) -> Atom | None:
        """The atom that it is, if it is just one."""
        if len(self.terms) == 1:
            ((monomial, coefficient),) = self.terms.items()
            if coefficient == 1 and len(monomial) == 1:
                return _ATOMS[monomial[0]]
        return None

    @property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @property
    def newest(self) -> int:
        if self._newest is None:
            newest = -1
            for monomial in self.terms:
                for index in monomial:
                    if index > newest and _ATOMS[index].newest > newest:
                        newest = _ATOMS[index].newest
            self._newest = newest
        return self._newest

    @property
    def denominator(self) -> int:
        result = 1
        for coefficient in self.terms.values():
            if type(coefficient) is not int:
                result = lcm(result, coefficient.denominator)
        return result

    @property
    def height(self) -> Fraction:
        """The size of its largest coefficient."""
        return Fraction(max([max(c, -c) for c in self.terms.values()], default=0))

    @property
    def norm(self) -> Fraction:
        """The sum of the sizes of its coefficients."""
        return Fraction(sum([max(c, -c) for c in self.terms.values()]))

    @property
    def has_real(self) -> bool:
        for monomial in self.terms:
            for index in monomial:
                if _ATOMS[index].real:
                    return True
        return False

    @property
    def is_integer(self) -> bool:
        """Evidently so: its atoms and coefficients all are."""
        return self.denominator == 1 and not self.has_real

    @property
    def is_natural(self) -> bool:
        """Evidently never negative."""
        for monomial, coefficient in self.terms.items():
            if coefficient < 0:
                return False
            for index in monomial:
                if not _ATOMS[index].natural:
                    return False
        return True

    def atoms(self) -> Iterator[Atom]:
        """Its own atoms, with repeats, and not those inside them."""
        return map(atom_at, chain.from_iterable(self.terms))

    def coefficient(self, atom: Atom) -> Number:
        return self.terms.get((atom.index,), 0)

    def __repr__(self) -> str:
        parts = [
            "*".join(([str(c)] if c != 1 or not m else []) + [repr(_ATOMS[i]) for i in m])
            for m, c in sorted(self.terms.items())
        ]
        return " + ".join(parts) or "0"


def _plain(value: Number) -> Number:
    """A whole number is kept as an `int`, whose arithmetic is many times quicker."""
    return value.numerator if value.denominator == 1 else value


def _add_into(terms: dict[Monomial, Number], added: dict[Monomial, Number]) -> None:
    for monomial, coefficient in added.items():
        value = terms.get(monomial, 0) + coefficient
        if value:
            terms[monomial] = value if type(value) is int else _plain(value)
        else:
            terms.pop(monomial, None)


def lift(value: Poly | Number) -> Poly:
    if isinstance(value, Poly):
        return value
    return Poly({(): value if type(value) is int else _plain(value)} if value else {})


def total(polys: Iterable[Poly]) -> Poly:
    terms: dict[Monomial, Number] = {}
    for poly in polys:
        _add_into(terms, poly.terms)
    return Poly(terms)


def product(factors: Iterable[Poly]) -> Poly:
    result = ONE
    for factor in factors:
        result *= factor
    return result


ZERO = lift(0)
ONE = lift(1)
