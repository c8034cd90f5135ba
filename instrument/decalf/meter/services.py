"""Counts the real queries and requests of a run.

An ORM or an HTTP client is watched where all its traffic passes. A database driver is watched at
the project's own calls of it, since an ORM that is already counted may be using it too. No library
is imported: one is only watched once the measured code has loaded it.
"""

from __future__ import annotations

import inspect
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial, wraps
from typing import Any

from decalf.effects import charge
from decalf.meter.meters import uncharged
from decalf.primitives.services import is_query, queries_in

Undo = Callable[[], object]
# Gives the positional and named arguments to go on with, having charged for them.
Counter = Callable[[tuple[Any, ...], dict[str, Any]], tuple[tuple[Any, ...], dict[str, Any]]]


def _watch_method(owner: type, name: str, resource: str, counts: Callable[..., bool]) -> Undo:
    """What the method does inside is free, as a redirect is."""
    original = vars(owner)[name]

    def watched(*args: Any, **kwargs: Any) -> Any:
        charge(int(counts(*args, **kwargs)), resource)
        with uncharged(resource):
            return original(*args, **kwargs)

    async def awaited(*args: Any, **kwargs: Any) -> Any:
        charge(int(counts(*args, **kwargs)), resource)
        with uncharged(resource):
            return await original(*args, **kwargs)

    is_async = inspect.iscoroutinefunction(original)
    setattr(owner, name, wraps(original)(awaited if is_async else watched))
    return partial(setattr, owner, name, original)


def _sending(cls: str, method: str) -> Callable[[Any], list[Undo]]:
    return lambda module: [
        _watch_method(getattr(module, one), method, "requests", lambda *_, **__: True)
        for one in cls.split()
    ]


def _django(module: Any) -> list[Undo]:
    """Where it calls `execute_wrappers`, which would see only one thread's connection."""
    return [
        _watch_method(
            module.CursorWrapper, name, "queries", lambda _, sql, *__, **___: is_query(sql)
        )
        for name in ("execute", "executemany")
    ]


def _sqlalchemy(module: Any) -> list[Undo]:
    def before(connection: Any, cursor: Any, statement: Any, *_: Any) -> None:
        charge(int(is_query(statement)), "queries")

    hook = module.Engine, "before_cursor_execute", before
    module.event.listen(*hook)
    return [partial(module.event.remove, *hook)]


_LIBRARIES: dict[str, Callable[[Any], list[Undo]]] = {
    "requests": _sending("Session", "send"),
    "httpx": _sending("Client AsyncClient", "send"),
    "aiohttp": _sending("ClientSession", "_request"),
    "urllib.request": _sending("OpenerDirector", "open"),
    "django.db.backends.utils": _django,
    "sqlalchemy": _sqlalchemy,
}


class _Watch:
    """The libraries stay watched until the last session that needs them has closed."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._sessions: set[object] = set()
        self._undo: dict[str, list[Undo]] = {}

    def extend(self, session: object) -> None:
        """To the libraries that have been loaded by now."""
        with self._lock:
            self._sessions.add(session)
            for name, install in _LIBRARIES.items():
                module = sys.modules.get(name)
                if module is not None and name not in self._undo:
                    try:
                        self._undo[name] = install(module)
                    except AttributeError:
                        # It is still being imported, or is the project's own module of that name.
                        continue

    def leave(self, session: object) -> None:
        with self._lock:
            self._sessions.discard(session)
            while self._undo and not self._sessions:
                for undo in self._undo.popitem()[1]:
                    undo()


watch = _Watch()


def _one(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    charge(int(is_query(args[0] if args else kwargs.get("query"))), "queries")
    return args, kwargs


def _prepared(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    charge(1, "queries")
    return args, kwargs


def _script(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    charge(queries_in(args[0]) if args and isinstance(args[0], str) else 0, "queries")
    return args, kwargs


def _for_each(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    def counted(parameters: Iterable[Any]) -> Iterator[Any]:
        for one in parameters:
            charge(1, "queries")
            yield one

    if "params_seq" in kwargs:
        return args, kwargs | {"params_seq": counted(kwargs["params_seq"])}
    return (*args[:1], *map(counted, args[1:2]), *args[2:]), kwargs


_DB_API: dict[str, Counter] = {"execute": _one, "executemany": _for_each, "executescript": _script}
_FETCHING = "execute executemany fetch fetchmany fetchrow fetchval".split()
# For a package and the name of one of its classes, what each method charges.
_DRIVERS: dict[tuple[str, str], dict[str, Counter]] = {
    **{("sqlite3", cls): _DB_API for cls in ("Connection", "Cursor")},
    **{("psycopg", cls): _DB_API for cls in ("BaseConnection", "BaseCursor")},
    **{("asyncpg", cls): dict.fromkeys(_FETCHING, _one) for cls in ("Connection", "Pool")},
    ("asyncpg", "PreparedStatement"): dict.fromkeys(_FETCHING, _prepared),
}
_METHODS = frozenset(name for methods in _DRIVERS.values() for name in methods)


def driver_call(callee: Any) -> Callable[..., Any] | None:
    """What to call in place of a driver's bound method. None for anything else."""
    if not (inspect.isroutine(callee) and getattr(callee, "__name__", "") in _METHODS):
        return None
    # A pool's proxy forwards each method of the connection that it holds.
    owner = getattr(callee, "__self__", None)
    names = [(cls.__module__.partition(".")[0], cls.__name__) for cls in type(owner).__mro__]
    names += [("asyncpg", "Connection")] * (("asyncpg", "PoolConnectionProxy") in names)
    counters = (_DRIVERS[name].get(callee.__name__) for name in names if name in _DRIVERS)
    if (counter := next(filter(None, counters), None)) is None:
        return None

    def call(*args: Any, **kwargs: Any) -> Any:
        args, kwargs = counter(args, kwargs)
        return callee(*args, **kwargs)

    async def call_when_awaited(*args: Any, **kwargs: Any) -> Any:
        return await call(*args, **kwargs)

    return call_when_awaited if inspect.iscoroutinefunction(callee) else call
