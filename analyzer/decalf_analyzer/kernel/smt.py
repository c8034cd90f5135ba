"""Formulas as SMT-LIB text, and the Z3 that reads it.

Text is many times quicker to build than terms through Z3's Python API.
"""

from __future__ import annotations

import itertools
import re
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import ClassVar, Literal, TypeAlias

from decalf_analyzer.kernel.laws import Law
from decalf_analyzer.kernel.lemmas import ALONE, lemmas_for
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import Atom, Monomial, Number, Poly, atom_at

Answer: TypeAlias = Literal["sat", "unsat", "unknown"]
# Milliseconds. Z3 counts no work inside its algebra of roots, where it can stay for good.
BACKSTOP = 4_000
_NO_TIMEOUT = "(set-option :timeout 4294967295)"
# What a check counts for besides Z3's own count. A unit is roughly a quarter of a microsecond.
CHECK_WORK = 1_000
_TOKEN = re.compile(r"[()]|[^\s()]+")


class OutOfEffort(Exception):
    """The solver has done all the work that one claim is allowed."""


class Solver:
    """One Z3 context, started when first needed. Its limits count work, `BACKSTOP` aside."""

    # Z3 keeps one `rlimit` for the whole process. This is the last one set, and the number of
    # the context that set it: any other context has yet to read it.
    _limit: ClassVar[tuple[int, int] | None] = None
    _numbers = itertools.count()

    def __init__(self, allowance: int, *, laws: Collection[Law] | None = None) -> None:
        """`laws` withholds all other lemmas, which shows whether a proof needs them."""
        self.allowance = allowance
        self.laws_offered: set[Law] = set()
        self.has_open_query = False
        self._laws = laws
        self._number = next(self._numbers)
        self._context: object = None
        self._used = 0

    def offers(self, law: Law) -> bool:
        if self._laws is not None and law not in self._laws:
            return False
        self.laws_offered.add(law)
        return True

    def run(self, text: str) -> str:
        import z3

        if self._context is None:
            self._context = z3.Context()
            # The newer simplex can branch on integers for good, without counting any work.
            text = f"(set-option :smt.arith.solver 2){text}"
        return str(z3.Z3_eval_smtlib2_string(self._context.ref(), text))  # type: ignore[attr-defined]

    def check(
        self, limit: int, tactic: str, *, mixed: bool = False, patience: int = BACKSTOP
    ) -> str:
        """`mixed` is for products of integers and reals, where Z3 may also stop counting work."""
        command = f"(check-sat-using {tactic})" if tactic else "(check-sat)"
        if timed := bool(tactic) or mixed:
            command = f"(set-option :timeout {patience}){command}"
        if Solver._limit != (limit, self._number):
            Solver._limit = limit, self._number
            command = f"(set-option :rlimit {limit}){command}"
        clock, processor = time.monotonic(), time.process_time()
        try:
            reply = self.run(command).strip()
        except Exception as error:
            # Z3 reports a limit that is reached inside a tactic as an error.
            if "resource limit" not in str(error) and "canceled" not in str(error):
                raise
            reply = "unknown"
        count = self.run(f"{_NO_TIMEOUT if timed else ''}(get-info :rlimit)")
        before, self._used = self._used, int(count.split()[-1].rstrip(")"))
        expired = timed and reply == "unknown" and time.monotonic() - clock >= patience / 1_000
        if expired and time.process_time() - processor < BACKSTOP / 2_000:
            # Z3's timeout is by the clock, and a busy machine must not change a verdict.
            return self.check(limit, tactic, mixed=mixed, patience=4 * patience)
        self.allowance -= (self._used - before) * (8 if tactic else 2)
        return reply

    def spend(self, work: int) -> None:
        self.allowance -= work
        if self.allowance < 0:
            raise OutOfEffort

    @contextmanager
    def query(self, *, products: bool = False) -> Iterator[Query]:
        """With `products` false each product is a symbol, which keeps the query linear."""
        with self.resume(Query(self, products)) as query:
            yield query

    @contextmanager
    def resume(self, query: Query) -> Iterator[Query]:
        """Opens a query again, with all that it has asserted.

        The search shares the solver with the kernel, whose checks must see none of its assertions.
        So queries do not nest, and one that is closed cannot be sent.
        """
        if self.has_open_query:
            raise RuntimeError("another query is open")
        self.run("(push)")
        query.unsent, self.has_open_query = 0, True
        try:
            yield query
        finally:
            self.has_open_query = False
            self.run("(pop)")


class Query:
    """A set of assertions, with the definitions and lemmas of all the atoms in them."""

    def __init__(self, solver: Solver, products: bool) -> None:
        self.solver = solver
        self._products = products
        self._script: list[str] = []
        self.unsent = 0
        self._names: dict[Monomial, str] = {}
        self._functions: dict[tuple[object, ...], str] = {}
        self._with_lemmas: list[Atom] = []
        self._harmonics: list[tuple[str, str, str]] = []
        self.atoms: list[Atom] = []
        self.asserted: list[Formula] = []
        self.has_products = False
        # Whether a product may be any real. The solver can get lost in making many of them whole.
        self.relaxed = False

    def add(self, formula: Formula) -> None:
        self.asserted.append(formula)
        self.send(f"(assert {self.formula(formula)})")

    def send(self, command: str) -> None:
        self._script.append(command)

    def check(self, limit: int, *, also: str = "", tactic: str = "") -> Answer:
        """Whether the assertions, and `also` for this once, have a model. `limit` is an rlimit."""
        return self.solve(limit, (), also=also, tactic=tactic)[0]

    def solve(
        self, limit: int, wanted: Sequence[str], *, also: str = "", tactic: str = ""
    ) -> tuple[Answer, list[Number]]:
        """As `check`, with the values of the `wanted` terms if there is a model."""
        if not self.solver.has_open_query:
            raise RuntimeError("the query is closed")
        run = self.solver.run
        sent = "".join(self._script[self.unsent :]) + f"(push)(assert {also or 'true'})"
        self.unsent = len(self._script)
        try:
            run(sent)
        except Exception as error:
            # The limit of the last check also covers taking in a very long formula.
            if "resource limit" in str(error) or "canceled" in str(error):
                raise OutOfEffort from None
            raise
        mixed = self.has_products and any(atom.real for atom in self.atoms)
        reply = self.solver.check(limit, tactic, mixed=mixed)
        answer: Answer = "unsat" if reply == "unsat" else "sat" if reply == "sat" else "unknown"
        values: list[Number] = []
        if answer == "sat" and wanted:
            values = _read_values(run(f"(get-value ({' '.join(wanted)}))"))
        run("(pop)")
        self.solver.spend(CHECK_WORK + len(sent))
        return answer, values

    def model(self, limit: int, *, also: str = "", tactic: str = "") -> tuple[Answer, Model]:
        names = [f"a{atom.index}" for atom in self.atoms]
        answer, values = self.solve(limit, names, also=also, tactic=tactic)
        return answer, Model(dict(zip(self.atoms, values, strict=False)))

    def values(self, limit: int) -> tuple[Answer, dict[Monomial, Number]]:
        """As `model`, with each product's value as the solver sees it."""
        answer, values = self.solve(limit, list(self._names.values()))
        return answer, dict(zip(self._names, values, strict=False))

    def formula(self, formula: Formula) -> str:
        op = formula.op
        if op == "and" or op == "or":
            if not formula.parts:
                return "true" if op == "and" else "false"
            return f"({op} {' '.join(map(self.formula, formula.parts))})"
        if op == "holds":
            raise ValueError("a predicate has no meaning for the solver")
        poly = self.poly(formula.poly)
        if op == "!=":
            return f"(not (= {poly} 0))"
        return f"({'=' if op == '==' else op} {poly} 0)"

    def poly(self, poly: Poly) -> str:
        parts = []
        for monomial, coefficient in poly.terms.items():
            if not monomial:
                parts.append(number(coefficient))
            else:
                name = self._names.get(monomial) or self._declare(monomial)
                parts.append(name if coefficient == 1 else f"(* {number(coefficient)} {name})")
        return f"(+ {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else "0"

    def _declare(self, monomial: Monomial) -> str:
        if len(monomial) == 1:
            return self._declare_atom(atom_at(monomial[0]))
        self.has_products = True
        factors = [self.poly(atom_at(index).poly) for index in monomial]
        if monomial in self._names:
            # A lemma about one of the factors has mentioned it.
            return self._names[monomial]
        if self._products:
            name = f"(* {' '.join(factors)})"
        else:
            name = "m" + "_".join(map(str, monomial))
            real = self.relaxed or any(atom_at(index).real for index in monomial)
            self.send(f"(declare-const {name} {'Real' if real else 'Int'})")
            signs = " ".join(f"(>= {factor} 0)" for factor in factors)
            if self.solver.offers(Law.PRODUCT_SIGN):
                self.send(f"(assert (=> (and {signs}) (>= {name} 0)))")
            ops = [atom_at(index).op for index in monomial]
            if (
                len(ops) == 2
                and ops.count("harmonic") == 1
                and self.solver.offers(Law.HARMONIC_PRODUCT)
            ):
                self._note_harmonic(name, *(factors if ops[1] == "harmonic" else factors[::-1]))
        self._names[monomial] = name
        return name

    def _note_harmonic(self, name: str, size: str, harmonic: str) -> None:
        """A product such as `n * harmonic(n)` grows with its factors."""
        for least in ("1.0", "1.5", "2.0"):
            premise = f"(and (>= {size} 0) (>= {harmonic} {least}))"
            self.send(f"(assert (=> {premise} (>= {name} (* {least} {size}))))")
        own = (name, size, harmonic)
        for other in self._harmonics:
            for (low, a, b), (high, c, d) in ((own, other), (other, own)):
                self.send(f"(assert (=> (and (<= 0 {a} {c}) (<= {b} {d})) (<= {low} {high})))")
        self._harmonics.append(own)

    def _declare_atom(self, atom: Atom) -> str:
        name, sort = f"a{atom.index}", "Real" if atom.real else "Int"
        args = [self.poly(arg) for arg in atom.args]
        if atom.op == "symbol" or not args:
            self.send(f"(declare-const {name} {sort})")
        else:
            if atom.test is not None:
                meaning = f"(ite {self.formula(atom.test)} {args[0]} {args[1]})"
            elif atom.op == "pos":
                meaning = f"(ite (>= {args[0]} 0) {args[0]} 0)"
            else:
                meaning = f"({self._function(atom)} {' '.join(args)})"
            self.send(f"(declare-const {name} {sort})(assert (= {name} {meaning}))")
        if atom.natural:
            self.send(f"(assert (>= {name} 0))")
        self._names[atom.index,] = name
        self.atoms.append(atom)
        if atom.op in ALONE:
            earlier = list(self._with_lemmas)
            self._with_lemmas.append(atom)
            for law, lemma in lemmas_for(atom, earlier):
                if self.solver.offers(law):
                    self.add(lemma)
        return name

    def _function(self, atom: Atom) -> str:
        sorts = " ".join(
            "Int" if arg.is_integer and not (self.relaxed and arg.degree > 1) else "Real"
            for arg in atom.args
        )
        key = (atom.op, atom.name, sorts, atom.real)
        if key not in self._functions:
            name = self._functions[key] = f"f{len(self._functions)}"
            self.send(f"(declare-fun {name} ({sorts}) {'Real' if atom.real else 'Int'})")
        return self._functions[key]


def number(value: Number) -> str:
    if value < 0:
        return f"(- {number(-value)})"
    if value.denominator == 1:
        return str(value.numerator)
    return f"(/ {value.numerator}.0 {value.denominator}.0)"


def _read_values(reply: str) -> list[Number]:
    """Reads `((term value) ...)`. An irrational value reads as 0: a model is only a hint."""
    stack: list[list[object]] = [[]]
    for token in _TOKEN.findall(reply):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done[1] if len(stack) == 2 else done)
        else:
            stack[-1].append(token)
    (values,) = stack[0]
    assert isinstance(values, list)
    return [_value(value) for value in values]


def _value(tree: object) -> Number:
    match tree:
        case str() if tree.isdigit():
            return int(tree)
        case str() if tree[0].isdigit():
            return Fraction(tree)
        case ["-", inner]:
            return -_value(inner)
        case ["/", top, bottom]:
            return Fraction(_value(top)) / _value(bottom)
    return 0
