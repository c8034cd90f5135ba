"""What a proof knows of each operation in `decalf.primitives.matching.operations`.

A constant pattern gives the matcher's order, and the widths of a match and its groups. Any other
has no known cost, and gives only what holds of every pattern.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from decalf.primitives.matching import SCAN_FACTOR
from decalf.primitives.matching.orders import Mode, Order, order_of
from decalf.primitives.matching.slowness import is_explosive
from decalf.primitives.matching.syntax import Capture, Syntax, Unsupported, parse
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import library
from decalf_analyzer.absint.interp.operations import keyed
from decalf_analyzer.absint.state import (
    containers,
    declared,
    elements,
    fresh,
    heap,
    merge,
    shapes,
    totals,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import TEXTS, Family, Kind, Shape
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    constant,
    integer,
    length_of,
    options,
    pack,
    product,
    shape_of,
    text,
)
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift, symbol

_ANY_GROUP = Capture(0, None, is_always_set=False, is_inside=False)
_ANY_MATCH = Capture(0, None)
# What `infer` takes a pattern that it cannot read to be.
_LINEAR = Order(1, pays_by_progress=True)
# A wider group counts as one of any width, so that no bound has a huge constant.
_WIDEST = 256
_SHOWN = 40
# The steps of a model in the turn of a scan that finds nothing, which only a run takes.
_LAST_TURN = 8


def call(m: Machine, name: str, args: Sequence[Value]) -> Value:
    if name == "is_opaque":
        return merge.dispatch(m, args[0], lambda sym: boolean(sym.name in ("unknown", "extern")))
    if name == "check_match":
        return NONE
    operation: Callable[..., Value] = getattr(_Pattern(m, *_parts(m, args[0], 2)), name)
    if name in (
        "find",
        "begin_scan",
        "find_next",
        "find_all",
        "split",
        "substitute",
        "splice",
        "spliced",
    ):
        return merge.dispatch(m, args[1], lambda subject: operation(subject, *args[2:]))
    return operation(*args[1:])


def _parts(m: Machine, value: Value, count: int) -> Sequence[Value]:
    if isinstance(value, Sym) and len(value.parts) == count:
        return value.parts
    return [library.unknown(m) for _ in range(count)]


def _size(m: Machine, value: Value) -> Poly:
    def one(sym: Sym) -> Value:
        if sym.name in TEXTS:
            return integer(containers.needed_size(m, sym))
        if sym.name == "None":
            return integer(0)
        if sym.name != "unknown":
            return integer(symbol("length", natural=True))
        # It may be a buffer, whose length changes.
        size = symbol("length", natural=True)
        m.policy.on_result(m, size, "a text of unknown type", [sym], of_a_call=True)
        return integer(size)

    return code_of(merge.dispatch(m, value, one))


def _number(m: Machine, value: Value) -> Poly:
    def one(sym: Sym) -> Value:
        if sym.name == "int":
            return integer(code_of(sym))
        library.operate(m, "a position", [sym], ("__index__",), cheap=True)
        return integer(symbol("position"))

    return code_of(merge.dispatch(m, value, one))


def _is_int(value: Value) -> bool:
    return isinstance(value, Sym) and value.name == "int"


def _power(base: Poly, degree: int) -> Poly:
    return base * _power(base, degree - 1) if degree else ONE


class _Pattern:
    """Each public method is the operation of its name."""

    def __init__(self, m: Machine, source: Value, flags: Value) -> None:
        self._m = m
        self._source = source.literal if isinstance(source, Sym) else None
        self._syntax: Syntax | None = None
        self._fault = "is not a constant"
        bits = code_of(flags).constant if _is_int(flags) else None
        if self._source is not None and bits is None:
            self._fault = "has flags that are not constant"
        elif self._source is not None and bits is not None:
            try:
                self._syntax = parse(self._source, int(bits))
            except Unsupported as error:
                self._fault = str(error)
        self._whole = self._syntax.captures[0] if self._syntax else _ANY_MATCH
        names = {sym.name for _, sym in options(source)}
        # The type of the texts that it gives.
        self._kind = names.pop() if names in ({"str"}, {"bytes"}) else None

    # Cost

    @property
    def _name(self) -> str:
        if self._source is None:
            return "the pattern"
        whole = self._source if isinstance(self._source, str) else self._source.decode("latin-1")
        shown = " ".join(whole.split("\n"))
        return f"the pattern `{shown if len(shown) <= _SHOWN else shown[:_SHOWN] + '...'}`"

    def _order(self, mode: Mode) -> Order | None:
        """None if its steps do not matter."""
        m, fault = self._m, self._fault
        if not (m.counts("steps") and m.options.upper):
            return None
        if self._syntax is not None:
            try:
                order = order_of(self._syntax, mode)
            except Unsupported as error:
                fault = str(error)
            else:
                if order.degree is not None:
                    return order
                if is_explosive(self._syntax, mode):
                    m.give_up(f"{self._name} takes exponential time on some texts")
                fault = "may take exponential time"
        m.meet(gaps.UNREAD_PATTERN, self._name, fault)
        return _LINEAR

    def _pay_for_scan(self, size: Poly) -> None:
        if order := self._order("scan"):
            self._m.steps(SCAN_FACTOR * _power(size + 1, order.degree or 1) + _LAST_TURN)

    def check_pattern(self) -> Value:
        m = self._m
        if m.exact:
            m.give_up("a pattern cannot be evaluated")
        if self._syntax is None:
            if m.counts("steps") and m.options.upper:
                m.meet(gaps.UNREAD_PATTERN, self._name, self._fault)
            library.may_fail(m)
        return NONE

    # Matches

    def _window(self, subject: Sym, pos: Value, endpos: Value) -> tuple[Poly, Poly, Poly]:
        """The first position, which may lie past the end, the last, and the most that is read."""
        m = self._m
        if m.exact:
            m.give_up("a pattern cannot be evaluated")
        if subject.name != self._kind:
            library.may_fail(m)
        if subject.name in ("str", "bytes"):
            self._kind = self._kind or subject.name
        size, first = _size(m, subject), m.pos(_number(m, pos))

        def last_for(sym: Sym) -> Value:
            return integer(size if sym.name == "None" else m.minimum(m.pos(_number(m, sym)), size))

        last = code_of(merge.dispatch(m, endpos, last_for))
        if first != ZERO or last != size:
            m.may_throw(OverflowError)
        return first, last, size if last == size else m.pos(last - first)

    def _width(self, capture: Capture, width: Poly) -> None:
        self._m.assume(le(capture.shortest, width))
        if capture.longest is not None and capture.longest <= _WIDEST:
            self._m.assume(le(width, capture.longest))

    def _found(self, subject: Sym, start: Poly, last: Poly, width: Poly) -> tuple[Value, Poly]:
        self._width(self._whole, width)
        self._m.assume(le(start + width, last))
        parts = subject, integer(start), integer(start + width), integer(symbol("groups"))
        return product(*parts), start + width

    def _note_room(self, pos: Poly, last: Poly) -> None:
        """A match tests that there is text left, so the search may measure a loop by that."""
        room = le(pos + min(self._whole.shortest, 1), last)
        self._m.assume(room)
        self._m.out.tests.update(room.literals())
        self._m.out.has_scanner |= self._m.outermost is not None and pos.constant is None

    def find(self, subject: Sym, pos: Value, endpos: Value, how: Sym) -> Value:
        m = self._m
        modes: dict[object, Mode] = {"match": "match", "fullmatch": "fullmatch", "search": "search"}
        mode = modes[how.literal]
        first, last, size = self._window(subject, pos, endpos)
        order = self._order(mode)
        degree = order.degree or 0 if order else 0

        def matched() -> Value:
            at, end_at = first, last
            if not self._whole.shortest and first != ZERO:
                # An empty match may lie past `endpos`, but not past the text.
                at = m.minimum(first, _size(m, subject))
                end_at = last if endpos == NONE else m.maximum(at, last)
            start = at + symbol("skipped", natural=True) if mode == "search" else at
            found, end = self._found(subject, start, end_at, symbol("width", natural=True))
            self._note_room(at, end_at)
            if _is_int(pos) and at == first:
                self._note_room(code_of(pos), end_at)
            if mode == "fullmatch":
                m.assume(le(last, end))
            if order and degree and order.pays_by_progress:
                m.steps((end - at + 1) * _power(size + 1, degree - 1))
            elif order:
                m.steps(_power(size + 1, degree))
            return found

        def failed() -> Value:
            if order:
                m.steps(ONE if order.fails_at_once else _power(size + 1, degree))
            return NONE

        return merge.perhaps(m, matched, failed)

    def _most_matches(self, size: Poly) -> Poly:
        return size if self._whole.shortest else 2 * size + 1

    def begin_scan(self, subject: Sym, pos: Value, endpos: Value) -> Value:
        m = self._m
        first, last, size = self._window(subject, pos, endpos)
        count = self._count(size)
        turns = pack("range", None, integer(0), integer(1), integer(count), integer(count))
        if m.options.calculating:
            # The calculator adds up the lengths of items, where a search follows the position.
            turns = self._list(count, (Kind(shapes.STR),))
            self._limit_total(turns, totals.lengths(), size)
        if first != ZERO:
            first = m.minimum(first, _size(m, subject))
            last = last if endpos == NONE else m.maximum(first, last)
        return product(turns, integer(first), integer(last))

    def find_next(
        self, subject: Sym, pos: Value, endpos: Value, was_empty: Value, turn: Value
    ) -> Value:
        start = code_of(pos) + symbol("skipped", natural=True)
        self._note_room(code_of(pos), code_of(endpos))
        is_text = self._m.options.calculating
        width = _size(self._m, turn) if is_text else symbol("width", natural=True)
        return self._found(subject, start, code_of(endpos), width)[0]

    # Groups

    def _text(self, length: Poly, subject: Value) -> Value:
        names = {sym.name for _, sym in options(subject)}
        if kind := self._kind or (names.pop() if names in ({"str"}, {"bytes"}) else None):
            return text(kind, length)
        return merge.perhaps(self._m, lambda: text("str", length), lambda: text("bytes", length))

    def _capture(self, key: Value) -> Capture:
        number: object = None
        if isinstance(key, Sym):
            number = code_of(key).constant if key.name == "int" else key.literal
        if number == 0:
            return self._whole
        if self._syntax is not None:
            with suppress(KeyError):
                names = self._syntax.compiled.groupindex
                numbered: dict[object, Capture] = dict(enumerate(self._syntax.captures))
                return numbered[names[number] if isinstance(number, str) else number]
        self._m.may_throw(IndexError)
        if not all(sym.name in ("int", "str") for _, sym in options(key)):
            library.operate(self._m, "a group", [key], ("__index__", "__hash__"), cheap=True)
        return Capture(0, None, is_always_set=False, is_inside=self._are_groups_inside())

    def _group(
        self,
        found: Value,
        capture: Capture,
        then: Callable[[Value, Poly, Poly], Value],
        unset: Value,
    ) -> Value:
        """`then` is given the text, and where in it the group starts, and its width."""
        m = self._m
        subject, *ends, _ = _parts(m, found, 4)
        start, end = (_number(m, one) for one in ends)
        # The match may have been made before the call.
        m.assume(le(0, start) & le(start, end))
        is_fixed = all(sym.name in ("str", "bytes") for _, sym in options(subject))
        if is_fixed:
            m.assume(le(end, _size(m, subject)))
        if capture is self._whole:
            return then(subject, start, end - start)

        def is_set() -> Value:
            low, high = (start, end) if capture.is_inside else (ZERO, _size(m, subject))
            at, width = low + symbol("offset", natural=True), symbol("width", natural=True)
            self._width(capture, width)
            m.assume(le(at + width, high))
            return then(subject, at, width)

        return is_set() if capture.is_always_set else merge.perhaps(m, is_set, lambda: unset)

    def _copy(self, found: Value, capture: Capture, default: Value) -> Value:
        def copied(subject: Value, _: Poly, width: Poly) -> Value:
            if self._m.options.upper:
                self._m.steps(width)
            return self._text(width, subject)

        if self._m.options.upper and not capture.is_always_set:
            # A run pays for a default that is a text, too.
            if any(sym.name in TEXTS for _, sym in options(default)):
                self._m.steps(_size(self._m, default))
        return self._group(found, capture, copied, default)

    def span(self, found: Value, key: Value) -> Value:
        def ends(_: Value, at: Poly, width: Poly) -> Value:
            return product(integer(at), integer(at + width))

        return self._group(found, self._capture(key), ends, product(integer(-1), integer(-1)))

    def group(self, found: Value, key: Value, default: Value) -> Value:
        return self._copy(found, self._capture(key), default)

    def _unread_groups(self, name: str, default: Value) -> Value:
        m = self._m
        if m.counts("steps") and m.options.upper:
            m.meet(gaps.UNREAD_PATTERN, self._name, self._fault)
        made = containers.new(m, name, count := symbol("groups", natural=True), "groups")
        m.policy.on_result(m, count, "the groups of a pattern")
        shape = shapes.join(self._texts(), shape_of(default))
        heap.publish(m, default)
        if name == "dict":
            self._fill(made, "item", (Kind(shapes.STR),))
        self._fill(made, "value" if name == "dict" else "item", shape)
        return made

    def groups(self, found: Value, default: Value) -> Value:
        if self._syntax is None:
            return self._unread_groups("tuple", default)
        return product(*(self._copy(found, one, default) for one in self._syntax.captures[1:]))

    def named_groups(self, found: Value, default: Value) -> Value:
        if self._syntax is None:
            return self._unread_groups("dict", default)
        table = containers.new(self._m, "dict", ZERO, "groups")
        for name, number in self._syntax.compiled.groupindex.items():
            value = self._copy(found, self._syntax.captures[number], default)
            keyed.store(self._m, table, constant(name), value)
        return table

    def flags_of(self) -> Value:
        return integer(self._syntax.compiled.flags if self._syntax else symbol("flags"))

    def group_count(self) -> Value:
        return integer(
            self._syntax.compiled.groups if self._syntax else symbol("groups", natural=True)
        )

    def last_index(self, found: Value) -> Value:
        return merge.perhaps(self._m, lambda: integer(symbol("group", natural=True)), lambda: NONE)

    def last_group(self, found: Value) -> Value:
        m, name = self._m, text("str")
        if self._syntax is not None:
            m.assume(le(name.amount, max(map(len, self._syntax.compiled.groupindex), default=0)))
        else:
            m.policy.on_result(m, name.amount, "the name of a group")
        return merge.perhaps(m, lambda: name, lambda: NONE)

    # Whole scans

    def _count(self, size: Poly, most: Value | None = None) -> Poly:
        """How many matches a scan finds. `most` limits them, unless it is 0."""
        m, count = self._m, symbol("matches", natural=True)
        self._pay_for_scan(size)
        m.assume(le(max(self._whole.shortest, 1) * count, self._most_matches(size)))
        if most is not None and (limit := _number(m, most)).constant != 0:
            m.may_throw(OverflowError)
            if (limit.constant or 0) > 0:
                m.assume(le(count, limit))
        return count

    def _list(self, count: Poly, shape: Shape) -> Sym:
        made = containers.new(self._m, "list", count, "matches")
        self._fill(made, "item", shape)
        return made

    def _fill(self, made: Sym, field: str, shape: Shape) -> None:
        m = self._m
        heap.hold(m, made, field, shape)
        if m.options.rich:
            with elements.for_every_item(m):
                containers.keep(m, made, field, None, fresh.anything(m, shape))

    def _texts(self) -> Shape:
        names = (name for name in ("bytes", "str") if self._kind in (name, None))
        return shapes.join_all((Kind(Family(name)),) for name in names)

    def _limit_total(self, made: Sym, weight: Weight, most: Poly) -> None:
        m = self._m
        totals.track(m, weight)
        m.assume(le(totals.of(m, weight, made), most))

    def find_all(self, subject: Sym, pos: Value, endpos: Value) -> Value:
        m = self._m
        size = self._window(subject, pos, endpos)[2]
        count = self._count(size)
        if self._syntax is None:
            return self._list(count, declared.library_shape(m))
        captures = self._syntax.captures[1:] or self._syntax.captures
        if len(captures) == 1:
            made, weights = self._list(count, self._texts()), [totals.lengths()]
        else:
            row = Kind(Family("product", len(captures)), parts=(self._texts(),) * len(captures))
            made = self._list(count, (row,))
            lengths = (length_of(fresh.part_of(hole(), at)) for at in range(len(captures)))
            weights = [Weight(length, frozenset({"product"})) for length in lengths]
        for capture, weight in zip(captures, weights, strict=True):
            if capture.is_inside:
                self._limit_total(made, weight, size)
        return made

    def split(self, subject: Sym, most: Value) -> Value:
        m = self._m
        size = self._window(subject, integer(0), NONE)[2]
        count = self._count(size, most)
        captures = self._syntax.captures[1:] if self._syntax else (_ANY_GROUP,)
        shape = self._texts()
        if not all(capture.is_always_set for capture in captures):
            shape = shapes.join(shape, (Kind(shapes.NONE),))
        if self._syntax is None:
            more = symbol("pieces", natural=True)
            m.policy.on_result(m, more, "`split`", [subject], of_a_call=True)
            return self._list(more + 1, shape)
        made = self._list((len(captures) + 1) * count + 1, shape)
        if all(capture.is_inside and capture.is_always_set for capture in captures):
            self._limit_total(made, totals.lengths(), max(len(captures), 1) * size)
        return made

    def _template(self, template: Value) -> tuple[Poly, Poly]:
        """Its length, and the most groups that it may copy."""
        m, size = self._m, _size(self._m, template)
        written = template.literal if isinstance(template, Sym) else None
        if written is None:
            library.may_fail(m)
            return size, ZERO if m.may_assume(gaps.PLAIN_REPLACEMENT) else size
        escapes = (written if isinstance(written, str) else written.decode("latin-1")).count("\\")
        if escapes or type(written).__name__ != self._kind:
            library.may_fail(m)
        return size, lift(escapes)

    def _are_groups_inside(self) -> bool:
        return self._syntax is not None and all(c.is_inside for c in self._syntax.captures)

    def substitute(self, subject: Sym, most: Value, template: Value) -> Value:
        m = self._m
        size = self._window(subject, integer(0), NONE)[2]
        count, (each, copies) = self._count(size, most), self._template(template)
        limit = _number(m, most).constant or 0
        matches = lift(limit) if limit > 0 else self._most_matches(size)
        gained = each if each.constant is None else m.pos(each - self._whole.shortest)
        longest = (
            size
            + matches * gained
            + copies * size * (ONE if self._are_groups_inside() else matches)
        )
        made = symbol("length", natural=True)
        m.assume(le(made, longest))
        if m.options.upper:
            m.steps(longest + (each if each.constant is None else ZERO))
        return product(self._text(made, subject), integer(count))

    def expand(self, found: Value, template: Value) -> Value:
        m, subject = self._m, _parts(self._m, found, 4)[0]
        each, copies = self._template(template)
        width = code_of(self._group(found, self._whole, lambda _, __, one: integer(one), NONE))
        width = width if self._are_groups_inside() else _size(m, subject)
        made = symbol("length", natural=True)
        m.assume(le(made, each + copies * width))
        if m.options.upper:
            m.steps(each + copies * width)
        return self._text(made, subject)

    def splice(self, subject: Sym, done: Value, found: Value, piece: Value) -> Value:
        m, added = self._m, _size(self._m, piece)
        if m.options.upper:
            m.steps(added)
        return integer(code_of(done) + added)

    def spliced(self, subject: Sym, done: Value) -> Value:
        m, made = self._m, symbol("length", natural=True)
        # CPython finds a piece of the wrong type only now.
        m.may_throw(TypeError)
        m.assume(le(made, _size(m, subject) + code_of(done)))
        return self._text(made, subject)
