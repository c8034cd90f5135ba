"""Callables that CPython's own objects hold, and call without the evaluator in between."""

from __future__ import annotations

from typing import Any

from decalf.evaluate import guards
from decalf.evaluate.structural import callable_of


class Cached:
    """A function under `functools.cache` or `lru_cache`, which hashes its arguments."""

    def __init__(self, memo: Any) -> None:
        self.memo = memo

    def __call__(self, /, *arguments: object, **keywords: object) -> object:
        for argument in (*arguments, *keywords.values()):
            guards.weigh(argument)
        return self.memo(*arguments, **keywords)


class Factory:
    """A class as the factory of a `defaultdict`, which must call its model and not the class."""

    def __init__(self, cls: type) -> None:
        self.cls = cls

    def __call__(self) -> object:
        return callable_of(self.cls)()
