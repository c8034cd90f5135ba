"""Calls of things outside the project: a model here, the prelude, the registry, or a library."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from decalf.core.terms import Function
from decalf.primitives import lookup
from decalf.primitives.history import PREFIX as HISTORY
from decalf.primitives.matching import PREFIX as MATCHING
from decalf.primitives.services import PREFIX as SERVICES
from decalf.primitives.static import PREFIX as STATIC
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import caches, calls, generators, iteration, managers
from decalf_analyzer.absint.interp.external import (
    callbacks,
    escape,
    history,
    library,
    services,
    static,
)
from decalf_analyzer.absint.interp.operations import (
    attributes,
    chance,
    descriptors,
    misuse,
    numbers,
    objects,
    presence,
    prices,
    primitives,
    typetests,
)
from decalf_analyzer.absint.state import classes, containers, heap, merge, seeding, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import MAPPINGS, Family, Item
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    extern_value,
    fraction,
    integer,
    pack,
    type_name,
)
from decalf_analyzer.absint.world import standard
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import TRUE, gt, ne
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift

Keywords = Mapping[str, Value]
# Gives None to leave the call to the prelude or the registry.
Model = Callable[[Machine, list[Sym], Keywords], Value | None]
NamedModel = Callable[[str, Machine, list[Sym], Keywords], Value | None]
_MODELS: dict[str, Model] = {}


def _models(*names: str) -> Callable[[Model], Model]:
    def register(model: Model) -> Model:
        _MODELS.update(dict.fromkeys(names, model))
        return model

    return register


def _family_of_models(*names: str) -> Callable[[NamedModel], NamedModel]:
    """As `_models`, for a rule that is also told the last part of the name that was called."""

    def register(model: NamedModel) -> NamedModel:
        _MODELS.update({name: partial(model, name.rpartition(".")[2]) for name in names})
        return model

    return register


def call(m: Machine, name: str, args: Sequence[Value], keywords: Keywords) -> Value:
    if not name.startswith("decalf."):
        m.tick()
    if name.startswith(HISTORY):
        return history.call(m, name, args, keywords)
    if name.startswith(STATIC):
        return static.call(m, name, args, keywords)
    if name.startswith(SERVICES):
        return services.call(m, name, args, keywords)
    if m.program.listed_costs(name):
        return library.call(m, name, args, keywords)
    if name.startswith(MATCHING):
        from decalf_analyzer.absint.interp.operations import matching

        return matching.call(m, name.removeprefix(MATCHING), args)
    for domain in m.domains:
        if (found := domain.call_builtin(m, name, args, keywords)) is not None:
            return found
    if (found := m.policy.call_builtin(m, name, args, keywords)) is not None:
        return found
    spread = any(isinstance(arg, Sym) and arg.name == "spread" for arg in args)
    if name in _MODELS and not spread:

        def attempt(syms: list[Sym]) -> Value:
            found = _MODELS[name](m, syms, keywords)
            return _plainly(m, name, syms, keywords) if found is None else found

        return merge.dispatch_all(m, args, attempt)
    return _plainly(m, name, args, keywords)


def _plainly(m: Machine, name: str, args: Sequence[Value], keywords: Keywords) -> Value:
    if model := m.program.prelude(name):
        return calls.call(m, pack("closure", model), args, keywords)
    cls = standard.python_class(name)
    if cls is not None and issubclass(cls, BaseException):
        escape.keep(m, [*args, *keywords.values()])
        return pack("exception", cls)
    if lookup(name):
        return primitives.call(m, name, args, keywords)
    return library.call(m, name, args, keywords)


def call_method(
    m: Machine, receiver: Sym, name: str, args: Sequence[Value], keywords: Keywords
) -> Value:
    if receiver.name == descriptors.NAMESPACE:
        m.tick()
        return descriptors.access(m, name, receiver, args)
    if receiver.name == "manager":
        return managers.call_method(m, receiver, name, args)
    if receiver.name == "generator" and name in ("__enter__", "__aenter__"):
        m.meet(gaps.GENERATOR_AS_MANAGER)
        iteration.consume(m, receiver, lambda _: None)
    if receiver.name == "random":
        with seeding.drawing_from(m, receiver):
            return call(m, f"random.{name}", args, keywords)
    if receiver.name in MAPPINGS and name in ("keys", "values", "items"):
        m.tick()
        return m.throw(TypeError) if args or keywords else pack("view", name, receiver)
    return call(m, f"{type_name(receiver)}.{name}", [receiver, *args], keywords)


def _integers(args: Sequence[Sym]) -> list[Poly] | None:
    return [code_of(arg) for arg in args] if all(arg.name == "int" for arg in args) else None


@_models("builtins.len")
def _len(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if len(args) != 1:
        return None
    sym = m.policy.collection(m, args[0])
    if sym.name in shapes.INDEXED:
        return integer(containers.needed_size(m, sym))
    if classes.has_method(m, sym.family, "__len__"):
        return objects.length(m, sym)
    if sym.name == "instance" and (parts := classes.tuple_parts(m, sym)) is not None:
        return integer(len(parts))
    if sym.name in ("unknown", "extern", "class") or classes.has_library_base(m, sym.family):
        library.operate(m, "`len`", args, ("__len__",), cheap=True)
        return integer(library.some_length(m))
    misuse.type_error(m, sym)


@_models("builtins.range")
def _range(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    indices = [library.as_index(m, arg) for arg in args]
    bounds = _integers([index for index in indices if isinstance(index, Sym)])
    if not bounds or len(bounds) > 3:
        if any(arg.name in ("float", "instance", "enum") for arg in args):
            if not any(arg.name == "float" for arg in args):
                m.give_up(gaps.FLOAT_RANGE.reason)
            m.meet(gaps.FLOAT_RANGE)
            m.throw(TypeError)
        misuse.type_error(m, *args)
    start, stop, step = (ZERO, bounds[0], ONE) if len(bounds) == 1 else (*bounds, ONE)[:3]
    m.require(ne(step, 0), ValueError)
    upward = m.decide(gt(step, 0))

    def count(span: Poly, stride: Poly) -> Poly:
        return m.pos(functions.floor(functions.div(span + stride - 1, stride)))

    total = count(stop - start, step)
    if upward is not TRUE:
        total = m.choose(upward, total, count(start - stop, -step))
    return pack("range", None, integer(start), integer(step), integer(total), integer(stop))


@_models("builtins.iter")
def _iter(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if len(args) != 1:
        return None
    if m.frame.function is not None and not m.frame.function.in_prelude:
        prices.find_first(m, args[0])
    return iteration.iterator_for(m, args[0])


@_models("builtins.next")
def _next(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if len(args) not in (1, 2):
        return None
    return iteration.advance(m, args[0], lambda: args[1] if args[1:] else m.throw(StopIteration))


@_models("builtins.reversed")
def _reversed(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if len(args) == 1 and classes.has_method(m, args[0].family, "__reversed__"):
        return objects.call_method(m, args[0], "__reversed__")
    if len(args) != 1 or args[0].name not in shapes.INDEXED:
        return None
    if typetests.may_lack(args[0], "__reversed__"):
        m.may_throw(TypeError)
    prices.find_first(m, args[0])
    backwards = pack("reversed", None, args[0], integer(containers.needed_size(m, args[0])))
    return iteration.iterator_for(m, backwards)


@_models("builtins.isinstance")
def _isinstance(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return typetests.is_instance(m, *args) if len(args) == 2 else None


@_models("builtins.type")
def _type(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return typetests.type_of(m, args[0]) if len(args) == 1 else None


@_models("builtins.callable", "builtins.issubclass")
def _either_way(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return boolean(coin())


@_family_of_models("builtins.getattr", "builtins.hasattr", "builtins.setattr")
def _by_name(how: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    name = args[1].literal if len(args) > 1 else None
    if not isinstance(name, str):
        if args and args[0].name in ("unknown", "extern") and how != "setattr":
            return library.attribute(m, args[0], "__dict__") if args[0].sites else None
        m.meet(gaps.COMPUTED_NAME, how)
        return library.unknown(m)
    if how == "setattr":
        attributes.put(m, args[0], name, args[-1])
        return NONE
    if how == "getattr" and len(args) == 2:
        return attributes.get(m, args[0], name)

    def present() -> Value:
        found = attributes.get(m, args[0], name)
        return found if how == "getattr" else boolean(True)

    presence.watch_for_missing(m)
    missing = boolean(False) if how == "hasattr" else args[-1]
    return iteration.catching(m, AttributeError, present, lambda: missing)


@_models("builtins.object.__setattr__")
def _set_directly(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    name = args[1].literal if len(args) == 3 else None
    if not isinstance(name, str):
        m.meet(gaps.COMPUTED_NAME, "__setattr__")
        return NONE
    member = classes.has_method(m, args[0].family, name) and classes.find_member(
        m, classes.class_of(m, args[0].family), name
    )
    attributes.put(m, args[0], name, args[2], directly=not member or member.kind != "property")
    return NONE


@_family_of_models("builtins.str", "builtins.repr")
def _shown(called: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return objects.shown(m, called, args[0]) if len(args) == 1 and not keywords else None


@_family_of_models("builtins.abs", "builtins.hash", "builtins.float")
def _special(called: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    name = f"__{called}__"
    if len(args) == 1 and classes.has_method(m, args[0].family, name):
        return objects.call_method(m, args[0], name)
    if m.exact and len(args) == 1 and name == "__float__" and args[0].name in ("int", "Fraction"):
        return fraction(args[0].number)
    return None


@_family_of_models("builtins.min", "builtins.max")
def _extreme(called: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    """Keeps the extreme of integers as an expression, from which the search takes hints."""
    values = _integers(args)
    if values is None or len(args) < 2 or keywords or any(arg.item is not Item.NO for arg in args):
        return None
    pick = m.minimum if called == "min" else m.maximum
    best = values[0]
    for value in values[1:]:
        best = pick(best, value)
    m.steps(ONE * len(args) if len(args) > 3 else ZERO)
    return integer(best)


@_family_of_models("math.floor", "math.ceil", "math.trunc", "builtins.int")
def _round(called: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return numbers.rounded(m, called, args[0]) if len(args) == 1 else None


@_models("fractions.Fraction")
def _fraction(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if not 0 < len(args) <= 2 or any(arg.name not in ("int", "Fraction") for arg in args):
        return None
    bottom = args[1].number if args[1:] else ONE
    m.require(ne(bottom, 0), ZeroDivisionError)
    return fraction(args[0].number * functions.inverse(bottom))


@_family_of_models(
    *"decalf.lg decalf.harmonic math.sqrt math.log2 math.log math.log10 math.factorial".split()
)
def _in_statement(name: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if name == "sqrt" and not m.exact and [arg.name for arg in args] == ["int"]:
        m.require(gt(code_of(args[0]), -1), ValueError)
        return numbers.root(m, code_of(args[0]))
    if not m.exact or not args or any(arg.name not in ("int", "Fraction") for arg in args):
        return None
    value = args[0].number
    if name == "lg":
        return integer(functions.lg(value))
    if args[0].name != "int":
        return None
    if name == "harmonic":
        return fraction(functions.harmonic(value))
    if name == "factorial":
        m.require(gt(value, -1), ValueError)
        return integer(functions.factorial(value))
    if name == "sqrt":
        return fraction(numbers.exact_root(m, value))
    base = args[1].number.constant if args[1:] else {"log2": 2, "log10": 10, "log": 3}[name]
    if base == 2:
        return fraction(numbers.exact_log2(m, value))
    if base is not None and base > 1 and m.in_an_order:
        # The factor is nothing to an order, unless it is in an exponent.
        return fraction(numbers.exact_log2(m, value) * functions.inverse(functions.lg(lift(base))))
    return None


@_models("decalf.cost")
def _cost(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if len(args) != 1 or args[0].name not in ("callable", "None"):
        m.give_up("`cost` is for a parameter that is annotated as a `Callable`")
    return fraction(callbacks.cost_of(args[0]))


@_family_of_models("functools.cache", "functools.lru_cache")
def _cache(called: str, m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    limit = args[0] if args else keywords.get("maxsize")
    if args and args[0].name not in ("int", "None"):
        return caches.wrap(m, args[0], bounded=called != "cache")
    return extern_value("functools.cache" if limit == NONE else "functools.lru_cache")


@_models("contextlib.contextmanager")
def _context_manager(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return pack("manager maker", None, *args) if len(args) == 1 else m.throw(TypeError)


@_models("functools.singledispatch", "functools.singledispatchmethod")
def _dispatching(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    m.give_up("`singledispatch` may call any function that has been registered with it")


@_models("functools.wraps")
def _wraps(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return pack("identity", None)


@_models("functools.partial")
def _partial(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return pack("partial", tuple(keywords), *args, *keywords.values()) if args else None


@_models("collections.defaultdict")
def _defaultdict(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    if keywords or len(args) > 2:
        return None
    table = containers.new(m, "defaultdict", ZERO)
    heap.write(m, table, "factory", args[0] if args else NONE)
    if args[1:]:
        primitives.call(m, "defaultdict.update", [table, args[1]], {})
    return table


@_models("dataclasses.replace")
def _replace(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    """For a dataclass or a named tuple whose generated `__init__` takes just its fields."""
    if len(args) != 1 or args[0].name != "instance":
        return None
    definition = classes.class_of(m, args[0].family)
    member = classes.find_member(m, definition, "__init__")
    init = member and m.program.definition(member.value)
    if not (isinstance(init, Function) and init.in_prelude):
        return None
    names = [parameter.name for parameter in init.parameters[1:]]
    if not keywords.keys() <= set(names) <= definition.fields.keys():
        return None
    # `dataclasses.replace` refuses a named tuple.
    m.may_throw(TypeError)
    kept = {name: attributes.get(m, args[0], name) for name in names if name not in keywords}
    return objects.construct(m, Sym(Family("class", definition.name)), (), {**kept, **keywords})


@_models("decalf.importing")
def _importing(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    """Lowering writes this before a guarded import of a library, which may be missing."""
    m.may_throw(ModuleNotFoundError)
    m.may_throw(ImportError)
    return NONE


@_models("random.random")
def _random(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return chance.unit_interval(m)


@_models("random.seed", "random.setstate")
def _seed(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    seeding.note_seeding(m)
    return NONE


@_models("random.Random", "random.SystemRandom")
def _generator(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    seeded = keywords or any(arg.family != shapes.NONE for arg in args)
    return Sym(seeding.SEEDED if seeded else seeding.FAIR)


@_models("asyncio.run")
def _run(m: Machine, args: list[Sym], keywords: Keywords) -> Value | None:
    return generators.wait_for(m, args[0]) if len(args) == 1 else None
