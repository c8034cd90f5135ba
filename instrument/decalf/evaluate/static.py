"""What a run does for `decalf.primitives.static`."""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType, MethodType

from decalf.evaluate.externals import External
from decalf.evaluate.values import plain
from decalf.primitives import static


def _on_plain_values(function: Callable[..., object]) -> Callable[..., object]:
    return lambda *arguments: function(*map(plain, arguments))


_AS_WRITTEN = (
    *(static.pairs, static.keyword, static.display),
    *(static.is_constant, static.assume, static.overestimates),
)
_RULES: dict[str, Callable[..., object]] = {
    **{name: _on_plain_values(function) for name, function in static.FOLDED.items()},
    **{function.__name__: function for function in _AS_WRITTEN},
    "is_typed": lambda value: not isinstance(value, External),
    "is_function": lambda value: isinstance(value, FunctionType | MethodType | type),
    "some_value": lambda: External("a value that only the library knows"),
}
MODELS = {static.PREFIX + name: rule for name, rule in _RULES.items()}
