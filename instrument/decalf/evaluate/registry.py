"""Calls the primitives of the registry: picks the entry, prepares its arguments, and pays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

from decalf.evaluate import guards, showing
from decalf.evaluate.arithmetic import unrounded
from decalf.evaluate.enclosures import Enclosure
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.values import Instance, StandIn, plain, real_class
from decalf.primitives import (
    OLDEST,
    TYPE_NAMES,
    Primitive,
    Slot,
    arrange,
    call_and_charge,
    formula,
    lookup,
    native,
    slots,
)

Plan: TypeAlias = Callable[..., Any]
Preparation: TypeAlias = Callable[[Any], Any]

# These give the same whatever the order in which a set hands over its items.
_ORDERLESS = ("set.", "frozenset.", "builtins.set", "builtins.frozenset")
# A step of sorting makes no new item, so a call may take this many times the memory cap in steps.
_STEPS_PER_ITEM = 32


def _check_replace(text: Any, old: Any, new: Any, *_: object) -> None:
    meter.allocate(text.count(old) * len(new))


def _check_translate(text: str, table: dict[Any, Any]) -> None:
    longest = max((len(new) for new in table.values() if isinstance(new, str)), default=1)
    meter.allocate(len(text) * longest)


def _check_fields(template: str, *values: object) -> None:
    # Every field may show every value.
    for _ in range(template.count("{") + template.count("%(") - len(values)):
        guards.check_printable(values)


def _check_format(template: str, *values: object) -> None:
    guards.check_template(template)
    _check_fields(template, *values)


def _check_percent(template: str, value: object) -> None:
    guards.check_percent_template(template)
    _check_fields(template, value)


def _check_modular_power(_: int, exponent: int, modulus: int) -> None:
    meter.burn(exponent.bit_length() * (1 + (modulus.bit_length() >> 7) ** 2))


def _check_common(*numbers: int) -> None:
    meter.burn(sum(number.bit_length() for number in numbers) ** 2 >> 15)


def _check_decimal_context(*_: object) -> None:
    if meter.world.imports.mention(("getcontext", "setcontext", "DefaultContext")):
        raise Stuck("importing may have changed the context of `decimal`")


# What the entry's own `steps` cannot foresee.
_CHECKS: dict[str, Callable[..., None]] = {
    **{f"{kind}.replace": _check_replace for kind in ("str", "bytes", "bytearray")},
    "str.translate": _check_translate,
    "str.format": _check_format,
    "str.__mod__": _check_percent,
    "builtins.format": lambda _, spec="": guards.check_widths([spec]),
    "builtins.print": showing.print_,
    f"{native.PREFIX}log_quietly": partial(showing.log, is_shown_by_default=False),
    f"{native.PREFIX}log_loudly": partial(showing.log, is_shown_by_default=True),
    f"{native.PREFIX}is_logged": showing.check_level_is_known,
    **{
        f"{native.PREFIX}decimal_{kind}": _check_decimal_context
        for kind in ("from", "unary", "binary", "compare", "quantize", "format")
    },
    "intrinsic.modular_power": _check_modular_power,
    "math.lcm": _check_common,
    "set.pop": guards.check_order,
}


def kind_name(kind: type) -> str | None:
    """The prefix of the names of a type's methods. A named tuple's is `tuple`."""
    if issubclass(kind, Instance):
        return "tuple" if issubclass(kind, tuple) else None
    return TYPE_NAMES.get(real_class(kind))


class Overloads:
    """The entries of one name. The work of choosing is done once for each list of types."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.entries = lookup(name)
        self.plans: dict[tuple[type, ...], Plan | None] = {}

    def plan(self, arguments: Sequence[object]) -> Plan | None:
        kinds = tuple(map(type, arguments))
        if kinds not in self.plans:
            by_position = (e for e in self.entries if arrange(e, arguments, {}) is not None)
            self.plans[kinds] = next(filter(None, (_plan(e, kinds) for e in by_position)), None)
        return self.plans[kinds]

    def call(self, /, *arguments: object, **keywords: object) -> Any:
        if not keywords:
            is_pair = len(arguments) == 2
            kinds = (
                (type(arguments[0]), type(arguments[1])) if is_pair else (*map(type, arguments),)
            )
            plan = self.plans.get(kinds) or self.plan(arguments)
            if plan is not None:
                return plan(*arguments)
        else:
            for entry in self.entries:
                ordered = arrange(entry, arguments, keywords)
                if ordered is not None and (plan := _plan(entry, tuple(map(type, ordered)))):
                    return plan(*ordered)
        if self.name.startswith(native.PREFIX):
            raise Stuck("only the real library knows what this call does")
        raise Stuck(f"`{self.name.removeprefix('builtins.')}` is not modelled for these arguments")


def _plan(entry: Primitive, kinds: tuple[type, ...]) -> Plan | None:
    wanted = slots(entry, len(kinds))
    if wanted is None or not entry.repeatable or entry.since > OLDEST:
        return None
    preparations = []
    for at, (slot, kind) in enumerate(zip(wanted, kinds, strict=True)):
        if slot.role is None and kind_name(kind) not in slot.types:
            return None
        preparations += [(at, prepare) for prepare in _preparations(entry, at, slot, kind)]
    run = showing.without_naming(entry.name.partition(".")[2]) if entry.names_missing else entry.run
    run = run if entry.is_free else _paid(entry, run)
    if entry.gives == "str" and (entry.shows or entry.extent):
        run = partial(_formatting, run)
    check = _CHECKS.get(entry.name)
    if not preparations and check is None:
        return run

    def prepared(*given: object) -> object:
        arguments = list(given)
        for at, prepare in preparations:
            arguments[at] = prepare(arguments[at])
        if check is not None:
            check(*arguments)
        return run(*arguments)

    def piece_by_piece(receiver: object, source: Any) -> object:
        # A lazy source may look at the receiver as it grows.
        result = prepared(receiver, [])
        for item in source:
            meter.burn(8)
            prepared(receiver, [item])
        return result

    last = wanted[-1].role if wanted else None

    def while_hashable(*given: Any) -> object:
        return prepared(*given[:-1], _hashable_items(given[-1], are_pairs=last == "pairs"))

    if last not in ("items", "pairs") or issubclass(kinds[-1], guards.SIZED):
        return prepared
    if entry.stops_early or (last == "pairs" and hasattr(kinds[-1], "keys")):
        return None
    if entry.piecewise:
        return piece_by_piece
    return while_hashable if entry.comparisons is None else prepared


def _formatting(run: Plan, *arguments: object) -> str:
    return showing.with_numerals(run(*arguments))


def _hashable_items(source: Iterable[Any], *, are_pairs: bool) -> Iterator[Any]:
    """The source is drained before the call, so that must end where CPython would raise."""
    for item in source:
        is_pair = type(item) in (tuple, list) and len(item) == 2
        if (are_pairs and not is_pair) or _is_unhashable(item[0] if are_pairs else item):
            raise Stuck("an iterator gives an item that may not be fit for a set or a mapping")
        yield item


def _is_unhashable(value: object) -> bool:
    return any(map(_is_unhashable, value)) if type(value) is tuple else type(value).__hash__ is None


def _preparations(entry: Primitive, at: int, slot: Slot, kind: type) -> list[Preparation]:
    found: list[Preparation] = []
    if slot.role is None and issubclass(kind, StandIn):
        found.append(plain)
    if slot.role is None and real_class(kind) is float and "Fraction" in slot.types:
        found[:] = [_as_number]
    if slot.role in ("items", "pairs"):
        is_orderless = slot.role == "items" and entry.name.startswith(_ORDERLESS)
        found.append(guards.drain if is_orderless else guards.drain_in_order)
    if slot.role == "pairs":
        found.append(_as_pairs)
    if entry.shows and entry.gives == "str" and kind not in (int, str):
        found.append(_passing(guards.check_printable))
    elif entry.inspects and (slot.role in ("items", "pairs") or issubclass(kind, guards.NESTING)):
        # A lookup, a scan or a heap operation is bounded by the item that it is given.
        is_receiver = at == 0 and slot.role is None
        if not is_receiver or entry.name.startswith(("intrinsic.s", "heapq.heapify")):
            found.append(_passing(guards.weigh))
    return found


def _passing(check: Callable[[Any], None]) -> Preparation:
    def prepare(value: object) -> object:
        check(value)
        return value

    return prepare


def _as_number(value: object) -> object:
    number = unrounded(value) if meter.exact else plain(value)
    if isinstance(number, Enclosure):
        raise Stuck("this function of an irrational number is not modelled")
    return number


def _as_pairs(items: Any) -> object:
    return [pair if type(pair) is tuple else guards.drain_in_order(pair) for pair in items]


def _paid(entry: Primitive, run: Plan) -> Plan:
    enter, needs_outcome = formula(entry.steps)
    is_ahead = not needs_outcome and entry.actual is None

    def charge(steps: int) -> None:
        if steps > 7:
            if is_ahead:
                meter.allocate(steps // _STEPS_PER_ITEM if "lg" in entry.steps else steps)
            meter.burn(steps)
        if meter.steps:
            meter.cost += steps

    def paid(*arguments: Any) -> object:
        if is_ahead and not (entry.extent and meter.steps):
            # The commonest case, by a shorter way.
            charge(enter(*arguments)())
            return run(*arguments)
        call = partial(run, *arguments)
        return call_and_charge(entry, arguments, call, charge, walks=meter.steps)

    return paid
