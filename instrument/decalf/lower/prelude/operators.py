"""The `operator` module."""

from collections.abc import Callable
from typing import Any

from decalf.lower.prelude import models


@models("operator.add")
def add(a: Any, b: Any, /) -> Any:
    return a + b


@models("operator.sub")
def sub(a: Any, b: Any, /) -> Any:
    return a - b


@models("operator.mul")
def mul(a: Any, b: Any, /) -> Any:
    return a * b


@models("operator.truediv")
def truediv(a: Any, b: Any, /) -> Any:
    return a / b


@models("operator.floordiv")
def floordiv(a: Any, b: Any, /) -> Any:
    return a // b


@models("operator.mod")
def mod(a: Any, b: Any, /) -> Any:
    return a % b


@models("operator.pow")
def pow_(a: Any, b: Any, /) -> Any:
    return a**b


@models("operator.lshift")
def lshift(a: Any, b: Any, /) -> Any:
    return a << b


@models("operator.rshift")
def rshift(a: Any, b: Any, /) -> Any:
    return a >> b


@models("operator.and_")
def and_(a: Any, b: Any, /) -> Any:
    return a & b


@models("operator.or_")
def or_(a: Any, b: Any, /) -> Any:
    return a | b


@models("operator.xor")
def xor(a: Any, b: Any, /) -> Any:
    return a ^ b


@models("operator.lt")
def lt(a: Any, b: Any, /) -> Any:
    return a < b


@models("operator.le")
def le(a: Any, b: Any, /) -> Any:
    return a <= b


@models("operator.gt")
def gt(a: Any, b: Any, /) -> Any:
    return a > b


@models("operator.ge")
def ge(a: Any, b: Any, /) -> Any:
    return a >= b


@models("operator.eq")
def eq(a: Any, b: Any, /) -> Any:
    return a == b


@models("operator.ne")
def ne(a: Any, b: Any, /) -> Any:
    return a != b


@models("operator.is_")
def is_(a: Any, b: Any, /) -> Any:
    return a is b


@models("operator.is_not")
def is_not(a: Any, b: Any, /) -> Any:
    return a is not b


@models("operator.contains")
def contains(a: Any, b: Any, /) -> Any:
    return b in a


@models("operator.getitem")
def getitem(a: Any, b: Any, /) -> Any:
    return a[b]


@models("operator.neg")
def neg(a: Any, /) -> Any:
    return -a


@models("operator.invert")
def invert(a: Any, /) -> Any:
    return ~a


@models("operator.not_")
def not_(a: Any, /) -> Any:
    return not a


@models("operator.iadd")
def iadd(a: Any, b: Any, /) -> Any:
    a += b
    return a


@models("operator.itemgetter")
def itemgetter(key: Any, /, *others: Any) -> Callable[[Any], Any]:
    if len(others) == 0:
        return lambda value: value[key]
    if len(others) == 1:
        return lambda value: (value[key], value[others[0]])
    return lambda value: (value[key], *[value[other] for other in others])


@models("operator.attrgetter")
def attrgetter(name: str, /, *others: str) -> Callable[[Any], Any]:
    if len(others) == 0:
        return lambda value: _follow(value, name)
    if len(others) == 1:
        return lambda value: (_follow(value, name), _follow(value, others[0]))
    return lambda value: (_follow(value, name), *[_follow(value, other) for other in others])


def _follow(value: Any, path: str) -> Any:
    if "." not in path:
        return getattr(value, path)
    for name in path.split("."):
        value = getattr(value, name)
    return value
