"""Gives a value of unknown type the type that its uses suggest, and lists that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from decalf.core.terms import Extern, Function
from decalf.core.types import Arrow, Builtin, Type, Unknown
from decalf_analyzer.absint.state import classes, declared, fresh, layout, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Place, Shape, Site, in_order
from decalf_analyzer.absint.state.values import (
    NONE,
    PARAMETER,
    Sym,
    Union,
    Value,
    code_of,
    coin,
    options,
)
from decalf_analyzer.gaps import Gap
from decalf_analyzer.infer.policy import assumptions, inputs
from decalf_analyzer.logic.formula import ge
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly, lift
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.usage.type_variables import in_words
from decalf_analyzer.usage.uses import uses_in

ANY_LIST = Builtin("list", (Unknown(),))
# Each with the number of its type arguments.
_BASES = {
    f"builtins.{name}": arity
    for name, arity in {"str": 0, "bytes": 0, "list": 1, "tuple": 1, "set": 1, "dict": 2}.items()
}


class Guesses:
    """What has been guessed in one pass."""

    def __init__(self) -> None:
        # The code of the owner, and the name, behind the code of each attribute.
        self.attributes: dict[Poly, tuple[Poly, str]] = {}
        self.types: dict[tuple[Site, object], Type] = {}
        # The tables for which None has been made an option of its own.
        self.not_none: dict[Poly | None, None] = {}


def for_variable(m: Machine, function: Function, name: str, value: Value) -> Value:
    if all(sym.family != shapes.UNKNOWN for _, sym in options(value)):
        return value
    if function.in_prelude:
        # A model serves many kinds of call at once, so its uses say nothing of this one.
        return value
    uses = uses_in(m.program, function)
    type = uses.type_of(name)
    if isinstance(type, Unknown):
        return value

    def one(sym: Sym) -> Value:
        if sym.family != shapes.UNKNOWN or not _is_worth_it(sym, type):
            return sym
        if any(site.origin == "library" for site in sym.sites):
            if any(_price_of(m, method) for method in uses.attributes_of(name)):
                return sym
        found = suppose(m, sym, _as_constructed(m, sym) or type)
        if uses.may_be_none(name):
            m.out.alternatives.setdefault(code_of(found), set()).add("None")
        return found

    return merge.dispatch(m, value, one)


def _as_constructed(m: Machine, sym: Sym) -> Type | None:
    """For a field, the type of the constructor's parameter of that name, if that is a text."""
    site = in_order(sym.sites)[0]
    if site.parent is None or site.parent.family.name != "instance":
        return None
    member = declared.class_named(m, site.parent.family.owner).members.get("__init__")
    constructor = member and m.program.definition(member.value)
    field = site.path.rpartition(".")[2].lstrip("_")
    for parameter in constructor.parameters if isinstance(constructor, Function) else ():
        if parameter.name == field and parameter.kind not in ("*", "**"):
            if isinstance(parameter.type, Builtin) and parameter.type.name in shapes.TEXTS:
                return parameter.type
    return None


def _price_of(m: Machine, method: str) -> Fraction:
    prices = m.program.listed(m.options.count).items()
    return max((p for name, p in prices if name.endswith(f".{method}")), default=Fraction(0))


def charge_hidden_price(m: Machine, name: str, args: Sequence[Value]) -> None:
    """What is only guessed to be a `dict` may be a session, whose `get` has a price."""
    owner, _, method = name.rpartition(".")
    if args and isinstance(own := args[0], Sym) and own.name == owner:
        if (price := _price_of(m, method)) and is_guessed(m, own):
            m.charge_up_to(lift(price))


def table_or_none(m: Machine, function: Function, name: str, value: Value) -> Value:
    """An argument such as `seen=None`, with None as an option of its own."""
    if m.frame.function or not uses_in(m.program, function).may_be_none(name):
        return value
    table = for_variable(m, function, name, value)
    if not isinstance(table, Sym) or table.name not in shapes.CONTAINERS:
        return value
    if table.code in m.current(Guesses).not_none:
        return table
    m.current(Guesses).not_none[table.code] = None
    omitted = coin()
    return Union(((omitted, NONE), (~omitted, table)), code_of(table))


def _is_worth_it(sym: Sym, type: Type) -> bool:
    """Only a parameter is taken for a callback. Any other callable is a method or a library's."""
    if not isinstance(type, Arrow):
        return True
    atom = code_of(sym).atom
    return atom is not None and atom.name.startswith(PARAMETER)


def suppose(m: Machine, sym: Sym, type: Type) -> Value:
    shape = shapes.join_all(_shape(m, site, type) for site in in_order(sym.sites))
    code = named(m, code_of(sym))
    m.out.guessed[code] = m.out.guessed.get(code) or _guess(in_order(sym.sites)[0], type)
    m.out.gaps.setdefault(m.out.guessed[code], m.span)
    if any(site.origin == "library" and inputs.is_source(site.path) for site in sym.sites):
        inputs.note_read(m, root_of(m, code_of(sym)))
    return fresh.decode(m, tuple(kind._replace(item=sym.item) for kind in shape), code)


def _guess(site: Site, type: Type) -> Gap:
    subject = f"`{site.path}`" if site.path.strip(".") else "what a library gives"
    return Gap(assumptions.GUESSED_TYPE, (subject, in_words(type)))


def _shape(m: Machine, site: Site, type: Type) -> Shape:
    # One object must not get two sites because two functions say different things of its items.
    type = m.current(Guesses).types.setdefault((site, getattr(type, "name", type)), type)
    inside = site.parent is not None and site.parent.has_items
    place = Place(site.origin, site.path, site.parent, site.has_items, inside)
    return declared.shape_for(m, type, place)


def as_list(m: Machine, sym: Sym) -> Sym:
    """For something that is iterated or measured, though its other uses suit no builtin."""
    if sym.name not in ("unknown", "extern") and not _inherits_its_items(m, sym):
        return sym
    if builtin_base(m, sym):
        return as_builtin(m, sym)
    if sym.name == "extern":
        name = str(sym.family.detail)
        (kind,) = declared.library_shape(m, name)
        sym = Sym(shapes.UNKNOWN, apply(f"global library {name}"), sites=kind.sites)
    found = suppose(m, sym, ANY_LIST)
    assert isinstance(found, Sym)
    return found


def builtin_base(m: Machine, sym: Sym) -> str | None:
    """The builtin container or string that an instance from outside derives from."""
    if sym.name != "instance" or any(site.origin != "outside" for site in sym.sites):
        return None
    bases = declared.class_named(m, sym.family.owner).mro
    names = (base.name for base in bases if isinstance(base, Extern))
    return next((name.removeprefix("builtins.") for name in names if name in _BASES), None)


def as_builtin(m: Machine, sym: Sym) -> Sym:
    """An instance as the builtin that it derives from, if there is one."""
    if (base := builtin_base(m, sym)) is None:
        return sym
    found = suppose(m, sym, _any(base))
    assert isinstance(found, Sym)
    return found


def _any(base: str) -> Type:
    return Builtin(base, (Unknown(),) * _BASES[f"builtins.{base}"])


def watch_inherited_size(m: Machine, value: Value) -> None:
    """A loop only carries the sizes that were read before it began."""
    for _, sym in options(value):
        if (base := builtin_base(m, sym)) in shapes.CONTAINERS and base is not None:
            shape = shapes.join_all(_shape(m, site, _any(base)) for site in in_order(sym.sites))
            layout.touch(m, fresh.decode(m, shape, code_of(sym)))


def _inherits_its_items(m: Machine, sym: Sym) -> bool:
    own = (classes.has_method(m, sym.family, f"__{name}__") for name in ("iter", "len", "getitem"))
    outside = sym.name == "instance" and all(site.origin == "outside" for site in sym.sites)
    return outside and classes.has_library_base(m, sym.family) and not any(own)


def note_attribute(m: Machine, owner: Sym, name: str, code: Poly) -> None:
    m.current(Guesses).attributes[code] = (code_of(owner), name)


def root_of(m: Machine, code: Poly) -> Poly:
    """The code of the value at the start of a chain of attributes."""
    attributes = m.current(Guesses).attributes
    return root_of(m, attributes[code][0]) if code in attributes else code


def named(m: Machine, code: Poly) -> Poly:
    """An attribute is taken to be the same whenever it is read."""
    if code not in m.current(Guesses).attributes:
        return code
    owner, name = m.current(Guesses).attributes[code]
    if m.tables.stored_on_unknowns.has(name):
        m.meet(assumptions.STEADY_ATTRIBUTE, name)
    return apply(f".{name}", named(m, owner))


def is_guessed(m: Machine, sym: Sym) -> bool:
    """Whether its type may be wrong, so that no test of its type is to be decided."""
    guessed = m.out.guessed
    waiting = [sym.code] if guessed and sym.code is not None else []
    while waiting:
        atoms = atoms_in(waiting)
        if any(atom.poly in guessed for atom in atoms):
            return True
        waiting = [choice for atom in atoms for choice in m.out.joined.get(atom, ())]
    return False


def set_floors(m: Machine, arguments: Mapping[str, Value], least: int, *, rising: bool) -> None:
    """Supposes of the integer arguments what a base case takes for granted."""
    earlier = None
    for name, value in arguments.items():
        if isinstance(value, Sym) and value.name == "int" and value.test is None:
            m.out.floors[code_of(value)] = f"`{name}` is at least {least}"
            m.assume(ge(code_of(value), least))
            if rising and earlier:
                m.out.floors[code_of(value)] = f"`{name}` is at least `{earlier}`"
                m.assume(ge(code_of(value), code_of(arguments[earlier])))
            earlier = name
