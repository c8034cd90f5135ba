"""Writes polynomials and formulas as Python, in the user's own names."""

from __future__ import annotations

import re
from functools import cached_property

from decalf_analyzer.absint.state.output import Output
from decalf_analyzer.absint.state.shapes import INDEXED
from decalf_analyzer.absint.state.values import PARAMETER
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.functions import apply, before_ceiling
from decalf_analyzer.logic.poly import Atom, Monomial, Poly, atom_at
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

_CALLS = {
    "pos": "max(0, {})",
    "lg": "lg({})",
    "isqrt": "math.isqrt(max(0, {}))",
    "factorial": "math.factorial(max(0, {}))",
    "harmonic": "harmonic({})",
}
# Terms are written in this order, from the fastest. A plain size has 100.
_RATES = {"lg": 1, "harmonic": 1, "isqrt": 50, "power": 10_000, "factorial": 100_000}
_SIMPLE = re.compile(r"[\w.]+(\([^()]*(\([^()]*\)[^()]*)*\))?")


class Unspellable(Exception):
    """It is no function of the parameters that a bound could compute."""


def any_position() -> Poly:
    """In place of an index or a key, inside `largest`."""
    return apply("any")


def anywhere(poly: Poly) -> Poly:
    """With `any_position` for each index and key."""
    return _Anywhere({}, everywhere=True).poly(poly)


class _Anywhere(Substitution):
    def rebuild(self, atom: Atom) -> Poly:
        if atom.op == "apply" and atom.name in ("item", "at"):
            return apply(atom.name, self.poly(atom.args[0]), any_position())
        return super().rebuild(atom)


def largest(pattern: Poly) -> Poly:
    """The greatest value of `pattern` over all positions, or 0 if there is none."""
    return apply("largest", pattern, natural=pattern.is_natural)


class Speller:
    def __init__(self, out: Output, *, strict: bool, plain: bool = False) -> None:
        """If `strict`, the text is valid in a `@bound`. If `plain`, it is for an order, in which
        every size is read as at least 1."""
        self._out = out
        self._strict = strict
        self._plain = plain
        self._holes: list[str] = []
        # What each of those runs through.
        self._sources: list[str] = []
        self._variables: dict[Atom, str] = {}
        # What must be true for the texts so far not to raise.
        self.assumed: list[str] = []

    def can_spell(self, poly: Poly) -> bool:
        try:
            self.poly(poly)
        except Unspellable:
            return False
        return True

    def poly(self, poly: Poly) -> str:
        if (denominator := poly.denominator) != 1:
            return f"{_grouped(self.poly(poly * denominator))} / {denominator}"
        text = ""
        ordered = sorted(poly.terms, key=lambda m: (poly.terms[m] < 0, -_growth(m), m))
        for monomial in ordered:
            coefficient = poly.terms[monomial]
            factors = [str(abs(coefficient))] if abs(coefficient) != 1 or not monomial else []
            for index in sorted(set(monomial), key=lambda i: (-_growth((i,)), i)):
                base, times = self.atom(atom_at(index)), monomial.count(index)
                alone = len(monomial) == 1 and coefficient == 1
                base = base if alone else _grouped(base, power=times == 1)
                factors.append(base if times == 1 else f"{base} ** {times}")
            sign = "-" if coefficient < 0 else "+"
            text += f" {sign} " if text else sign.strip("+")
            text += " * ".join(factors)
        return text or "0"

    def atom(self, atom: Atom) -> str:
        if atom.op == "symbol":
            return self._loosely(atom.name)
        if atom.op in ("apply", "prefix"):
            return self._variables.get(atom) or self._guarded(atom)
        args = [self.poly(before_ceiling(arg) if atom.op == "lg" else arg) for arg in atom.args]
        if atom.test is not None:
            return f"({args[0]} if {self.formula(atom.test)} else {args[1]})"
        if atom.op == "quotients":
            top = _grouped(args[0])
            return f"sum({top} // k for k in range(max(1, {args[1]}), {top} + 1))"
        if atom.op == "remainder":
            return f"{_grouped(args[0])} % {_grouped(args[1])}"
        if atom.op == "div":
            return f"{_grouped(args[0])} // {_grouped(args[1])}"
        if atom.op == "inverse":
            return f"1 / {_grouped(args[0])}"
        safe = self._plain or atom.args[-1].is_natural
        if atom.op == "power":
            return f"{_grouped(args[0])} ** {_grouped(args[1]) if safe else f'max(0, {args[1]})'}"
        if safe and atom.op == "pos":
            return f"({args[0]})" if not _SIMPLE.fullmatch(args[0]) else args[0]
        if atom.op == "pos" and apply(PARAMETER + "max") in self._out.integers:
            return f"({args[0]} if {args[0]} > 0 else 0)"
        form = _CALLS[atom.op]
        return (form.replace("max(0, {})", "{}") if safe else form).format(*args)

    def _loosely(self, text: str) -> str:
        if self._strict:
            raise Unspellable
        return text

    @cached_property
    def _alternatives(self) -> dict[Poly, set[str]]:
        found: dict[Poly, set[str]] = {}
        for code, names in self._out.alternatives.items() if self._strict else ():
            found.setdefault(anywhere(code), set()).update(names)
        return found

    def _guarded(self, atom: Atom) -> str:
        """A number, with 0 for it wherever something on the way to it is None."""
        owners = [one for one in atoms_in([atom.poly]) if one.name.startswith((".", "["))]
        doubtful = [one.args[0] for one in owners if self._may_be(one.args[0]) >= {"None"}]
        text = self._application(atom)
        if "None" in self._may_be(atom.poly):
            text = f"({text} or 0)"
        if not doubtful or atom.name == "largest":
            return text
        tests = " and ".join(f"{self._object(owner)} is not None" for owner in doubtful)
        return f"({text} if {tests} else 0)"

    def _may_be(self, code: Poly) -> set[str]:
        return self._alternatives.get(anywhere(code), set()) if self._alternatives else set()

    def _object(self, code: Poly) -> str:
        atom = code.atom
        if atom is None or atom.op != "apply":
            return self.poly(code) if atom is not None else self._loosely(self.poly(code))
        return self._variables.get(atom) or self._application(atom)

    def _sized(self, code: Poly, empty: str = "()") -> str:
        if code.atom is not None and code.atom.name == "content" and len(code.atom.args) == 1:
            code = code.atom.args[0]
        text, names = self._object(code), self._may_be(code)
        if not names <= INDEXED | {"None"} and code not in self._out.guessed:
            self.assumed.append(f"`{text}` has a length")
        return f"({text} or {empty})" if "None" in names else text

    def _variable(self, *texts: str) -> str:
        taken = {*self._holes, *self._variables.values(), *re.findall(r"\w+", " ".join(texts))}
        return next(
            name for name in ("x", "y", "z", *(f"x{n}" for n in range(99))) if name not in taken
        )

    def _largest(self, pattern: Poly) -> str:
        looked_up = [one for one in atoms_in([pattern]) if one.args[1:] == (any_position(),)]
        clauses, outer = "", dict(self._variables)
        try:
            for one in looked_up:
                values = one.name == "at"
                source = self._sized(one.args[0], "{}" if values else "()") + ".values()" * values
                self._variables[one] = self._variable(clauses, source, *_names_in(pattern))
                clauses += f" for {self._variables[one]} in {source}"
            each = self.poly(pattern)
        finally:
            self._variables = outer
        if clauses and clauses == f" for {each.removeprefix('-')} in {source}":
            if each.startswith("-"):
                return f"-min({source}, default=0)"
            return f"max({source}, default=0)"
        return f"max(({each}{clauses}), default=0)" if clauses else each

    def _application(self, atom: Atom) -> str:
        name, out = atom.name, self._out
        if name == "largest":
            return self._largest(atom.args[0])
        if name.startswith(PARAMETER):
            return name.removeprefix(PARAMETER)
        if name == "hole":
            return self._holes[-1] if self._holes else self._loosely("item")
        if name in out.weights:
            return self._aggregate(atom)
        if name.startswith("global "):
            return self._loosely(name.split()[-1])
        if name == "len":
            sized = self._sized(atom.args[0])
            return f"len{sized}" if sized.startswith("(") else f"len({sized})"
        if name in ("abs", "real"):
            return self.poly(atom.args[0]) if name == "real" else f"abs({self.poly(atom.args[0])})"
        args = [self._object(arg) for arg in atom.args]
        if name in out.measures:
            return f"{out.measures[name].name}({args[0]})"
        if len(args) == 1:
            if name == "cost":
                return f"{name}({args[0]})"
            if name == "content" or name.startswith((".", "[")):
                return args[0] + name.removeprefix("content")
        if name == "at" and self._holes:
            if self._holes[-1] != args[1] or self._sources[-1] != args[0]:
                self.assumed.append(f"`{args[0]}` has each key that is looked up in it")
            return f"{args[0]}[{args[1]}]"
        if name in ("item", "at"):
            return self._loosely(f"{args[0]}[{args[1]}]")
        return self._loosely(f"{name}({', '.join(args[-1:])})")

    def _aggregate(self, atom: Atom) -> str:
        source = self._sized(atom.args[0])
        weight = self._out.weights[atom.name]
        variable = self._variable(source, *_names_in(weight))
        self._holes.append(variable)
        self._sources.append(source)
        try:
            each = self.poly(weight)
        finally:
            self._holes.pop()
            self._sources.pop()
        if atom.op == "apply":
            return f"max(({each} for {variable} in {source}), default=0)"
        content, count = atom.args[0].atom, atom.args[1].atom
        if not (content and count and count.name == "len" and count.args == content.args):
            source = self._loosely(f"{source}[:{self.poly(atom.args[1])}]")
        if each == f"len({source}[{variable}])":
            return f"sum(len({variable}) for {variable} in {source}.values())"
        return f"sum({each} for {variable} in {source})"

    def formula(self, formula: Formula) -> str:
        if formula.op in ("and", "or"):
            parts = [f"({self.formula(p)})" if p.parts else self.formula(p) for p in formula.parts]
            return f" {formula.op} ".join(parts) or str(formula.op == "and")
        left = Poly({m: c for m, c in formula.poly.terms.items() if c > 0})
        right = left - formula.poly
        if formula.op in (">=", ">"):
            return f"{self.poly(right)} {formula.op.replace('>', '<')} {self.poly(left)}"
        return f"{self.poly(left)} {formula.op} {self.poly(right)}"


def _names_in(poly: Poly) -> list[str]:
    """The parameters that it mentions, which no variable of a comprehension may hide."""
    return [atom.name for atom in atoms_in([poly]) if atom.name.startswith(PARAMETER)]


def _growth(monomial: Monomial) -> int:
    return sum(_RATES.get(atom_at(index).op, 100) for index in monomial)


def _grouped(text: str, *, power: bool = False) -> str:
    """With parentheses, unless it is one operand as it is. `power` lets `a ** b` count as one."""
    depth, outside = 0, ""
    for character in text:
        depth += (character in "([") - (character in ")]")
        outside += character if depth == 0 else ""
    outside = outside.replace(" ** ", "") if power else outside
    return f"({text})" if " " in outside or outside.startswith("-") else text
