"""Sums of a weight over the items of a container.

The total length of some rows is such a sum. So are the edges that leave the vertices in a queue
or a visited set, and the nodes below the trees on a stack. A weight is tracked from the pass after
the one that first needs it.
"""

from __future__ import annotations

from collections.abc import Callable

from decalf_analyzer.absint.state import aliasing, fresh, heap
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, SEQUENCES, SETS, TEXTS, Family
from decalf_analyzer.absint.state.tables import Sets, Tables
from decalf_analyzer.absint.state.values import Sym, Value, code_of, length_of, options
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.formula import TRUE, eq, ge, implies, le, lt
from decalf_analyzer.logic.functions import apply, indicator, pos, prefix
from decalf_analyzer.logic.poly import Atom, Poly, symbol, total
from decalf_analyzer.logic.rewrite import atoms_in

SIZED = CONTAINERS | TEXTS | {"product"}
KEYS = frozenset({"int", "str", "bytes", "product", "unknown", "instance"})
# Tuples with a key in them. No other weight has these families.
TUPLED_KEYS = frozenset({"product", "key"})
NODES, COUNTS = frozenset({"instance"}), frozenset({"int"})
MOST_WEIGHTS = 6


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        # The arguments that a walk asks for a key.
        self.asked: Sets[Poly] = Sets(tables)


def up_to(m: Machine, weight: Weight, content: Poly, count: Poly) -> Poly:
    """The sum of a weight over the first `count` items."""
    name = f"sum{m.tables.number(weight.formula)}"
    m.out.weights[name] = weight.formula
    if weight.formula.newest >= 0:
        # The scope of an atom is that of its arguments.
        symbols = [atom.poly for atom in atoms_in([weight.formula]) if atom.op == "symbol"]
        content = apply("against", content, *symbols)
    return prefix(name, content, count, natural=weight.formula.is_natural)


def item_at(content: Poly, index: Poly) -> Poly:
    return apply("item", content, index)


def value_at(content: Poly, key: Poly) -> Poly:
    """For a key that is missing, something of length 0."""
    return apply("at", content, key)


def lengths() -> Weight:
    return Weight(length_of(hole()), SIZED)


def _second_lengths() -> Weight:
    """Over pairs of a key and its group, as in `sorted(groups.items())`."""
    return Weight(length_of(fresh.part_of(hole(), 1)), frozenset({"product"}))


def counts() -> Weight:
    return Weight(pos(hole()), COUNTS)


def weight_for(formula: Poly, families: frozenset[str]) -> Weight:
    if formula == lengths().formula:
        return lengths()
    keys = [atom.args[1] for atom in atoms_in([formula]) if atom.name == "at"]
    is_record = "dict" in families and hole().atom not in atoms_in(keys)
    return Weight(formula, KEYS if keys and not is_record else families)


def largest(m: Machine, formula: Poly, content: Poly) -> Poly:
    """The greatest weight of an item."""
    name = f"max{m.tables.number(formula)}"
    m.out.weights[name] = formula
    return apply(name, content, natural=formula.is_natural)


def track(m: Machine, weight: Weight) -> None:
    if weight.formula.newest < 0 and len(m.tables.weights.members()) < MOST_WEIGHTS:
        m.tables.weights.note(weight)


def demand(m: Machine, size: Poly) -> None:
    """Something depends on `size`. If that is the length of an item, their sum may matter."""
    for atom in _possible_atoms(m, size):
        counted = atom.args[0].atom if atom.op == "pos" else None
        if m.options.rich and counted is not None and counted.name in ("item", "at"):
            track(m, counts())
        sized = atom.op == "apply" and atom.name in ("len", "size")
        source = atom.args[-1].atom if sized else None
        if m.options.rich and atom.name == "len" and source is not None and source.name == "[1]":
            track(m, _second_lengths())
        if source is None or source.op != "apply" or source.name not in ("item", "at"):
            continue
        content, key = source.args
        if not needs_following(m, content):
            continue
        weight = next(filter(None, (one.weight_of_row(m, source.poly) for one in m.domains)), None)
        if atom.name == "len" and source.name == "item" and key.constant is None:
            track(m, lengths())
        if weight is None and atom.name == "len" and (source.name == "at" or _is_picked(key)):
            weight = Weight(length_of(apply(source.name, content, hole())), KEYS)
        if weight is not None:
            track(m, weight)
            _track_in_tuples(m, weight, key)


def needs_following(m: Machine, content: Poly) -> bool:
    """With no solver, a sum over an argument that is as it came is written down at the end."""
    return m.options.for_solver or content.newest >= 0


def _possible_atoms(m: Machine, poly: Poly) -> list[Atom]:
    """Its atoms, and those of all that they were joined from, each once."""
    found: dict[Atom, None] = {}
    waiting = list(poly.atoms())
    while waiting:
        if (atom := waiting.pop()) not in found:
            found[atom] = None
            waiting += [one for choice in m.out.joined.get(atom, ()) for one in choice.atoms()]
    return sorted(found, key=lambda atom: atom.index)


def _membership(domain: Poly) -> Weight:
    return Weight(indicator(ge(has(apply("content", domain), hole()), 1)), KEYS)


def note_domain(m: Machine, table: Sym, key: Value) -> None:
    """A walk asks whether an argument has a key, so it may do something once for each that does."""
    domain = code_of(table)
    if m.options.rich and not m.exact and domain.newest < 0 and _is_picked(code_of(key)):
        if heap.content(m, table) == apply("content", domain):
            m.learnt(_Learnt).asked.note(domain)
            track(m, _membership(domain))


def _is_picked(index: Poly) -> bool:
    """Whether an index comes from a worklist or a recursive call, and not from counting."""
    return any(atom.newest >= 0 and not atom.natural for atom in index.atoms())


def _track_in_tuples(m: Machine, weight: Weight, key: Poly) -> None:
    """A worklist may hold each key together with its distance or its parent."""
    part = key.atom
    if part is not None and part.op == "apply" and part.name.startswith("["):
        track(m, Weight(weight.at(apply(part.name, hole())), TUPLED_KEYS))


def weights_on(m: Machine, container: Sym) -> list[Weight]:
    weights = m.tables.weights.members()
    if not weights:
        return []
    shape = heap.held(m, container.sites, "item")
    names = {kind.family.name for kind in shape}
    for kind in shape if container.name in SEQUENCES else ():
        for at, part in enumerate(kind.parts):
            # A stack may hold each node together with its depth.
            for weight in weights if any(one.family.name in NODES for one in part) else ():
                if weight.families == NODES:
                    track(m, Weight(weight.at(fresh.part_of(hole(), at)), frozenset({"product"})))
    fixed = all(site.origin != "local" for site in container.sites) and not any(
        aliasing.changes(m, site, container) for site in m.tables.resized.members()
    )
    # The neighbours of a vertex are keys too, but only a worklist or a visited set needs their sum.
    plain = fixed and container.name not in MAPPINGS | SETS
    plain |= container.name == "list" and any(
        one.has_slots_that_mark(m, container) for one in m.domains
    )
    unwanted = [KEYS, TUPLED_KEYS] if plain else []
    if names == {"product"} and any(w.families == TUPLED_KEYS for w in weights):
        unwanted.append(KEYS)
    if lengths() in weights and _holds_characters(m, container):
        weights.remove(lengths())
    return [w for w in weights if names & w.families and w.families not in unwanted]


def of(m: Machine, weight: Weight, iterable: Sym) -> Poly:
    if iterable.name in CONTAINERS:
        if weight == lengths() and _holds_characters(m, iterable):
            return heap.size(m, iterable)
        if m.options.calculating:
            _note_items(m, iterable)
        whole = up_to(m, weight, heap.content(m, iterable), heap.size(m, iterable))
        if iterable.name in SETS | MAPPINGS and weight in weights_on(m, iterable):
            state_caps(m, whole, caps(m, weight))
        return whole
    if iterable.name == "product":
        return total(weigh(m, weight, part) for part in iterable.parts)
    if iterable.name == "str" and weight == lengths():
        return iterable.amount
    if iterable.name == "view" and isinstance(mapping := iterable.parts[0], Sym):
        if iterable.family.detail == "keys":
            return of(m, weight, mapping)
        if iterable.family.detail == "items" and weight.formula == _second_lengths().formula:
            return of(m, lengths(), iterable._replace(family=Family("view", "values")))
        on_keys = Weight(weight.at(value_at(heap.content(m, mapping), hole())), KEYS)
        steady = on_keys.formula.newest < 0 and weight not in of_values(m, mapping)
        if iterable.family.detail == "values" and steady:
            track(m, on_keys)
            return of(m, on_keys, mapping)
        if iterable.family.detail == "values":
            return up_to(m, weight, _values(heap.content(m, mapping)), heap.size(m, mapping))
    return symbol("total", natural=weight.formula.is_natural)


def _note_items(m: Machine, container: Sym) -> None:
    """Notes what the items are whose lengths are summed, for when the sum itself has no limit."""
    content, kinds = heap.content(m, container), heap.held(m, container.sites, "item")
    inner = [kind for kind in kinds if kind.family.name in CONTAINERS]
    if not inner:
        m.out.texts.add(content)
    elif len(inner) == len(kinds):
        sites = frozenset().union(*(kind.sites for kind in inner))
        m.out.rows[apply("item", content, apply("any"))] = sites


def _holds_characters(m: Machine, container: Sym) -> bool:
    shape = heap.held(m, container.sites, "item")
    return bool(shape) and all(kind.character for kind in shape)


def _values(content: Poly) -> Poly:
    """The values of a mapping, in the order of its keys."""
    return apply("values", content)


def weigh(m: Machine, weight: Weight, value: Value) -> Poly:
    code = code_of(value)
    for condition, sym in options(value):
        if sym.name in TEXTS:
            m.assume(implies(condition, eq(length_of(code), sym.amount)))
        elif sym.name == "product":
            m.assume(implies(condition, eq(length_of(code), len(sym.parts))))
            for at, part in enumerate(sym.parts):
                if part.code is not None:
                    m.assume(implies(condition, eq(fresh.part_of(code, at), part.code)))
    return weigh_code(m, weight, code)


def weigh_code(m: Machine, weight: Weight, code: Poly) -> Poly:
    """The weight of a key, after stating how it adds to the sum over a loop's range."""
    own = weight.at(code)
    for cap in caps(m, weight, signed=False):
        m.assume(le(own, cap))
    turns = next((atom for atom in code.atoms() if atom.op == "symbol" and atom.natural), None)
    if turns is not None and (first := code - turns.poly).newest < 0:
        if limits := caps(m, weight, signed=not first.is_natural):
            keys = apply("counting", first)
            before, after = (up_to(m, weight, keys, turns.poly + more) for more in (0, 1))
            m.assume(eq(after, before + own))
            state_caps(m, before, limits)
            state_caps(m, after, limits)
    return own


def of_values(m: Machine, mapping: Sym) -> dict[Weight, Poly]:
    """Each tracked sum over the nodes or the counts that a mapping holds."""
    weights = [w for w in m.tables.weights.members() if w.families in (NODES, COUNTS)]
    if not weights or mapping.name not in MAPPINGS:
        return {}
    names = {kind.family.name for kind in heap.held(m, mapping.sites, "value")}
    values, size = _values(heap.content(m, mapping)), heap.size(m, mapping)
    return {w: up_to(m, w, values, size) for w in weights if w.families <= names}


def of_container(m: Machine, container: Sym) -> list[Poly]:
    """Each tracked sum over a container, after stating what is always true of it."""
    sums = [of(m, weight, container) for weight in weights_on(m, container)]
    sums += of_values(m, container).values()
    return sums + [one for domain in m.domains for one in domain.sums(m, container)]


def caps(
    m: Machine, weight: Weight, slots: Sym | None = None, *, signed: bool = True
) -> list[Poly]:
    """The most that distinct keys can weigh together, if the weight is the length of a row.

    A row of a list has two indices, unless none is `signed`, or each picks a different one of
    some `slots` that are as many as the rows.
    """
    for domain in m.domains:
        if (cap := domain.cap(m, weight, signed=signed)) is not None:
            return [cap]
    for table in m.learnt(_Learnt).asked.members():
        if weight == _membership(table):
            return [length_of(table)]
    length = weight.formula.atom
    row = length.args[0].atom if length is not None and length.name == "len" else None
    if row is None or row.name not in ("item", "at") or row.args[1] != hole():
        return []
    content = row.args[0].atom
    if content is None or content.name != "content" or len(content.args) != 1:
        return []
    count = length_of(content.args[0])
    if row.name == "at":
        return [up_to(m, weight, content.poly, count)]
    whole = up_to(m, lengths(), content.poly, count)
    if slots is not None and slots.name == "list":
        signed = m.decide(eq(heap.size(m, slots), count)) is not TRUE
    return [whole * (1 + signed)]


def note_room(m: Machine, table: Sym, key: Value) -> None:
    """A key that is not in a set or a mapping would still fit under each cap."""
    for weight in weights_on(m, table) if m.options.rich else ():
        present = ge(has(heap.content(m, table), code_of(key)), 1)
        for cap in caps(m, weight):
            m.assume(present | le(of(m, weight, table) + weigh(m, weight, key), cap))


def state_caps(m: Machine, running: Poly, limits: list[Poly]) -> None:
    for limit in limits:
        m.assume(le(running, limit))
    if limits and running.atom is not None:
        m.out.caps[running.atom] = limits


def settle(m: Machine, container: Sym, sum_for: Callable[[Weight], Poly], *, exact: bool) -> None:
    """States each sum over a container that was just made or changed: `sum_for`, or no more."""
    # A pass in which a weight has only just been found is thrown away.
    for weight in [one for one in weights_on(m, container) if not m.tables.stale]:
        if exact:
            m.assume(eq(of(m, weight, container), sum_for(weight)))
        elif weight.formula.is_natural:
            m.assume(le(of(m, weight, container), sum_for(weight)))


def note_item(m: Machine, container: Sym, index: Poly) -> None:
    """States how the item at `index` adds to the sums."""
    weights = weights_on(m, container)
    if not weights:
        return
    content, size = heap.content(m, container), heap.size(m, container)
    for weight in weights:
        own, whole = weight.at(item_at(content, index)), of(m, weight, container)
        upto = up_to(m, weight, content, index + 1)
        step = eq(upto, up_to(m, weight, content, index) + own)
        m.assume(implies(m.decide(ge(index, 0) & lt(index, size)), step))
        if weight.formula.is_natural:
            m.assume(implies(m.decide(ge(index, -size) & lt(index, size)), le(own, whole)))


def note_lookup(m: Machine, mapping: Sym, key: Value) -> None:
    """States how the value at `key` adds to the sums."""
    content, source = heap.content(m, mapping), code_of(key).atom
    if source and source.name == "item" and source.args[:1] == (content,):
        index, values = source.args[1], _values(content)
        for weight in of_values(m, mapping):
            own = weight.at(value_at(content, code_of(key)))
            m.assume(eq(up_to(m, weight, values, index + 1), up_to(m, weight, values, index) + own))
    length = Weight(length_of(value_at(content, hole())), KEYS)
    if length in m.tables.weights.members():
        weigh_code(m, length, code_of(key))


def has(content: Poly, key: Poly) -> Poly:
    """Positive if a set or mapping with this content holds the key."""
    return apply("has", content, key, natural=True)
