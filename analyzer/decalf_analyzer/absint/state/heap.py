"""Objects and their fields.

The heap is a record of what is known. A write forgets all that may be an alias, and a field that
is not known is an unknown function of its object and of the last change that could have hit it.
A container has the fields `size` and `content`, a cell `value`, a cursor `position`, and an
instance `.name`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from decalf_analyzer.absint.state import aliasing, declared, fresh
from decalf_analyzer.absint.state.machine import Known, Machine
from decalf_analyzer.absint.state.shapes import (
    CELL,
    CONTAINERS,
    INT,
    INTEGERS,
    MAPPINGS,
    Family,
    Kind,
    Shape,
    Site,
    in_order,
    join,
    join_all,
)
from decalf_analyzer.absint.state.tables import Write
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    code_of,
    integer,
    length_of,
    shape_of,
    syms_in,
)
from decalf_analyzer.logic.formula import eq
from decalf_analyzer.logic.functions import apply, choose
from decalf_analyzer.logic.poly import Poly, symbol

NUMERIC_FIELDS = ("size", "content", "position")


def allocate(m: Machine, family: Family, tag: object = None, *, loose: bool = False) -> Sym:
    site = m.tables.site(
        m.key("site", family, tag, loose), lambda index: Site(index, family, "local", loose=loose)
    )
    code = symbol(family.name)
    m.allocated[code] = site
    m.state.private |= {code}
    return Sym(family, code, sites=frozenset({site}))


def new_cell(m: Machine, value: Value, tag: object = None) -> Sym:
    cell = allocate(m, CELL, tag)
    write(m, cell, "value", value)
    return cell


def remember(m: Machine, ref: Sym, field: str, value: Value, *, derived: bool = False) -> None:
    if not is_past(ref):
        m.state.known[field, code_of(ref)] = Known(ref, value, derived)


def is_past(ref: Sym) -> bool:
    return any(site.origin == "past" for site in ref.sites)


def held(m: Machine, sites: Iterable[Site], field: str, key: object = None) -> Shape:
    """All that a field may hold. A container's items are in `item`, a mapping's in `value`."""
    if field in NUMERIC_FIELDS:
        return INTEGERS
    if field.startswith("?"):
        return (Kind(INT, boolean=True),)
    shape: Shape = ()
    for site in in_order(sites):
        shape = join(shape, declared.field_shape(m, site, field, key))
        writers = (
            [site]
            if site.origin == "local" and not aliasing.has_escaped(m, site)
            else [
                other
                for other in m.tables.writers.members(field)
                if aliasing.overlap(m, site, other)
            ]
        )
        shape = join(shape, join_all(m.tables.held.shape(other, field) for other in writers))
    return shape


def hold(m: Machine, ref: Sym, field: str, shape: Shape) -> None:
    # Every cell starts unbound. A read that may find it so is guarded, and may always raise.
    shape = tuple(kind for kind in shape if kind.family.name != "unbound")
    for site in in_order(ref.sites):
        m.tables.held.widen(site, field, shape, by_a_store=True)
        if site.origin != "local" or aliasing.has_escaped(m, site):
            m.tables.writers.note(field, site, by_a_store=True)


def read(m: Machine, ref: Sym, field: str) -> Value:
    """Raises `Dead` if nothing is ever stored there."""
    code = code_of(ref)
    if not is_past(ref):
        _note_use(m, ref, field)
        found = m.state.known.get((field, code))
        # The options of a union share a code, but not the types of their fields.
        if found and (field in NUMERIC_FIELDS or found.ref.family == ref.family):
            return found.value
    stamps = [
        stamp
        for (name, site), stamp in m.state.stamps.items()
        if name in (field, "*") and aliasing.changes(m, site, ref)
    ]
    args = (max(stamps, key=lambda stamp: stamp.newest), code) if stamps else (code,)
    private = code in m.state.private
    if private:
        # Its writes leave no stamp, so its fields are no function of the stamps.
        args = (symbol("stamp"), code)
    if field in ("content", "position"):
        value: Value = integer(apply(field, *args))
    elif field == "size":
        value = integer(apply("size", *args, natural=True) if private else _size(m, ref, args))
    elif field[0] == "." and not stamps and all(site.origin == "outside" for site in ref.sites):
        # Nothing has been stored there yet.
        first = join_all(declared.field_shape(m, site, field) for site in in_order(ref.sites))
        value = fresh.decode(m, first, apply(field, *args))
        for domain in m.domains:
            domain.on_read(m, ref, field, value, is_changed=False)
    else:
        value = fresh.decode(m, held(m, ref.sites, field), apply(field, *args))
        m.policy.on_load(m, ref, field, apply(field, *args))
        for domain in m.domains if stamps else ():
            domain.on_read(m, ref, field, value, is_changed=True)
    remember(m, ref, field, value, derived=not private)
    return value


def _note_use(m: Machine, ref: Sym, field: str) -> None:
    for reads in m.readers:
        reads.update(dict.fromkeys((field, site) for site in in_order(ref.sites)))


def _size(m: Machine, ref: Sym, args: tuple[Poly, ...]) -> Poly:
    resized = [site for site in m.tables.resized.members() if aliasing.changes(m, site, ref)]
    # A local object may grow after it is stored and leave no stamp, if that was an earlier turn.
    if not resized or (len(args) == 1 and all(site.origin != "local" for site in ref.sites)):
        return length_of(args[-1])
    return apply("size", *args, natural=True)


def size(m: Machine, ref: Sym) -> Poly:
    return code_of(read(m, ref, "size"))


def content(m: Machine, ref: Sym) -> Poly:
    """A code for the items of a container, as they are now."""
    code = code_of(read(m, ref, "content"))
    m.policy.on_load(m, ref, "content", code)
    return code


def write(m: Machine, ref: Sym, field: str, value: Value) -> None:
    code, state = code_of(ref), m.state
    if field not in NUMERIC_FIELDS:
        m.policy.on_store(m, ref, field, value)
        publish(m, value)
        hold(m, ref, field, shape_of(value))
    if code not in state.private:
        for (name, other_code), (other, old, _) in list(state.known.items()):
            if name == field and other_code != code and aliasing.may_alias(m, ref, other):
                if field == "size" or (field == "content" and m.tables.weights.members()):
                    either = choose(eq(code, other_code), code_of(value), code_of(old))
                    state.known[name, other_code] = Known(other, integer(either))
                else:
                    del state.known[name, other_code]
        stamp(m, field, ref.sites)
        for domain in m.domains:
            domain.on_write(m, ref)
    for site in in_order(ref.sites):
        birth = code.newest if code in m.allocated else -1
        log(m, Write(field, site, code in state.private), birth)
    remember(m, ref, field, value)


def stamp(m: Machine, field: str, sites: Iterable[Site]) -> None:
    now = symbol("stamp")
    for site in in_order(sites):
        m.state.stamps[field, site] = now


def log(m: Machine, change: Write, birth: int = -1) -> None:
    m.clock += 1
    m.state.writes[change, birth] = m.clock
    m.writes[change, birth] = m.clock
    if change.field in ("size", "*") and not change.private:
        m.tables.resized.note(change.site, by_a_store=True)


def publish(m: Machine, value: Value) -> None:
    """From now on, other names may reach the objects in `value`."""
    for sym in syms_in(value):
        if sym.code in m.state.private:
            if sym.name in CONTAINERS:
                m.assume(eq(length_of(code_of(sym)), size(m, sym)))
                for site in sym.sites if m.options.calculating else ():
                    m.out.stored.setdefault(site, []).append((m.state.path, size(m, sym)))
            m.state.private -= {sym.code}


def hits(m: Machine, change: Write, ref: Sym, field: str) -> bool:
    """Whether `change` may be to this field of this object."""
    if change.field not in (field, "*") or change.private != (ref.code in m.state.private):
        return False
    return aliasing.changes(m, change.site, ref)


def exposed(m: Machine, changes: Sequence[Write]) -> list[tuple[Sym, str]]:
    """The known fields that `changes` may hit."""
    return [
        (ref, field)
        for (field, _), (ref, _, _) in m.state.known.items()
        if any(hits(m, change, ref, field) for change in changes)
    ]


def forget(m: Machine, changes: Sequence[Write]) -> None:
    """Lets any of `changes` happen, any number of times."""
    for ref, field in exposed(m, changes):
        code = code_of(ref)
        del m.state.known[field, code]
        if code in m.state.private:
            log(m, Write(field, m.allocated[code], True), code.newest)
    for change in changes:
        if not change.private:
            stamp(m, change.field, [change.site])
            log(m, change)


def changes_since(m: Machine, time: int, horizon: int) -> list[Write]:
    """The writes after `time` to objects that existed before the symbol `horizon`."""
    writes = m.state.writes.items()
    return [change for (change, birth), when in writes if when > time and birth < horizon]


def kinds_within(m: Machine, shape: Shape) -> Iterator[Kind]:
    """Its kinds, and those of all the items below it."""
    seen: set[Kind] = set()
    waiting = list(shape)
    while waiting:
        kind = waiting.pop()
        if kind not in seen:
            seen.add(kind)
            yield kind
            waiting += [inner for part in kind.parts for inner in part]
            if kind.family.name in CONTAINERS:
                waiting += held(m, kind.sites, "item")
            if kind.family.name in MAPPINGS:
                waiting += held(m, kind.sites, "value")
            for field in tuple_fields(m, kind):
                waiting += held(m, kind.sites, f".{field}")


def tuple_fields(m: Machine, kind: Kind) -> tuple[str, ...]:
    if kind.family.name != "instance":
        return ()
    return declared.class_named(m, kind.family.owner).tuple_fields or ()
