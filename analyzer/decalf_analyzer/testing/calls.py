"""Strategies for whole calls of a claim's function."""

from __future__ import annotations

import inspect
import random
from collections import abc
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from types import GenericAlias
from typing import Any, Self, TypeAlias, TypeVar, get_args, get_origin

from hypothesis import strategies as st

from decalf.meter.recompile import nested_code, original_code
from decalf_analyzer.testing.annotations import evaluated
from decalf_analyzer.testing.claims import Claim
from decalf_analyzer.testing.findings import Untestable
from decalf_analyzer.testing.values import Size, Strategy, Values

# A value for each parameter that is passed, by name.
Arguments: TypeAlias = dict[str, Any]
UserStrategies: TypeAlias = Callable[[int], Mapping[str, Any]]

_SEQUENCES = (list, tuple, abc.Sequence, abc.MutableSequence, abc.Iterable, abc.Collection)
_HOOK = "Give it a strategy with the hook `pytest_decalf_inputs`"


def _shuffled(n: int) -> list[int]:
    return random.Random(n).sample(range(n), n)


# Chance seldom gives the orders on which algorithms are at their best and worst.
ORDERS: tuple[Callable[[list[Any]], list[Any]], ...] = (
    list,
    sorted,
    lambda items: sorted(items, reverse=True),
    lambda items: list(range(len(items))),
    lambda items: list(range(len(items), 0, -1)),
    lambda items: _shuffled(len(items)),
)


class Calls:
    def __init__(self, claim: Claim, user_strategies: UserStrategies) -> None:
        self._claim = claim
        self._user_strategies = user_strategies
        self._signature = inspect.signature(claim.function)
        type_parameters = (
            parameter
            for holder in (claim.owner, claim.function)
            for parameter in getattr(holder, "__type_params__", ())
        )
        self._namespace = claim.function.__globals__ | {p.__name__: p for p in type_parameters}
        self._values = Values(claim.count, self._namespace)
        self._chosen_by_user: set[str] = set()
        self.names = list(self._by_parameter(lambda name: Size(1)))

    def up_to(self, size: int) -> Strategy:
        """Any call with arguments no larger than `size`, and the likely trouble spots."""
        loose = self._by_parameter(lambda name: Size(size))
        full = self._by_parameter(lambda name: Size(size, full=True))
        for name in self.names:
            if self._annotation(name) is int:
                full[name] = st.integers(0, size) | self._near_constants()
        calls = st.fixed_dictionaries(loose) | st.fixed_dictionaries(full)
        pairs = [pair for pair in combinations(self.names, 2) if self._may_alias(*pair)]
        aliases = st.sampled_from([None] * (2 * len(pairs) + 1) + [*pairs])
        return st.builds(self._varied, calls, st.sampled_from(ORDERS), aliases)

    def of_size(self, sizes: Mapping[str, int]) -> Strategy:
        return st.fixed_dictionaries(self._by_parameter(lambda name: Size(sizes[name], full=True)))

    def reordered(self, arguments: Arguments) -> list[Arguments]:
        return [self._varied(arguments, order, None) for order in ORDERS]

    def smaller(self, arguments: Arguments) -> Iterator[Arguments]:
        """The call with one item fewer, or one number nearer to zero. Aliases stay aliases."""
        for name, value in arguments.items():
            annotation = self._annotation(name)
            kind, parts = get_origin(annotation) or annotation, get_args(annotation)
            options: list[Any] = []
            if annotation is int:
                options = [value // 2, value - 1] if value > 0 else []
            elif kind in (*_SEQUENCES, str, bytes) and (kind is not tuple or ... in parts):
                options = [value[:at] + value[at + 1 :] for at in range(len(value))]
            for option in options:
                aliases = [
                    n for n, other in arguments.items() if other is value and _is_mutable(value)
                ]
                yield arguments | dict.fromkeys([name, *aliases], option)

    def bound(self, arguments: Arguments) -> inspect.BoundArguments:
        ordered = {
            name: arguments[name] for name in self._signature.parameters if name in arguments
        }
        return inspect.BoundArguments(self._signature, ordered)

    def show(self, arguments: Arguments) -> str:
        """The call as source. An argument that is passed twice is named by a walrus."""
        call, show = self.bound(arguments), self._values.show
        passed = [*call.args, *call.kwargs.values()]
        parts = []
        for at, value in enumerate(passed):
            same = [n for n, other in enumerate(passed) if other is value and _is_mutable(value)]
            if len(same) > 1:
                parts.append(f"(a{at} := {show(value)})" if at == same[0] else f"a{same[0]}")
            else:
                parts.append(show(value))
        keywords = [""] * len(call.args) + [f"{name}=" for name in call.kwargs]
        texts = [keyword + part for keyword, part in zip(keywords, parts, strict=True)]
        return f"{self._claim.name}({', '.join(texts[self._claim.takes_class :])})"

    def _by_parameter(self, size_of: Callable[[str], Size]) -> dict[str, Strategy]:
        strategies = {}
        for at, (name, parameter) in enumerate(self._signature.parameters.items()):
            size = size_of(name)
            given = self._user_strategies(size.n)
            if strangers := sorted(set(given) - set(self._signature.parameters)):
                raise TypeError(
                    f"{self._claim.name} has no parameter `{strangers[0]}` to give inputs for"
                )
            if name in given:
                self._chosen_by_user.add(name)
                strategies[name] = given[name]
                continue
            try:
                strategies[name] = self._annotated(parameter, size, first=at == 0)
            except Untestable as reason:
                raise Untestable(f"for `{name}`, {reason}. {_HOOK}") from None
        return strategies

    def _annotated(self, parameter: inspect.Parameter, size: Size, *, first: bool) -> Strategy:
        claim, owner = self._claim, self._claim.owner
        if first and owner is not None:
            if claim.takes_class:
                return st.just(owner)
            if claim.function.__name__ == "__init__":
                return st.builds(object.__new__, st.just(owner))
            return self._values.of(owner, size)
        annotation = self._annotation(parameter.name)
        if parameter.name in claim.given:
            return self._values.function(annotation, claim.given[parameter.name])
        if parameter.kind is parameter.VAR_KEYWORD:
            return st.builds(dict)
        if annotation is parameter.empty:
            if parameter.kind is parameter.VAR_POSITIONAL:
                return st.just(())
            if parameter.default is parameter.empty:
                raise Untestable("there is no annotation")
            return st.just(parameter.default)
        return self._values.of(annotation, size)

    def _annotation(self, name: str) -> Any:
        """None for a parameter whose values the user chose: those are never altered."""
        if name in self._chosen_by_user:
            return None
        parameter = self._signature.parameters[name]
        annotation = evaluated(parameter.annotation, self._namespace)
        if parameter.kind is parameter.VAR_KEYWORD:
            return parameter.empty
        if parameter.kind is parameter.VAR_POSITIONAL and annotation is not parameter.empty:
            return GenericAlias(tuple, (annotation, ...))
        return self._claim.owner if annotation is Self else annotation

    def _near_constants(self) -> Strategy:
        """The numbers that the function mentions are where its behaviour is likely to change."""
        constants = {
            constant
            for code in nested_code(original_code(self._claim.function))
            for constant in code.co_consts
            if type(constant) is int
        }
        return st.sampled_from(
            sorted({0, *(c + step for c in constants for step in (-1, 0, 1))}, key=abs)
        )

    def _may_alias(self, first: str, second: str) -> bool:
        return self._annotation(first) not in (None, inspect.Parameter.empty) and (
            self._annotation(first) == self._annotation(second)
        )

    def _varied(
        self,
        arguments: Arguments,
        order: Callable[[list[Any]], list[Any]],
        alias: tuple[str, str] | None,
    ) -> Arguments:
        varied = dict(arguments)
        for name, value in arguments.items():
            if type(value) in (list, tuple) and _is_any_integers(self._annotation(name)):
                varied[name] = type(value)(order(list(value)))
        if alias is not None:
            varied[alias[1]] = varied[alias[0]]
        return varied


def _is_any_integers(annotation: Any) -> bool:
    """Whether every sequence of integers fits, as it would not for a pair or for `Literal`s."""
    kind, arguments = get_origin(annotation) or annotation, get_args(annotation) or (int, ...)
    if kind is tuple and arguments[-1] is not ...:
        return False
    item = arguments[0]
    unbounded = isinstance(item, TypeVar) and not (item.__bound__ or item.__constraints__)
    return kind in _SEQUENCES and (unbounded or item in (int, Any, object))


def _is_mutable(value: object) -> bool:
    return not isinstance(value, int | float | str | bytes | tuple | frozenset | type | None)
