"""What the models of clients and drivers rest on: calls that leave the process, and SQL text.

The functions that raise here are never run. The prover and the evaluator each have a rule for them.
A `name` is the dotted name of the library's function, for messages and witnesses.
"""

from __future__ import annotations

import re
from typing import Any

PREFIX = f"{__name__}."

_FACTORIES = "row_factory text_factory register_converter register_loader"
_IN_SQLITE = (
    "create_function create_aggregate create_collation create_window_function register_adapter"
    " set_trace_callback set_authorizer set_progress_handler"
)
# By the start of a `name`, the words with which a project installs code for the library to call.
# It may do so before the call, so a proof lists each that the project uses.
HOOKS = {
    "a cursor": _FACTORIES,
    "sqlite3": f"{_FACTORIES} {_IN_SQLITE} factory __conform__",
    "psycopg": f"{_FACTORIES} cursor_factory register_dumper add_notice_handler add_notify_handler",
    "psycopg_pool": "configure connection_class",
    "asyncpg": "set_type_codec add_query_logger add_listener add_log_listener record_class"
    " connection_class create_pool",
    "requests": "hooks register_hook auth mount",
    "httpx": "event_hooks auth transport mounts",
    "aiohttp": "trace_configs middlewares json_serialize request_class response_class",
    "urllib": "install_opener build_opener add_handler",
    "sqlalchemy": f"listen listens_for TypeDecorator validates reconstructor {_IN_SQLITE}",
}


def in_library(name: str, /, *args: Any, **kwargs: Any) -> Any:
    """The library's own work, for which the model has charged. Its steps are unknown.

    It may raise. It only reads plain data, and may keep and call any code that it is handed.
    In a run it succeeds, and its result cannot be used.
    """
    raise NotImplementedError


def exchange(name: str, /, *args: Any, **kwargs: Any) -> Any:
    """As `in_library`, but a run supposes what it gives or raises."""
    raise NotImplementedError


def row_count(name: str, sql: Any = None, /) -> int:
    """How many rows a statement gives: any number that its text allows. It may raise."""
    raise NotImplementedError


def rows(count: int, /) -> list[Any]:
    """So many values, which may be anything."""
    raise NotImplementedError


def instance_of(name: str, /) -> Any:
    """Some object of the library's real class, to answer for what a model leaves out."""
    raise NotImplementedError


def declare_data(name: str, /, *except_for: str) -> None:
    """Nothing in an object of this class charges, except by way of these attributes."""
    raise NotImplementedError


def is_counting(resource: str, /) -> bool:
    raise NotImplementedError


def is_a_run() -> bool:
    """False in a proof. For what only the search for a counterexample needs."""
    raise NotImplementedError


def notes_on(instance: object, /) -> dict[Any, Any]:
    """Only for a run: a table that belongs to an object. A field would burden every proof."""
    raise NotImplementedError


def not_modelled(what: str, /) -> None:
    """There is no proof through here, and no counterexample."""
    raise NotImplementedError


# The prover runs what follows on a constant text, and allows for any answer otherwise.


def is_one_of(name: str, names: str, /) -> bool:
    return name in names.split()


_BLANK = r"(?:\s|;|--[^\n]*+|/\*.*?\*/)*+"
_FREE = re.compile(
    rf"{_BLANK}(?:\Z|(?:begin|commit|end|rollback|abort|savepoint|release|start\s+transaction"
    rf"|set\s+transaction)\b[^;]*+{_BLANK}\Z)",
    re.IGNORECASE | re.DOTALL,
)
_LIMITED = re.compile(
    r"\s*(?:select|with)\b(?:(?!--|/\*)[^;])*\slimit\s+(\d{1,18})(?:\s+offset\s+\d+)?[\s;]*",
    re.IGNORECASE | re.ASCII,
)
_NARROWING = re.compile(
    r"\b(?:limit|fetch|values)\b|\b(?:count|sum|min|max|avg|exists)\s*\(", re.IGNORECASE
)


def is_query(sql: object, /) -> bool:
    """Whether it counts. Transaction control does not, nor does a text with no statement."""
    return not (isinstance(sql, str) and _FREE.match(sql))


def queries_in(script: str, /) -> int:
    """How many of the statements in a script for SQLite count."""
    from sqlite3 import complete_statement

    total, start = 0, 0
    for end in (found.end() for found in re.finditer(";", script)):
        if complete_statement(script[start:end]):
            total, start = total + is_query(script[start:end]), end
    return total + is_query(script[start:])


def row_limit(sql: str) -> int | None:
    """The most rows that a statement gives, if it ends in a `LIMIT` that is written out."""
    found = _LIMITED.fullmatch(sql)
    return None if found is None else int(found[1])


def may_limit_rows(sql: str) -> bool:
    """Whether the text suggests that large tables need not give many rows."""
    return bool(_NARROWING.search(sql))
