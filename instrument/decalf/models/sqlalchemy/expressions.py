"""Column expressions. All that matters of one is how far it narrows a result."""

from __future__ import annotations

from typing import Any

from decalf.decorators import models
from decalf.primitives.history import is_about
from decalf.primitives.services import in_library, instance_of, is_a_run, is_one_of, notes_on

_METHODS = (
    "label asc desc nulls_first nulls_last distinct is_ is_not isnot like ilike not_like contains"
    " icontains startswith endswith between cast over filter collate not_in notin_"
)


class Expression:
    """`key_of` names the table of which it is the primary key, or of which it picks one key."""

    def __init__(self, key_of: str = "", picks: str = "") -> None:
        self._key_of: str = key_of
        self._picks: str = picks

    def _combine(self, *args: Any, **kwargs: Any) -> Expression:
        return combined(self, *args)

    def __eq__(self, other: Any) -> Any:
        made = Expression("", self._key_of if isinstance(other, (int, str)) else "")
        if is_a_run():
            notes_on(made)["narrows"] = notes_on(self).setdefault("fixing", [])
        return made

    def in_(self, values: Any) -> Expression:
        if type(values) is list or type(values) is tuple or type(values) is set:
            in_library("sqlalchemy.ColumnElement.in_", values)
        made = Expression()
        if is_a_run():
            count = len(set(values)) if isinstance(values, (list, tuple, set)) else 1
            fixing = notes_on(self).setdefault("fixing", [])
            notes_on(made)["narrows"] = [count if one == 1 or not count else one for one in fixing]
        return made

    def __hash__(self) -> int:
        return 0

    def __ne__(self, other: Any) -> Any:
        return combined(self)

    __lt__ = __le__ = __gt__ = __ge__ = __and__ = __or__ = __rand__ = __ror__ = _combine
    __add__ = __sub__ = __mul__ = __truediv__ = __mod__ = __invert__ = __neg__ = _combine
    __radd__ = __rsub__ = __rmul__ = _combine

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, _METHODS):
            return self._combine
        return getattr(instance_of("sqlalchemy.ColumnElement"), name)


def narrowing(parts: Any) -> list[Any]:
    """For a run: each is the most rows that can match, or a table whose key the rows share."""
    own = [part for part in parts if isinstance(part, Expression)]
    return [one for part in own for one in notes_on(part).setdefault("narrows", [])]


def combined(*parts: Any) -> Expression:
    made = Expression()
    if is_a_run():
        notes_on(made)["narrows"] = narrowing(parts)
    return made


@models(
    "sqlalchemy.and_",
    "sqlalchemy.or_",
    "sqlalchemy.not_",
    "sqlalchemy.asc",
    "sqlalchemy.desc",
    "sqlalchemy.func.now",
    "sqlalchemy.func.lower",
    "sqlalchemy.func.upper",
    "sqlalchemy.func.coalesce",
)
def operator(*args: Any, **kwargs: Any) -> Any:
    if not is_about("queries"):
        return in_library("sqlalchemy.func", *args, **kwargs)
    return combined(*args)


@models(
    "sqlalchemy.func.count",
    "sqlalchemy.func.sum",
    "sqlalchemy.func.min",
    "sqlalchemy.func.max",
    "sqlalchemy.func.avg",
)
def aggregate(*args: Any, **kwargs: Any) -> Any:
    if not is_about("queries"):
        return in_library("sqlalchemy.func", *args, **kwargs)
    made = Expression()
    if is_a_run():
        notes_on(made)["narrows"] = [1]
    return made
