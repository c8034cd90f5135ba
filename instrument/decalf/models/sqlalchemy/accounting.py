"""What a proof knows of rows and sessions, as events in the history of the call.

Rows of a class are loaded: the event is the class, and its facts are the relations that came too. A
write is charged when it is made, since that is where their number can be seen, and not at the
flush.
"""

from __future__ import annotations

from typing import Any

from decalf.effects import charge
from decalf.models._clients import leave_out
from decalf.primitives.history import (
    assume,
    ever_happens,
    is_from_outside,
    may_have_happened,
    record,
)
from decalf.primitives.native import perhaps
from decalf.primitives.services import in_library, is_counting, is_one_of

EXPIRY = "expiry"
FLUSH = "flush"
EAGER_LOAD = "eager load"
CALLERS_SESSION = "use of the caller's session"
WRITE = "write"
UNPAID_WRITE = "write that a price hides"


def state_assumptions() -> None:
    assume(
        "no event listener, custom type or default of SQLAlchemy's runs a statement,"
        " and the database has `RETURNING`"
    )


def _perhaps_query() -> None:
    if perhaps():
        charge(1, "queries")


def flush() -> None:
    if is_counting("queries"):
        record(FLUSH)
    if may_have_happened(UNPAID_WRITE):
        leave_out("flushing what a function with a price has changed", "queries")


def write() -> None:
    record(WRITE)
    if not is_counting("queries"):
        record(UNPAID_WRITE)
    elif ever_happens(FLUSH):
        _perhaps_query()


def refuse_write(what: str) -> None:
    record(UNPAID_WRITE)
    leave_out(what, "queries")


def load() -> None:
    """A statement that the reading of an attribute may run."""
    if may_have_happened(CALLERS_SESSION):
        leave_out("a lazy load in a session that may have the caller's unsaved changes", "queries")
    if may_have_happened(EXPIRY) and may_have_happened(EAGER_LOAD):
        leave_out("refreshing a row that was loaded with its relations", "queries")
    flush()
    _perhaps_query()
    in_library("sqlalchemy.orm.Session")


def touch(row: Any, reloads: str) -> None:
    """Allows for a refresh of the row."""
    if is_from_outside(row):
        leave_out(
            "a row that is passed in, which may be expired or have unsaved changes,", "queries"
        )
    is_stale = is_one_of(reloads, "written") and may_have_happened(WRITE)
    if may_have_happened(EXPIRY) or is_stale or is_one_of(reloads, "always"):
        load()
