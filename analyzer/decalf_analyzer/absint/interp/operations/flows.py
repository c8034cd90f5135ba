"""Follows items through a primitive: which may end up where, and what that does to their sums."""

from __future__ import annotations

from collections.abc import Sequence

from decalf.core.types import Builtin, Product, Type, Variable
from decalf.primitives import Primitive, Slot
from decalf_analyzer.absint.interp.external import factories
from decalf_analyzer.absint.state import (
    containers,
    declared,
    distinct,
    elements,
    fresh,
    heap,
    merge,
    shapes,
    totals,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, SETS, Family, Kind, Shape
from decalf_analyzer.absint.state.values import Sym, Value, code_of, integer, shape_of
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.formula import eq, ge, lt
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ZERO, Poly, symbol, total


class Flow:
    """Made before the call changes anything."""

    def __init__(
        self,
        m: Machine,
        entry: Primitive,
        wanted: Sequence[Slot],
        args: Sequence[Value],
        *,
        checked: bool = True,
    ) -> None:
        self.m = m
        self.args = args
        self.checked = checked
        self.mutates, self.holds, self.stays = entry.mutates, entry.holds, entry.stays
        self.method = entry.name.rpartition(".")[2]
        self.singles: list[tuple[str, Value]] = []
        self.sources: list[tuple[Sym, bool]] = []
        keeps = entry.mutates or "item" in entry.gives or "value" in entry.gives
        for at, (slot, arg) in enumerate(zip(wanted, args, strict=True) if keeps else ()):
            if slot.role in ("item", "value"):
                self.singles.append((slot.role, arg))
            elif isinstance(arg, Sym) and slot.role not in ("any", "key"):
                if arg.name in shapes.INDEXED and not (self.method == "sort_by" and at):
                    self.sources.append((arg, slot.role == "pairs"))
        first = args[0] if args and isinstance(args[0], Sym) else None
        held = first is not None and first.name in CONTAINERS and keeps
        self.old_size = heap.size(m, first) if first and held else None
        self.old_content = heap.content(m, first) if first and held else None
        self.sets_slot = entry.name == "list.__setitem__"
        if self.sets_slot and first is not None:
            for domain in m.domains:
                domain.before_store(m, first, args[1])
        self._sums: dict[Weight, Poly] = {}
        self._samples: list[tuple[str, Value, object]] = []
        if self.method == "pop" and first is not None and len(args) == 2:
            # The item may be a pivot, which brings sums of its own.
            for domain in m.domains:
                domain.on_index(m, first, code_of(args[1]))
        if entry.mutates or entry.gives not in ("item", "value"):
            self._note_sums()

    def _note_sums(self) -> None:
        m = self.m
        if any(pairs for _, pairs in self.sources):
            return
        for weight in m.tables.weights.members() if self.sources else ():
            self._sums[weight] = total(totals.of(m, weight, source) for source, _ in self.sources)
        if self.method == "__setitem__" and self._sums and isinstance(self.args[0], Sym):
            totals.note_item(m, self.args[0], code_of(self.args[1]))

    def may_be_bounded(self) -> bool:
        limited = any(isinstance(arg, Sym) and arg.name == "int" for arg in self.args)
        return limited or any(s.loose for source, _ in self.sources for s in source.sites)

    def shape(self, field: str) -> Shape:
        m = self.m
        found = [shape_of(value) for role, value in self.singles if role == field]
        for source, pairs in self.sources:
            if pairs:
                found += [self._half(kind, field) for kind in containers.item_shape(m, source)]
            elif field == "item":
                found.append(containers.item_shape(m, source))
            elif source.name in MAPPINGS and self.method != "fromkeys":
                found.append(heap.held(m, source.sites, "value"))
        return shapes.join_all(found)

    def _half(self, pair: Kind, field: str) -> Shape:
        if pair.family == Family("product", 2):
            return pair.parts[field == "value"]
        if pair.family.name in CONTAINERS:
            return heap.held(self.m, pair.sites, "item")
        if pair.family.name not in ("str", "unknown"):
            self.m.give_up("a mapping is built from something other than pairs")
        return (pair,)

    def taken(self) -> Value:
        """The item that the call reads or removes."""
        m, source = self.m, self.sources[0][0]
        if self.method == "__getitem__" and source.name == "list":
            for domain in m.domains:
                domain.on_lookup(m, source, self.args[1])
        if self.method in ("__getitem__", "pop") and len(self.args) == 2:
            return containers.item(m, source, code_of(self.args[1]), checked=self.checked)
        if self.method == "pop" and source.name in SETS:
            return containers.any_item(m, source)
        if self.method in ("pop", "popleft", "heappop", "heapreplace"):
            last = self.method == "pop"
            return containers.item(m, source, containers.size_of(m, source) - 1 if last else ZERO)
        return fresh.anything(m, self.shape("item"))

    def fill(self, made: Sym, arguments: Sequence[Type]) -> None:
        """Says what a new container holds."""
        m = self.m
        if self.method == "__getslice__" and self.old_content is not None:
            # So that two equal slices are known to hold the same items.
            bounds = [code_of(bound) for bound in self.args[1:]]
            heap.write(m, made, "content", integer(apply("slice", self.old_content, *bounds)))
        for field, type in zip(("item", "value"), arguments, strict=False):
            if type == Variable(field):
                self._copy(made, field, self.sources)
            else:
                heap.hold(m, made, field, shape := self._declared(type))
                self._store_anything(made, field, shape)
        first = self.sources[0][0] if self.sources else None
        if first is not None and first.name == made.name == "defaultdict":
            heap.write(m, made, "factory", factories.factory_of(m, first))
        for domain in m.domains:
            domain.on_move(m, made)
            if first is not None and self.holds == "times b" and made.name == "list":
                domain.on_repeat(m, first, made)
            for value in (value for role, value in self.singles if role == "value"):
                domain.on_fill(m, made, value)
        if self.method == "Counter" and arguments[1:] == (Builtin("int"),) and self.sources:
            # The counts add up to the number of items, unless the source is really a mapping.
            source, counts = self.sources[0][0], totals.of_values(m, made).get(totals.counts())
            if counts is not None and not any(site.loose for site in source.sites):
                m.assume(eq(counts, containers.size_of(m, source)))
        if made.name in SETS | MAPPINGS and self.holds == "distinct" and len(self.sources) == 1:
            self._count_distinct(made, *self.sources[0])
        if arguments[:1] == (Variable("item"),):
            self._settle(made, None)
        if self.method in ("set", "frozenset") and len(self.sources) == 1:
            for domain in m.domains:
                domain.on_gather(m, made, self.sources[0][0])

    def _count_distinct(self, made: Sym, source: Sym, pairs: bool) -> None:
        found = distinct.count(self.m, source, hole(), self.shape("item"))
        if found is not None and not pairs:
            self.m.assume(eq(heap.size(self.m, made), found))

    def _declared(self, type: Type) -> Shape:
        match type:
            case Variable(field):
                return self.shape(field)
            case Product(items):
                parts = tuple(map(self._declared, items))
                return (Kind(Family("product", len(items)), parts=parts),) if all(parts) else ()
            case Builtin():
                return declared.shape_for(self.m, type, shapes.Place("library", ""))
        return shapes.join_all(map(self._declared, getattr(type, "options", ())))

    def into(self, receiver: Sym, result: Value) -> None:
        """Says what the receiver holds after the call has changed it."""
        m = self.m
        stays = self.stays or (self.method == "pop" and len(self.args) == 1)
        if not stays and receiver.name in shapes.SEQUENCES and m.options.rich:
            with elements.for_every_item(m):
                moved = fresh.anything(m, heap.held(m, receiver.sites, "item"))
                elements.load(m, receiver, "item", symbol("position", natural=True), code_of(moved))
                containers.keep(m, receiver, "item", None, moved)
        for field in ("item", "value") if receiver.name in MAPPINGS else ("item",):
            self._copy(receiver, field, self.sources[1:])
        for domain in m.domains:
            if self.method not in ("append", "__setitem__"):
                domain.on_move(m, receiver)
            if self.sets_slot and self.old_content is not None:
                domain.on_store(m, receiver, self.old_content, self.args[1], self.args[2])
            if self.method.endswith(("pop", "popleft")):
                domain.on_take(m, receiver)
        self._settle(receiver, result)

    def spill(self, receiver: Sym) -> None:
        """The call failed partway, so the receiver holds some of the items, anywhere."""
        for domain in self.m.domains:
            domain.on_move(self.m, receiver)
        for field in ("item", "value") if receiver.name in MAPPINGS else ("item",):
            heap.hold(self.m, receiver, field, shape := self.shape(field))
            self._store_anything(receiver, field, shape)

    def _copy(self, target: Sym, field: str, sources: Sequence[tuple[Sym, bool]]) -> None:
        m = self.m
        m.policy.on_copy(m, target, field, sources)
        for source, _ in sources:
            heap.publish(m, source if source.name == "product" else Sym(shapes.NONE))
        for role, value in self.singles:
            if role == field:
                containers.keep(m, target, field, self._position(target), value)
        heap.hold(m, target, field, self.shape(field))
        for source, pairs in sources if m.options.rich else ():
            if pairs or field == "value" or source.code == target.code:
                self._store_anything(target, field, self.shape(field))
            else:
                with elements.for_every_item(m):
                    self._copy_one(source, target)

    def _copy_one(self, source: Sym, target: Sym) -> None:
        m = self.m
        index = symbol("position", natural=True)
        m.take(lt(index, containers.size_of(m, source)))
        aligned = self.method in ("list", "tuple", "copy") and not self.mutates
        value = containers.item(m, source, index)
        merge.dispatch_many(
            m,
            value,
            lambda sym: containers.keep(m, target, "item", index if aligned else None, sym) or (),  # type: ignore[func-returns-value]
        )

    def _position(self, target: Sym) -> Poly | None:
        if target.name in ("list",) and self.old_size is not None:
            if self.method == "append":
                return self.old_size
            if self.method == "__setitem__":
                index = code_of(self.args[1])
                return self.m.choose(ge(index, 0), index, index + self.old_size)
        return None

    def _store_anything(self, target: Sym, field: str, shape: Shape) -> None:
        if self.m.options.rich:
            with elements.for_every_item(self.m):
                containers.keep(self.m, target, field, None, fresh.anything(self.m, shape))

    def _settle(self, target: Sym, result: Value | None) -> None:
        m, method = self.m, self.method
        if not self._sums or self.holds == "any number":
            return
        exact = self.holds == "once" and not (target.name == "deque" and self.may_be_bounded())

        def expected(weight: Weight) -> Poly:
            whole = self._sums.get(weight)
            if whole is None:
                return symbol("total")
            added = [value for role, value in self.singles if role == "item"]
            whole += total(totals.weigh(m, weight, value) for value in added)
            if self.holds == "times b":
                return whole * m.pos(code_of(self.args[1]))
            if method == "__setitem__" and self.old_content is not None:
                return whole - weight.at(totals.item_at(self.old_content, code_of(self.args[1])))
            if result is not None and method in ("pop", "popleft", "heappop", "heapreplace"):
                return whole - totals.weigh(m, weight, result)
            return whole

        replaces = method == "__setitem__" and self.checked
        if method == "__setitem__" and not replaces:
            # The index may be out of range, and then nothing was taken out.
            method = "append"
        totals.settle(m, target, expected, exact=exact or replaces or self.holds == "times b")
        if method == "__getslice__":
            self._settle_slice(target)

    def _settle_slice(self, target: Sym) -> None:
        m, (source, start, _, step) = self.m, self.args
        assert isinstance(start, Sym) and isinstance(step, Sym) and isinstance(source, Sym)
        if step.family == shapes.NONE and self.old_content is not None:
            assert self.old_size is not None
            content, low = self.old_content, ZERO
            if start.family != shapes.NONE:
                index = code_of(start)
                clipped = m.minimum(index, self.old_size), m.pos(index + self.old_size)
                low = m.choose(ge(index, 0), *clipped)
            high = low + heap.size(m, target)
            totals.settle(
                m,
                target,
                lambda w: totals.up_to(m, w, content, high) - totals.up_to(m, w, content, low),
                exact=True,
            )
