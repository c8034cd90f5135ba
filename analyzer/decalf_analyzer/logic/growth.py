"""How fast a polynomial grows when all its sizes grow together."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from decalf_analyzer.logic.poly import Atom, Poly, atom_at


class Growth(NamedTuple):
    """Compares as the functions do: `n ** degree * lg(n) ** logs`, times something exponential."""

    exponential: float = 0
    degree: float = 0
    logs: int = 0


_CONSTANT = Growth()


def of_product(factors: Iterable[Poly]) -> Growth:
    return _times(map(of, factors))


def _times(parts: Iterable[Growth]) -> Growth:
    exponential: float = 0
    degree: float = 0
    logs = 0
    for part in parts:
        exponential, degree, logs = exponential + part[0], degree + part[1], logs + part[2]
    return Growth(exponential, degree, logs)


def of(poly: Poly) -> Growth:
    each = [_times(map(_of_index, monomial)) for monomial in poly.terms]
    return max(each, default=_CONSTANT)


def _of_index(index: int) -> Growth:
    return _of_atom(atom_at(index))


# Atoms are equal only if they are one object, so an entry never outlives its meaning.
@lru_cache(maxsize=1_024)
def _of_atom(atom: Atom) -> Growth:
    match atom.op:
        case "lg" | "harmonic" | "height":
            inner = of(atom.args[0])
            return Growth(degree=1) if inner.exponential else Growth(logs=1)
        case "isqrt":
            return Growth(degree=of(atom.args[0]).degree / 2)
        case "pos":
            # What is taken away is a counter on its way up to the rest.
            terms = atom.args[0].terms.items()
            rest = Poly({m: c for m, c in terms if m and c > 0})
            return of(
                rest
                if rest.terms
                else Poly({m: c for m, c in terms if not Poly({m: 1}).is_natural})
            )
        case "if":
            return max(map(of, atom.args))
        case "div" | "heights":
            return of(atom.args[0])
        case "quotients":
            return of(atom.args[0])._replace(logs=1)
        case "remainder":
            return of(atom.args[1])
        case "inverse":
            return Growth()
        case "power":
            base = atom.args[0].constant
            if base is not None and base > 1 and not of(atom.args[1]).degree:
                return Growth(degree=(int(base) ** 16 - 1).bit_length() / 16)
            return Growth(exponential=float(base) if base is not None and base < 1_000 else 2_000)
        case "factorial":
            return Growth(exponential=1_000)
    # The cost of a callback is a rate, and not a size.
    return Growth() if atom.real else Growth(degree=1)
