"""Applies an entry of the primitive registry to symbolic arguments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from decalf.core.types import Builtin, Product, Sum, Type, Variable
from decalf.primitives import Primitive, Slot, arrange, lookup, parse_gives, slots
from decalf.primitives.unmodelled import NEVER_SEEDED
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape, inspection, library
from decalf_analyzer.absint.interp.operations import (
    flows,
    formulas,
    keyed,
    prices,
    texttests,
    typetests,
)
from decalf_analyzer.absint.state import (
    candidates,
    classes,
    containers,
    declared,
    fresh,
    merge,
    shapes,
    totals,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import IN_RANGE
from decalf_analyzer.absint.state.shapes import CONTAINERS, REALS, TEXTS
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    fraction,
    integer,
    options,
    product,
    some_float,
    text,
    type_name,
)
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, eq, le, truth
from decalf_analyzer.logic.poly import ZERO, Poly, symbol

ARGUMENTS = "abcdef"
_INDEXING = ("__getitem__", "__setitem__")
_ITERATED = ("items", "pairs")
_SMALL = 64


def call(
    m: Machine,
    name: str,
    args: Sequence[Value],
    keywords: Mapping[str, Value],
    *,
    receiver_is: str | None = None,
) -> Value:
    """Calls a builtin by its entries, or as a library if none fits."""
    given = [merge.narrow(m, arg) for arg in (*args, *keywords.values())]
    if name.startswith("list.") and given and isinstance(given[0], Sym):
        typetests.require_sequence(m, given[0], name.removeprefix("list."))
    named = {keyword: len(args) + at for at, keyword in enumerate(keywords)}
    for entry in lookup(name) if not any(map(is_spread, given)) else ():
        order = arrange(entry, range(len(args)), named)
        wanted = None if order is None else slots(entry, len(order))
        if order is None or wanted is None:
            continue
        for slot, at in zip(wanted, order, strict=True):
            value = given[at]
            if not isinstance(value, Sym) and slot.role in (None, *_ITERATED):

                def retry(sym: Sym, at: int = at) -> Value:
                    return call(
                        m, name, *_replaced(args, keywords, at, sym), receiver_is=receiver_is
                    )

                return merge.dispatch(m, value, retry)
            if isinstance(value, Sym) and slot.role is None and not (receiver_is and at == 0):
                if type_name(value) not in slot.types:
                    break
        else:
            library.fill_template(m, name, given)
            return _drain_and_run(m, entry, wanted, [given[at] for at in order])
    return library.unmodelled(m, name, args, keywords)


def is_spread(value: Value) -> bool:
    return isinstance(value, Sym) and value.name == "spread"


def fits(name: str, args: Sequence[Sym]) -> bool:
    return any(
        all(
            slot.role or type_name(arg) in slot.types
            for slot, arg in zip(wanted, args, strict=True)
        )
        for entry in lookup(name)
        if (wanted := slots(entry, len(args))) is not None
    )


def _replaced(
    args: Sequence[Value], keywords: Mapping[str, Value], at: int, new: Value
) -> tuple[list[Value], dict[str, Value]]:
    everything = [*args, *keywords.values()]
    everything[at] = new
    return everything[: len(args)], dict(zip(keywords, everything[len(args) :], strict=True))


def _drain_and_run(
    m: Machine, entry: Primitive, wanted: Sequence[Slot], args: list[Value]
) -> Value:
    own = args[0] if entry.mutates else None
    if args and isinstance(args[0], Sym) and not entry.name.startswith("builtins."):
        # Its class promises only a length, and items that can be read.
        if own or entry.inspects and args[0].name == "list" or m.counts("steps"):
            candidates.check_stand_in(m, args[0])
    if isinstance(own, Sym) and own.name in shapes.MAPPINGS and any(s.loose for s in own.sites):
        # Its real class has its own ways to refuse a change.
        library.may_fail(m)
    for at, (slot, arg) in enumerate(zip(wanted, args, strict=True)):
        if slot.role == "pairs" and isinstance(arg, Sym) and arg.name not in shapes.MAPPINGS:
            # A `Collection` may be a mapping, which is read by key.
            candidates.check_stand_in(m, arg)
        if slot.role in _ITERATED and isinstance(arg, Sym) and arg.name not in shapes.INDEXED:
            if slot.role == "pairs" and classes.may_be_a_mapping(m, arg.family):
                m.meet(gaps.OBJECT_AS_MAPPING)
            if entry.piecewise:

                def one(item: Value, at: int = at) -> None:
                    piece = [*args[:at], product(item), *args[at + 1 :]]
                    _drain_and_run(m, entry, wanted, piece)

                inspection.ask_length(m, arg)
                m.interpreter.consume(m, arg, one)
                return args[0] if entry.gives == "self" else NONE
            if ValueError in entry.raises:
                # It may object to another argument before it finds that this is no iterable.
                m.may_throw(ValueError)
            if TypeError in entry.raises and entry.comparisons is None:
                # It may fail to hash an item before it has drawn the rest.
                m.may_throw(TypeError)
            args[at] = m.interpreter.drain(m, arg, may_stop=entry.stops_early)
    _list_hooks(m, entry)
    if KeyError in entry.raises and args[1:] and m.catching:
        # The error holds the key, and shows it.
        escape.note_handled(m, args[1])
    if prices.is_wanted(m):
        prices.note_large_items(m, entry, wanted, args)
    if entry.inspects:
        inspection.price(m, entry, args, _Call(m, entry, wanted, args).most_comparisons)
    if entry.vacates and isinstance(own, Sym) and prices.is_wanted(m):
        prices.note_removal(m, own, partial(_Call(m, entry, wanted, args).on_entry, entry.vacates))
    if model := keyed.model_for(entry, args):
        return model(m, *args)
    return _Call(m, entry, wanted, args).run()


def _list_hooks(m: Machine, entry: Primitive) -> None:
    for hook in entry.hooks:
        package, last = hook.partition(".")[0], hook.rpartition(".")[2]
        if last.endswith("="):
            found = [hook[:-1]] if m.world.stores(last[:-1]) else []
        elif last[0].islower():
            found = [f"{last}(...)"] if m.world.mentions(last) else []
        else:
            found = [c.name.name for c in m.world.hierarchy.below_library(hook) if c.model is None]
        for name in found:
            m.meet(gaps.HOOK, name, package)


class _Call:
    def __init__(
        self, m: Machine, entry: Primitive, wanted: Sequence[Slot], args: Sequence[Value]
    ) -> None:
        self.m = m
        self.entry = entry
        self.args = args
        self.wanted = wanted
        self.scope = formulas.Scope(m)
        self.method = entry.name.rpartition(".")[2]
        self.facts = list(entry.facts)
        if entry.name.startswith("deque.") and not any(s.loose for s in self.receiver.sites):
            # With no `maxlen`, a deque grows as a list does.
            like = lookup("list." + self.method.removesuffix("left"))
            self.facts += like[0].facts if self.method.startswith(("append", "extend")) else ()
        # An index is only tested where that may matter, since each test is one more way to stop.
        self.checked = self.method not in _INDEXING or m.is_strict

    @property
    def receiver(self) -> Sym:
        assert isinstance(self.args[0], Sym)
        return self.args[0]

    def most_comparisons(self) -> Poly | None:
        formula = self.entry.comparisons
        if formula is None or formulas.needs_outcome(formula):
            return None
        return self.on_entry(formula)

    def on_entry(self, formula: str) -> Poly:
        self._bind(formula, dict(zip(ARGUMENTS, self.args, strict=False)))
        return self.scope.number(formula)

    def _bind(self, formula: str, values: Mapping[str, Value]) -> None:
        m = self.m
        for asked, name in formulas.mentions(formula):
            if name in values and (asked, name) not in self.scope.quantities:
                found = merge.dispatch(m, values[name], lambda sym, a=asked: _ask(m, a, sym))  # type: ignore[misc]
                assert isinstance(found, Sym)
                self.scope.quantities[asked, name] = found.number

    def run(self) -> Value:
        m, entry, scope = self.m, self.entry, self.scope
        is_priced = m.counts("steps") and (m.options.upper or entry.actual is None)
        steps = entry.steps if is_priced else "0"
        named = dict(zip(ARGUMENTS, self.args, strict=False))
        for formula in (steps, *self.facts):
            self._bind(formula, named)
        if not formulas.needs_outcome(steps):
            self._charge(steps)
        walked = ZERO
        if entry.extent and prices.is_wanted(m):
            m.steps(walked := prices.extent(m, entry.extent, self.args))
        self._raise()
        flow = flows.Flow(m, entry, self.wanted, self.args, checked=self.checked)
        outcome: dict[str, Value] = {}
        gives = parse_gives(entry.gives)
        if gives == Variable("item"):
            outcome["result"] = flow.taken()
        if entry.mutates:
            size = self._defined("len", "after")
            changed = None if size == flow.old_size else size
            containers.resize(m, self.receiver, changed, by_slot=flow.sets_slot)
            outcome["after"] = self.receiver
        if "result" not in outcome:
            folded = texttests.folded(m, entry, self.args)
            outcome["result"] = folded or self._make(gives, flow, outermost=True)
        if entry.mutates:
            flow.into(self.receiver, outcome["result"])
        for formula in (*self.facts, steps):
            self._bind(formula, outcome)
        for fact in filter(formulas.needs_outcome, self.facts):
            m.assume(scope.formula(fact))
        if formulas.needs_outcome(steps):
            self._charge(steps)
        if entry.shows and prices.is_wanted(m):
            prices.note_formatted(m, outcome["result"], self.args, walked + scope.number(steps))
        if entry.extent == "encoded" and prices.is_wanted(m):
            prices.limit_encoded(m, outcome["result"], self.args[0], walked)
        return outcome["result"]

    def _charge(self, steps: str) -> None:
        amount = self.scope.number(steps)
        if self.m.options.upper:
            amount = _without_small_minimum(amount)
        totals.demand(self.m, amount)
        self.m.steps(amount)

    def _raise(self) -> None:
        m, errors = self.m, list(self.entry.raises)
        needed = [f for f in self.facts if self.checked and not formulas.needs_outcome(f)]
        needs = all_of(map(self.scope.formula, needed))
        if (
            IndexError in errors
            and self.entry.facts
            and not self.entry.name.startswith("intrinsic")
        ):
            errors.remove(IndexError)
            if self.checked:
                m.require(needs, IndexError)
            elif not m.options.for_solver and m.outermost is not None:
                index, size = code_of(self.args[1]), containers.size_of(m, self.receiver)
                m.assume(Formula("holds", predicate=IN_RANGE, args=(index, size)))
        else:
            self._maybe_fail(errors)
            if self._may_find_nothing():
                m.halt()
            errors, last = [], errors[:1]
            m.require(needs, last[0] if last else ValueError)
        self._maybe_fail(errors)

    def _may_find_nothing(self) -> bool:
        """Whether there may be no outcome that fits the facts, so that no run goes on."""
        refuses = any(issubclass(error, ValueError | LookupError) for error in self.entry.raises)
        constrained = any(map(formulas.needs_outcome, self.facts))
        return refuses and constrained and not self.m.catching and "slice" not in self.method

    def _maybe_fail(self, errors: Sequence[type[BaseException]]) -> None:
        m = self.m
        for error in errors if m.catching else ():
            failed = coin() & self._may_fail_with(error)
            with m.aside():
                m.take(failed)
                partway = self.entry.inspects or any(s.role in _ITERATED for s in self.wanted)
                if self.entry.mutates and partway:
                    size = symbol("size", natural=True)
                    if self.entry.adds_nothing:
                        m.assume(le(size, containers.size_of(m, self.receiver)))
                    else:
                        m.policy.on_result(m, size, f"a failed `{self.method}`", self.args)
                        if self._is_given_one_entry():
                            m.assume(le(size, containers.size_of(m, self.receiver) + 1))
                    containers.resize(m, self.receiver, size)
                    flows.Flow(m, self.entry, self.wanted, self.args).spill(self.receiver)
                m.throw(error)
            m.take(~failed)

    def _is_given_one_entry(self) -> bool:
        """Whether no argument but the first is a collection from which it could add items."""
        return len(self.wanted) == len(self.args) and all(
            slot.role in ("key", "item", "value")
            or (isinstance(arg, Sym) and arg.name in ("int", "None"))
            for slot, arg in zip(self.wanted[1:], self.args[1:], strict=True)
        )

    def _item_types(self, value: Value | None) -> set[str]:
        if not (isinstance(value, Sym) and value.name in ("list", "deque")):
            return {"unknown"}
        return {kind.family.name for kind in containers.item_shape(self.m, value)}

    def _may_fail_with(self, error: type[BaseException]) -> Formula:
        m, last = self.m, self.args[-1] if self.args else None
        if error is TypeError and self.entry.name == "str.join":
            return truth(not self._item_types(last) <= {"str"})
        if error is TypeError and self.entry.name in ("heapq.heappush", "heapq.heappop"):
            added = {sym.name for arg in self.args[1:] for _, sym in options(arg)}
            names = self._item_types(self.args[0]) | added
            return truth(not (names <= {"int", "float"} or names == {"str"}))
        if not (isinstance(last, Sym) and last.name == "int"):
            return TRUE
        if error is ValueError and self.method == "__getslice__" and len(self.args) == 4:
            return eq(code_of(last), 0)
        repeats = error is OverflowError and self.method in ("__mul__", "__rmul__")
        if repeats and m.control.is_callers and len(m.control.handlers) == 1:
            # Or else memory has run out, and no later call is covered.
            return le(code_of(last), -1) | le(containers.size_of(m, self.receiver), 0)
        return TRUE

    def _defined(self, asked: str, name: str) -> Poly:
        for fact in self.facts:
            found = formulas.definition(fact)
            if found and found[0] == (asked, name):
                return self.scope.number(found[1])
        return symbol(name, natural=asked == "len")

    def _make(self, type: Type, flow: flows.Flow, *, outermost: bool = False) -> Value:
        m = self.m

        def size() -> Poly:
            found = self._defined("len", "result") if outermost else symbol("length", natural=True)
            if not any(map(formulas.needs_outcome, self.facts)):
                m.policy.on_result(
                    m, found, f"`{self.entry.name.removeprefix('builtins.')}`", self.args
                )
            return found

        match type:
            case Variable("self"):
                return self.args[0]
            case Variable(field):
                return fresh.anything(m, flow.shape(field))
            case Builtin("None"):
                return NONE
            case Builtin("bool"):
                return boolean(texttests.outcome(m, self.entry, self.args) if outermost else coin())
            case Builtin("int"):
                number = self._defined("value", "result") if outermost else symbol("result")
                if not self.entry.repeatable and not self.entry.name.startswith(NEVER_SEEDED):
                    m.policy.on_result(m, number, f"`{self.method}`")
                return integer(number)
            case Builtin("float"):
                return some_float()
            case Builtin("Fraction"):
                return fraction(symbol("result", real=True))
            case Builtin(name) if name in TEXTS:
                return text(name, size())
            case Builtin("range"):
                return fresh.anything(m, declared.shape_for(m, type, shapes.Place("library", "")))
            case Builtin(name, arguments) if name in CONTAINERS:
                bounded = name == "deque" and flow.may_be_bounded()
                # A slice of a `Sequence` is of its type, whatever that is.
                loose = bounded or (
                    self.entry.name.startswith(f"{name}.")
                    and any(s.loose for s in self.receiver.sites)
                )
                made = containers.new(m, name, size(), self.entry.name, loose=loose)
                flow.fill(made, arguments)
                return made
            case Product(items):
                return product(*(self._make(item, flow) for item in items))
            case Sum((first, *rest)):
                other = rest[0] if len(rest) == 1 else Sum(tuple(rest))
                return merge.perhaps(
                    m, lambda: self._make(first, flow), lambda: self._make(other, flow)
                )
            case Builtin("complex"):
                return Sym(shapes.Family("complex"))
        return library.unknown(m, "", self.args)


def _without_small_minimum(amount: Poly) -> Poly:
    """`min(len(line), 2)` as 2, so that no sum of the lengths of lines is called for."""
    for atom in amount.atoms():
        if atom.op == "pos" and amount.coefficient(atom) == -1:
            most = amount + atom.poly - atom.args[0]
            if most.constant is not None and most.constant <= _SMALL:
                return most
    return amount


def _ask(m: Machine, asked: str, sym: Sym) -> Sym:
    if asked == "total":
        return integer(prices.total_length(m, sym))
    if asked == "len":
        sized = sym.name in shapes.INDEXED or sym.name == "stream"
        return integer(containers.size_of(m, sym) if sized else symbol("length", natural=True))
    return fraction(sym.amount) if sym.name in REALS else integer(code_of(sym))
