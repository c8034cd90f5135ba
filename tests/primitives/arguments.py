"""Random arguments for an entry, made of items that report what is done to them."""

import math
import operator
from collections import Counter, OrderedDict, defaultdict, deque
from fractions import Fraction

from decalf.primitives import TYPE_NAMES, parse_slot

seen = Counter()


class Item:
    """An ordered, hashable item that counts the calls of its special methods in `seen`."""

    def __init__(self, rank):
        self.rank = rank

    def __hash__(self):
        seen["looks"] += 1
        return self.rank % 3

    def __repr__(self):
        seen["looks"] += 1
        return f"Item({self.rank})"


def _comparison(compare):
    def method(self, other):
        seen["comparisons"] += 1
        return compare(self.rank, other.rank) if isinstance(other, Item) else NotImplemented

    return method


for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
    setattr(Item, f"__{_name}__", _comparison(getattr(operator, _name)))

WORDS = [
    "",
    "a",
    "b",
    "ab",
    " ",
    "\n",
    "\r\n",
    "ß",
    "İ",
    "ﬃ",
    "\U000e0001",
    "\ud800",
    "1",
    "/",
    ".",
]
PHRASES = ["12", "-3", "1e3", "1/0", "ff", "big", "little", "utf-8", "utf-16", "rot13", "ignore"]
TEMPLATES = ["{}", "{0.x}", "{1}", "{:d}", "{:c}", "%s", "%d", "%c", "%(a)s", ">5", "c"]
FLOATS = [0.0, 0.5, -0.5, 1.0, 2.5, -2.5, 1e308, -2.2250738585072014e-308, math.inf, math.nan]
HUGE = [2**64, -(2**64), (2**26 + 1) ** 2 - 1, 2**200 - 1, 2**200 + 1, 10**400, 10**5000]


class Arguments:
    """Draws the arguments of one call. They share a kind of item, so that they often interact."""

    def __init__(self, rng):
        self.rng = rng
        self.kind = rng.choice(["item"] * 4 + ["int", "int", "str", "bytes", "mixed"])

    def item(self):
        kind = self.kind
        if kind == "mixed":
            kind = self.rng.choice(["item", "int", "str", "None", "list", "tuple", "float"])
            if kind in ("list", "tuple"):
                return [0] if kind == "list" else (0, 1)
        return Item(self.rng.randrange(6)) if kind == "item" else self.of_type(kind)

    def items(self):
        return [self.item() for _ in range(self.rng.choice([0, 1, 1, 2, 2, 3, 4, 5, 9]))]

    def keys(self):
        return [item for item in self.items() if not isinstance(item, list)]

    def integer(self):
        if self.rng.random() < 0.1:
            return self.rng.choice([*HUGE, True, False, 255, 256, 1000])
        return self.rng.randint(-7, 10) if self.rng.random() < 0.5 else self.rng.randint(-1, 2)

    def text(self):
        if self.rng.random() < 0.3:
            return self.rng.choice(PHRASES + TEMPLATES)
        words = WORDS if self.rng.random() < 0.5 else WORDS[:5]
        return "".join(self.rng.choices(words, k=self.rng.choice([1, 1, 2, 4, 8])))

    def of_type(self, name):
        rng = self.rng
        match name:
            case "None":
                return None
            case "bool":
                return rng.random() < 0.5
            case "int":
                return self.integer()
            case "float":
                return rng.choice(FLOATS)
            case "complex":
                return complex(rng.choice(FLOATS), rng.choice(FLOATS))
            case "Fraction":
                return Fraction(self.integer(), rng.randint(1, 4))
            case "str":
                return self.text()
            case "bytes":
                return self.text().encode(errors="replace")
            case "bytearray":
                return bytearray(self.of_type("bytes"))
            case "range":
                return range(rng.randint(-3, 3), rng.randint(-6, 9), rng.choice([1, 1, 2, -1, -3]))
            case "list" | "tuple":
                return {"list": list, "tuple": tuple}[name](self.items())
            case "deque":
                return deque(self.items(), rng.choice([None, None, 0, 1, 3]))
            case "set" | "frozenset":
                return {"set": set, "frozenset": frozenset}[name](self.keys())
            case "dict":
                return {key: self.item() for key in self.keys()}
            case "defaultdict":
                return defaultdict(int, self.of_type("dict"))
            case "OrderedDict":
                # Reading one in order looks each key up again, which no entry counts.
                keys = [getattr(key, "rank", key) for key in self.keys()]
                return OrderedDict((key, self.item()) for key in keys)
            case "Counter":
                return Counter({key: rng.randint(-1, 3) for key in self.keys()})
        mapping = self.of_type(rng.choice(["dict", "OrderedDict"]))
        return getattr(mapping, name.removeprefix("dict_"))()

    def for_slot(self, slot):
        rng = self.rng
        if slot.role is None:
            names = sorted(slot.types - {"bool"} or slot.types)
            return self.of_type(rng.choice(names))
        if slot.role == "pairs" and rng.random() < 0.8:
            return [(item, self.item()) for item in self.items()]
        if slot.role in ("items", "pairs"):
            others = ["tuple", "str", "bytes", "range", "set", "dict", "deque", "dict_items"]
            return self.of_type(rng.choice(others + ["list"] * 8))
        if slot.role == "any" and rng.random() < 0.5:
            return self.of_type(rng.choice(sorted(set(TYPE_NAMES.values()))))
        return self.item()

    def for_entry(self, entry):
        """Arguments that fit `takes`. Now and then the last is the same object as the first."""
        arguments = []
        for slot in map(parse_slot, entry.takes):
            if slot.optional and self.rng.random() < 0.5:
                break
            for _ in range(self.rng.randrange(3) if slot.repeated else 1):
                same = arguments and slot.role == "items" and self.rng.random() < 0.1
                arguments.append(arguments[0] if same else self.for_slot(slot))
        return arguments
