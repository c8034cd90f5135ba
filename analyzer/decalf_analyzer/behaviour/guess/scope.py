"""The terms that an invariant of one predicate may be made of, and their values in the samples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from itertools import product
from typing import NamedTuple

from decalf_analyzer.behaviour.flow import Assume, Enter, Flow, Head, Jump, Step
from decalf_analyzer.behaviour.guess.meanings import Items, Point, TooBig
from decalf_analyzer.behaviour.guess.samples import Samples
from decalf_analyzer.behaviour.obligations import beneath
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate.values import BOOL, INT, Shape
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.formula import Formula, ne
from decalf_analyzer.logic.poly import ZERO, Atom, Number, Poly
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

Column = tuple[Number, ...]
MOST_ROWS, MOST_CUTS = 90, 10


class Piece(NamedTuple):
    """A sequence term, which is `base[low:high]`. One item may have no base."""

    term: Poly
    base: Poly | None
    low: Poly = ZERO
    high: Poly = ZERO


def unique(polys: Iterable[Poly]) -> list[Poly]:
    return list(dict.fromkeys(polys))


def _spread(rows: list[Point], count: int) -> list[Point]:
    """The first few, which are of the smallest inputs, and others at even steps."""
    first, rest = rows[: count // 5], rows[count // 5 :]
    wanted = min(len(rest), count - len(first))
    return first + [rest[k * len(rest) // wanted] for k in range(wanted)]


def inside(head: Head) -> list[Step]:
    """The steps of a function, or those of a loop that lead to another turn."""
    steps = list(beneath(head))
    if head.parent is None:
        return steps
    again = (s for s in steps if isinstance(s, Jump) and s.head.parent is head.parent)
    leading = {above for jump in again for above in jump.ancestry()}
    return [step for step in steps if step in leading or step.parent in leading]


class Scope:
    """`own` are the symbols that the predicate is about. The rest are given."""

    def __init__(
        self, flow: Flow, samples: Samples, head: Head, predicate: Predicate, own: Sequence[Atom]
    ) -> None:
        self.flow, self.head, self.predicate, self.own = flow, head, predicate, list(own)
        self.is_loop = head.parent is not None
        self.is_ending = predicate is not head.predicate
        self.steps = inside(head)
        self._symbols: dict[Atom, set[Atom]] = {}
        entry = head.parent.children[0] if head.parent else None
        self.entry_args = entry.args if isinstance(entry, Jump) else ()
        first = isinstance(entry, Jump) and entry.head is head
        self.initial = dict(zip(own, self.entry_args, strict=True)) if first else {}
        start = head.ancestry()[0]
        roots = start.parameters if isinstance(start, Head) else flow.inputs
        mentioned = [*self.entry_args, *(poly for step in self.steps for poly in step.polys)]
        self.atoms = [atom for atom in atoms_in(mentioned) if self.has(atom.poly)]
        symbols = dict.fromkeys([*roots, *(a for a in self.atoms if a.op == "symbol")])
        self.given = [atom for atom in symbols if atom not in self.own]
        self._take(samples.rows[predicate])

    def _take(self, rows: list[Point]) -> None:
        symbols = [*self.given, *self.own]
        by_values = {tuple(row.symbols.get(s, 0) for s in symbols): row for row in rows}
        self.all_rows = list(by_values.values())
        self.rows = _spread(self.all_rows, MOST_ROWS)
        self._columns: dict[Poly, Column | None] = {}

    def where(self, fact: Formula) -> Scope:
        """The same terms, on the rows where a fact holds."""
        narrowed = copy(self)
        narrowed._take([row for row in self.all_rows if row.holds(fact)])
        return narrowed

    def thinned(self, count: int) -> Scope:
        """The same terms, on a few rows."""
        narrowed = copy(self)
        narrowed._take(_spread(self.rows, count))
        return narrowed

    def has(self, poly: Poly) -> bool:
        return all(
            atom.index < self.predicate.horizon or atom in self.predicate.parameters
            for atom in self.symbols_in(poly)
        )

    def symbols_in(self, *polys: Poly) -> set[Atom]:
        found: set[Atom] = set()
        for atom in (atom for poly in polys for atom in poly.atoms()):
            if atom not in self._symbols:
                self._symbols[atom] = {a for a in atoms_in([atom.poly]) if a.op == "symbol"}
            found |= self._symbols[atom]
        return found

    def concerns(self, *polys: Poly) -> bool:
        """Whether a fact about these could be news. How a call ends says something of its
        arguments, if it can end in several ways."""
        several = self.is_ending and len(self.flow.endings[self.head]) > 1
        return several or self.is_own(*polys)

    def is_own(self, *polys: Poly) -> bool:
        return not self.symbols_in(*polys).isdisjoint(self.own)

    # Values

    def column(self, poly: Poly) -> Column | None:
        """None if some value is too big to compute."""
        if poly not in self._columns:
            try:
                self._columns[poly] = tuple([row.poly(poly) for row in self.rows])
            except TooBig:
                self._columns[poly] = None
        return self._columns[poly]

    def values(self, poly: Poly) -> Column:
        return self.column(poly) or (0,) * len(self.rows)

    def is_small(self, poly: Poly) -> bool:
        """Whether it stays about the size of an input, as a counter does."""
        return all(-100 <= value <= 100 for value in self.values(poly))

    def words(self, poly: Poly) -> list[Items]:
        return [*map(self.rows[0].meanings.items, self.values(poly))]

    def always(self, fact: Formula) -> bool:
        try:
            return all(row.holds(fact) for row in self.all_rows[:200])
        except TooBig:
            return False

    def distinct(self, polys: Iterable[Poly]) -> list[Poly]:
        """The first of each group of terms that are equal on every row."""
        found: dict[Column | None, Poly] = {None: ZERO}
        for poly in polys:
            found.setdefault(self.column(poly), poly)
        return list(found.values())[1:]

    # Terms

    def shaped(self, *shapes: Shape) -> list[Poly]:
        return [atom.poly for atom in (*self.given, *self.own) if self.flow.shapes[atom] in shapes]

    @cached_property
    def sequences(self) -> list[Poly]:
        return [a.poly for a in (*self.given, *self.own) if self.flow.shapes[a].is_sequence]

    @cached_property
    def bases(self) -> list[Poly]:
        """The sequence symbols, and the other sequences that are read but never change."""
        read = (a.args[0] for a in self.atoms if a.name in ("at", "len"))
        starts = (v for a, v in self.initial.items() if self.flow.shapes[a].is_sequence)
        others = [term for term in (*read, *starts) if not self.is_own(term)]
        return unique([*self.sequences, *(term for term in others if term != terms.empty())])

    @cached_property
    def numbers(self) -> list[Poly]:
        """The integer variables, and the lengths."""
        lengths = [terms.size(base) for base in self.bases]
        drawn = [
            atom.poly for atom in self.atoms if atom.name in ("drawn", "index") and self.is_loop
        ]
        return unique([*self.shaped(INT, BOOL), *drawn, *lengths])

    @cached_property
    def guards(self) -> list[Formula]:
        """The tests in it that mention only what is in scope."""
        facts = (step.fact for step in self.steps if isinstance(step, Assume))
        literals = dict.fromkeys(literal for fact in facts for literal in fact.literals())
        return [literal for literal in literals if self.has(literal.poly)]

    @cached_property
    def indices(self) -> list[Poly]:
        """The integer variables that stay about as small as a length."""
        if not self.bases:
            return []
        sizes = [self.values(terms.size(base)) for base in self.bases]
        longest = [max(row) for row in zip(*sizes, strict=True)]
        return [
            number
            for number in self.shaped(INT)
            if all(-1 <= k <= n + 1 for k, n in zip(self.values(number), longest, strict=True))
        ]

    @cached_property
    def items(self) -> list[Poly]:
        """The variables that may hold an item, and the items that are read."""
        held = {self.flow.shapes[a].parts[0] for a in self.symbols_in(*self.sequences)}
        loose = [
            v for v in self.shaped(*{s for s in held if s.kind != "list"}) if v not in self.indices
        ]
        starts = [v for a, v in self.initial.items() if a.poly in loose]
        read = [a.poly for a in self.atoms if a.name in ("at", "min", "max") and self.is_loop]
        read += [terms.at(*a.args[:2]) for a in self.atoms if a.name == "store" and self.is_loop]
        if not self.is_loop:
            read = [terms.at(s, k) for s in self.sequences for k in self.indices if self.is_own(k)]
        plain = (item for item in read if terms.view(terms.view(item)[1][0])[0] != "store")
        return unique([*loose, *starts, *plain])

    @cached_property
    def loose(self) -> list[Piece]:
        """Each of `items` as a sequence of one."""
        found = []
        for item in self.items:
            name, args = terms.view(item)
            place = (args[0], args[1], args[1] + 1) if name == "at" else (None, ZERO, ZERO)
            found.append(Piece(terms.unit(item), *place))
        return found

    @cached_property
    def earlier(self) -> list[Poly]:
        """The bases that look like earlier states of a list that changes in place."""
        sizes = {self.values(terms.size(base)) for base in self.bases if self.is_own(base)}
        fixed = (base for base in self.bases if not self.is_own(base))
        return [base for base in fixed if self.values(terms.size(base)) in sizes]

    def _uses(self) -> list[tuple[Poly, Poly]]:
        """The sequences that a loop reads or divides, each with a position."""
        found: list[tuple[Poly, Poly]] = []
        for atom in self.atoms if self.is_loop else ():
            if atom.name in ("at", "store"):
                found += ((atom.args[0], atom.args[1] + step) for step in (0, 1))
            elif atom.name == "window":
                found += ((atom.args[0], end) for end in atom.args[1:])
        return found

    def _cuts(self, base: Poly) -> list[Poly]:
        """The positions at which it may be worth dividing a sequence."""
        size = terms.size(base)
        uses = [(read, cut) for read, cut in self._uses() if self._is_position(cut)]
        found = [cut for read, cut in uses if self.values(terms.size(read)) == self.values(size)]
        elsewhere = self.symbols_in(*(cut for _, cut in uses)) - self.symbols_in(*found)
        in_use = self.symbols_in(*found, *(guard.poly for guard in self.guards))
        for index in self.indices:
            if self.is_loop and not self.is_own(index) and index.atom not in in_use:
                continue
            found += (index, index + 1) if index.atom not in elsewhere else ()
            # An inner loop may cover less at each turn.
            if self.is_own(index) and any(isinstance(step, Enter) for step in self.steps):
                found.append(size - index)
        moving = [cut for cut in unique(found) if self.is_own(cut)]
        # Where each began, and where the first will stop.
        found += map(Substitution(self.initial).poly, moving)
        for guard, cut in product(self.guards[:1] if self.is_loop else (), moving[:1]):
            for end in (cut + guard.poly + 1, cut - guard.poly - 1):
                found += (end, end + 1) if guard.op == ">=" and not self.is_own(end) else ()
        return self.distinct(cut for cut in found if cut.constant in (None, 1, 2))[:MOST_CUTS]

    def _is_position(self, cut: Poly) -> bool:
        """One that is worked out afresh in each turn, such as a midpoint, marks no progress."""
        derived = (a.poly for a in cut.atoms() if a.op != "symbol" and a.name != "len")
        return cut.constant is None and not self.is_own(*derived)

    @cached_property
    def pieces(self) -> list[Piece]:
        """Each base, and its windows."""
        found: list[Piece] = []
        for base in self.bases:
            size = terms.size(base)
            ends = self.distinct([ZERO, size, *self._cuts(base)])
            found += (Piece(base, base, ZERO, size), *self._windows(base, product(ends, ends)))
        return found

    @cached_property
    def all_pieces(self) -> list[Piece]:
        """Also, for a sequence that has no window, its two ends as long as one that changes."""
        found = list(self.pieces)
        lengths = [terms.length(other) for other in self.sequences if self.is_own(other)]
        for base in self.bases:
            if not self.is_own(base) and sum(piece.base == base for piece in found) == 1:
                size = terms.size(base)
                cuts = self.distinct(cut for n in lengths for cut in (n, size - n))
                found += self._windows(base, (e for c in cuts for e in ((ZERO, c), (c, size))))
        return found

    def _windows(self, base: Poly, ends: Iterable[tuple[Poly, Poly]]) -> Iterator[Piece]:
        """Those that lie inside the base whenever it has items, and are sometimes long."""
        sizes = self.values(terms.size(base))
        for low, high in ends:
            spans = list(zip(self.values(low), self.values(high), sizes, strict=True))
            if all(0 <= a <= b <= n or not n for a, b, n in spans):
                if any(b - a > 1 for a, b, _ in spans) and any(b - a < n for a, b, n in spans):
                    if self.column(term := terms.window(base, low, high)):
                        yield Piece(term, base, low, high)

    def covers(self, outer: Piece, inner: Piece) -> bool:
        """Whether one piece is part of another on every row."""
        if outer.base is None or outer.base != inner.base:
            return outer.term == inner.term
        columns = map(self.values, (*outer[2:], *inner[2:], terms.size(outer.base)))
        ends = zip(*columns, strict=True)
        return all(max(c, 0) >= min(d, n) or a <= c <= d <= b for a, b, c, d, n in ends)

    def is_nested(self, base: Poly | None) -> bool:
        """Whether it is a variable whose items are lists, and so have no order."""
        shape = self.flow.shapes.get(base.atom) if base and base.atom else None
        return shape is not None and shape.parts[0].kind in ("list", "tuple", "product")

    def flags(self) -> list[Formula]:
        """The conditions under which more may be true than is true always."""
        raised = [ne(flag, 0) for flag in self.shaped(BOOL) if self.is_own(flag)]
        return [side for flag in raised for side in (flag, ~flag)]

    def base_cases(self) -> list[Formula]:
        """For the end of a function, the two sides of its first test on integers."""
        first = self.guards[:1] if self.is_ending else []
        plain = (test for test in first if all(a.op == "symbol" for a in test.poly.atoms()))
        return [side for test in plain for side in (test, ~test)]


def scopes(flow: Flow, samples: Samples) -> list[Scope]:
    found = [Scope(flow, samples, head, head.predicate, head.parameters) for head in flow.heads]
    for head, endings in flow.endings.items():
        found += [Scope(flow, samples, head, end.predicate, end.results) for end in endings]
    return found
