"""Pays in advance for a recursion that keeps its results in a table.

A call is a miss if its key is unmarked when it starts, and marked when it returns. Two misses
cannot have one key: if one ends before the other starts, the mark is still there, and if one runs
inside the other, the key has moved on in some order. So a box of keys has no more misses than it
has points. Each point is charged an allowance up front, and each miss in the box is let off that
much of its own cost. That is sound for any box and any allowance. The search suggests both.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import permutations, product

from decalf_analyzer.absint.domains.marking import marks
from decalf_analyzer.absint.domains.marking.history import Ask, Markings, Marks
from decalf_analyzer.absint.seams.domain import Accountant, Recursion
from decalf_analyzer.absint.state import advice, classes, heap
from decalf_analyzer.absint.state.machine import Machine, State
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import in_order
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, eq, gt, lt
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import ZERO, Poly
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

MOST_DIMENSIONS = 4
_HASHED_BY_VALUE = frozenset({"str", "bytes", "None", "enum", "frozenset", "tuple"})


@dataclass(frozen=True)
class Account:
    """Names, in every pass, the misses of one function on one table."""

    name: Hashable
    dimensions: int

    def box(self, m: Machine) -> advice.Box | None:
        conditions = [(self, Ask.ORDER), (self, Ask.KEPT)]
        if m.learnt(Markings).closed.has(self) or any(
            advice.is_refused(m, one) for one in conditions
        ):
            return None
        return advice.box(m, self, self.dimensions)

    def allowance(self, m: Machine) -> Poly | None:
        found = advice.answer(m, (self, Ask.ALLOWANCE))
        if found is not None and not found[0].is_integer:
            m.tables.has_fractional_cost.mark()
        return None if found is None else pos(found[0])

    def pay(self, m: Machine) -> None:
        if (box := self.box(m)) and (allowance := self.allowance(m)):
            m.state.cost += box.volume * allowance


@dataclass
class _Lookup:
    table: Sym
    key: Value
    # The integers that tell one key from another, with those that pick a row of the table.
    point: list[Poly]
    fixed: list[Poly]


@dataclass
class Misses(Accountant):
    m: Machine
    recursion: Recursion
    lookups: list[tuple[Sym, Value]] = field(default_factory=list)
    calls: list[tuple[State, Substitution]] = field(default_factory=list)
    # The keys that `visits` has taken to be unmarked at the start of each call.
    unmarked: list[tuple[Sym, Value]] = field(default_factory=list)
    has_called: bool = False
    repeats: bool = False
    _account: Account | None = None
    _lookup: _Lookup | None = None
    _shared: bool = False

    def on_call(self, arguments: Sequence[Poly] | None) -> None:
        m, self.has_called = self.m, True
        if arguments is None:
            return
        at = Substitution(dict(zip(self.recursion.inputs, arguments, strict=True)))
        # One call in a body, outside any loop, makes a chain, which a table cannot shorten.
        in_loop = len(m.state.cost.terms) > 1 or m.state.cost.constant is None
        self.repeats |= bool(self.calls) or in_loop or self.recursion.outer is not None
        self.calls.append((m.state.fork(), at))

    def tables(self) -> list[Sym]:
        """Those that the recursion both consults and changes."""
        changes = self.recursion.changes
        consulted = (table for table, _ in self.lookups)
        return [t for t in consulted if any(heap.hits(self.m, c, t, "content") for c in changes)]

    def open(self, *, caught: bool) -> None:
        """Called after the body has run. A miss that raises leaves no mark, so none is caught."""
        m = self.m
        if (
            caught
            or self.unmarked
            or not self.repeats
            or not advice.is_available(m)
            or m.tables.stale
        ):
            return
        lookup = next(filter(None, (self._read(*one) for one in self.lookups)), None)
        if lookup is None:
            return
        m.learnt(Markings).follows_marks.mark()
        account = self._account_for(lookup)
        for state, at in self.calls:
            path, after = state.path.formula(), [at.poly(x) for x in lookup.point]
            advice.choose(m, (account, Ask.ORDER), path, list(_orders(lookup.point, after)))
            advice.ask_box(m, account, path, lookup.point, must=True)
        self._account, self._lookup = account, lookup
        for site in in_order(lookup.table.sites) if account.box(m) else ():
            m.learnt(Markings).paid_for.mark(site)

    def _read(self, table: Sym, key: Value) -> _Lookup | None:
        m = self.m
        if not any(heap.hits(m, change, table, "content") for change in self.recursion.changes):
            return None
        if table.name == "list" and marks.marking_of(m, table) is None:
            return None
        lookup = _Lookup(table, key, [], [])
        code = code_of(table)
        while (
            code.newest >= self.recursion.horizon and code.atom and code.atom.name in ("item", "at")
        ):
            if code.atom.op != "apply":
                return None
            holder, index = code.atom.args
            lookup.point.insert(0, index)
            inner = holder.atom
            unchanged = inner and inner.op == "apply" and inner.name == "content"
            code = inner.args[0] if inner and unchanged and len(inner.args) == 1 else holder
        lookup.fixed.append(code)
        if not self._split(key, lookup) or len(lookup.point) > MOST_DIMENSIONS:
            return None
        symbols = [a for a in atoms_in(lookup.point) if a.op == "symbol"]
        if any(
            a.index >= self.recursion.horizon and a not in self.recursion.inputs for a in symbols
        ):
            return None
        if any(one.newest >= self.recursion.horizon for one in lookup.fixed):
            if all(at.poly(code).newest < 0 <= code.newest for _, at in self.calls):
                # Only the first call has another table than the default.
                advice.withdraw(m, m.tables.calls_apart, m.frame.context)
            return None
        moves = (at.poly(x) for _, at in self.calls for x in lookup.point if at.poly(x) != x)
        derived = any(set(self.recursion.inputs).intersection(moved.atoms()) for moved in moves)
        return lookup if derived or self._calls_count_up(lookup) else None

    def _calls_count_up(self, lookup: _Lookup) -> bool:
        """Whether the keys are computed. Those that are read from a graph follow no order."""
        moved = [at.poly(x) for _, at in self.calls for x in lookup.point]
        return not any(atom.name in ("item", "at") for atom in atoms_in(moved))

    def _split(self, key: Value, lookup: _Lookup) -> bool:
        if not isinstance(key, Sym):
            return False
        if key.name == "product":
            lookup.fixed.append(ZERO + len(key.parts))
            return all(self._split(part, lookup) for part in key.parts)
        (lookup.point if key.name == "int" else lookup.fixed).append(code_of(key))
        if key.name == "instance":
            special = (classes.has_method(self.m, key.family, f"__{n}__") for n in ("hash", "eq"))
            return not any(special)
        return key.name == "int" or key.name in _HASHED_BY_VALUE

    def _account_for(self, lookup: _Lookup) -> Account:
        """One account serves every call that starts the recursion, if all use the one table."""
        m, dimensions = self.m, len(lookup.point)
        fixed = tuple(lookup.fixed)
        shared = Account((self.recursion.function, lookup.table.sites), dimensions)
        if self.recursion.outer is None or all(one.newest < self.recursion.outer for one in fixed):
            if not m.learnt(Markings).closed.has(shared):
                if self._is_nested():
                    advice.withdraw(m, m.learnt(Markings).closed, shared)
                keep_marks(m, shared, lookup.table, fixed, m.outermost_time)
                if self.recursion.outer is not None:
                    m.learnt(Markings).paid_at_the_start.note(shared)
                self._shared = True
                return shared
        own = Account(self.recursion.key, dimensions)
        if not m.learnt(Markings).closed.has(own):
            m.current(_Accounts).kept.setdefault(own, []).append(
                (lookup.table, self.recursion.time)
            )
        return own

    def _is_nested(self) -> bool:
        """Whether another recursion of the function is running, whose keys are not in order."""
        frame = self.m.frame.caller
        while frame is not None and not (
            frame.function is self.recursion.function and frame.recurse
        ):
            frame = frame.caller
        return frame is not None

    def pay(self) -> None:
        """Called before the first call. A shared account is paid once on any path."""
        m, account = self.m, self._account
        if account is None or account in m.learnt(Markings).paid_at_the_start.members():
            return
        paid: list[Path] = m.current(_Accounts).paid.setdefault(account, [])
        if not (self._shared and any(map(m.state.path.passes_through, paid))):
            account.pay(m)
            m.state.path = Path(m.state.path)
            paid.append(m.state.path)

    def settle(self, path: Path, cost: Poly, *, returned: bool) -> list[tuple[Path, Poly]]:
        """The ways in which a call ends, each with the cost that is left for its caller."""
        m, account, lookup = self.m, self._account, self._lookup
        if account is None or lookup is None:
            return [(path, cost)]
        with m.setting(state=self.recursion.entry):
            missed = ~marks.is_marked(m, lookup.table, code_of(lookup.key))
        if returned:
            missed &= marks.is_marked(m, lookup.table, code_of(lookup.key))
        if not m.is_asymptotic and m.options.count != "steps":
            charging = path.formula() & missed & gt(cost, 0)
            advice.ask_box(m, account, charging, lookup.point, must=False)
        box = account.box(m)
        if box is None or advice.is_refused(m, (account, Ask.ALLOWANCE)):
            return [(path, cost)]
        inside = box.contains(lookup.point)
        m.out.tests.update(inside.literals())
        missed &= inside
        advice.ask_cost(m, (account, Ask.ALLOWANCE), path.formula() & missed, cost)
        allowance = account.allowance(m)
        # While the allowance is being asked for, it covers everything. That pass proves nothing.
        over = FALSE if allowance is None else gt(cost, allowance)
        ways = [(~missed, cost), (missed & ~over, ZERO), (missed & over, cost - (allowance or 0))]
        return [(Path(path, when), left) for when, left in ways if when is not FALSE]


@dataclass
class _Accounts:
    # The tables that must lose no mark, and from when.
    kept: dict[Hashable, list[tuple[Sym, int]]] = field(default_factory=dict)
    fixed: dict[Hashable, tuple[Poly, ...]] = field(default_factory=dict)
    paid: dict[Account, list[Path]] = field(default_factory=dict)


def _orders(before: Sequence[Poly], after: Sequence[Poly]) -> Iterator[Formula]:
    """That `after` comes first, for each lexicographic order."""
    for order in permutations(range(len(before))):
        for signs in product((1, -1), repeat=len(before)):
            earlier, tied = FALSE, TRUE
            for at, sign in zip(order, signs, strict=True):
                earlier |= tied & lt(sign * after[at], sign * before[at])
                tied &= eq(after[at], before[at])
            yield earlier


def note_lookup(m: Machine, table: Sym, key: Value) -> None:
    for misses in m.current(Marks).recursions.values():
        misses.lookups.append((table, key))


def pay_shared(m: Machine) -> None:
    """Called when the function starts."""
    for account in m.learnt(Markings).paid_at_the_start.members():
        account.pay(m)


def keep_marks(m: Machine, name: Hashable, table: Sym, fixed: tuple[Poly, ...], since: int) -> None:
    """`name` is closed unless `table` loses no mark, and `fixed` is the same at each use."""
    m.current(_Accounts).kept.setdefault(name, []).append((table, since))
    if m.current(_Accounts).fixed.setdefault(name, fixed) != fixed and not m.learnt(
        Markings
    ).closed.has(name):
        advice.withdraw(m, m.learnt(Markings).closed, name)


def finish(m: Machine) -> None:
    """Called at the end of a pass."""
    marks.note_tests(m)
    for name, uses in m.current(_Accounts).kept.items():
        sites = frozenset().union(*(table.sites for table, _ in uses))
        table, since = uses[0]
        conditions = marks.conditions_to_keep(m, table._replace(sites=sites), since)
        if len({marks.marking_of(m, one) for one, _ in uses}) > 1:
            conditions = None
        if conditions is None and not m.learnt(Markings).closed.has(name):
            advice.withdraw(m, m.learnt(Markings).closed, name)
        for path, condition in conditions or ():
            advice.choose(m, (name, Ask.KEPT), path, [condition])
