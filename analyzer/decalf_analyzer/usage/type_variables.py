"""Type variables: their constraints, their unification, and the type that meets them."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator

from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Type, Unknown

# Where the uses leave a choice, the dearer type comes first: `in` scans a list.
_CONTAINERS = ("list", "str", "dict", "set", "deque", "bytes", "bytearray", "Counter")
_CLASSES = (dict, set, deque, list, bytes, bytearray, str, tuple, Counter, float, int)
_OF_ANY_OBJECT = frozenset(dir(object))
_OF_INSTANCES = {"__dict__", "__module__", "__weakref__"}
_ATTRIBUTES = {cls.__name__: frozenset(dir(cls)) - _OF_INSTANCES for cls in _CLASSES}
_SEQUENCES = frozenset({"list", "tuple", "str", "bytes", "bytearray", "deque"})
_MAPPINGS = frozenset({"dict", "Counter"})
_SAME = {
    **dict.fromkeys(("Sequence", "MutableSequence"), "list"),
    **dict.fromkeys(("Mapping", "MutableMapping", "defaultdict", "OrderedDict"), "dict"),
    **dict.fromkeys(("Set", "MutableSet", "frozenset"), "set"),
}
# A use that only a sequence allows, though no method is named after it.
SLICE = "index"
# Hints: an operator joins two parameters in each turn of a loop, and values are put in order.
REPEATED, ORDERED = "repeated", "ordered"
# How deeply a guessed type may nest.
DEEPEST = 3
_MOST_CONSTANTS = 4


class TypeVariable:
    """The constraints on some values that flow together. It is a node of a union-find forest.

    `uses` are the attributes that the values must have, special methods too. `hints` are the types
    of values that they meet, and `word` for a text longer than a character. `parts` has a variable
    for each thing that goes into them or comes out:

    - `item`: what iteration gives, and `sought`: what `in` looks for;
    - `key` and `at`: a subscript and what it gives, or `[0]` and `['name']` for a constant one;
    - `.name`: an attribute;
    - `shown`: the value that a text was formatted from;
    - `(0)`, `(1)` and `()`: the arguments and the result of a call, in a whole program only.
    """

    __slots__ = ("_into", "arity", "constants", "hints", "instance", "parts", "uses")

    def __init__(self, *hints: str) -> None:
        self._into: TypeVariable | None = None
        self.uses: set[str] = set()
        self.hints = set(hints)
        self.parts: dict[str, TypeVariable] = {}
        # How many parts it is unpacked into.
        self.arity = 0
        self.instance: Instance | None = None
        # The first few literals that it meets, in a whole program only.
        self.constants: tuple[object, ...] = ()

    @property
    def root(self) -> TypeVariable:
        found = self
        while found._into is not None:
            found = found._into
        if found is not self:
            self._into = found
        return found

    def use(self, *names: str) -> TypeVariable:
        self.root.uses.update(name for name in names if name not in _OF_ANY_OBJECT)
        return self

    def hint(self, name: str) -> TypeVariable:
        self.root.hints.add(name)
        return self

    def part(self, name: str) -> TypeVariable:
        parts = self.root.parts
        if name not in parts:
            parts[name] = TypeVariable()
        return parts[name].root

    def merge(self, other: TypeVariable) -> TypeVariable:
        kept, lost = self.root, other.root
        if kept is not lost:
            lost._into = kept
            kept._learn(lost)
            for name, part in lost.parts.items():
                kept.root.parts.setdefault(name, part).merge(part)
        return self

    def copy_from(self, other: TypeVariable, copies: dict[TypeVariable, TypeVariable]) -> None:
        """Instantiates a callee's variable here, so that one caller does not constrain another."""
        other = other.root
        if other in copies:
            self.merge(copies[other])
            return
        copies[other] = self
        self.root._learn(other)
        for name, part in list(other.parts.items()):
            self.part(name).copy_from(part, copies)

    def _learn(self, other: TypeVariable) -> None:
        self.uses |= other.uses
        self.hints |= other.hints
        self.arity = self.arity or other.arity
        self.instance = self.instance or other.instance
        if other.constants:
            self.constants = (*self.constants, *other.constants)[:_MOST_CONSTANTS]

    def declare(self, type: Type) -> TypeVariable:
        match type:
            case Builtin(name, arguments):
                name = _SAME.get(name, name)
                self.hint(name)
                names = ("item", "at") if name in _MAPPINGS else ("item",)
                for part, argument in zip(names, arguments, strict=False):
                    self.part(part).declare(argument)
            case Sum(options):
                for option in options:
                    self.declare(option)
            case Instance():
                self.root.instance = type
        return self

    def kind(self) -> str | None:
        """The name of the builtin type that suits it best, if any allows all its uses."""
        uses, hints = self.root.uses, self.root.hints
        fitting = [name for name, known in _ATTRIBUTES.items() if uses <= known]
        if met := [name for name in fitting if name in hints]:
            return met[0]
        if not uses or not fitting:
            return None
        if REPEATED in hints and not hints & {ORDERED, "int", "float"} and "__mul__" not in uses:
            # Nothing says that they are numbers, and on containers the operator is a copy.
            if dearer := [name for name in ("list", "set") if name in fitting]:
                return dearer[0]
        if "int" in fitting or "float" in fitting:
            return "int" if "int" in fitting else "float"
        if "dict" in fitting and self._is_keyed():
            return "dict"
        if "str" in fitting and self._holds_characters():
            return "str"
        return next((name for name in _CONTAINERS if name in fitting), None)

    def _is_keyed(self) -> bool:
        root = self.root
        if any(name.startswith("['") for name in root.parts):
            return True
        if "key" not in root.parts:
            return False
        key = root.part("key")
        numeric = "int" in key.hints or key.uses & {"__index__", "__sub__", "__neg__", "__mul__"}
        return not numeric or ("sought" in root.parts and root.part("sought") is key)

    def _holds_characters(self) -> bool:
        items = [part.root for name, part in self._items()]
        if self.root in items:
            return "__add__" in self.root.uses
        if any("word" in item.hints or item.uses & _WORD_USES for item in items):
            return False
        return any("str" in item.hints or item.uses & _TEXT_USES for item in items)

    def _items(self) -> Iterator[tuple[str, TypeVariable]]:
        for name, part in list(self.root.parts.items()):
            if name in ("item", "at") or name.startswith("["):
                yield name, part

    def settle(self, *, surely: bool) -> None:
        """Unifies the parts that its type makes the same, as a list's `item` and `at`.

        If `surely`, it does so only where the uses leave no choice between a list and a dict.
        """
        if "shown" in self.root.parts and not self.part("shown").uses and not surely:
            # Where the cost depends on the text's length, the formatted value needs a size too.
            if self.root.uses & _TRIMMING:
                self.part("shown").hint("str").use("lower")
            elif self.root.uses & {"__iter__", "__len__", "__getitem__", "count"}:
                self.part("shown").use("__index__")
        if not self.root.parts or (kind := self.kind()) is None:
            return
        if surely and self.root.uses <= _ATTRIBUTES["dict"] and kind not in self.root.hints:
            return
        named = [(name, part) for name, part in self._items() if not name.startswith("['")]
        if kind in _MAPPINGS:
            self.part("item").merge(self.part("key"))
            named = [(name, part) for name, part in named if name != "item"]
        elif kind in _SEQUENCES and "key" in self.root.parts:
            self.part("key").use("__index__")
        if self.root.arity or kind == "tuple":
            named = [(name, part) for name, part in named if not name.startswith("[")]
        for _, part in named:
            self.part("at" if kind in _MAPPINGS else "item").merge(part)

    def type(self, depth: int = 0) -> Type:
        """The type that its uses call for. Hints alone call for none."""
        root = self.root
        if depth > DEEPEST or not (root.uses or root.arity):
            return Unknown()
        if root.uses == {"__call__"}:
            return Arrow(None, Unknown()) if depth == 0 else Unknown()
        # A container that holds its like is not unrolled.
        cut = None if root._is_unpacked() else root
        return root.type_with(lambda part: Unknown() if part is cut else part.type(depth + 1))

    def type_with(self, type_of: Callable[[TypeVariable], Type]) -> Type:
        """The builtin type that suits it, where `type_of` gives the types of its parts."""
        root = self.root
        if root.uses - {"__iter__"} == {"__next__"}:
            return Builtin("Iterator", (type_of(root.part("item")),))
        if root._is_unpacked():
            return Product(tuple(type_of(root.part(f"[{at}]")) for at in range(root.arity)))
        kind = self.kind()
        if kind is None:
            return Unknown()
        if kind in ("int", "float", "str", "bytes", "bytearray"):
            return Builtin(kind)
        names = ("item", "at") if kind in _MAPPINGS else ("item",)
        return Builtin(kind, tuple(type_of(root.part(name)) for name in names))

    def _is_unpacked(self) -> bool:
        return bool(self.arity) and self.uses <= {"__getitem__", "__len__"}


_WORD_USES = frozenset(
    "__len__ __iter__ __getitem__ __contains__ split strip lstrip rstrip startswith endswith"
    " replace partition rpartition find index format capitalize title encode".split()
)
_TRIMMING = frozenset({"strip", "lower", "upper", "split", "replace"})
_TEXT_USES = _ATTRIBUTES["str"] - _ATTRIBUTES["list"] - _ATTRIBUTES["int"]


def in_words(type: Type, *, plural: bool = False) -> str:
    """`a list of ints`."""
    name = {Arrow: "function", Product: "tuple"}.get(type.__class__) or getattr(type, "name", "")
    name = {"str": "string", "bytes": "byte string", "Iterator": "iterator"}.get(name, name)
    words = f"{name}s" if plural else f"{'an' if name[0] in 'io' else 'a'} {name}"
    inner = type.arguments[-1] if isinstance(type, Builtin) and type.arguments else Unknown()
    return words if isinstance(inner, Unknown) else f"{words} of {in_words(inner, plural=True)}"
