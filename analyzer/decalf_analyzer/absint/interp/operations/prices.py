"""Bounds from above on the parts of a builtin's price that its `steps` cannot state.

They are its extent, as `decalf.primitives.extents` defines it, and the empty slots of a hash table.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from decalf.core.terms import Extern
from decalf.core.types import Builtin
from decalf.primitives import Extent, Primitive, Slot, has_computed_width, widths
from decalf_analyzer import gaps
from decalf_analyzer.absint.state import (
    aliasing,
    classes,
    containers,
    fresh,
    ghosts,
    heap,
    merge,
    shapes,
    totals,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, SETS, TEXTS, Kind, Shape, Site
from decalf_analyzer.absint.state.tables import Sets, Tables
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    code_of,
    integer,
    length_of,
    pack,
    shape_of,
)
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, lift, symbol, total

# What has a length that counts, when a value is written and when it is compared.
_WRITTEN = CONTAINERS - {"stream"} | TEXTS | {"product", "view"}
_COMPARED = CONTAINERS - {"stream", "bytearray"}
# The most characters that one step of an extent is written as: an escape, or a float and a comma.
_WIDEST = 12
# The same for JSON, where a key and its value may both be numbers.
_LONGEST_ENCODED = 10_000
_VACANT = "vacant slots"


class Formatted(NamedTuple):
    """What it costs to print a text that formatting made, in which a number counts as one."""

    steps: Poly
    # Whether it shows an object, whose text may really be of any length.
    has_object: bool = False


class _Texts:
    def __init__(self) -> None:
        self.formatted: dict[Atom, Formatted] = {}
        # The keys and values of each display of a set or a dict, by its content.
        self.tables: dict[Poly, Sequence[Value]] = {}


class Removals:
    def __init__(self, tables: Tables) -> None:
        self.emptied: Sets[Site] = Sets(tables)


def is_wanted(m: Machine) -> bool:
    """A bound from below does without these prices."""
    return m.counts("steps") and m.options.upper


def extent(m: Machine, name: Extent, args: Sequence[Value]) -> Poly:
    if name == "compared":
        return _least(m, *(_Walk(m, _COMPARED).inside(arg) for arg in args[:2]))
    if name == "sought":
        assert isinstance(args[0], Sym)
        key = _Walk(m, _COMPARED).whole(args[1])
        scan = None if key is None else containers.size_of(m, args[0]) * key
        if key is not None and key.constant is not None:
            return _least(m, scan)
        return _least(m, scan, _Walk(m, _COMPARED).inside(args[0]))
    if name == "filled":
        return _template_padding(m, args[0]) + _written(m, args[1:])
    if name == "formatted":
        return _written(m, args[:1]) + total(padding(m, spec) for spec in args[1:])
    if name == "encoded":
        if any(kind.family.name in ("unknown", "instance") for kind in _kinds(m, args[:1])):
            m.meet(gaps.DEEP_DATA)
        return _least(m, _Walk(m, _WRITTEN).whole(args[0]))
    if name == "written":
        return _written(m, args)
    is_padded = name == "logged" and args[1:] and has_computed_width(_literal(args[0]) or "")
    return as_printed(m, _written(m, args)) + (_computed_width(m, args) if is_padded else ZERO)


def note_large_items(
    m: Machine, entry: Primitive, wanted: Sequence[Slot], args: Sequence[Value]
) -> None:
    """Sees to what an entry with no extent hashes or orders, and to a key that its error shows."""

    def has_container(shape: Shape) -> bool:
        return any(kind.family.name in CONTAINERS for kind in heap.kinds_within(m, shape))

    if entry.names_missing and has_container(shape_of(args[1])):
        m.steps(_written(m, args[1:2]))
    if not entry.inspects or entry.extent or entry.shows:
        return
    pairs = list(zip(wanted, args, strict=True))
    looked_at = [shape_of(arg) for slot, arg in pairs if slot.role in ("key", "item", "any")]
    # Of several lists, the last has the keys to sort by.
    sources = [arg for slot, arg in pairs if slot.role == "items" or "list" in slot.types][-1:]
    looked_at += [containers.item_shape(m, arg) for arg in sources if isinstance(arg, Sym)]
    if any(map(has_container, looked_at)):
        m.meet(gaps.SMALL_ITEMS)


def _least(m: Machine, *bounds: Poly | None) -> Poly:
    known = [bound for bound in bounds if bound is not None]
    if not known:
        m.meet(gaps.DEEP_DATA)
    return reduce(m.minimum, known) if known else ZERO


def _written(m: Machine, values: Sequence[Value]) -> Poly:
    for kind in _kinds(m, values):
        _assume_short(m, kind)
    return total(_least(m, _Walk(m, _WRITTEN).whole(value)) for value in values)


def _assume_short(m: Machine, kind: Kind) -> None:
    """Lists what is taken on trust of a value whose parts the walk cannot see."""
    name, may_be_handed = kind.family.name, kind.family.name == "exception"
    if name == "instance":
        cls = classes.class_of(m, kind.family)
        if cls.model and cls.model.is_own:
            return
        may_be_handed = any(
            isinstance(base, Extern) and base.name.startswith(("builtins.", "collections."))
            for base in cls.mro
        )
        if Builtin("str") in cls.fields.values() and classes.has_method(m, kind.family, "__str__"):
            m.meet(gaps.SHORT_OBJECT)
    if may_be_handed:
        m.meet(
            gaps.SHORT_TEXT, getattr(kind.family.detail, "__name__", "") or kind.family.owner.name
        )
    for site in shapes.in_order(kind.sites) if name == "unknown" else ():
        may_be_handed |= site.origin == "library"
        m.meet(gaps.SHORT_TEXT, site.path or "a library's result")
    # The arguments of an exception count as handed to a library.
    if may_be_handed and any(
        one.family.name in CONTAINERS for one in heap.kinds_within(m, m.tables.handed.shape())
    ):
        m.meet(gaps.DEEP_DATA)


def _kinds(m: Machine, values: Sequence[Value]) -> Iterator[Kind]:
    return heap.kinds_within(m, shapes.join_all(map(shape_of, values)))


class _Walk:
    """Adds up the lengths of the values of some families. None stands for a sum with no name."""

    def __init__(self, m: Machine, counted: frozenset[str]) -> None:
        self._m, self._counted = m, counted

    def whole(self, value: Value) -> Poly | None:
        def one(sym: Sym) -> Poly | None:
            is_counted = sym.name in self._counted
            own = containers.needed_size(self._m, sym) if is_counted else ZERO
            return _sum([own, self.inside(sym)])

        return self._either(value, one)

    def inside(self, value: Value) -> Poly | None:
        return self._either(value, self._held)

    def _either(self, value: Value, measure: Callable[[Sym], Poly | None]) -> Poly | None:
        if isinstance(value, Sym):
            return measure(value)
        found: list[Poly | None] = []

        def one(sym: Sym) -> Value:
            found.append(size := measure(sym))
            return integer(ZERO if size is None else size)

        merged = merge.dispatch(self._m, value, one)
        return None if any(size is None for size in found) else code_of(merged)

    def _held(self, sym: Sym) -> Poly | None:
        if sym.name == "product":
            return _sum([self.whole(part) for part in sym.parts])
        if sym.name == "instance" and (fields := classes.tuple_parts(self._m, sym)):
            return _sum([self.whole(field) for field in fields])
        if sym.name in CONTAINERS and (listed := self._listed(sym)) is not None:
            return _sum([self.whole(part) for part in listed])
        if sym.name in MAPPINGS:
            return _sum([self._items(sym), self._items(pack("view", "values", sym))])
        if sym.name == "view" and sym.family.detail == "items":
            pairs = 2 * containers.size_of(self._m, sym) if "product" in self._counted else ZERO
            return _sum([pairs, self._held(containers.part(sym, 0))])
        return self._items(sym) if sym.name in CONTAINERS - {"stream"} | {"view"} else ZERO

    def _listed(self, sym: Sym) -> Sequence[Value] | None:
        """What a display put in it, if it has not changed since."""
        content = heap.content(self._m, sym)
        return self._m.displays.get(content, self._m.current(_Texts).tables.get(content))

    def _items(self, sym: Sym) -> Poly | None:
        m = self._m
        count = containers.size_of(m, sym)
        kinds = [kind for kind in containers.item_shape(m, sym) if self._has_weight((kind,))]
        if all(kind.character for kind in kinds):
            return count if kinds else ZERO
        if all(map(self._is_flat, kinds)):
            return total_length(m, sym)
        if [kind.family.name for kind in kinds] != ["product"] or sym.name == "view":
            return None
        found = count * len(kinds[0].parts) if "product" in self._counted else ZERO
        for at, part in enumerate(kinds[0].parts):
            if not all(self._is_flat(kind) for kind in part if self._has_weight((kind,))):
                return None
            if self._has_weight(part):
                length = length_of(fresh.part_of(hole(), at))
                weight = Weight(length, frozenset({"product"}))
                if totals.needs_following(m, heap.content(m, sym)):
                    totals.track(m, weight)
                found += totals.of(m, weight, sym)
        return found

    def _has_weight(self, shape: Shape) -> bool:
        within = heap.kinds_within(self._m, shape)
        return any(kind.family.name in self._counted for kind in within)

    def _is_flat(self, kind: Kind) -> bool:
        """Whether its length is all that it adds, and is still what it was when it was stored."""
        m = self._m
        _, *below = heap.kinds_within(m, (kind,))
        resized = m.tables.resized.members()
        if any(aliasing.overlap(m, site, other) for site in kind.sites for other in resized):
            return False
        holds_itself = (
            kind in heap.held(m, kind.sites, "item") if kind.family.name in CONTAINERS else False
        )
        return (
            kind.family.name in totals.SIZED
            and not holds_itself
            and not self._has_weight(tuple(below))
        )


def _sum(parts: Sequence[Poly | None]) -> Poly | None:
    known = [part for part in parts if part is not None]
    return total(known) if len(known) == len(parts) else None


def note_display(m: Machine, table: Value, parts: Sequence[Value]) -> None:
    if isinstance(table, Sym) and is_wanted(m):
        m.current(_Texts).tables[heap.content(m, table)] = parts


def total_length(m: Machine, sym: Sym) -> Poly:
    """The sum of the lengths of its items."""
    names = {kind.family.name for kind in containers.item_shape(m, sym)}
    if "bytearray" in names:
        if any(site.family.name == "bytearray" for site in m.tables.resized.members()):
            return symbol("total", natural=True)
    if names & totals.SIZED and (not sym.sites or totals.needs_following(m, heap.content(m, sym))):
        totals.track(m, totals.lengths())
    return totals.of(m, totals.lengths(), sym)


# Formatting


def _literal(value: Value) -> str | None:
    return value.literal if isinstance(value, Sym) and isinstance(value.literal, str) else None


def padding(m: Machine, spec: Value) -> Poly:
    written = _literal(spec)
    return _computed_width(m, [spec]) if written is None else lift(widths(written))


def _template_padding(m: Machine, template: Value) -> Poly:
    written = _literal(template)
    if written is None:
        m.meet(gaps.PLAIN_TEMPLATE)
    return _computed_width(m, [template]) if has_computed_width(written or "") else ZERO


def _computed_width(m: Machine, handed: Sequence[Value]) -> Poly:
    width = symbol("width", natural=True)
    m.policy.on_result(m, width, "formatting", handed)
    return width


def note_formatted(m: Machine, result: Value, args: Sequence[Value], steps: Poly) -> None:
    """`result` is a text that shows `args`, and that cost `steps` to make."""
    if isinstance(result, Sym) and result.name == "str" and result.amount.atom is not None:
        names = {kind.family.name for kind in _kinds(m, args)}
        has_object = not names <= _WRITTEN | shapes.NUMBERS | {"None"}
        templates = list(filter(None, map(_literal, args)))
        fields = max(1, sum(text.count("{") + text.count("%") for text in templates))
        most = _WIDEST * fields * (steps + len(args)) + sum(map(widths, templates))
        m.current(_Texts).formatted[result.amount.atom] = Formatted(most, has_object)


def limit_encoded(m: Machine, result: Value, data: Value, steps: Poly) -> None:
    """A number has at most 4,300 digits, and the model of `json` keeps the layout short."""
    names = {kind.family.name for kind in _kinds(m, [data])}
    if isinstance(result, Sym) and names <= _WRITTEN | shapes.NUMBERS | {"None"}:
        m.assume(le(result.amount, _LONGEST_ENCODED * (steps + 1)))


def as_printed(m: Machine, length: Poly) -> Poly:
    for atom in length.atoms():
        formatted: Formatted | None = m.current(_Texts).formatted.get(atom)
        if formatted is not None and (times := length.coefficient(atom)) > 0:
            if formatted.has_object:
                m.meet(gaps.SHORT_OBJECT)
            length += times * (formatted.steps - atom.poly)
    return length


# Empty slots


def note_removal(m: Machine, table: Sym, slots: Callable[[], Poly]) -> None:
    for site in shapes.in_order(table.sites):
        m.learnt(Removals).emptied.note(site)
    if _VACANT in m.tables.ghosts.members():
        ghosts.add(m, _VACANT, slots())


def find_first(m: Machine, iterable: Sym) -> None:
    """Charges for passing over the slots that the removals so far may have left at the front."""
    table = iterable.parts[0] if iterable.name == "view" else iterable
    if is_wanted(m) and isinstance(table, Sym) and table.name in SETS | MAPPINGS:
        if any(aliasing.changes(m, site, table) for site in m.learnt(Removals).emptied.members()):
            ghosts.declare(m, _VACANT)
            m.steps(m.pos(ghosts.read(m, _VACANT)))
