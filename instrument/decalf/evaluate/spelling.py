"""Values as Python expressions, for messages. An instance is shown by its attributes."""

from __future__ import annotations

import math
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Iterable, Mapping
from enum import Enum
from fractions import Fraction
from types import FunctionType
from typing import Any

from decalf.core.terms import Extern, Global
from decalf.evaluate.callables import Factory
from decalf.evaluate.chance import Generator
from decalf.evaluate.copying import SEQUENCE_ITERATORS
from decalf.evaluate.externals import External
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.values import Host, Instance, Yielded, plain, real_class


class Speller:
    """`names` are the top-level names of the module that the expression is for."""

    def __init__(self, names: Mapping[str, Global | Extern]) -> None:
        self._names = {target: name for name, target in reversed(list(names.items()))}
        self._taken = set(names)
        self._inside: set[int] = set()

    def value(self, value: object) -> str:
        if id(value) in self._inside:
            return "..."
        meter.burn(8)
        self._inside.add(id(value))
        text = self._spell(value)
        self._inside.remove(id(value))
        return text

    def _arguments(self, arguments: Iterable[object], keywords: Mapping[str, object]) -> str:
        positional = [self.value(argument) for argument in arguments]
        return ", ".join(positional + [f"{k}={self.value(v)}" for k, v in keywords.items()])

    def _spell(self, value: Any) -> str:
        if isinstance(value, Instance | BaseException):
            return self._instance(value)
        if isinstance(value, Yielded):
            return f"iter({self.value(value.items)})"
        if isinstance(value, Host | External) and value.text is not None:
            return value.text
        if isinstance(value, Factory | type):
            return self._class(value.cls if isinstance(value, Factory) else value)
        if isinstance(value, FunctionType) and not value.__closure__:
            if translation := value.__globals__.get("_translation"):
                return self._name(Global(translation.function.module, translation.function.name))
        if isinstance(value, Generator) and value.real is None:
            return f"{self._name(Extern('random.Random'))}()"
        if isinstance(value, SEQUENCE_ITERATORS):
            _, (sequence,), *position = value.__reduce__()
            return f"iter({self.value(sequence[position[0] :] if position else sequence)})"
        if isinstance(value, list | tuple | set | frozenset | deque | dict):
            return self._container(value)
        return self._scalar(plain(value))

    def _scalar(self, value: object) -> str:
        if isinstance(value, float) and not math.isfinite(value):
            return f"float('{value}')"
        if isinstance(value, Fraction):
            return f"{self._class(Fraction)}({value.numerator}, {value.denominator})"
        if isinstance(value, int) and value.bit_length() > 4000:
            return hex(value)
        if isinstance(value, int | float | complex | str | bytes | bytearray | range | None):
            return repr(value)
        if type(value) is object:
            return "object()"
        raise Stuck(f"a `{type(value).__name__}` cannot be written as an expression")

    def _container(self, value: Any) -> str:
        kind = real_class(type(value))
        if isinstance(value, dict):
            is_default = isinstance(value, defaultdict)
            factory = f"{self.value(value.default_factory)}, " if is_default else ""  # type: ignore[attr-defined]
            pairs = ", ".join(f"{self.value(k)}: {self.value(v)}" for k, v in value.items())
            is_wrapped = kind in (defaultdict, OrderedDict, Counter)
            return f"{self._class(kind)}({factory}{{{pairs}}})" if is_wrapped else f"{{{pairs}}}"
        items = self._arguments(value, {})
        if kind is list:
            return f"[{items}]"
        if kind is tuple:
            return f"({items},)" if len(value) == 1 else f"({items})"
        if kind is set and value:
            return f"{{{items}}}"
        limit = "" if kind is not deque or value.maxlen is None else f", {value.maxlen}"
        return f"{self._class(kind)}({f'[{items}]' if value or limit else ''}{limit})"

    def _instance(self, value: Any) -> str:
        cls = self._class(real_class(type(value)))
        if isinstance(value, Enum):
            return f"{cls}.{value.name}"
        if isinstance(value, tuple | BaseException):
            parts = tuple.__iter__(value) if isinstance(value, tuple) else value.args
            return f"{cls}({self._arguments(parts, {})})"
        return f"{cls}({self._arguments((), vars(value))})"

    def _class(self, cls: type) -> str:
        if issubclass(cls, Instance):
            key, model = cls.__definition__.name, cls.__definition__.model
            if model and model.name and key not in self._names:
                return self._name(Extern(model.name))
            return self._name(key)
        return self._name(Extern(f"{cls.__module__}.{cls.__name__}"))

    def _name(self, target: Global | Extern) -> str:
        if target in self._names:
            return self._names[target]
        if isinstance(target, Global):
            outer, dot, rest = target.name.partition(".")
            if (known := self._names.get(Global(target.module, outer))) is not None:
                return known + dot + rest
            return target.name
        module, _, name = target.name.rpartition(".")
        if module == "builtins" and name not in self._taken:
            return name
        return f"{self._names.get(Extern(module)) or module}.{name}"
