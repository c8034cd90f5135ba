"""Hypothesis strategies from annotations, for values of a chosen size.

`from_type` alone will not do: its integers and collections have no size that one can set, and cost
is a matter of size.
"""

from __future__ import annotations

import collections
import dataclasses
import inspect
import random
import types
import typing
from collections import abc
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from decalf_analyzer.testing.annotations import (
    constructor_fields,
    evaluated,
    is_plain_class,
    is_registered,
    leads_to,
)
from decalf_analyzer.testing.callables import Generated
from decalf_analyzer.testing.findings import Untestable

Strategy = st.SearchStrategy[Any]

_DEEPEST = 40
_SEQUENCES: dict[Any, Callable[[Any], Any]] = {
    **dict.fromkeys((list, abc.Sequence, abc.MutableSequence, abc.Collection, abc.Iterable), list),
    **dict.fromkeys((abc.Reversible, abc.Container, abc.Sized), list),
    **dict.fromkeys((set, abc.Set, abc.MutableSet), set),
    abc.Iterator: iter,
    **{kind: kind for kind in (tuple, frozenset, collections.deque, collections.Counter)},
}
_MAPPINGS = (
    dict,
    abc.Mapping,
    abc.MutableMapping,
    collections.OrderedDict,
    collections.defaultdict,
)


class Size(NamedTuple):
    """Up to `n`, or with `full` about `n`. `numbers` is the range of a collection's numbers."""

    n: int
    full: bool = False
    numbers: tuple[int, int] | None = None
    depth: int = 0
    # Whether `n` is the number of nodes left for part of a tree.
    shared: bool = False

    def inside(self, n: int, *, shared: bool = False) -> Size:
        return Size(n, self.full, self.numbers or (-self.n, 4 * self.n), self.depth + 1, shared)


class Values:
    def __init__(self, count: str, namespace: dict[str, Any]) -> None:
        self._count = count
        self._namespace = namespace
        # A tree asks for the same few strategies at each of its nodes.
        self._made: dict[tuple[int, Size], tuple[Any, Strategy]] = {}
        # By `id`, each instance that was built and the call that built it.
        self.spellings: dict[int, tuple[object, str]] = {}

    def of(self, annotation: Any, size: Size) -> Strategy:
        key = id(annotation), size
        if key not in self._made:
            self._made[key] = annotation, self._make(annotation, size)
        return self._made[key][1]

    def _make(self, annotation: Any, size: Size) -> Strategy:
        origin, arguments = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
        if (meant := self._alias(annotation, origin, arguments)) is not annotation:
            return self.of(meant, size)
        if origin in (typing.Union, types.UnionType):
            return self._either(arguments, size)
        if origin is typing.Literal:
            return st.sampled_from(arguments)
        if origin is abc.Callable:
            return self.function(annotation)
        if origin is tuple and arguments and arguments[-1] is not ...:
            return st.tuples(*(self.of(each, size) for each in arguments))
        if origin in _SEQUENCES:
            return _list_of(self._items(arguments[0] if arguments else int, size), size).map(
                _SEQUENCES[origin]
            )
        if origin in _MAPPINGS:
            return self._mapping(origin, *(arguments or (int, int)), size=size)
        if (scalar := _scalar(origin, size)) is not None:
            return scalar
        if is_plain_class(origin):
            return self._instance(origin, size)
        try:
            strategy = st.from_type(annotation)
            strategy.validate()
        except (InvalidArgument, TypeError):
            raise Untestable(f"no value of {annotation} can be generated") from None
        return strategy

    def function(self, annotation: Any, program: Callable[..., Any] | None = None) -> Strategy:
        result = (typing.get_args(annotation) or (int,))[-1]
        results = st.lists(self.of(result, Size(3)), min_size=1, max_size=4)
        return st.builds(
            Generated, st.just(self._count), st.integers(0, 5), results, st.just(program)
        )

    def show(self, value: Any) -> str:
        """Source for a value, with each instance as the call that built it."""
        if id(value) in self.spellings:
            return self.spellings[id(value)][1]
        if type(value) is list:
            return f"[{', '.join(map(self.show, value))}]"
        if type(value) is tuple:
            return f"({', '.join(map(self.show, value))}{',' * (len(value) == 1)})"
        if type(value) is dict:
            return (
                "{" + ", ".join(f"{self.show(k)}: {self.show(v)}" for k, v in value.items()) + "}"
            )
        if type(value) is random.Random:
            return "random.Random()"
        if type(value) is type(iter([])):
            return f"iter({self.show(value.__reduce__()[1][0])})"
        return value.__qualname__ if isinstance(value, type) else repr(value)

    def _alias(self, annotation: Any, origin: Any, arguments: tuple[Any, ...]) -> Any:
        if isinstance(annotation, str | typing.ForwardRef):
            return evaluated(annotation, self._namespace)
        if isinstance(annotation, typing.TypeVar):
            bound = annotation.__bound__ or next(iter(annotation.__constraints__), int)
            return int if getattr(bound, "_is_protocol", False) else bound
        if annotation in (Any, object, abc.Hashable):
            return int
        if isinstance(annotation, dataclasses.InitVar):
            return annotation.type
        if origin in (typing.Annotated, typing.Final):
            return arguments[0]
        if hasattr(annotation, "__supertype__") and not is_registered(annotation):
            return annotation.__supertype__
        return origin.__value__ if type(origin).__name__ == "TypeAliasType" else annotation

    def _either(self, options: tuple[Any, ...], size: Size) -> Strategy:
        leaves = [each for each in options if each in (type(None), bool, int, float, str, bytes)]
        if leaves and (size.n == 0 or size.depth > _DEEPEST):
            options = tuple(leaves)
        elif size.full:
            options = tuple(each for each in options if each is not type(None))
        # None first, so that it is what a value shrinks to.
        ordered = sorted(options, key=lambda option: option is not type(None))
        return st.one_of([self.of(each, size) for each in ordered])

    def _items(self, item: Any, size: Size) -> Strategy:
        if _length(size) == 0:
            return st.nothing()
        if size.shared:
            return self.of(item, size.inside(size.n // _length(size), shared=True))
        # Rows and words stay short, or the total would be quadratic in the size.
        inner = size.inside(min(size.n - 1, 3) if size.depth else min(size.n, 4))
        return self.of(item, inner)

    def _mapping(self, kind: Any, key: Any, value: Any, *, size: Size) -> Strategy:
        if key is int:
            # Numbers in the values are then mostly keys too, as a graph needs.
            values = self._items(value, size._replace(numbers=(0, max(0, size.n - 1))))
            dense = _list_of(values, size)
            pairs = dense.map(lambda found: list(enumerate(found)))
        if key is not int or not size.full:
            pair = st.tuples(self._items(key, size), self._items(value, size))
            sparse = _list_of(pair, size)
            pairs = pairs | sparse if key is int else sparse
        if kind is collections.defaultdict:
            return pairs.map(lambda found: kind(typing.get_origin(value) or value, found))
        return pairs.map(kind if kind is collections.OrderedDict else dict)

    def _instance(self, cls: type, size: Size) -> Strategy:
        if size.depth > 2 * _DEEPEST:
            raise Untestable(f"{cls.__qualname__} has no small values")
        if inspect.isabstract(cls):
            subclasses: list[type] = cls.__subclasses__()
            concrete = [self.of(each, size) for each in subclasses]
            if not concrete:
                raise Untestable(f"{cls.__qualname__} is abstract, and has no subclass")
            return st.one_of(concrete)
        fields = constructor_fields(cls)
        own = [name for name, each in fields.items() if leads_to(each, cls)]

        def build(arguments: dict[str, Any]) -> Any:
            spelling = ", ".join(f"{name}={self.show(each)}" for name, each in arguments.items())
            try:
                instance = cls(**arguments)
            except Exception:
                reject()
            self.spellings[id(instance)] = instance, f"{cls.__qualname__}({spelling})"
            return instance

        def drawn(shares: tuple[int, ...]) -> Strategy:
            sizes = dict(zip(own, shares, strict=True))
            parts = {
                name: self.of(
                    each,
                    size.inside(sizes[name], shared=True)
                    if name in sizes
                    else size.inside(min(size.n, 3))
                    if own
                    else size._replace(shared=False),
                )
                for name, each in fields.items()
            }
            return st.fixed_dictionaries(parts).map(build)

        # The fields of a tree share what is left of its size, evenly or all to one side.
        left = max(0, size.n - 1)
        splits = [tuple((left + at) // len(own) for at in range(len(own)))]
        splits += [tuple(left * (name == each) for each in own) for name in own if len(own) > 1]
        return st.sampled_from(splits).flatmap(drawn) if own else drawn(())


def _length(size: Size) -> int:
    """The most items in a collection."""
    if size.depth > _DEEPEST:
        return 0
    return min(size.n, 2 if size.full else 3) if size.shared else size.n


def _list_of(items: Strategy, size: Size) -> Strategy:
    return st.lists(items, min_size=_length(size) * size.full, max_size=_length(size))


def _scalar(kind: Any, size: Size) -> Strategy | None:
    least = size.n * size.full
    # A few sizes in a row, since a loop may end for some remainders only.
    low, high = size.numbers or ((least, least + 2) if size.full else (-size.n, size.n))
    if kind in (None, type(None)):
        return st.none()
    if kind is int:
        return st.integers(low, high)
    if kind in (float, Fraction):
        return st.integers(4 * low, 4 * high).map(lambda quarters: kind(quarters) / 4)
    if kind is str:
        alphabets = st.sampled_from(("ab", "abcdefghij ", "aA1 ()\n,.-é"))
        return alphabets.flatmap(lambda each: st.text(each, min_size=least, max_size=size.n))
    if kind in (bytes, bytearray):
        return st.binary(min_size=least, max_size=size.n).map(kind)
    if kind is range:
        return st.integers(least, size.n).map(range)
    return st.builds(random.Random, st.just(0)) if kind is random.Random else None
