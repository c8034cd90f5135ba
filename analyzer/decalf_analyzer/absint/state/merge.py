"""Branches, and the joins at which they meet again."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from decalf_analyzer.absint.state import fresh, heap, layout, output, shapes
from decalf_analyzer.absint.state.machine import Arrival, Dead, Known, Machine, State
from decalf_analyzer.absint.state.path import Path, either, fork_of
from decalf_analyzer.absint.state.shapes import Kind
from decalf_analyzer.absint.state.values import (
    Sym,
    Union,
    Value,
    boolean,
    code_of,
    coin,
    option,
    options,
    shape_of,
)
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, any_of, eq, ge, le
from decalf_analyzer.logic.functions import choose
from decalf_analyzer.logic.poly import ZERO, Poly, horizon, lift, symbol

# A bool that depends on fewer relations than this stays a formula, which later tests can see into.
LARGEST_TEST = 8
Arm = tuple[Formula, Callable[[], tuple[Value, ...]]]


def branch(m: Machine, arms: Iterable[Arm]) -> tuple[Value, ...]:
    """Runs each arm under its condition. Exactly one of the conditions must hold."""
    live = []
    for condition, run in arms:
        if (test := m.decide(condition)) is TRUE:
            return run()
        if test is not FALSE:
            live.append((test, run))
    arrivals: list[Arrival] = []
    for test, run in live:
        with m.aside():
            m.take(test)
            values = run()
            arrivals.append((m.state, values))
    return join(m, arrivals)


def split(
    m: Machine, test: Formula, then: Callable[[], Value], otherwise: Callable[[], Value]
) -> Value:
    return branch(m, [(test, lambda: (then(),)), (~test, lambda: (otherwise(),))])[0]


def perhaps(m: Machine, one: Callable[[], Value], other: Callable[[], Value]) -> Value:
    return split(m, coin(), one, other)


def dispatch(m: Machine, value: Value, run: Callable[[Sym], Value]) -> Value:
    """Runs once for each family that the value may have."""
    if isinstance(value, Sym):
        return run(value)
    return dispatch_many(m, value, lambda sym: (run(sym),))[0]


def dispatch_many(
    m: Machine, value: Value, run: Callable[[Sym], tuple[Value, ...]]
) -> tuple[Value, ...]:
    if isinstance(value, Sym):
        return run(value)
    return branch(m, [(condition, partial(run, sym)) for condition, sym in value.options])


def dispatch_all(m: Machine, values: Sequence[Value], run: Callable[[list[Sym]], Value]) -> Value:
    def rest(done: list[Sym]) -> Value:
        if len(done) == len(values):
            return run(done)
        return dispatch(m, values[len(done)], lambda sym: rest([*done, sym]))

    return rest([])


def narrow(m: Machine, value: Value) -> Value:
    """Drops the options that the path has ruled out."""
    if isinstance(value, Sym):
        return value
    live = tuple(pair for pair in value.options if m.decide(pair[0]) is not FALSE)
    if not live:
        raise Dead
    return live[0][1] if len(live) == 1 else Union(live, value.code)


def join(m: Machine, arrivals: Sequence[Arrival]) -> tuple[Value, ...]:
    """Goes on from a state that stands for all the arrivals."""
    if not arrivals:
        raise Dead
    if len(arrivals) == 1:
        m.state, values = arrivals[0]
        return values
    m.spend(len(arrivals))
    return _Join(m, [state for state, _ in arrivals]).run([values for _, values in arrivals])


class _Join:
    def __init__(self, m: Machine, states: list[State]) -> None:
        self.m = m
        self.states = states
        self._number = m.spent
        self.for_solver = m.options.for_solver or m.exact
        self.fork = fork_of([state.path for state in states])
        self.equations: list[list[Formula]] = [[] for _ in states]
        self.facts: list[Formula] = []
        self.known: dict[tuple[str, Poly], Known] = {}
        self._partings: dict[tuple[int, int], int] = {}
        self._guards: list[Formula] | None = None

    @property
    def guards(self) -> list[Formula]:
        if self._guards is None:
            self._guards = [state.path.decisions(self.fork) for state in self.states]
        return self._guards

    def run(self, rows: list[tuple[Value, ...]]) -> tuple[Value, ...]:
        width = min(map(len, rows))
        values = tuple(self.value([row[at] for row in rows]) for at in range(width))
        self._merge_known()
        states = self.states
        cost = self._cost()
        private = frozenset.intersection(*(state.private for state in states))
        merged = State(self.fork, cost, self.known, private=private)
        self._merge_history(merged)
        pairs = zip(states, self.equations, strict=True)
        paths = [Path(s.path, all_of(e)) if e else s.path for s, e in pairs]
        merged.path = either(paths, forgetful=not self.for_solver)
        if self.for_solver and merged.path is not self.fork and self._costs_are_near():
            self.m.out.minor_branches.add(merged.path.fact)
        self.m.state = merged
        self.m.assume(all_of(self.facts))
        return values

    def _costs_are_near(self) -> bool:
        first = self.states[0].cost
        return all((state.cost - first).constant is not None for state in self.states[1:])

    def _cost(self) -> Poly:
        costs = [state.cost for state in self.states]
        if not self.for_solver and self._costs_are_near():
            return max(costs, key=lambda cost: cost.offset)
        return self.number(costs, "cost")

    def _merge_history(self, merged: State) -> None:
        first, *others = self.states
        merged.writes, merged.stamps = dict(first.writes), dict(first.stamps)
        for state in others:
            if state.writes != merged.writes:
                for change, time in state.writes.items():
                    merged.writes[change] = max(time, merged.writes.get(change, 0))
        if any(state.stamps != first.stamps for state in others):
            for key in {key: None for state in self.states for key in state.stamps}:
                if any(state.stamps.get(key) != first.stamps.get(key) for state in others):
                    merged.stamps[key] = symbol("stamp")

    def _merge_known(self) -> None:
        first, *others = (state.known for state in self.states)
        keys = dict(first)
        for known in others:
            keys.update(known)
        for key, last in keys.items():
            for state in self.states:
                if state.known.get(key) is not last:
                    break
            else:
                self.known.setdefault(key, last)
                continue
            entries = [state.known.get(key) for state in self.states]
            present = [entry for entry in entries if entry]
            derived = all(entry.derived for entry in present)
            if key not in self.known and not (derived and None in entries):
                ref, holder = present[0].ref, entries.index(present[0])
                found: list[Value | None] = [entry and entry.value for entry in entries]
                for at, entry in enumerate(entries):
                    if entry is None and key[1].newest < self._parting(holder, at):
                        found[at] = self._read(at, ref, key[0])
                self.known[key] = Known(ref, self.value(found))

    def _parting(self, one: int, other: int) -> int:
        """No symbol that `one` made from this index on means anything to `other`."""
        if (one, other) not in self._partings:
            path = self.states[one].path
            fork, start = fork_of([path, self.states[other].path]), horizon()
            while path is not fork and path.parent is not None:
                start, path = path.horizon, path.parent
            self._partings[one, other] = start
        return self._partings[one, other]

    def _read(self, at: int, ref: Sym, field: str) -> Value | None:
        if not heap.held(self.m, ref.sites, field):
            return None
        with self.m.setting(state=self.states[at]):
            return heap.read(self.m, ref, field)

    def number(self, polys: Sequence[Poly | None], name: str = "joined") -> Poly:
        """A polynomial that equals each of `polys` on its own branch."""
        present = [poly for poly in polys if poly is not None]
        if all(poly == present[0] for poly in present):
            return present[0]
        if self.m.exact:
            result = present[-1]
            for guard, poly in zip(self.guards[::-1], polys[::-1], strict=True):
                result = result if poly is None else choose(guard, poly, result)
            return result
        first = [(m, c) for m, c in present[0].terms.items() if c.denominator == 1]
        common = Poly({m: c for m, c in first if all(p.terms.get(m) == c for p in present)})
        rests = [poly - common for poly in present]
        real = any(rest.has_real for rest in rests) or (
            name in ("cost", "real") and not all(rest.is_integer for rest in rests)
        )
        choice = symbol(name, real=real, natural=all(rest.is_natural for rest in rests))
        assert choice.atom is not None
        self.m.out.joined[choice.atom] = tuple(dict.fromkeys(rests))
        ways = [at for at, poly in enumerate(polys) if poly is not None]
        self.m.out.arms[choice.atom] = [
            output.Arm(self.states[at].path, rest, (self._number, at), len(ways) == len(polys))
            for at, rest in zip(ways, rests, strict=True)
        ]
        if not self.for_solver:
            return common + choice
        for equations, poly in zip(self.equations, polys, strict=True):
            if poly is not None:
                equations.append(eq(choice, poly - common))
                if name != "type":
                    self.m.out.definitions[equations[-1]] = choice.atom
        # The solver would otherwise try each way through a long run of branches.
        if all(rest.constant is not None for rest in rests):
            limits = [rest.offset for rest in rests]
            self.facts.append(ge(choice, min(limits)) & le(choice, max(limits)))
        return common + choice

    def code(self, polys: Sequence[Poly | None]) -> Poly:
        # Even in a statement, an object's code has to be newer than every object that it may be.
        with self.m.setting(exact=False):
            return self.number(polys, "object")

    def value(self, values: Sequence[Value | None], reach: int = shapes.REACH) -> Value:
        """A value that equals each of `values` on its own branch. None stands for any."""
        present = [value for value in values if value is not None]
        if all(value is present[0] or value == present[0] for value in present):
            return present[0]
        values = [self._narrow(at, value) for at, value in enumerate(values)]
        shape = shapes.join_all(shape_of(value) for value in values if value is not None)
        if len(shape) == 1 and shape[0].boolean and (test := self._test(values)):
            return boolean(test)._replace(item=shape[0].item)
        code = None
        if any(map(fresh.has_code, shape)):
            codes = [None if value is None else code_of(value) for value in values]
            plain = len(shape) == 1 and not shape[0].sites
            code = self.number(codes) if plain else self.code(codes)
        syms = [
            self._sym(kind, code, [option(v, kind.family) for v in values], reach) for kind in shape
        ]
        self._carry_fields(shape, syms, values, reach)
        if len(syms) == 1:
            return syms[0]
        conditions = self._conditions(shape, values)
        return Union(tuple(zip(conditions, syms, strict=True)), code or symbol("object"))

    def _narrow(self, at: int, value: Value | None) -> Value | None:
        if isinstance(value, Union):
            with self.m.setting(state=self.states[at]):
                try:
                    return narrow(self.m, value)
                except Dead:
                    pass
        return value

    def _test(self, values: Sequence[Value | None]) -> Formula | None:
        tests = [v.test if isinstance(v, Sym) and v.test else FALSE for v in values]
        test = any_of(guard & test for guard, test in zip(self.guards, tests, strict=True))
        if tests.count(TRUE) > tests.count(FALSE) or (FALSE not in tests and TRUE in tests):
            test = ~any_of(g & ~test for g, test in zip(self.guards, tests, strict=True))
        return test if self.m.exact or len(list(test.literals())) <= LARGEST_TEST else None

    def _sym(self, kind: Kind, code: Poly | None, syms: Sequence[Sym | None], reach: int) -> Sym:
        label = "real" if kind.family.name in shapes.REALS else "joined"
        amount = self.number([sym and sym.amount for sym in syms], label)
        parts = [
            self.value([sym and sym.parts[at] for sym in syms], reach)
            for at in range(len(kind.parts))
        ]
        if kind.family == shapes.UNKNOWN and self.m.options.calculating and None in syms:
            # Its type may be guessed later, and its length must not be that of another option.
            code = self.code([sym and code_of(sym) for sym in syms])
        elif kind.family == shapes.INT and self.m.options.calculating and None in syms:
            code = self.number([sym and code_of(sym) for sym in syms])
        merged = fresh.assemble(kind, code or ZERO, amount, parts)
        ideal = None
        if all(sym is None or sym.ideal is not None for sym in syms):
            ideal = self.number([sym and sym.ideal for sym in syms], "real")
        return merged._replace(ideal=ideal, code=code if fresh.has_code(kind) else None)

    def _conditions(self, shape: shapes.Shape, values: Sequence[Value | None]) -> list[Formula]:
        tags: list[Poly | None] = []
        for value in values:
            tag = None
            for condition, sym in options(value) if value else ():
                number = lift(self.m.tables.tag(sym.family))
                tag = number if tag is None else choose(condition, number, tag)
            tags.append(tag)
        which = self.number(tags, "type")
        return [eq(which, self.m.tables.tag(kind.family)) for kind in shape]

    def _carry_fields(
        self, shape: shapes.Shape, syms: list[Sym], values: Sequence[Value | None], reach: int
    ) -> None:
        """An object that gets a new code here keeps what is known of its fields."""
        m = self.m
        for at, value in enumerate(values):
            for _, sym in options(value) if value else ():
                if sym.sites and not any(sym.code == merged.code for merged in syms):
                    with m.setting(state=self.states[at]):
                        heap.publish(m, sym)
        for kinds, field in layout.tracked(m, shape, reach):
            held: list[Value | None] = []
            for at, value in enumerate(values):
                mine = [one for kind in kinds if (one := option(value, kind.family))]
                sites = frozenset().union(*(sym.sites for sym in mine))
                held.append(self._read(at, mine[0]._replace(sites=sites), field) if mine else None)
            ref = next(sym for sym in syms if sym.family == kinds[0].family)
            ref = ref._replace(sites=frozenset().union(*(kind.sites for kind in kinds)))
            if any(held) and not heap.is_past(ref):
                self.known[field, code_of(ref)] = Known(ref, self.value(held, reach - 1))


def ignoring_errors(m: Machine, action: Callable[[], object]) -> None:
    """Goes on from however `action` ends."""

    def run() -> tuple[Value, ...]:
        action()
        return ()

    or_if_it_raises(m, run, ())


def or_if_it_raises(
    m: Machine, action: Callable[[], tuple[Value, ...]], instead: tuple[Value, ...]
) -> tuple[Value, ...]:
    raised: list[Arrival] = []
    ended: list[Arrival] = []
    with m.handling(raised), m.aside():
        values = action()
        ended.append((m.state, values))
    return join(m, ended + [(state, instead) for state, _ in raised])
