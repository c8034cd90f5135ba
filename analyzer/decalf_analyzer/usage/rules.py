"""The typing rules of operators, builtins and their methods.

Each rule constrains the type variables of its operands, and gives that of its result.
"""

from __future__ import annotations

from collections.abc import Sequence

from decalf.core.terms import Argument, Extern
from decalf.primitives import lookup, parse_gives, slots
from decalf.primitives.unmodelled import READS_ITEMS, READS_TEXT
from decalf_analyzer.usage.type_variables import ORDERED, TypeVariable

_COLLECTS = {
    **{f"builtins.{name}": name for name in ("list", "tuple", "set")},
    **dict.fromkeys(("builtins.sorted", "builtins.reversed", "builtins.iter"), "list"),
    "builtins.frozenset": "set",
    "collections.deque": "deque",
    "collections.Counter": "Counter",
}
_KEEPS_ITEM = frozenset({"append", "appendleft", "add", "remove", "discard", "index", "count"})


def items(iterable: TypeVariable) -> TypeVariable:
    return iterable.use("__iter__").part("item")


def holding(kind: str, item: TypeVariable) -> TypeVariable:
    made = TypeVariable(kind)
    made.parts["item"] = item
    return made


def shown(value: TypeVariable) -> TypeVariable:
    text = TypeVariable("str")
    text.parts["shown"] = value
    return text


def _tuples(parts: Sequence[TypeVariable]) -> TypeVariable:
    row = TypeVariable("tuple")
    row.parts = {f"[{at}]": part for at, part in enumerate(parts)}
    return holding("list", row)


def arithmetic(op: str, left: TypeVariable, right: TypeVariable) -> TypeVariable:
    if op == "mul":
        for sequence, count in ((left, right), (right, left)):
            if sequence.root.hints & {"list", "str", "bytes", "tuple"}:
                count.use("__index__")
                return sequence
    if op == "mod" and (left.root.hints & {"str", "bytes"} or "tuple" in right.root.hints):
        return TypeVariable("word").merge(left.use("format"))
    for operand in (left, right):
        operand.use("__index__" if op in ("floordiv", "mod") else f"__{op}__")
    if op in ("add", "sub", "and", "or", "xor"):
        rounded = "float" in left.root.hints | right.root.hints
        return TypeVariable() if rounded else left.merge(right)
    return TypeVariable("int").use("__mul__")


def comparison(op: str, left: TypeVariable, right: TypeVariable) -> TypeVariable:
    for one, other in ((left, right), (right, left)):
        if op not in ("eq", "ne", "is") and other.root.hints & {"int", "float"}:
            one.use("__neg__")
    if op not in ("eq", "ne", "is"):
        left.hint(ORDERED)
    if op == "is":
        left.root.hints |= right.root.hints & {"None"}
    else:
        left.merge(right)
    return TypeVariable()


def search(container: TypeVariable, wanted: TypeVariable) -> None:
    root = container.use("__contains__").root
    if root.hints & {"str", "bytes"}:
        wanted.hint("bytes" if "bytes" in root.hints else "str")
        return
    container.part("item").merge(wanted)
    container.part("sought").merge(wanted)


def method(owner: TypeVariable, name: str, args: Sequence[TypeVariable]) -> TypeVariable:
    first = args[0] if args else TypeVariable()
    if name == "join":
        items(first).hint("bytes" if "bytes" in owner.root.hints else "str")
    elif name in ("extend", "extendleft", "union", "intersection", "difference"):
        owner.part("item").merge(items(first))
    elif name == "update":
        first.use("__iter__").root.hints |= owner.root.hints & {"dict"}
    elif name in _KEEPS_ITEM and "str" not in owner.root.hints:
        owner.part("item").merge(first)
    elif name in ("get", "setdefault"):
        owner.part("key").merge(first)
        return owner.part("at").merge(args[1] if args[1:] else TypeVariable())
    elif name in ("pop", "popleft"):
        return owner.hint("dict").part("at") if args[1:] else owner.part("at")
    elif name in ("keys", "values", "items"):
        key, value = owner.part("item"), owner.part("at")
        if name == "items":
            return _tuples([key, value])
        return holding("list", value if name == "values" else key)
    elif name == "copy":
        return owner
    if lookup(f"list.{name}") or not lookup(f"str.{name}"):
        return TypeVariable()
    binary = any("bytes" in one.root.hints for one in (owner, *args))
    kind = "bytes" if binary else "str"
    owner.hint(kind)
    return _by_entry(f"{kind}.{name}", [owner, *args])


def call(name: str, args: Sequence[TypeVariable], written: Sequence[Argument]) -> TypeVariable:
    first = args[0] if args else TypeVariable()
    if name in _COLLECTS:
        return holding(_COLLECTS[name], items(first))
    match name.removeprefix("builtins."):
        case "len":
            first.use("__len__")
        case "range" | "random.randrange" | "random.randint":
            for limit in args:
                limit.use("__index__")
            return (
                holding("list", TypeVariable("int"))
                if name.endswith(".range")
                else TypeVariable("int")
            )
        case "enumerate":
            return _tuples([TypeVariable("int"), items(first)])
        case "zip" | "itertools.product" | "itertools.zip_longest":
            return _tuples(list(map(items, args)))
        case "map" | "filter" | "functools.reduce":
            rows = list(map(items, args[1:2] if name.endswith("reduce") else args[1:]))
            return holding("list", rows[0]) if name.endswith("filter") and rows else TypeVariable()
        case "sum":
            return items(first).use("__add__").merge(args[1] if args[1:] else TypeVariable("int"))
        case "min" | "max" if len(args) > 1:
            for other in args[1:]:
                comparison("lt", first, other)
            return first
        case "min" | "max" | "any" | "all" | "math.prod":
            return items(first)
        case "next":
            return first.use("__next__").part("item")
        case "abs" | "divmod" | "pow":
            for number in args:
                number.use("__neg__")
            return first if name.endswith("abs") else TypeVariable()
        case "ord":
            first.hint("str").use("isalpha")
            return TypeVariable("int")
        case "int" if len(args) == 2:
            first.hint("str").use("lower")
            return TypeVariable("int")
        case "int" | "float" | "round":
            first.use("__add__")
            return TypeVariable("int")
        case "isinstance":
            cls = written[-1].value if written else None
            if isinstance(cls, Extern) and cls.name != "builtins.float":
                first.hint(cls.name.removeprefix("builtins."))
            return TypeVariable()
        case "copy.copy" | "copy.deepcopy":
            return first.use("__iter__")
        case "dict":
            first.use("__iter__", "keys")
            return TypeVariable("dict")
        case "str" | "repr" | "format":
            return shown(first)
        case "print":
            return TypeVariable()
    if name.startswith(READS_TEXT):
        for arg in args[-1:]:
            arg.hint("str").use("split")
    elif name.startswith(READS_ITEMS) and not first.root.hints & {"int", "float"}:
        items(first)
    return _by_entry(name, args)


def _by_entry(name: str, args: Sequence[TypeVariable]) -> TypeVariable:
    """The rule that a primitive's signature gives: its first that takes these arguments."""
    for entry in lookup(name):
        wanted = slots(entry, len(args))
        if wanted is None or any(slot.types == {"None"} for slot in wanted):
            continue
        for slot, arg in zip(wanted, args, strict=True):
            if slot.role in ("items", "pairs"):
                items(arg)
            elif "int" in slot.types and "str" not in slot.types:
                arg.use("__neg__")
            elif "list" not in slot.types:
                for kind in ("str", "bytes"):
                    if kind in slot.types and "int" not in slot.types:
                        arg.hint(kind).use("lower")
                        break
        # An integer is the dearer guess for what is compared with a computed float.
        return TypeVariable().declare(parse_gives(entry.gives.replace("float", "int")))
    return TypeVariable()
