"""Bounds a polynomial from above by putting a limit in place of each atom, the newest first.

Each step is an inequality that holds of every run, so the result needs no solver. It suits code
whose loops each count through something. It also uses what the kernel has admitted, if anything.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from decalf_analyzer.absint.state.output import Arm, Output
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.infer import maxima
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.limits import Limits
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.kernel.checker import Layer
from decalf_analyzer.logic.functions import BUILDERS, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Monomial, Poly, atom_at, lift
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

# After the first few steps it takes the first limit that it finds, and not the best.
MOST_STEPS, CHOOSY_STEPS = 1_200, 300
MOST_FACTS = 4
_RISING = frozenset({"lg", "isqrt", "factorial", "harmonic"})


class Unlimited(Exception):
    """No limit was found on `atom`."""

    def __init__(self, atom: Atom | None) -> None:
        self.atom = atom


class Scope(NamedTuple):
    """What a limit may mention: anything older than `horizon`, and `also`.

    With no horizon, it may mention only what can be written over the parameters.
    """

    horizon: int | None = None
    also: Callable[[Atom], bool] | None = None


Way = tuple[int, int]


class Case(NamedTuple):
    """A limit, what is known where it holds, and the way into a join that leads there."""

    limit: Poly
    facts: Facts
    way: Way | None = None


class Eliminator:
    def __init__(self, out: Output, limits: Limits, layers: Sequence[Layer] = ()) -> None:
        self.out = out
        self.limits = limits
        self.layers = layers
        # Whether a search may well find a lower order.
        self.rough = False
        # Whether to make the assumptions that are kept for when nothing else gives a bound.
        self.allow_assumptions = False
        # Whether one of those would have been of use.
        self.needs_assumption = False
        self._cancelling = False
        self._steps = MOST_STEPS
        self._settled: set[Atom] = set()
        self._facts: dict[Path, Facts] = {}
        self._found: dict[tuple[Poly, Scope, Facts], Maximum | Unlimited] = {}

    def carried(self, atom: Atom, sign: int) -> Iterator[Maximum]:
        """Limits on something that a loop changes."""
        return iter(())

    def of_quotient(self, atom: Atom, scope: Scope, facts: Facts) -> list[Poly]:
        """A limit on a quotient that is closer than its dividend."""
        raise Unlimited(atom)

    def unknown_for(self, atom: Atom, sign: int) -> Poly | None:
        """A name for the most that `sign * atom` may be, where an order may be partial."""
        return None

    def first_to_go(self, strangers: Sequence[Atom]) -> Atom:
        return max(strangers, key=_age)

    @contextmanager
    def cancelling(self) -> Iterator[None]:
        """Inside the block no term is limited by itself, which is slower."""
        before, self._cancelling = self._cancelling, True
        try:
            yield
        finally:
            self._cancelling = before

    def at(self, path: Path) -> Facts:
        if path not in self._facts:
            self._facts[path] = Facts(path.formula, self.layers)
        return self._facts[path]

    def allows(self, scope: Scope, atom: Atom) -> bool:
        if scope.horizon is None:
            return atom in self._settled or self.limits.is_final(atom)
        return atom.newest < scope.horizon or bool(scope.also and scope.also(atom))

    def above(self, poly: Poly, scope: Scope, facts: Facts) -> Maximum:
        """Polynomials in the scope, one of which is at least `poly` wherever the facts hold."""
        strangers = [atom for atom in poly.atoms() if not self.allows(scope, atom)]
        if not strangers:
            return [poly]
        key = (poly, scope, facts)
        if key not in self._found:
            atom = self.first_to_go(strangers)
            self._steps -= 1
            # A limit that is met again on the way is circular.
            self._found[key] = Unlimited(atom if self._steps > 0 else None)
            try:
                if self._steps > 0:
                    self._found[key] = self._without(atom, poly, scope, facts)
            except Unlimited as failure:
                self._found[key] = failure
        found = self._found[key]
        if isinstance(found, Unlimited):
            raise Unlimited(found.atom)
        return found

    def size(self, poly: Poly, scope: Scope, facts: Facts) -> Poly:
        return maxima.as_size(self.above(poly, scope, facts))

    def _without(self, atom: Atom, poly: Poly, scope: Scope, facts: Facts) -> Maximum:
        own = Poly({m: c for m, c in poly.terms.items() if atom.index in m})
        rest = poly - own
        if own.degree > 1:
            parts = (
                self._product(m, c > 0, scope, facts) * max(c, -c) for m, c in own.terms.items()
            )
            return maxima.plus([sum(parts, ZERO)], self.above(rest, scope, facts))
        coefficient = own.coefficient(atom)
        sign, scale = (1, coefficient) if coefficient > 0 else (-1, -coefficient)
        if (rest.terms or scale != 1) and self._stands_alone(own, rest, scope):
            alone = self.above(atom.poly * sign, scope, facts)
            return maxima.plus([one * scale for one in alone], self.above(rest, scope, facts))
        best: Maximum | None = None
        failure = Unlimited(atom)
        for choices in self._options(atom, sign, scope, facts):
            try:
                found = maxima.greatest(
                    limit
                    for choice, where, way in choices()
                    for limit in self.above(self._on(way, rest) + choice * scale, scope, where)
                )
            except Unlimited as error:
                failure = error
                continue
            if best is None or maxima.rating(found) < maxima.rating(best):
                best = found
            small = all(
                one.constant is not None and one.offset <= max(0, sign) * 64 for one in best
            )
            if small or self._steps < MOST_STEPS - CHOOSY_STEPS:
                break
        if best is None and sign > 0 and (last := self._last_resort(atom)) is not None:
            return self.above(rest + last * scale, scope, facts)
        if best is None and (unknown := self.unknown_for(atom, sign)) is not None:
            return self.above(rest + unknown * scale, scope, facts)
        if best is None:
            raise failure
        return best

    def _on(self, way: Way | None, poly: Poly) -> Poly:
        """With the value that each symbol of a join has on one way into it."""
        if way is None or poly.newest < 0:
            return poly
        arms = ((one, arm) for one in atoms_in([poly]) for arm in self.out.arms.get(one, ()))
        return Substitution({one: arm.value for one, arm in arms if arm.way == way}).poly(poly)

    def _last_resort(self, atom: Atom) -> Poly | None:
        found = self.limits.at_last(atom)
        return found if found is not None and (atom.op == "lg" or self.may_assume()) else None

    def may_assume(self) -> bool:
        self.needs_assumption = True
        return self.allow_assumptions

    def _stands_alone(self, own: Poly, rest: Poly, scope: Scope) -> bool:
        """Whether nothing in `rest` could cancel a part of its limit."""
        if self._cancelling:
            return False
        moving = {
            m: c
            for m, c in rest.terms.items()
            if not all(self.allows(scope, atom_at(i)) for i in m)
        }
        return own.is_natural and Poly(moving).is_natural

    def _product(self, monomial: Monomial, positive: bool, scope: Scope, facts: Facts) -> Poly:
        atoms = [atom_at(index) for index in monomial]
        if not positive and all(atom.natural or atoms.count(atom) % 2 == 0 for atom in atoms):
            return ZERO
        found = ONE
        for atom in atoms:
            found *= self._magnitude(atom.poly, scope, facts)
        return found

    def _magnitude(self, poly: Poly, scope: Scope, facts: Facts) -> Poly:
        below = [] if poly.is_natural else self.above(-poly, scope, facts)
        return maxima.as_size(self.above(poly, scope, facts) + below)

    def _options(
        self, atom: Atom, sign: int, scope: Scope, facts: Facts
    ) -> Iterator[Callable[[], list[Case]]]:
        """Ways to limit `sign * atom`. In each, it is at most one of several polynomials."""

        def either(*polys: Poly) -> list[Case]:
            return [Case(poly, facts) for poly in polys]

        if atom in self.out.arms:
            arms = self.out.arms[atom]
            yield lambda: [Case(arm.value * sign, self.at(arm.path), _way_of(arm)) for arm in arms]
        usable = self._stated(atom, sign, scope, facts)
        for limit in usable[:MOST_FACTS]:
            yield partial(either, limit)
        if not usable and atom in self.out.born:
            # Its facts may be on one arm of a join that came later.
            birth = self.at(self.out.born[atom])
            for limit in self._stated(atom, sign, scope, birth)[:MOST_FACTS]:
                yield partial(list, [Case(limit, birth)])
        if atom.op in ("symbol", "apply", "prefix"):
            for limit in self.limits.above(atom, sign):
                yield partial(either, limit)
            for limits in self.carried(atom, sign):
                yield partial(either, *limits)
            if atom.op != "symbol":
                yield from self._of_part(atom, sign, scope, facts)
        else:
            if self._cancelling and atom.op == "lg":
                yield from (partial(either, *limits) for limits in self.carried(atom, sign))
                yield from self._of_part(atom, sign, scope, facts)
            if atom.op == "div" and sign > 0 and atom.args[1].constant is None:
                yield lambda: either(*self.of_quotient(atom, scope, facts))
            for make in self._of_function(atom, sign, scope, facts):
                yield lambda make=make: either(*make())  # type: ignore[misc]
        if atom.natural and sign < 0:
            yield partial(either, ZERO)

    def _stated(self, atom: Atom, sign: int, scope: Scope, facts: Facts) -> list[Poly]:
        limits = (self._limit_in(form, atom, scope) for form in facts.limiting(atom, sign))
        return [limit for limit in limits if limit is not None]

    def _limit_in(self, form: Poly, atom: Atom, scope: Scope) -> Poly | None:
        """What a form that is never negative says of an atom, in older terms and in powers,
        whose exponent is the number of turns."""
        kept, own, age = {}, (atom.index,), _age(atom)
        for monomial, coefficient in form.terms.items():
            if monomial == own:
                continue
            for one in map(atom_at, monomial):
                if _age(one) >= age and one.op != "power" and not self.allows(scope, one):
                    if coefficient > 0 or not Poly({monomial: 1}).is_natural:
                        return None
                    break
            else:
                kept[monomial] = coefficient
        share = form.coefficient(atom)
        return Poly(kept) if share in (1, -1) else Poly(kept) * (1 / abs(Fraction(share)))

    def _of_part(
        self, atom: Atom, sign: int, scope: Scope, facts: Facts
    ) -> Iterator[Callable[[], list[Case]]]:
        """For a length, a sum or a field of something that has been joined or stored."""
        arms = self.out.arms
        if joins := [one for one in atoms_in(atom.args[:1]) if one in arms]:
            yield lambda: [
                Case(self._on(arm.way, atom.poly) * sign, self.at(arm.path), _way_of(arm))
                for arm in arms[joins[-1]]
            ]
        if atom.name == "len" and sign > 0 and atom.args[0] in self.out.rows:
            yield lambda: [Case(limit, facts) for limit in self._of_row(atom)]
        elif atom.op == "prefix" and sign > 0 and (row := self.limits.some_row(atom)) is not None:
            count = atom.args[1]
            yield lambda: [Case(maxima.as_size(self._of_row(row)) * pos(count), facts)]

    def _of_row(self, length: Atom) -> Maximum:
        found = [lift(self.out.tuples.get(length.args[0], 0))]
        if length.args[0] in self.out.texts:
            if not self.may_assume():
                raise Unlimited(length)
            found.append(self.limits.longest_like(length.args[0]))
        for site in sorted(self.out.rows[length.args[0]], key=hash):
            limit = self.limits.on_entry(site)
            if limit is None and site.origin != "local" and self.may_assume():
                found += self.above(self.limits.from_library(site), Scope(), self.at(Path()))
            elif limit is None and site not in self.out.stored:
                raise Unlimited(length)
            found += [] if limit is None else self.above(limit, Scope(), self.at(Path()))
            for path, size in self.out.stored.get(site, ()):
                found += self.above(size, Scope(), self.at(path))
        return maxima.greatest(found)

    def _of_function(
        self, atom: Atom, sign: int, scope: Scope, facts: Facts
    ) -> Iterator[Callable[[], list[Poly]]]:
        first, last = atom.args[0], atom.args[-1]
        # What it gives has to be in scope, which a function of an atom in `also` is not.
        scope = Scope(scope.horizon)
        if atom.op == "if":
            yield lambda: [first * sign, last * sign]
        elif atom.op == "pos":
            yield lambda: [ZERO, first] if sign > 0 else [-first]
        elif atom.op == "div" and (divisor := last.constant) and divisor > 0:
            slack = 0 if sign > 0 else divisor if first.has_real else divisor - 1
            yield lambda: [(first * sign + slack) * Fraction(1, int(divisor))]
        elif atom.op == "div" and (sign > 0 or not atom.natural) and not last.has_real:
            self.rough = True
            yield lambda: [self._magnitude(first, scope, facts)]
        elif atom.op == "remainder" and (sign > 0 or not atom.natural):
            yield lambda: [ZERO, last * sign]
            if sign > 0 and first.is_natural:
                yield lambda: [first]
        elif sign > 0 and atom.op in _RISING:
            yield lambda: self._rising(atom.op, scope, [self.size(first, scope, facts)])
        elif atom.op == "power" and (sign > 0 or not atom.natural):
            yield lambda: self._rising(
                "power",
                scope,
                [
                    maxima.as_size([self._magnitude(first, scope, facts), lift(1)]),
                    self.size(last, scope, facts),
                ],
            )

    def _rising(self, op: str, scope: Scope, args: list[Poly]) -> list[Poly]:
        """A function that never falls, of arguments that are in scope. So is the result."""
        made = BUILDERS[op](*map(maxima.whole_numbers, args))
        self._settled.update(made.atoms() if scope.horizon is None else ())
        return [made]


def _way_of(arm: Arm) -> Way | None:
    """Unless every way is gone through, the other symbols of the join have to stay."""
    return arm.way if arm.of_all else None


def _age(atom: Atom) -> tuple[int, int]:
    return atom.newest, atom.index
