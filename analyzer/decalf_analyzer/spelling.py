"""Writes polynomials and formulas as Python, in the user's own names."""

from __future__ import annotations

import re
from fractions import Fraction

from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import ATOMS, Atom, Monomial, Poly
from decalf_analyzer.sizes.output import Output
from decalf_analyzer.sizes.translate import PARAMETER

_CALLS = {
    "pos": "max(0, {})",
    "lg": "lg({})",
    "isqrt": "math.isqrt(max(0, {}))",
    "factorial": "math.factorial(max(0, {}))",
    "harmonic": "harmonic({})",
}
_SIMPLE = re.compile(r"[\w.]+(\([^()]*(\([^()]*\)[^()]*)*\))?")


class Unspellable(Exception):
    """It is no function of the parameters that a bound could compute."""


class Speller:
    def __init__(self, out: Output, *, strict: bool, plain: bool = False) -> None:
        """If `strict`, the text is valid in a `@bound`. If `plain`, it is for an order, in which
        every size is read as at least 1."""
        self._out = out
        self._strict = strict
        self._plain = plain
        self._holes: list[str] = []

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
                base, times = self.atom(ATOMS[index]), monomial.count(index)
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
            return self._application(atom)
        args = [self.poly(arg) for arg in atom.args]
        if atom.test is not None:
            return f"({args[0]} if {self.formula(atom.test)} else {args[1]})"
        if atom.op == "div":
            return f"{_grouped(args[0])} // {_grouped(args[1])}"
        if atom.op == "inverse":
            return f"1 / {_grouped(args[0])}"
        safe = self._plain or atom.args[-1].is_natural
        if atom.op == "power":
            return f"{_grouped(args[0])} ** {_grouped(args[1]) if safe else f'max(0, {args[1]})'}"
        if safe and atom.op == "pos":
            return f"({args[0]})" if not _SIMPLE.fullmatch(args[0]) else args[0]
        form = _CALLS[atom.op]
        return (form.replace("max(0, {})", "{}") if safe else form).format(*args)

    def _loosely(self, text: str) -> str:
        if self._strict:
            raise Unspellable
        return text

    def _application(self, atom: Atom) -> str:
        name, out = atom.name, self._out
        if name.startswith(PARAMETER):
            return name.removeprefix(PARAMETER)
        if name == "hole":
            return self._holes[-1] if self._holes else self._loosely("item")
        if name in out.weights:
            return self._aggregate(atom)
        if name.startswith("global "):
            return self._loosely(name.split()[-1])
        args = [self.poly(arg) for arg in atom.args]
        if name in out.measures:
            return f"{out.measures[name].name}({args[0]})"
        if len(args) == 1:
            if name in ("len", "cost"):
                return f"{name}({args[0]})"
            if name == "content" or name.startswith((".", "[")):
                return args[0] + name.removeprefix("content")
        if name == "at" and self._holes:
            return f"{args[0]}[{args[1]}]"
        if name in ("item", "at"):
            return self._loosely(f"{args[0]}[{args[1]}]")
        return self._loosely(f"{name}({', '.join(args[-1:])})")

    def _aggregate(self, atom: Atom) -> str:
        source = self.poly(atom.args[0])
        variable = next(
            name
            for name in ("x", "y", "z", "item_")
            if name not in self._holes and name not in re.findall(r"\w+", source)
        )
        self._holes.append(variable)
        try:
            each = self.poly(self._out.weights[atom.name])
        finally:
            self._holes.pop()
        if atom.op == "apply":
            return f"max(({each} for {variable} in {source}), default=0)"
        count = self.poly(atom.args[1])
        if count != f"len({source})":
            source = self._loosely(f"{source}[:{count}]")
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


def _growth(monomial: Monomial) -> Fraction:
    rates = {
        "lg": Fraction(1, 100),
        "harmonic": Fraction(1, 100),
        "isqrt": Fraction(1, 2),
        "power": 100,
        "factorial": 1_000,
    }
    return sum((Fraction(rates.get(ATOMS[index].op, 1)) for index in monomial), Fraction(0))


def _grouped(text: str, *, power: bool = False) -> str:
    """With parentheses, unless it is one operand as it is. `power` lets `a ** b` count as one."""
    depth, outside = 0, ""
    for character in text:
        depth += (character in "([") - (character in ")]")
        outside += character if depth == 0 else ""
    outside = outside.replace(" ** ", "") if power else outside
    return f"({text})" if " " in outside or outside.startswith("-") else text
